description: Five competitors that take turns in pairs, so that each equilibrium has l = 2
field: lotka-volterra
params: {circulant: [-1, -0.6, -1.5, -0.9, -0.2]}
