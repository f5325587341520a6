description: Three competing species, drawn towards a heteroclinic cycle
script: simulate # any script will do; try stability, without the options
field: __NAME__.c
params: {alpha: 0.8, beta: 1.3}
options: {t_end: 500}
