# An example part library. The rates, and the handbook that they are credited to, are invented.
types:
  TwoPin: {inputs: [in], outputs: [out], deviations: {SAME-out: SAME-in}}
  Passive: {type: TwoPin, source: Company handbook, reference_temperature: 55 C, activation_energy: 0.3 eV}
  Discrete: {type: TwoPin, source: Company handbook, reference_temperature: 55 C, activation_energy: 0.4 eV}
  Resistor: {type: Passive, rate: 0.5 FIT, failure_modes: {open: 60%, short: 10%, drift: 30%}}
  MLCC:     {type: Passive, rate: 1.5 FIT, failure_modes: {open: 20%, short: 70%, drift: 10%}}
  Elko:     {type: Passive, rate: 8 FIT, failure_modes: {open: 30%, short: 30%, drift: 40%}}
  MOSFET:   {type: Discrete, rate: 5 FIT, failure_modes: {open: 30%, short: 70%}}
  PowerFET: {type: Discrete, rate: 20 FIT, failure_modes: {open: 30%, short: 70%}}
  Diode:    {type: Discrete, rate: 2 FIT, failure_modes: {open: 20%, short: 80%}}
  Inductor: {type: Passive, rate: 3 FIT, failure_modes: {open: 80%, short: 20%}}
  Fuse:     {type: Passive, rate: 5 FIT, failure_modes: {open: 50%, no_blow: 50%}}
  NTC:      {outputs: [out], rate: 6 FIT, source: Company handbook, failure_modes: {open: 60%, short: 10%, drift: 30%}}
  Contactor: {type: TwoPin, rate: 60 FIT, source: Field returns, failure_modes: {welded: 40%, stuck_open: 60%}}
