# How does a slurry's pressure gradient change with flow, in four bores?
kind: duct-flow
inputs:
  fluid: {model: bingham, density: 1450 kg/m3, yield_stress: 6 Pa, plastic_viscosity: 18 cP}
  section: {shape: circle}
vary:
  section.diameter: [100 mm, 150 mm, 200 mm, 250 mm]
  flow_rate: {from: 10 m3/h, to: 400 m3/h, count: 60, scale: log}
