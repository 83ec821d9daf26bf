components:
  # The sheet is described once, with the designators of either instance.
  channel.kicad_sch:
    components:
      TH201, R202: {effects: {open: StuckOn, drift: StuckOn}, safe: [short]}
      R201, R203: {effects: {short: StuckOn, drift: StuckOn}, safe: [open]}
      R204: {effects: {open: StuckOn}, safe: [short, drift]}
      C201: {safe: [open, short, drift]}
      U201: {effects: {stuck_high: StuckOn}, safe: [stuck_low]}
      Q201: {effects: {short: StuckOn}, safe: [open]}
  U101: {effects: {overvoltage: Overvoltage}, safe: [no_output]}
  C101, C102: {safe: [open, short, drift]}
  F101: {safe: [open, fails_to_open]}
  J1: {effects: {short: Bridged}, safe: [open]}
  Lamp.*: {safe: [open, short]}
  R1: {safe: [drift]}

stamps:  # written by `hiphops annotate`, which follows renumbered parts by them
  TH201: '27bf478ccb'
  TH301: '30663c6287'
  R202: 'ab2073ae1a'
  R302: 'ef6ecbcd1b'
  R201: '8ff04c5f6b'
  R301: '3095d35dfe'
  R203: 'b273fe8949'
  R303: '877b5b24c5'
  R204: 'aa1cf92496'
  R304: 'c78881d118'
  C201: '7bdc10ac79'
  C301: '7c09809418'
  U201: 'f2aec12825'
  U301: '36792a2124'
  Q201: '8870610932'
  Q301: '3b9209b254'
  U101: '8b569bf928'
  C101: 'ff4c7f3b26'
  C102: '88dae16331'
  F101: '82fe071dda'
  J1: '28c547b7f5'
  R1: '42d5955cf7'
