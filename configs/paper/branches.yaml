description: The stable branch at d = 0.2, and the unstable one at d = 1 on the other side of the resonance
script: branches.lua
field: cyclic
params: {n: 4, c: 0.5, s: 0.1, e: c + s + mu, mu: "if(d < 0.39, distance, -distance)"}
sweep:
  d: [0, 0.2, 0.6, 1]
  distance: {from: 0.002, to: 0.03, count: 15}
