description: The orbit born at resonance, from a period of 26 to one of 146 million
script: orbit
field: cyclic
params: {n: 4, c: 0.5, s: 0.1, e: c + s + mu}
sweep:
  mu: {from: 1e-8, to: 1e-1, count: 15, scale: log}
