"""The SQL store, which is the only truth about a job."""
