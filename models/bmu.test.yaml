model: bmu.yaml
tests:
  - {name: Nothing is left open, max_warnings: 0}
  - {name: Nothing checks the cell inputs yet, hazard: SG1, meets_targets: false, has_cut_set: [cell1.Qb.short]}
  - {hazard: SG2, meets_targets: true}
  - {hazard: SG3, meets_targets: true}
  - {name: One welded contactor is not enough, inject: [Kpos.K.welded], never_causes: [SG1, SG2, SG3]}
  - {name: Both are, inject: [Kpos.K.welded, Kneg.K.welded], causes: [SG1, SG2, SG3]}
  - {name: The Hall sensor backs up the shunt, hazard: SG3, lacks_cut_set: [current.RS1.drift]}
  - {type: CellChannel, inject: [Cf.short], causes: [Low-v]}
