description: Guckenheimer and Holmes's cycle, which attracts when c > e
field:
  size: 3
  equations:
    x[j]: x[j]*(1 - sum(x[k]^2, k, 1, 3) - c*x[j+1]^2 + e*x[j-1]^2)
params: {c: 0.6, e: 0.5}
options: {vary: e, between: [0.3, 0.9]}
