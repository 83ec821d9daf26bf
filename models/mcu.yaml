# An MCU with its supply, watchdog, sensor fusion and processing, before any rate is known.
types:
  Sensor:
    outputs: [out]
    failure_modes: {fails: }
    deviations: {Failure-out: fails}
  Stage:
    inputs: [in]
    outputs: [out]
    failure_modes: {fails: }
    deviations: {Failure-out: fails OR Failure-in}
  Mcu:
    inputs: [sensors]
    outputs: [out]
    components:
      supply: {type: Sensor}
      watchdog: {type: Sensor, description: It switches the MCU off when it fails itself}
      fusion: {type: Stage}
      processing: {type: Stage}
    connections:
      - sensors -> fusion.in
      - supply.out -> fusion.in
      - fusion.out -> processing.in
      - processing.out -> out
      - watchdog.out -> out
