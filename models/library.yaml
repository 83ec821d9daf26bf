# Generic parts and safety mechanisms to start from: `include: [library.yaml]`.
#
# EVERY FIGURE HERE IS A PLACEHOLDER. None comes from a handbook or from field data. A model that uses one gets a
# warning until you give the component or the mechanism its own figures and `placeholder: false`.
format: 1

types:
  Placeholder: {placeholder: true, inputs: [in], outputs: [out]}
  Resistor:
    type: Placeholder
    rate: 2 FIT
    failure_modes: {open: 60%, short: 10%, drift: 30%}
    deviations: {Omission-out: open OR Omission-in, Value-out: short OR drift OR Value-in, SAME-out: SAME-in}
  Capacitor:
    type: Placeholder
    description: A filter from the signal to ground
    rate: 2 FIT
    failure_modes: {open: 30%, short: 50%, drift: 20%}
    deviations: {Omission-out: short OR Omission-in, Value-out: open OR drift OR Value-in, SAME-out: SAME-in}
  Connector:
    type: Placeholder
    rate: 5 FIT
    failure_modes: {open: 70%, short: 30%}
    deviations: {Omission-out: open OR short OR Omission-in, Value-out: short OR Value-in, SAME-out: SAME-in}
  PowerSwitch:
    type: Placeholder
    description: A transistor or a relay
    rate: 10 FIT
    failure_modes: {stuck_open: 50%, stuck_closed: 50%}
    deviations:
      Omission-out: stuck_open OR Omission-in
      Commission-out: stuck_closed OR Commission-in
      SAME-out: SAME-in
  Sensor:
    placeholder: true
    outputs: [out]
    rate: 50 FIT
    failure_modes: {dead: 40%, wrong: 60%}
    deviations: {Omission-out: dead, Value-out: wrong}
  Supply:
    placeholder: true
    outputs: [out]
    rate: 30 FIT
    failure_modes: {dead: 60%, out_of_range: 40%}
    deviations: {Omission-out: dead, Value-out: out_of_range}
  Microcontroller:
    type: Placeholder
    rate: 200 FIT
    failure_modes: {halt: 20%, wrong: 30%, upset: {share: 50%, transient: true}}
    deviations:
      Omission-outputs: halt OR wrong OR upset OR ANY-ANY(inputs)
      SAME-outputs: wrong OR upset OR ANY-ANY(inputs)
  Bus:
    type: Placeholder
    rate: 40 FIT
    failure_modes: {silent: 50%, corrupt: 40%, delay: 10%}
    deviations:
      Omission-out: silent OR Omission-in
      Value-out: corrupt OR Value-in
      Late-out: delay OR Late-in
      SAME-out: SAME-in
  Monitor:
    placeholder: true
    description: The hardware of a mechanism, such as a watchdog. Name its `blind` mode in `fails_when`.
    rate: 20 FIT
    failure_modes: {blind: 50%, false_alarm: 50%}
    safe: [false_alarm]

mechanism_types:
  Watchdog: {placeholder: true, dc_single: low, dc_latent: low, description: A timeout with a separate clock}
  Lockstep: {placeholder: true, dc_single: high, dc_latent: medium, description: Two cores compared on each cycle}
  ErrorCorrection: {placeholder: true, dc_single: high, dc_latent: medium, description: A code over each memory word}
  EndToEnd: {placeholder: true, dc_single: high, dc_latent: medium, description: 'A checksum, a counter and a timeout'}
  RangeCheck: {placeholder: true, dc_single: low, dc_latent: low, description: A signal held against its valid range}
  ReadBack: {placeholder: true, dc_single: medium, dc_latent: medium, description: An output measured and compared}
  StartUpTest: {placeholder: true, dc_latent: medium, description: A self-test at each start}
