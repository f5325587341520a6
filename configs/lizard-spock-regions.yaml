description: Which cycles of rock, paper, scissors, lizard, Spock attract, against the two contracting rates
script: network
field: lotka-volterra
params:
  circulant: [-1, -1 - cA, eB - 1, -1 - cB, eA - 1]
  eA: 1
  eB: 0.8
sweep:
  cA: {from: 0.33, to: 2.13, count: 16}
  cB: {from: 0.35, to: 4.1, count: 16}
