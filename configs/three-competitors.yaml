description: Three competitors whose growth rates alone decide the criticality of their resonance
script: resonance
field:
  equations:
    x: x*(1 - x - 1.5*y - 0.6*z)
    y: r*y*(1 - 0.5*x - y - 1.2*z)
    z: z*(1 - b*x - 0.6*y - z)/r
params: {b: 1.7}
sweep:
  r: {from: 0.25, to: 4, count: 25, scale: log}
options: {vary: b, between: [1.5, 2.2]}
