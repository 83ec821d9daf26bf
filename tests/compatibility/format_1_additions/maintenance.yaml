name: Maintenance
mission_time: 1000 h
base_interval: 100 h
components:
  pump:
    failure_modes:
      worn: {weibull: {shape: 2, scale: 1000 h}}
    maintenance: {every: [2, 5], improvement: 50%, cost: 10, duration: 2 h, minimal_repair: {cost: 100, time: 8 h}}
  valve:
    failure_modes: {stuck: {rate: 1e-4}}
    maintenance: {every: 2, restores: true}
hazards:
  NoFlow: pump.worn
  Stuck: valve.stuck
