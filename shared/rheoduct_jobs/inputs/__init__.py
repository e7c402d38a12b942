"""Validation of what users send, and its conversion to SI."""
