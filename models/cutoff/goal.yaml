# Two channels each watch the heater's temperature, and either can switch it off.
classes: [StuckOn, Overvoltage, Bridged]
blocks:
  Lamp: R1, D1
hazards:
  Overheating:
    asil: B
    cause: >
      StuckOn-"Channel A".out AND StuckOn-"Channel B".out
      OR Overvoltage-Supply.out OR Bridged-J1.out

stamps:  # written by `hiphops annotate`, which follows renumbered parts by them
  R1: '42d5955cf7'
  D1: 'a286053687'
  J1: '28c547b7f5'
