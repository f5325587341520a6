description: A spiral leaves the circle of radius 2 at t = ln(2) / a
script: simulate
field:
  equations: {x: a*x - y, y: x + a*y}
params: {a: 0.1}
initial: [1, 0]
section: {name: __NAME__.c, radius: 2, direction: up}
options: {t_end: 10}
