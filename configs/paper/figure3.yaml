description: Figure 3 of the paper, the period against mu = e - c - s for several n, by Newton's method
script: orbit
field: cyclic
params: {c: 0.5, s: 0.1, e: c + s + mu}
sweep:
  n: [4, 5, 6]
  mu: {from: 1e-4, to: 1e-1, count: 13, scale: log}
