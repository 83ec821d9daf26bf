# A duty pump with a warm standby. A changeover switch starts the standby, so it matters only if it fails first.
name: Standby cooling
mission_time: 1 year
types:
  Pump:
    inputs: [power]
    outputs: [flow]
    failure_modes: {seized: {rate: 2e-5, description: the bearing seizes}}
    deviations: {Omission-flow: seized OR Omission-power}
components:
  supply:
    outputs: [power]
    failure_modes: {dead: {rate: 1e-7}}
    deviations: {Omission-power: dead}
  duty: {type: Pump}
  backup: {type: Pump, dormancy: 10%}
  switch:
    failure_modes: {stuck: {rate: 5e-6}}
connections:
  - supply.power -> duty.power
  - supply.power -> backup.power
standby:
  pumping: {units: [duty, backup], fails_when: Omission-flow}
hazards:
  NoCooling: pumping OR switch.stuck PAND duty.seized
