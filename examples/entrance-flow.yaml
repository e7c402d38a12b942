# A thin polymer solution entering a short tube.
kind: entrance-flow
inputs:
  fluid: {model: power-law, density: 1000 kg/m3, consistency: 0.05 Pa.s^n, flow_index: 0.75}
  diameter: 20 mm
  flow_rate: 15 l/min
  length: 1.5 m
