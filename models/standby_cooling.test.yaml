model: standby_cooling.yaml
tests:
  # With a = 2e-5 for a pump, w = 7e-6 for the sleeping backup and the switch together, and T = 8760 h, cooling lasts with
  # probability exp(-1e-7 T) exp(-a T) (1 + a (1 - exp(-w T)) / w).
  - {name: The probability by hand, hazard: NoCooling, probability: 1.894477e-2}
