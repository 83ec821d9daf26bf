model: bmu.yaml
annotations: [bmu_fix.yaml]
tests:
  - {name: Every goal is met, meets_targets: true, max_warnings: 0}
  - {name: A stuck balancing switch is caught, inject: [cell1.Qb.short], never_causes: [SG1]}
