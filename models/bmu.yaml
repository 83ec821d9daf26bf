# A battery management unit for eight cells: the full-size example. Every rate, source and document named here is invented.
# SG1 misses its targets on purpose, since nothing checks the cell inputs yet: `bmu_fix.yaml` adds that.
format: 1
name: BMU 8s
document: {title: 'BMU 8s: hardware safety analysis', number: BMU-HSA-001, revision: B, author: Hardware safety team, date: 1 December 2026}
mission_time: 8000 h
mission_profile:
  - {share: 20%, temperature: 25 C, description: Cold start}
  - {share: 70%, temperature: 50 C, description: Driving}
  - {share: 10%, temperature: 75 C, description: Fast charging}
pmhf_method: fault_tree
include: [bmu_parts.yaml]
classes: [Low, High, Omission, Commission, Value]

types:
  CellChannel:
    outputs: [v]
    components:
      Rf:
        type: Resistor
        designator: [R101, R102, R103, R104, R105, R106, R107, R108]
        description: Filter resistor
        safe: {short: Only filtering is lost}
        deviations: {Low-out: open OR drift OR Low-in}
      Cf:
        type: MLCC
        designator: [C101, C102, C103, C104, C105, C106, C107, C108]
        description: Filter capacitor
        safe: {open: Only filtering is lost, drift: Within tolerance}
        deviations: {Low-out: short OR Low-in}
      Qb:
        type: MOSFET
        designator: [Q101, Q102, Q103, Q104, Q105, Q106, Q107, Q108]
        description: Balancing switch
        safe: {open: Only balancing is lost}
        deviations: {Low-out: short OR Low-in}
      Rb:
        type: Resistor
        designator: [R111, R112, R113, R114, R115, R116, R117, R118]
        ignores: [ANY-in]
        description: Balancing resistor
        safe: {open: Only balancing is lost, short: Qb is off while measuring, drift: Within tolerance}
    connections: [Rb.out -> Qb.in, Qb.out -> Rf.in, Rf.out -> Cf.in, Cf.out -> v]
  TempChannel:
    outputs: [t]
    components:
      RT: {type: NTC, designator: [RT201, RT202, RT203, RT204], deviations: {Low-out: open OR drift, High-out: short}, safe: {short: It reads too hot and the contactors open}}
      Rp:
        type: Resistor
        designator: [R201, R202, R203, R204]
        safe: {open: It reads too hot and the contactors open}
        deviations: {Low-out: short OR drift OR Low-in, High-out: open OR High-in}
      Cf:
        type: MLCC
        designator: [C201, C202, C203, C204]
        safe: {open: Only filtering is lost, drift: Within tolerance, short: It reads too hot and the contactors open}
        deviations: {High-out: short OR High-in}
    connections: [RT.out -> Rp.in, Rp.out -> Cf.in, Cf.out -> t]
  ContactorStage:
    inputs: [cmd, enable, vbat]
    outputs: [hv, fb]
    components:
      Rg:
        type: Resistor
        designator: {Kpos: R601, Kneg: R602}
        safe: {short: The gate still switches, drift: Within tolerance, open: The contactor opens}
        deviations: {Omission-out: open OR Omission-in}
      Rpd:
        type: Resistor
        designator: {Kpos: R603, Kneg: R604}
        safe: {drift: Within tolerance, short: The contactor opens}
        deviations: {Omission-out: short OR Omission-in, Commission-out: open OR Commission-in}
      Q:
        type: PowerFET
        designator: {Kpos: Q601, Kneg: Q602}
        temperature_rise: 20 K
        inputs: [in, enable, vbat]
        safe: {open: The contactor opens}
        deviations:
          Omission-out: open OR Omission-ANY(inputs)
          Commission-out: short OR Commission-in
      D:
        type: Diode
        designator: {Kpos: D601, Kneg: D602}
        safe: {open: The FET's clamp takes over, short: The contactor opens}
        deviations: {Omission-out: short OR Omission-in}
      K:
        type: Contactor
        designator: {Kpos: K601, Kneg: K602}
        safe: {stuck_open: The contactor opens}
        deviations: {Omission-out: stuck_open OR Omission-in, Commission-out: welded OR Commission-in}
      Rfb:
        type: Resistor
        designator: {Kpos: R605, Kneg: R606}
        ignores: [ANY-in]
        safe: {short: The level stays valid, drift: Within tolerance}
        deviations: {Value-out: open}
    connections: [cmd -> Rg.in, Rg.out -> Rpd.in, Rpd.out -> Q.in, enable -> Q.enable, vbat -> Q.vbat, Q.out -> D.in, D.out -> K.in, K.out -> hv, Rfb.out -> fb]

components:
  cell1: {type: CellChannel}
  cell2: {type: CellChannel}
  cell3: {type: CellChannel}
  cell4: {type: CellChannel}
  cell5: {type: CellChannel}
  cell6: {type: CellChannel}
  cell7: {type: CellChannel}
  cell8: {type: CellChannel}
  temp1: {type: TempChannel}
  temp2: {type: TempChannel}
  temp3: {type: TempChannel}
  temp4: {type: TempChannel}
  U1:
    description: Cell monitor AFE
    rate: 60 FIT
    source: Supplier's safety manual
    reference_temperature: 55 C
    activation_energy: 0.7 eV
    inputs: [c1, c2, c3, c4, c5, c6, c7, c8, t1, t2, t3, t4]
    outputs: [v, t]
    failure_modes: {adc: 25%, vref: 10%, mux: 15%, dead: 30%, diag: 10%, no_effect: 10%}
    safe: {no_effect: Unused pins and test logic, dead: The contactors open}
    deviations:
      Low-v: adc OR vref OR mux OR Low-ANY(c1, c2, c3, c4, c5, c6, c7, c8)
      Low-t: adc OR vref OR mux OR (Low-t1 AND Low-t2) OR (Low-t3 AND Low-t4)
      High-t: High-ANY(t1, t2, t3, t4)
      Omission-outputs: dead
  link:
    description: isoSPI link
    inputs: [v_in, t_in]
    outputs: [v, t]
    components:
      T1: {rate: 6 FIT, source: Data sheet, failure_modes: {open: 80%, short: 20%}, safe: {open: The contactors open, short: The contactors open}}
      U2: {rate: 15 FIT, source: Data sheet, failure_modes: {silent: 60%, corrupt: 40%}, safe: {silent: The contactors open}}
      R301: {type: Resistor, ignores: [ANY-in], safe: {drift: Within tolerance, open: The contactors open, short: The contactors open}}
      R302: {type: Resistor, ignores: [ANY-in], safe: {drift: Within tolerance, open: The contactors open, short: The contactors open}}
    gates:
      lost: T1.open OR T1.short OR U2.silent OR R301.open OR R301.short OR R302.open OR R302.short
    deviations:
      Omission-outputs: lost OR Omission-ANY(inputs)
      Low-v: U2.corrupt OR Low-v_in
      Low-t: U2.corrupt OR Low-t_in
      High-t: High-t_in
  current:
    outputs: [shunt, hall]
    components:
      RS1:
        rate: 4 FIT
        source: Data sheet
        outputs: [out]
        failure_modes: {open: 30%, drift: 70%}
        safe: {open: The current reads too high and not too low}
        deviations: {High-out: open, Low-out: drift}
      R401: {type: Resistor, safe: {short: Only filtering is lost}, deviations: {Low-out: open OR drift OR Low-in}}
      R402: {type: Resistor, safe: {short: Only filtering is lost}, deviations: {Low-out: open OR drift OR Low-in}}
      C401:
        type: MLCC
        safe: {open: Only filtering is lost, drift: Within tolerance}
        deviations: {Low-out: short OR Low-in}
      U3:
        type: TwoPin
        rate: 12 FIT
        source: Data sheet
        failure_modes: {low: 50%, high: 50%}
        safe: {high: The current reads too high and not too low}
        deviations: {Low-out: low OR Low-in, High-out: high OR High-in}
      U4:
        description: Hall sensor
        rate: 25 FIT
        source: Data sheet
        outputs: [out]
        failure_modes: {low: 50%, high: 50%}
        safe: {high: The current reads too high and not too low}
        deviations: {Low-out: low, High-out: high}
    connections: [RS1.out -> R401.in, R401.out -> R402.in, R402.out -> C401.in, C401.out -> U3.in, U3.out -> shunt, U4.out -> hall]
  supply:
    outputs: [vbat, vcc, fs]
    components:
      F1: {type: Fuse, ignores: [ANY-in], safe: {no_blow: The vehicle's fuse is upstream, open: The contactors open}, deviations: {Omission-out: open}}
      D1: {type: Diode, safe: {short: Matters only with reversed polarity, open: The contactors open}, deviations: {Omission-out: open OR Omission-in}}
      D2:
        type: Diode
        description: TVS
        safe: {open: Matters only in a surge, short: The contactors open}
        deviations: {Omission-out: short OR Omission-in}
      L1: {type: Inductor, safe: {short: Only filtering is lost, open: The contactors open}, deviations: {Omission-out: open OR Omission-in}}
      C1:
        type: Elko
        safe: {open: C2 is in parallel, drift: Within tolerance, short: The contactors open}
        deviations: {Omission-out: short OR Omission-in}
      C2:
        type: MLCC
        safe: {open: C1 is in parallel, drift: Within tolerance, short: The contactors open}
        deviations: {Omission-out: short OR Omission-in}
      U5:
        description: SBC with watchdog and voltage monitor
        rate: 45 FIT
        source: Supplier's safety manual
        reference_temperature: 55 C
        activation_energy: 0.7 eV
        temperature_rise: 10 K
        inputs: [in]
        outputs: [out, fs]
        failure_modes: {dead: 35%, overvoltage: 15%, drift: 15%, wd_blind: 10%, vmon_blind: 10%, false_trip: 15%}
        safe: {dead: The contactors open, false_trip: The contactors open}
        deviations: {Omission-out: dead OR Omission-in, Value-out: overvoltage OR drift, Omission-fs: false_trip}
      C3:
        type: MLCC
        safe: {drift: Within tolerance, short: The contactors open}
        deviations: {Omission-out: short OR Omission-in, Value-out: open OR Value-in}
      C4:
        type: MLCC
        safe: {open: C3 is in parallel, drift: Within tolerance, short: The contactors open}
        deviations: {Omission-out: short OR Omission-in}
    connections: [F1.out -> D1.in, D1.out -> D2.in, D2.out -> L1.in, L1.out -> C1.in, C1.out -> C2.in, C2.out -> U5.in, C2.out -> vbat, U5.out -> C3.in, C3.out -> C4.in, C4.out -> vcc, U5.fs -> fs]
  clock:
    outputs: [out]
    components:
      Y1:
        rate: 10 FIT
        source: Data sheet
        outputs: [out]
        failure_modes: {stop: 80%, drift: 20%}
        safe: {stop: The contactors open}
        deviations: {Omission-out: stop, Value-out: drift}
      C10:
        type: MLCC
        safe: {drift: Within tolerance, short: The contactors open}
        deviations: {Omission-out: short OR Omission-in, Value-out: open OR Value-in}
      C11:
        type: MLCC
        safe: {drift: Within tolerance, short: The contactors open}
        deviations: {Omission-out: short OR Omission-in, Value-out: open OR Value-in}
    connections: [Y1.out -> C10.in, C10.out -> C11.in, C11.out -> out]
  U10:
    description: Lockstep MCU, from the vendor's FMEDA summary
    source: Supplier's FMEDA, for this mission profile
    inputs: [v, t, shunt, hall, vcc, clk, fbp, fbn, can]
    outputs: [kp, kn]
    failure_modes:
      core: 18 FIT
      memory: 35 FIT
      periph: 12 FIT
      package: 20 FIT
      smu: 4 FIT
      safe_part: 40 FIT
      seu: {rate: 400 FIT, transient: true}
    safe: {safe_part: Unused peripherals and debug logic}
    ignores: [Low-v, Low-t, Low-shunt, Low-hall]
    gates:
      wrong: core OR memory OR periph OR package OR seu OR Value-vcc OR Value-clk
    deviations:
      Commission-outputs: wrong
      Omission-outputs: wrong OR Omission-ANY(v, t, vcc, clk, can) OR High-t OR (High-shunt AND High-hall)
  can:
    outputs: [out]
    components:
      U6:
        rate: 12 FIT
        source: Data sheet
        outputs: [out]
        failure_modes: {silent: 70%, babble: 30%}
        safe: {silent: The contactors open, babble: The contactors open}
        deviations: {Omission-out: silent OR babble}
      L2: {type: Inductor, safe: {short: Only filtering is lost, open: The contactors open}, deviations: {Omission-out: open OR Omission-in}}
      R501:
        type: Resistor
        safe: {open: The bus is terminated at both ends, drift: Within tolerance, short: The contactors open}
        deviations: {Omission-out: short OR Omission-in}
    connections: [U6.out -> L2.in, L2.out -> R501.in, R501.out -> out]
  Kpos: {type: ContactorStage}
  Kneg: {type: ContactorStage}

connections:
  - cell1.v -> U1.c1
  - cell2.v -> U1.c2
  - cell3.v -> U1.c3
  - cell4.v -> U1.c4
  - cell5.v -> U1.c5
  - cell6.v -> U1.c6
  - cell7.v -> U1.c7
  - cell8.v -> U1.c8
  - temp1.t -> U1.t1
  - temp2.t -> U1.t2
  - temp3.t -> U1.t3
  - temp4.t -> U1.t4
  - U1.v -> link.v_in
  - U1.t -> link.t_in
  - link.v -> U10.v
  - link.t -> U10.t
  - current.shunt -> U10.shunt
  - current.hall -> U10.hall
  - supply.vcc -> U10.vcc
  - clock.out -> U10.clk
  - can.out -> U10.can
  - U10.kp -> Kpos.cmd
  - U10.kn -> Kneg.cmd
  - supply.fs -> Kpos.enable
  - supply.fs -> Kneg.enable
  - supply.vbat -> Kpos.vbat
  - supply.vbat -> Kneg.vbat
  - Kpos.fb -> U10.fbp
  - Kneg.fb -> U10.fbn

gates:
  cannot_open: Commission-Kpos.hv AND Commission-Kneg.hv

common_causes:
  weld both: {members: [Kpos.K.welded, Kneg.K.welded], beta: 5%}

mechanisms:
  SM1 open-wire and sum-of-cells:
    rationale: A test current finds an open input, and the cells must add up to the pack
    requirements: [HSR-01]
    handling_time: 200 ms
    fails_when: U1.diag
    hazards: all
  SM2 redundant ADC:
    rationale: A second converter with its own reference measures every channel
    requirements: [HSR-02]
    handling_time: 100 ms
    fails_when: U1.diag
    hazards: all
    dc_single: 99%
    dc_latent: 100%
    covers: {U1.adc: , U1.vref: , U1.mux: }
  SM3 PEC:
    rationale: A 15-bit CRC and a counter on every frame
    requirements: [HSR-03]
    handling_time: 20 ms
    fails_when: U10.smu
    hazards: all
    covers:
      link.U2.corrupt: {dc_single: 99.9%, dc_latent: 100%}
  SM4 MCU internal:
    rationale: The coverages of the supplier's FMEDA, with its assumptions of use met
    requirements: [HSR-04]
    handling_time: 10 ms
    description: Lockstep, ECC, MPU according to the safety manual
    fails_when: U10.smu
    hazards: all
    covers:
      U10.core: {dc_single: 99.5%, dc_latent: 100%}
      U10.memory: {dc_single: 99.9%, dc_latent: 100%}
      U10.periph: {dc_single: 95%, dc_latent: 100%}
      U10.package: {dc_single: 97%, dc_latent: 100%}
      U10.seu: {dc_single: 99.9%, dc_latent: 100%}
  SM5 window watchdog:
    rationale: A window of 10% on the SBC's own clock
    requirements: [HSR-05]
    handling_time: 50 ms
    fails_when: supply.U5.wd_blind
    hazards: all
    covers:
      clock.Y1.drift: {dc_single: 90%, dc_latent: 100%}
      clock.C10.open: {dc_single: 90%, dc_latent: 100%}
      clock.C11.open: {dc_single: 90%, dc_latent: 100%}
  SM6 voltage monitor:
    rationale: Thresholds inside the MCU's operating range, on a second reference
    requirements: [HSR-06]
    handling_time: 1 ms
    fails_when: supply.U5.vmon_blind
    hazards: all
    covers:
      supply.U5.overvoltage: {dc_single: 99%, dc_latent: 100%}
      supply.U5.drift: {dc_single: 99%, dc_latent: 100%}
      supply.C3.open: {dc_single: 90%, dc_latent: 100%}
  SM7 weld check:
    rationale: Each contactor is opened in turn at every shutdown
    requirements: [HSR-07]
    interval: 1 h
    fails_when: Value-U10.fbp OR Value-U10.fbn
    hazards: all
    covers:
      Kpos.K.welded: {dc_latent: 99%}
      Kneg.K.welded: {dc_latent: 99%}
      Kpos.Q.short: {dc_latent: 99%}
      Kneg.Q.short: {dc_latent: 99%}
  SM8 start-up self-test:
    rationale: Each monitor is tripped on purpose at every start
    requirements: [HSR-08]
    interval: 1 h
    fails_when: FALSE
    hazards: all
    covers:
      U10.smu: {dc_latent: 90%}
      U1.diag: {dc_latent: 90%}
      supply.U5.wd_blind: {dc_latent: 90%}
      supply.U5.vmon_blind: {dc_latent: 90%}

hazards:
  SG1:
    description: Prevent cell overcharge
    cause: Low-link.v OR cannot_open
    asil: D
    targets: {pmhf: 5 FIT}   # the BMU's share of the item's 10 FIT
    safe_state: Both contactors open
    ftti: 500 ms
    requirements: [FSR-01, FSR-02]
  SG2:
    description: Prevent cell overtemperature
    cause: Low-link.t OR cannot_open
    asil: C
    safe_state: Both contactors open
    ftti: 2 s
    requirements: [FSR-03]
  SG3:
    description: Prevent overcurrent
    cause: (Low-current.shunt AND Low-current.hall) OR cannot_open
    asil: B
    safe_state: Both contactors open
    ftti: 100 ms
    requirements: [FSR-04]
