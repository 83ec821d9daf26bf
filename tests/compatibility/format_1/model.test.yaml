format: 1
model: model.yaml
snapshot: model.snapshot.txt
tests:
  - {name: Figures, hazard: Wrong, spfm: "< 90%", lfm: "<= 100%", pmhf: "< 100 FIT", probability: "> 0", frequency: "> 0"}
  - {hazard: Loss, cut_sets: [[heat, moving], [moving, pedal.open], [ecu.a.dead, ecu.b.dead, moving]], cut_set_count: 3}
  - {hazard: Loss, min_faults: 1, min_order: 2, has_event: heat, lacks_event: batch, meets_targets: false, max_warnings: 9}
  - {hazard: Wrong, has_cut_set: [batch], lacks_cut_set: [ecu.a.drift]}
  - {inject: [heat, moving], causes: [Loss, Omission-ecu.a.out], never_causes: [Wrong]}
  - {component: ecu, inject: [Value-in], causes: [Value-out]}
  - {type: Channel, inject: [dead], causes: [Omission-out]}
