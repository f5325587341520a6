description: Figure 3 of the paper by its own method, with RK4 in plain coordinates and extrapolated return times
script: period
field: cyclic
params: {c: 0.5, s: 0.1, e: c + s + mu}
sweep:
  n: [4, 5, 6]
  mu: {from: 0.01, to: 0.04, count: 3, scale: log}
integrator: {name: rk4, step: 0.05, coordinates: plain}
section: {variable: x1, level: 0.2, interpolation: linear}
