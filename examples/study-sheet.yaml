# The cases of a study, from a sheet.
kind: duct-flow
inputs:
  fluid: {model: bingham, density: 1450 kg/m3, yield_stress: 6 Pa, plastic_viscosity: 18 cP}
  section: {shape: circle}
cases: study-cases.csv
