description: A Kirk-Silber cycle that attracts along the weaker direction, from a thin cusp of starts
script: basin
field: lotka-volterra
params:
  power: 2
  a: [[-1, -2, 0, 0], [0, -1, -2, -3], [-5, 0, -1, -1.5], [-1.5, -0.2, -1.2, -1]]
options: {cycle: x1 > x2 > x4, after: x1}
