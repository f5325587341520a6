description: >
  Winnerless competition among five populations of neurons, each with its own stimulus sigma.
  Each inhibits the next one less than the others, so activity passes from one to the next.
field:
  size: 5
  define:
    share[j]: a[j]/sigma[j]
    total: sum(share[k], k, 1, 5)
  equations:
    a[j]: a[j]*(sigma[j]*(1 - total) + e*share[j-1] - c*share[j+1] - s*(share[j+2] + share[j+3]))
params:
  sigma: [1, 1.4, 0.8, 1.2, 0.9]
  e: 0.6
  c: 0.45
  s: 0.1
options: {vary: e, between: [0.5, 0.8]}
