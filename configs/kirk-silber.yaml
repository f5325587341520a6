description: Kirk and Silber's two cycles, which share a connection and compete for its trajectories
field:
  define: {g: 1 - x1^2 - x2^2 - x3^2 - x4^2}
  equations:
    x1: x1*(g - x2^2 + x3^2 + x4^2)
    x2: x2*(g + x1^2 - 1.5*x3^2 - 1.5*x4^2)
    x3: x3*(g - x1^2 + x2^2 - 0.5*x4^2)
    x4: x4*(g - x1^2 + 0.5*x2^2 - 0.5*x3^2)
