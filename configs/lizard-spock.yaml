description: Rock, paper, scissors, lizard, Spock, in which each of five species beats two
field: lotka-volterra
params:
  circulant: [-1, -1 - cA, eB - 1, -1 - cB, eA - 1]
  eA: 1
  eB: 0.8
  cA: 1.1
  cB: 2.7
