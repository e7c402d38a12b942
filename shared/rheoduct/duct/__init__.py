"""Developed flow of any fluid in any straight duct."""
