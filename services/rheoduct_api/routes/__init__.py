"""The JSON routes. They only translate: the work is in `rheoduct_jobs`."""
