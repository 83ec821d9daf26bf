source: made up
types:
  resistor: {symbols: ["Device:R"], letters: [R], descriptions: [resistor], rate: 2 FIT, modes: {open: 75%, short: 25%}}
  ceramic: {footprints: ["C_*"], family: [capacitor], rate: 4 FIT, modes: {open: 50%, short: 50%}}
  MOSFET: {part_numbers: ["BSS*"], rate: 10 FIT, source: field returns, modes: {open: 40%, short: 60%}}
  label: {designators: [X1-X3], electrical: false}
