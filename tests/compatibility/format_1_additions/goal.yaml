hazards:
  Off: {cause: Omission-R1.out OR Omission-C1.out OR Omission-Q1.out, asil: B}
