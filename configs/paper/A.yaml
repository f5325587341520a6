description: A against beta = e - c, which equals s at resonance; computed, exact and to first order
script: resonance
field: cyclic
params: {n: 4, c: 0.5, s: beta, e: c + s + mu, mu: 0.01}
sweep:
  beta: {from: 0.025, to: 0.5, count: 20}
options: {vary: mu, between: [-0.02, 0.02]}
