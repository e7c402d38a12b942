# A chiller's ice-slurry loop in 16 mm copper, with tight bends of the kind that the correlation was measured on.
kind: pipeline
inputs:
  fluid: {model: bingham, density: 965 kg/m3, yield_stress: 2.5 Pa, plastic_viscosity: 12 cP}
  elements:
    - {type: pipe, section: &tube {shape: circle, diameter: 16 mm}, length: 8 m, rise: 2 m, roughness: 1.5 um}
    - {type: bend, bend_radius: 16 mm}
    - {type: pipe, section: *tube, length: 3 m, roughness: 1.5 um}
    - {type: loss, k: 4.5}   # the heat exchanger
    - {type: bend, bend_radius: 16 mm}
    - {type: pipe, section: *tube, length: 8 m, rise: -2 m, roughness: 1.5 um}
    - {type: fitting, name: valve-ball, count: 2}
  flow_rate: 14 l/min
