description: A directed graph, realised as a heteroclinic network
field: simplex
params:
  edges: [[1, 2, 0.5], [2, 3, 0.5], [3, 4, 0.3], [4, 1, 0.5], [3, 5, 0.6], [5, 6, 0.5], [6, 1, 0.5]]
