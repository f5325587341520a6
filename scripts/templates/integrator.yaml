description: The midpoint rule on x = cos t, y = sin t; half the step gives a quarter of the error
script: simulate
field:
  equations: {x: -y, y: x}
initial: [1, 0]
integrator: {name: __NAME__.c, step: h}
sweep:
  h: [0.002, 0.001]
options: {t_end: 10}
