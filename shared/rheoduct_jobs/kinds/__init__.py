"""One module a job kind. A module that defines `KIND` is found by the catalogue."""
