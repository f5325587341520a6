description: A pendulum's period grows without bound as its swing nears the heteroclinic orbit
script: __NAME__.lua
field:
  equations: {angle: speed, speed: -sin(angle)}
sweep:
  swing: {from: 0.5, to: 3, count: 6}
initial: [swing, 0]
section: {variable: angle, level: 0, direction: up}
options: {laps: 3}
