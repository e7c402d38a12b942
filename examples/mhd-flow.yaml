# A dusty Bingham fluid starting from rest under a magnetic field: one of Attia's cases.
kind: mhd-flow
inputs:
  hartmann: 0.5
  hall: 1
  yield_ratio: 0.05
  viscosity_ratio: 0.5
  times: [0.1, 0.5, 1, 3]
