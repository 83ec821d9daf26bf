model: pump_station.yaml
tests:
  - {name: One pump is enough, inject: [left.worn], never_causes: [NoFlow]}
  - {name: The filter is a single point, inject: [filter.clogged], causes: [NoFlow]}
  - {name: Even the worst schedules keep the water flowing, hazard: NoFlow, probability: "< 8%"}
