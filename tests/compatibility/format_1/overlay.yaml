format: 1
types:
  Gain: {failure_modes: {offset: 3 FIT}, effects: {offset: Value}, covered_by: {range: {offset: {dc_single: 60%}}}}
components:
  Speed*: {failure_modes: {noise: 2 FIT}, deviations: {Value-out1: noise}}
mechanisms: {range: {fails_when: FALSE}}
hazards: {WrongSpeed: {cause: Value-speed, asil: B}}
