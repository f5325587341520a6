description: >
  The paper's last experiment. One transverse rate is raised to k, and the other lowered to 0.1 - k.
  Its quoted periods are those of raised = 2; past k = 0.650078 the return times alternate.
script: transverse.lua
field: cyclic
params:
  n: 5
  c: 0.5
  e: 0.7
  s: ["if(raised == 1, k, 0.1 - k)", "if(raised == 2, k, 0.1 - k)"]
sweep:
  raised: [1, 2]
  k: [0.05, 0.15, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.64, 0.655, 0.66]
section: {variable: x1, level: 0.2}
