# The keys that importers write.
components:
  source: {outputs: [out], hidden_source: true}
  logger: {inputs: [in], hidden_sink: true}
  filter:
    inputs: [in]
    outputs: [out]
    sealed: true
    stand_in: true
    failure_modes: {drift: 5 FIT}
    deviations: {Value-out: drift OR Value-in}
  R1: {outputs: [out], on_board: true, failure_modes: {open: 1 FIT}}
connections: [source.out -> filter.in, source.out -> logger.in]
hazards:
  Wrong: {cause: Value-filter.out OR Value-R1.out, assumed: true}
