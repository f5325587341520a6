description: The quintic term d turns the resonance from supercritical to subcritical
script: resonance
field: cyclic
params: {n: 4, c: 0.5, e: 0.7, s: 0.1}
sweep:
  d: {from: 0, to: 1, count: 21}
options: {vary: e, between: [0.52, 0.9]}
