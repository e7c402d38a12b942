"""Real processes for tests and benchmarks, on loopback and private ports."""
