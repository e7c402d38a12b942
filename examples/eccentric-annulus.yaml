# Drilling mud around an off-centre pipe: the true solution, and how far the quick method is from it.
kind: duct-flow
inputs:
  fluid: {model: herschel-bulkley, density: 1400 kg/m3, yield_stress: 5 Pa, consistency: 1.6 Pa.s^n, flow_index: 0.6}
  section: {shape: annulus, outer_diameter: 200 mm, inner_diameter: 100 mm, eccentricity: 0.6}
  pressure_gradient: 1 kPa/m
  method: fem
