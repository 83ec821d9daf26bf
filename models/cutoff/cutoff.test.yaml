# By hand, in FIT:
#   single points       U101 10 x 20% + J1 4 x 10% = 2.4
#   one channel stuck   TH 2.55 + R202 0.475 + R201 0.2 + R203 0.2 + R204 0.3 + U 3 + Q 12 = 18.725, in 11 modes
#   related parts       2 x (TH 3 + four resistors 2 + U 6 + Q 20) + U101 10 + J1 4 = 76
#   latent              2 x (18.725 - 12 x 90%) = 15.85
model: cutoff.net
catalog: [rates.yaml]
annotations: [goal.yaml, effects.yaml, self_test.yaml]
tests:
  - {name: Meets ASIL B, meets_targets: true, max_warnings: 0}
  - {name: SPFM is 1 - 2.4 / 76, spfm: 96.842%}
  - {name: LFM is 1 - 15.85 / 73.6, lfm: 78.465%}
  - {name: PMHF is 2.4 FIT and 18.725 FIT squared times 10000 h, pmhf: 2.403 FIT}
  - {name: Two single points and 11 x 11 pairs, cut_set_count: 123}
  - {name: One channel is enough, inject: [Channel A.Q201.short], never_causes: [Overheating]}
  - {inject: [Channel A.Q201.short, Channel B.TH301.open], causes: [Overheating]}
