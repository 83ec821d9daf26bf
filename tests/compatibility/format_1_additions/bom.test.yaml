model: bom.csv
catalog: [mil217]
environment: GM
quality: commercial
assume_failures: true
depth: 1
tests:
  - {min_faults: 1}
