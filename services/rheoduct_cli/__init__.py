"""The `rheoduct` command."""
