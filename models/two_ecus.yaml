# Two fail-safe ECUs. Each compares its two MCUs and falls silent if they differ; either ECU can drive alone.
name: Two ECUs
include: [mcu.yaml]
types:
  FailSafeEcu:
    inputs: [sensors]
    outputs: [out]
    components:
      board: {type: Sensor}
      mcu1: {type: Mcu}
      mcu2: {type: Mcu}
      comparator: {type: Stage}
    connections:
      - sensors -> mcu1.sensors
      - sensors -> mcu2.sensors
      - mcu1.out -> comparator.in
      - mcu2.out -> comparator.in
      - board.out -> comparator.in
      - comparator.out -> out
components:
  camera: {type: Sensor}
  radar: {type: Sensor}
  lidar: {type: Sensor}
  main: {type: FailSafeEcu}
  backup: {type: FailSafeEcu}
connections:
  - {to: main.sensors, logic: 'ATLEAST(2, SAME-camera.out, SAME-radar.out, SAME-lidar.out)'}
  - {to: backup.sensors, logic: 'ATLEAST(2, SAME-camera.out, SAME-radar.out, SAME-lidar.out)'}
hazards:
  LossOfControl: {cause: Failure-main.out AND Failure-backup.out, asil: D}
