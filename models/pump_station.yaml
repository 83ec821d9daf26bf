# Two pumps behind one filter. All three wear out, and each may be serviced at several intervals. Figures are made up.
name: Pump station
mission_time: 5 years
base_interval: 730 h  # a month
types:
  Pump:
    inputs: [water]
    outputs: [flow]
    cost: 900
    failure_modes:
      worn: {weibull: {shape: 3, scale: 6 years}}
      burnt_out: 1000 FIT
    deviations: {Omission-flow: worn OR burnt_out OR Omission-water}
    maintenance: {every: [6, 12, 20, 30], improvement: 75%, cost: 120}
components:
  filter:
    outputs: [water]
    cost: 100
    failure_modes:
      clogged: {weibull: {shape: 2.5, scale: 8 years}}
    deviations: {Omission-water: clogged}
    maintenance: {every: [3, 6, 12], cost: 25}  # a new cartridge, which is as good as new
    implementation: paper
    alternatives:
      steel:
        cost: 350
        failure_modes:
          clogged: {weibull: {shape: 2.5, scale: 20 years}}
  left: {type: Pump}
  right: {type: Pump}
connections: [filter.water -> left.water, filter.water -> right.water]
hazards:
  NoFlow: Omission-left.flow AND Omission-right.flow
