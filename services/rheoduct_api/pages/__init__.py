"""The web pages. Like the JSON routes, they only translate."""
