components:
  # The sheet is described once, with the designators of either instance.
  channel.kicad_sch:
    components:
      TH201: {effects: {open: StuckOn, drift: StuckOn, short: []}}
      R201, R203: {effects: {short: StuckOn, drift: StuckOn, open: []}}
      R202: {effects: {open: StuckOn, drift: StuckOn, short: []}}
      R204: {effects: {open: StuckOn}, safe: [short, drift]}
      C201: {safe: [open, short, drift]}
      U201: {effects: {stuck_high: StuckOn, stuck_low: []}}
      Q201: {effects: {short: StuckOn, open: []}}
  U101: {effects: {overvoltage: Overvoltage, no_output: []}}
  C101, C102: {safe: [open, short, drift]}
  F101: {safe: [open, fails_to_open]}
  J1: {effects: {short: Bridged, open: []}}
  Lamp.*: {safe: [open, short]}
  R1: {safe: [drift]}
