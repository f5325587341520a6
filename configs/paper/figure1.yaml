description: Figure 1 of the paper, the period against mu = e - c - s for several s, by Newton's method
script: orbit
field: cyclic
params: {n: 4, c: 0.5, e: c + s + mu}
sweep:
  s: [0.01, 0.1, 0.2, 0.5]
  mu: {from: 1e-4, to: 1e-1, count: 13, scale: log}
