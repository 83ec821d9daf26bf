# The keys for evidence, mission profiles, effects, timing of mechanisms and accepted warnings. Figures are made up.
name: Evidence
mission_time: 10000 h
document: {title: Relay driver, number: HSA-7, revision: B, author: Hardware team, date: 2026-12-01}
mission_profile:
  - {share: 75%, temperature: 45 C, description: parked}
  - {share: 25%, temperature: 85 C, description: driving}
mechanism_types:
  lamp: {dc_latent: 60%, interval: 10 h, handling_time: 1 ms, perceived: true, rationale: It is in view, requirements: [HSR-3]}
types:
  Relay:
    inputs: [coil, spare]
    outputs: [out]
    rate: 50 FIT
    source: Field returns
    factor: 2
    failure_modes:
      welded: {share: 40%, safe_fraction: 25%, source: Teardown}
      open: 60%
    effects: {welded: Commission}
    deviations: {Commission-out: Commission-coil}
    safe: {open: An open relay is the safe state}
components:
  relay:
    type: Relay
    designator: K1
    covered_by:
      read-back: {welded: {dc_single: 99%, dc_latent: 90%, interval: 1 h, rationale: Fault injection, hazards: [Energised], independent: true}}
  driver:
    outputs: [out]
    rate: 10 FIT
    reference_temperature: 55 C
    temperature_rise: 10 K
    activation_energy: 0.7 eV
    failure_modes: {stuck: 100%}
    effects: {stuck: Commission}
  monitor:
    fmeda: supplier.csv
connections: [driver.out -> relay.coil, driver.out -> relay.spare]
mechanisms:
  read-back: {fails_when: monitor.halt, handling_time: 5 ms, interval: 1 h, rationale: It reads the contact, requirements: [HSR-1]}
  indicator:
    fails_when: FALSE
    perceived: true
    covers: {monitor.halt: {dc_latent: 60%, interval: 10 h, rationale: The lamp goes out}}
hazards:
  Energised: {cause: Commission-relay.out, asil: B, ftti: 100 ms, safe_state: Load off, requirements: [FSR-3]}
accept:
  - {code: W201, where: relay, reason: The spare input is not fitted}
