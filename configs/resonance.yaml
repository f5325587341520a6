description: The orbit born at resonance in Postlethwaite and Dawes's example, against mu = e - c - s
script: resonance.lua
field: cyclic
params: {n: 4, c: 0.5, s: 0.1, e: c + s + mu}
sweep:
  mu: {from: 1e-4, to: 1e-1, count: 7, scale: log}
