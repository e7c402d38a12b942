"""A pipeline as an FMI 2 co-simulation unit."""
