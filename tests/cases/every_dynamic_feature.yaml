# Temporal gates, a cold and a shared spare, waiting clocks, a dependency, coverage, protections and alternatives.
name: Every dynamic feature
mission_time: 10000 h
types:
  Pump:
    outputs: [flow]
    failure_modes: {seized: 2000 FIT}
    deviations: {Omission-flow: seized}
components:
  left: {type: Pump}
  right: {type: Pump}
  spare: {type: Pump, dormancy: 0}
  seal:
    failure_modes:
      worn: 900 FIT
      leak: {rate: 5000 FIT, after: worn}
      jam: {rate: 20 FIT, unless: worn}
  switch:
    size: 2
    cost: 1
    failure_modes: {stuck: 800 FIT, short: 100 FIT}
    protections: {test: {dc_single: 99%, dc_latent: 90%, overhead: 10%}}
    alternatives: {better: {cost: 3, failure_modes: {stuck: 80 FIT}}}
  monitor:
    failure_modes: {blind: 100 FIT, surge: 50 FIT}
standby:
  port: {units: [left, spare], fails_when: Omission-flow}
  starboard: {units: [right, spare], fails_when: Omission-flow}
common_causes:
  spike: {when: monitor.surge, probability: 20%, causes: [seal.worn, switch.stuck]}
mechanisms:
  watch: {fails_when: monitor.blind, covers: {seal.jam: {dc_single: 90%}}}
hazards:
  NoFlow:
    cause: port OR starboard OR switch.stuck PAND left.seized OR switch.short OR seal.jam
    targets: {pmhf: 150 FIT}
    asil: A
  Flood: {cause: seal.leak OR seal.worn SAND switch.stuck OR (right.seized POR left.seized) AND monitor.blind, asil: A}
  Plain: switch.short AND monitor.blind
