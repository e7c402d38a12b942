# Laminar friction of power-law fluids, from a round duct to a flat ellipse.
kind: ellipse-table
inputs:
  aspect_ratios: [1, 0.5, 0.1]
  flow_indices: [0.5, 1, 2]
