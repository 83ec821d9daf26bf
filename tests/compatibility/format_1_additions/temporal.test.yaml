model: temporal.yaml
snapshot: temporal.snapshot.txt
tests:
  - {hazard: Before, has_sequence: [a, b], lacks_sequence: [b, a]}
  - {inject: [a, b], causes: [Before, First]}
  - {inject: [b, a], never_causes: [Before, First]}
  - {inject: [[a, b]], never_causes: [Before]}
