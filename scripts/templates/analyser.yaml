description: Prey and predators average out at their equilibrium, (b, a)
analyser: __NAME__.c
field:
  equations: {prey: prey*(a - predators), predators: predators*(prey - b)}
params: {a: 1, b: 2}
initial: [3, 1]
options: {duration: 1000, samples: 10000}
