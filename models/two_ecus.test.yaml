model: two_ecus.yaml
tests:
  - {name: No single point of failure, min_faults: 2, cut_set_count: 103}   # 10 × 10 of the ECUs, and 3 of the sensors
  - {inject: [main.mcu1.supply.fails], causes: [Failure-main.out], never_causes: [LossOfControl]}
