model: maintenance.yaml
tests:
  # One visit, at 500 h, leaves the age 250 h: H = 0.5^2 + 0.75^2 - 0.25^2 = 0.75.
  - {hazard: NoFlow, probability: 0.52763}
  # With x = 1e-4 * 200 h, the peak is 1 - exp(-x), and the mean 1 - (1 - exp(-x)) / x.
  - {hazard: Stuck, probability: 0.019801, mean_unavailability: 0.009934}
