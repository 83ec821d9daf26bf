# Parts-count rates after MIL-HDBK-217F Notice 2, appendix A, per million hours and at a quality factor of 1.
# The handbook's own tables were not seen: these are computed from transcriptions of its models, at its default stresses.
# `rates` follows the order of `environments`, with `-` for none. `commercial` is the quality factor of commercial parts.
environments:
  GB: ground benign
  GF: ground fixed
  GM: ground mobile
  NS: naval sheltered
  NU: naval unsheltered
  AIC: airborne inhabited cargo
  AIF: airborne inhabited fighter
  AUC: airborne uninhabited cargo
  AUF: airborne uninhabited fighter
  ARW: airborne rotary winged
  SF: space flight
  MF: missile flight
  ML: missile launch
  CL: cannon launch
rows:
  resistor, film (RM):  # 0.5 W, stress 0.5
    commercial: 10
    rates: 0.00366 0.0161 0.0676 0.0484 0.178 0.0832 0.106 0.162 0.225 0.291 0.00183 0.156 0.402 6.97
  resistor, composition (RCR):  # 0.5 W, stress 0.5
    commercial: 10
    rates: 0.00221 0.0113 0.0507 0.0339 0.133 0.0713 0.0911 0.167 0.232 0.25 0.0011 0.117 0.345 4.88
  capacitor, ceramic chip (CDR):  # 2 uF, stress 0.4
    commercial: 10
    rates: 0.00346 0.053 0.13 0.0371 0.0975 0.115 0.144 0.412 0.495 0.384 0.00173 0.13 0.48 3.02
  capacitor, ceramic (CK):  # 2 uF, stress 0.4
    commercial: 10
    rates: 0.00171 0.0262 0.0644 0.0184 0.0483 0.057 0.0713 0.204 0.245 0.19 0.000855 0.0644 0.238 1.5
  capacitor, plastic film (CFR):  # 3 uF, stress 0.4
    commercial: 10
    rates: 0.000702 0.00843 0.0184 0.0059 0.0138 0.013 0.0163 0.0343 0.0411 0.0435 0.000351 0.0184 0.0544 0.48
  capacitor, tantalum chip (CWR):  # 50 uF, stress 0.4
    commercial: 10
    rates: 0.000136 0.00163 0.00355 0.00114 0.00267 0.00252 0.00315 0.00662 0.00795 0.0084 6.78e-05 0.00355 0.0105 0.0928
  capacitor, aluminium (CE):  # 6000 uF, stress 0.4
    commercial: 10
    rates: 0.00126 0.0193 0.0473 0.0135 0.0355 0.0419 0.0524 0.15 0.18 0.14 0.000629 0.0473 0.175 1.1
  diode, general:  # stress 0.7
    commercial: 8
    rates: 0.00356 0.0285 0.0491 0.0428 0.104 0.0922 0.206 0.205 0.44 0.17 0.00178 0.0763 0.227 1.52
  diode, switching:  # stress 0.7
    commercial: 8
    rates: 0.000938 0.0075 0.0129 0.0113 0.0273 0.0243 0.0541 0.0539 0.116 0.0448 0.000469 0.0201 0.0597 0.4
  diode, power rectifier or Schottky:  # stress 0.7
    commercial: 8
    rates: 0.00281 0.0225 0.0387 0.0338 0.0818 0.0728 0.162 0.162 0.347 0.134 0.00141 0.0602 0.179 1.2
  diode, transient suppressor:
    commercial: 8
    rates: 0.0029 0.0232 0.0399 0.0348 0.0843 0.075 0.167 0.167 0.358 0.138 0.00145 0.0621 0.185 1.24
  diode, Zener:
    commercial: 8
    rates: 0.0033 0.0237 0.0387 0.0355 0.0816 0.0658 0.147 0.127 0.273 0.121 0.00165 0.0601 0.162 1.26
  transistor, bipolar:  # 0.5 W, switching, stress 0.5
    commercial: 8
    rates: 0.000147 0.00107 0.00177 0.00161 0.00374 0.00306 0.00683 0.00605 0.013 0.00565 7.36e-05 0.00275 0.00754 0.0573
  transistor, bipolar power:  # 100 W, linear, stress 0.8
    commercial: 8
    rates: 0.00568 0.0415 0.0683 0.0622 0.144 0.118 0.263 0.233 0.502 0.218 0.00284 0.106 0.291 2.21
  transistor, MOSFET:  # small-signal switching
    commercial: 8
    rates: 0.0138 0.0994 0.162 0.149 0.343 0.276 0.616 0.534 1.15 0.51 0.00692 0.253 0.68 5.3
  LED:
    commercial: 8
    rates: 0.000475 0.00123 0.00557 0.00308 0.00836 0.00353 0.0053 0.00738 0.00984 0.015 0.000237 0.00627 0.0212 0.277
  optocoupler:  # phototransistor
    commercial: 8
    rates: 0.0268 0.0696 0.315 0.174 0.472 0.2 0.299 0.417 0.556 0.848 0.0134 0.354 1.2 15.7
  IC, linear, to 100 transistors:  # 14 pins, hermetic
    commercial: 10
    rates: 0.00951 0.024 0.0394 0.0337 0.049 0.0573 0.0622 0.117 0.132 0.0767 0.00951 0.0442 0.0961 1.08
  IC, linear, to 300 transistors:  # 18 pins, hermetic
    commercial: 10
    rates: 0.0174 0.0413 0.0654 0.054 0.0781 0.101 0.108 0.218 0.237 0.127 0.0174 0.0718 0.152 1.43
  IC, linear, to 1000 transistors:  # 24 pins, hermetic
    commercial: 10
    rates: 0.0327 0.0745 0.115 0.0919 0.132 0.187 0.195 0.415 0.441 0.221 0.0327 0.123 0.256 1.96
  IC, linear, to 10000 transistors:  # 40 pins, hermetic
    commercial: 10
    rates: 0.0501 0.116 0.18 0.146 0.21 0.288 0.303 0.633 0.678 0.348 0.0501 0.195 0.408 3.4
  IC, MOS logic, to 100 gates:  # 16 pins, hermetic
    commercial: 10
    rates: 0.00567 0.0154 0.0274 0.0266 0.0386 0.0295 0.0351 0.0394 0.0562 0.0518 0.00567 0.033 0.0742 1.23
  IC, MOS logic, to 1000 gates:  # 24 pins, hermetic
    commercial: 10
    rates: 0.0101 0.0257 0.0447 0.043 0.062 0.0488 0.0575 0.0663 0.0923 0.0835 0.0101 0.0534 0.118 1.91
  IC, MOS processor, 8 bits:  # 40 pins, hermetic
    commercial: 10
    rates: 0.0477 0.0887 0.13 0.119 0.161 0.159 0.174 0.236 0.281 0.22 0.0477 0.145 0.28 3.37
  IC, MOS processor, 16 bits:  # 64 pins, hermetic
    commercial: 10
    rates: 0.0929 0.167 0.24 0.217 0.29 0.298 0.323 0.446 0.521 0.398 0.0929 0.265 0.498 5.62
  IC, MOS processor, 32 bits:  # 128 pins, hermetic
    commercial: 10
    rates: 0.187 0.34 0.492 0.446 0.598 0.608 0.661 0.907 1.07 0.82 0.187 0.545 1.03 11.9
  inductor, fixed:
    commercial: 3
    rates: 3.22e-05 0.000221 0.000471 0.000184 0.000628 0.000266 0.000355 0.000368 0.000474 0.00107 1.61e-05 0.000511 0.00151 0.0225
  relay, general purpose:  # SPST, 125 C rating, resistive stress 0.5, 10 cycles/h, balanced armature
    commercial: 2.9
    rates: 0.0486 0.12 0.992 0.479 1.79 0.559 0.719 1.14 1.25 3.67 0.0243 1.65 5.27 -
  connector, rectangular (mated pair):
    commercial: 2
    rates: 0.0503 0.0597 0.519 0.299 0.843 0.227 0.379 0.752 1.13 1.44 0.0252 0.648 2.04 29.3
  connector, circular (mated pair):
    commercial: 2
    rates: 0.00109 0.0013 0.0113 0.00649 0.0183 0.00494 0.00823 0.0164 0.0245 0.0313 0.000547 0.0141 0.0445 0.636
  switch, toggle or push-button:  # one contact, no load
    commercial: 2
    rates: 0.1 0.3 1.8 0.8 2.9 1 1.8 1.3 2.2 4.6 0.05 2.5 6.7 120
  crystal:  # 50 MHz
    commercial: 2.1
    rates: 0.032 0.0959 0.32 0.192 0.511 0.384 0.543 0.703 0.895 0.735 0.016 0.416 1.02 16
  fuse:
    commercial: 1
    rates: 0.01 0.02 0.08 0.05 0.11 0.09 0.12 0.15 0.18 0.16 0.009 0.1 0.21 2.3
