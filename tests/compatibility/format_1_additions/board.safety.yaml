blocks:
  Filter: R1, C1
components:
  R1: {effects: {open: Omission}, safe: [short]}
  C1: {effects: {short: Omission}, safe: [open]}
  Q1: {effects: {open: Omission}, safe: [short]}
hazards:
  Off: {cause: Omission-Filter.out OR Omission-Q1.out, asil: B}

stamps:  # written by `hiphops annotate`, which follows renumbered parts by them
  R1: '1c6c958c78'
  C1: 'e37585f28f'
  Q1: '6a3c3f2635'
