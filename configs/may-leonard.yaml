description: May and Leonard's three competitors; their cycle attracts when alpha + beta > 2
field: lotka-volterra
params:
  circulant: [-1, -alpha, -beta]
  alpha: 0.8
  beta: 1.3
initial: [0.6, 0.6, 0.1]
