"""Studies: many cases of one kind."""
