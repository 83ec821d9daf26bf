# A catalogue for the tutorial. The figures are made up, of about the size that automotive handbooks give.
source: made up for the tutorial
types:
  resistor: {symbols: ["Device:R"], rate: 0.5 FIT, modes: {open: 60%, drift: 35%, short: 5%}}
  thermistor: {letters: [TH], rate: 3 FIT, modes: {open: 65%, drift: 20%, short: 15%}}
  capacitor: {symbols: ["Device:C"], rate: 1 FIT, modes: {short: 50%, drift: 30%, open: 20%}}
  LED: {symbols: ["Device:LED"], rate: 2 FIT, modes: {open: 70%, short: 30%}}
  MOSFET: {symbols: ["Transistor_FET:*"], rate: 20 FIT, modes: {short: 60%, open: 40%}}
  comparator: {symbols: ["Comparator:*"], rate: 6 FIT, modes: {stuck_high: 50%, stuck_low: 50%}}
  regulator: {symbols: ["Regulator_Linear:*"], rate: 10 FIT, modes: {no_output: 80%, overvoltage: 20%}}
  fuse: {letters: [F], rate: 5 FIT, modes: {open: 50%, fails_to_open: 50%}}
  connector: {letters: [J], rate: 4 FIT, modes: {open: 90%, short: 10%}}
