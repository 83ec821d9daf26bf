# Every kind of thing that a model of format 1 can say.
format: 1
name: Kept
description: A fixture
mission_time: 2 years
classes: [Omission, Value]
unannotated: pass
pmhf_method: fault_tree
objectives: [cost, probability(Loss)]
loops: {Omission: needs_cause}
parameters: {base: 1e-7}
conditions:
  moving: {probability: 40%}
  storm: {probability: 1%, counts_as_fault: true, rationale: Rare}
types:
  Channel:
    rate: 100 FIT
    inputs: [in]
    outputs: [out]
    failure_modes: {dead: 60%, drift: {share: 30%, transient: true}, idle: 10%}
    safe: [idle]
    deviations: {Omission-out: dead OR Omission-in, Value-out: drift OR Value-in}
components:
  pedal:
    outputs: [out]
    size: 4
    cost: 3
    weight: 1
    dedicated_measures: Burn-in
    failure_modes:
      open: {rate: 2e-8, repair_time: 8 h, error_factor: 3, description: Broken wire}
      stuck: {rate: 0.005 FPMH, test_interval: 1000 h, ticks: {single_point: yes}}
    deviations: {Omission-out: open, Value-out: stuck}
    protections: {twin: {duplicate: true, overhead: 100%}, check: {dc_single: medium, dc_latent: low, overhead: 10%}}
    alternatives: {better: {cost: 5, failure_modes: {open: 2 FIT}}}
  ecu:
    inputs: [in]
    outputs: [out]
    components:
      a: {type: Channel}
      b: {type: Channel}
      select:
        inputs: [x, y]
        outputs: [out]
        deviations: {Omission-out: Omission-ALL(inputs), SAME-outputs: SAME-MAJ(inputs)}
    connections: [in -> a.in, in -> b.in, a.out -> select.x, b.out -> select.y, select.out -> out]
  left: {ports: [p], failure_modes: {worn: {weibull: {shape: 2, scale: 1e6}}}, deviations: {Value-p: worn}}
  right wheel:
    ports: [p]
    inputs: [in]
    ignores: [Omission-p]
    failure_modes: {aged: {formula: {exponential: [base, 1000]}}}
    gates: {shaky: 'ATLEAST(2, aged, storm, Value-p) AND NOT Omission-in'}
    deviations: {Value-p: Value-in}
connections:
  - pedal.out -> ecu.in
  - left.p <-> "right wheel".p
  - {to: '"right wheel".in', logic: SAME-ecu.out}
common_causes:
  heat: {rate: 1 FIT, causes: [ecu.a.dead, ecu.b.dead]}
  batch: {members: [ecu.a.drift, ecu.b.drift], beta: 5%}
mechanism_types: {Compare: {dc_single: 90%}}
mechanisms:
  plausibility: {type: Compare, fails_when: ecu.b.dead, hazards: all, covers: {ecu.a.drift: {dc_latent: 60%}}}
hazards:
  Loss: {cause: Omission-ecu.out AND moving, severity: S3, exposure: E4, controllability: C2, targets: {pmhf: 50 FIT}}
  Wrong: {cause: Value-ecu.out, asil: B, detection_interval: 10 h}
  Shake: '"right wheel".shaky'
