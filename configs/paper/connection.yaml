description: The connection from x1 to x2 beside the paper's first-order one, and the series of its section 4
script: connection
field: cyclic
params: {n: 4, c: 0.5, e: 0.6, s: 0.1}
