# Annotations for brake_by_wire.slx. That file was written to the documented format for this project, not saved by
# Simulink, and every figure here is made up.
format: 1
mission_time: 10000 h

hazards:
  NoBraking: {cause: Omission-front AND Omission-rear, asil: D, description: Neither axle brakes}
  WrongForce: {cause: Value-front OR Value-rear, asil: B, description: An axle brakes too much or too little}

types:
  Gain:
    failure_modes: {open: 12 FIT, offset: 3 FIT}
    effects: {open: Omission, offset: Value}
    covered_by:
      current check: {offset: {dc_single: 90%, dc_latent: 90%}}

components:
  Pedal *:
    failure_modes: {open: 20 FIT, drift: 10 FIT}
    effects: {open: Omission, drift: Value}
    covered_by:
      pedal comparison: {open: {dc_latent: 99%}, drift: {dc_single: 99%, dc_latent: 99%}}
  Wheel speed:
    failure_modes: {noise: 2 FIT}
    effects: {noise: Value}
  Supply:
    failure_modes: {dead: 1 FIT}
    effects: {dead: Omission}
  ECU.Voter:
    failure_modes: {stuck: 0.5 FIT}
    deviations:
      Omission-out1: Omission-in1 AND Omission-in2
      Value-out1: stuck OR Value-in1 OR Value-in2
  ECU.Control law:
    failure_modes: {halt: 30 FIT, miscalculation: 20 FIT}
    effects: {halt: Omission, miscalculation: Value}
    covered_by:
      watchdog: {halt: {dc_single: 99%, dc_latent: 99%}, miscalculation: {dc_single: 90%, dc_latent: 90%}}
  Brake *.Motor:
    failure_modes: {seized: 15 FIT}
    effects: {seized: Omission}

mechanisms:
  watchdog: {fails_when: Supply.dead, hazards: all}
  pedal comparison: {fails_when: ECU.Voter.stuck, hazards: all}
  current check: {fails_when: 'ECU."Control law".halt', hazards: all}
