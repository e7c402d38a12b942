"""Adds the folder of the `probe` kind to the package in which kinds are found."""

from pathlib import Path

from rheoduct_jobs import kinds

kinds.__path__.append(str(Path(__file__).with_name("kinds")))
