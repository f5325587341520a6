description: Figure 2 of the paper, the period against mu = e - c - s for several c, by Newton's method
script: orbit
field: cyclic
params: {n: 4, s: 0.1, e: c + s + mu}
sweep:
  c: [2, 1, 0.5, 0.25]
  mu: {from: 1e-4, to: 1e-1, count: 13, scale: log}
