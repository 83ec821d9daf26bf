# A cooling loop with a choice of supply and of pump; one choice of pump is a whole sub-architecture. Figures are made up.
name: Cooling options
types:
  Pump:
    inputs: [power]
    outputs: [flow]
    rate: 4000 FIT
    cost: 40
    weight: 3
    failure_modes: {seized: 100%}
    deviations: {Omission-flow: seized OR Omission-power}
    implementation: plain
    alternatives:
      sealed: {rate: 1000 FIT, cost: 90, weight: 3.5}
components:
  supply:
    outputs: [out]
    rate: 500 FIT
    cost: 20
    weight: 1
    failure_modes: {dead: 100%}
    deviations: {Omission-out: dead}
    implementation: mains
    alternatives:
      buffered: {rate: 50 FIT, cost: 75, weight: 4}
      surplus: {rate: 900 FIT, cost: 25, weight: 2}
  pump:
    type: Pump
    alternatives:
      twin:
        replace: true
        cost: 10
        components: {a: {type: Pump}, b: {type: Pump}}
        connections: [power -> a.power, power -> b.power, {to: flow, logic: SAME-a.flow AND SAME-b.flow}]
connections: [supply.out -> pump.power]
hazards:
  NoCooling: Omission-pump.flow
