"""Whole lines: pipes, fittings and changes of bore in series, with a pump or a size to find."""
