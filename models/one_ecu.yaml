# One ECU: two of three sensors and two of four MCUs must work. The ECU's board and its voter are shared.
name: One ECU
include: [mcu.yaml]
components:
  camera: {type: Sensor}
  radar: {type: Sensor}
  lidar: {type: Sensor}
  ecu:
    inputs: [sensors]
    outputs: [out]
    components:
      board: {type: Sensor}
      mcu1: {type: Mcu}
      mcu2: {type: Mcu}
      mcu3: {type: Mcu}
      mcu4: {type: Mcu}
      voter: {type: Stage}
    connections:
      - sensors -> mcu1.sensors
      - sensors -> mcu2.sensors
      - sensors -> mcu3.sensors
      - sensors -> mcu4.sensors
      - {to: voter.in, logic: 'ATLEAST(3, SAME-mcu1.out, SAME-mcu2.out, SAME-mcu3.out, SAME-mcu4.out)'}
      - board.out -> voter.in
      - voter.out -> out
connections:
  - {to: ecu.sensors, logic: 'ATLEAST(2, SAME-camera.out, SAME-radar.out, SAME-lidar.out)'}
hazards:
  LossOfControl: {cause: Failure-ecu.out, asil: D}
