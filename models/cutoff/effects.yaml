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
