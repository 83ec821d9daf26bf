# One hazard for each way in which order matters, so that each has a closed form.
name: Temporal
mission_time: 1000 h
failure_modes:
  a: {rate: 1e-4}
  b: {rate: 2e-4}
  late: {rate: 3e-4, after: a}
  rival: {rate: 3e-4, unless: b}
  trigger: {rate: 1e-4}
  dependent: {rate: 2e-4}
  shared: {rate: 5e-5}
components:
  duty: {failure_modes: {seized: {rate: 1e-4}}}
  cold: {failure_modes: {seized: {rate: 1e-4}}, dormancy: 0}
  pair:
    failure_modes: {first: {rate: 1e-4}, second: {rate: 1e-4, dormancy: 50%}}
    standby: {both: {units: [first, second]}}
standby:
  pumping: {units: [duty, cold], fails_when: seized}
common_causes:
  knock-on: {when: trigger, probability: 20%, causes: [dependent]}
hazards:
  Before: a PAND b
  First: a POR b
  Together: (a OR shared) SAND (b OR shared)
  After: late
  Unless: rival
  Cold: pumping
  Warm: pair.both
  Dependent: dependent
