model: fmeda.csv
asil: B
tests:
  # Of R1's 10 FIT, 8 x 10% = 0.8 are residual, and 7.2 x 50% = 3.6 of the other 9.2 are latent.
  - {spfm: 92.000%, lfm: 60.870%}
