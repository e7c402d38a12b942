"""Job kinds, their validation, and the store that keeps jobs and their audit trail."""
