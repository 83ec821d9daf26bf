model: brake_by_wire.slx
annotations: [brake_by_wire.safety.yaml]
snapshot: brake_by_wire.snapshot.txt
tests:
  - {name: One pedal sensor is enough, inject: [Pedal A.open], never_causes: [NoBraking]}
  - {name: Both brakes share a supply, hazard: NoBraking, has_cut_set: [Supply.dead]}
  - {hazard: WrongForce, meets_targets: true}
