# Which row of mil217_rates.yaml a part gets, and its modes after MIL-HDBK-338B, table 7.8-1.
# Where a netlist cannot tell two rows apart, the type has the higher one. `stands_in` names a row for a kind of part
# that has none. A type with neither is unquantified, and one with no `modes` has the single mode `failure`.
types:
  film resistor:
    row: resistor, film (RM)
    family: resistor
    modes: {open: 59%, drift: 36%, short: 5%}
    symbols: [R, R_Small*, R_US, R_Shunt*, R-US*, R-EU*, Resistor, Resistor_*]
    part_numbers: ["RC[012][0-9][0-9][0-9][FJD]R*", "CRCW[0-9]*", "ERJ-*"]
    descriptions: [resistor, resistors, res, shunt resistor, current sense resistor]
    footprints: ["R_[0-9]*", R_Axial*, R_Shunt*, "RES[CMA]*", "Resistor*:*"]
    letters: [R]
  composition resistor:
    row: resistor, composition (RCR)
    family: resistor
    modes: {drift: 66%, open: 31%, short: 3%}
    descriptions: [carbon composition, resistor carbon composition, res carbon comp*]
  resistor network:
    family: resistor
    modes: {open: 92%, short: 8%}
    symbols: [R_Pack*, R_Network*]
    descriptions: [resistor network, resistor array, res array, res network]
    footprints: ["R_Array*", "Resistor*:R_Array*"]
    letters: [RN]
  potentiometer:
    family: resistor
    modes: {open: 53%, erratic: 40%, short: 7%}
    symbols: [R_POT*, POT, "POT[ _-]*", Potentiometer*, R_Variable*, R_Trim*, Trimpot*]
    descriptions: [potentiometer, trimpot, trimmer potentiometer, variable resistor]
    footprints: [Potentiometer*]
  thermistor:
    symbols: [Thermistor*, NTC*]
    part_numbers: ["NCP[012][0-9][WX][A-Z]*", "NTC[A-Z]*"]
    descriptions: [thermistor, ntc, temperature dependent resistor]
    letters: [TH, NTC]
  varistor:
    symbols: [Varistor*]
    descriptions: [varistor, voltage dependent resistor]

  ceramic capacitor:  # also one of unknown kind, since no capacitor has a higher rate
    row: capacitor, ceramic chip (CDR)
    family: capacitor
    modes: {short: 49%, drift: 29%, open: 22%}
    symbols: [C, C_Small, C_US, C-US*, C-EU*, Capacitor_NP*]
    part_numbers: ["G[RC]M[0-9][0-9]*", "CL[0-9][0-9][ABC][0-9]*", "CC[01][0-9][0-9][0-9][A-Z]*", "CGA[0-9]*"]
    descriptions: [ceramic capacitor, capacitor ceramic, cap cer*, mlcc]
    footprints: ["C_[0-9]*", "CAPC[0-9]*"]
    letters: [C]
  leaded ceramic capacitor:
    row: capacitor, ceramic (CK)
    family: [capacitor, ceramic capacitor]
    modes: {short: 49%, drift: 29%, open: 22%}
    footprints: [C_Disc*]
  film capacitor:
    row: capacitor, plastic film (CFR)
    family: capacitor
    modes: {open: 42%, short: 40%, drift: 18%}
    descriptions: [film capacitor, capacitor film, cap film]
  tantalum capacitor:
    row: capacitor, tantalum chip (CWR)
    family: capacitor
    modes: {short: 57%, open: 32%, drift: 11%}
    part_numbers: ["T49[0-9][A-X]*", "TAJ[A-Y][0-9]*", "[25]93D[0-9]*"]
    descriptions: [tantalum, tant, capacitor tantalum]
    footprints: ["*Tantal*", "Capacitor*_Tantalum*:*", CP_EIA*]
  aluminium capacitor:
    row: capacitor, aluminium (CE)
    family: capacitor
    modes: {short: 53%, open: 35%, leak: 10%, drift: 2%}
    part_numbers: ["EE[EU]-*"]
    descriptions: [electrolytic, cap alum*, alumin* capacitor]
    footprints: [CP_Elec*, C_Elec*, CP_Radial*, CP_Axial*, "CAPAE*", "CAPPR*"]

  diode:
    row: diode, general
    modes: {short: 49%, open: 36%, drift: 15%}
    symbols: [D, D_Small*, D_ALT, D_Filled]
    descriptions: [diode]
    footprints: ["D_[0-9]*", D_SOD*, "D_SM[ABC]*", "SOD[-0-9]*", "DO-[0-9]*", "DO2[0-9][0-9]*", DIOM*, "Diode*:*"]
    letters: [D, CR]
  switching diode:
    row: diode, switching
    family: diode
    modes: {drift: 58%, open: 24%, short: 18%}
    part_numbers: [1N4148*, 1N4448*, 1N914*, LL4148*, "BAV[0-9]*", BAS16*, BAS21*, BAS316*, BAW56*, MMBD*]
    descriptions: [switching diode, diode switching, small signal diode]
  rectifier diode:
    row: diode, power rectifier or Schottky
    family: diode
    modes: {short: 51%, open: 29%, drift: 20%}
    symbols: [D_Schottky*, D_SCH_*, "*Schottky*"]
    part_numbers: ["1N400[1-7]*", "1N540[0-8]*", "1N58[12][0-9]*", "BAT[0-9][0-9]*", "MBR*[0-9]*", "PMEG[0-9]*",
      "SS[1-5][0-9]", "STPS[0-9]*", "B[1-5][2-6]0[AB-]*"]
    descriptions: [schottky, diode schottky, rectifier]
  suppressor diode:
    row: diode, transient suppressor
    family: diode
    modes: {short: 49%, open: 36%, drift: 15%}
    symbols: [D_TVS*, TVS*]
    part_numbers: ["SM[ABCD]J[0-9]*", "SMF[0-9]*", "1SM[ABC][0-9]*A*", "P[46]KE*", "P[46]SM[AB]*", 1.5KE*, PESD*,
      "ESD[0-9A-Z]*[0-9]*", "TPD[0-9]E*", USBLC6*, PRTR5*, "NUP[0-9]*"]
    descriptions: [tvs, diode tvs, transient voltage, esd protection, esd suppressor]
  Zener diode:
    row: diode, Zener
    family: diode
    modes: {open: 45%, drift: 35%, short: 20%}
    symbols: [D_Zener*, "*Zener*"]
    part_numbers: ["BZ[XTV][0-9]*", "MM[35]Z*", MMSZ*, MMBZ*, "1N47[2-6][0-9]*", "1N52[2-6][0-9]*", "1SM[AB]59*"]
    descriptions: [zener, diode zener]
    letters: [DZ, ZD]
  LED:
    row: LED
    modes: {open: 70%, short: 30%}
    symbols: [LED, LED_*, "LED[0-9]*"]
    part_numbers: [LTST-*]
    descriptions: [led, light emitting diode]
    footprints: ["LED[-_0-9CM]*", "LED*:LED*", CHIP?LED*, CHIPLED*]
    letters: [LED]
  optocoupler:
    row: optocoupler
    modes: {open: 50%, short: 50%}
    part_numbers: ["TLP[0-9]*", "PC8[1-4]7*", "LTV-*", "4N[23][0-9]*", "6N13[5-9]*", "[HA]CPL*", "CNY[0-9]*", "EL817*"]
    descriptions: [optocoupler, opto coupler, optoisolator, photocoupler]

  MOSFET:
    row: transistor, MOSFET
    family: transistor
    modes: {short: 51%, stuck_low: 22%, drift: 17%, open: 5%, stuck_high: 5%}
    symbols: ["Q_[NP]MOS*", "Q_Dual_[NP]MOS*", "[NP]MOS*", "*MOSFET*", "Transistor_FET:*"]
    part_numbers: ["2N700[02]*", "BSS8[34]*", "BSS1[23][0-9]*", "IR[FL][A-Z0-9][0-9]*", "IRLML*", "AO[0-9][0-9][0-9][0-9]*",
      "AO[DN][0-9]*", "Si[1-37][0-9][0-9][0-9]*[DS]*", "CSD[0-9][0-9]*", "BS[CZ][0-9]*", "IP[BDPT][0-9]*", "DM[GNP][0-9]*",
      "FD[CDMNSV][0-9]*", "ZXM[NP]*", "PSMN*", "BUK[0-9]*", "TP[HN][0-9]*", "NX7002*", TP0610*]
    descriptions: [mosfet, fet, nmos, pmos, trans mosfet, transistor mosfet, "[np] channel"]
  small bipolar transistor:
    row: transistor, bipolar
    family: [transistor, bipolar transistor]
    modes: {short: 73%, open: 27%}
    part_numbers: ["BC[358][0-9][0-9]*", "[MP]MBT*", "2N390[46]*", "[2P]N2222*", "2N2907*", "2N440[13]*", "PDT[AC]*"]
  bipolar transistor:  # of unknown power
    row: transistor, bipolar power
    family: transistor
    modes: {short: 73%, open: 27%}
    symbols: [Q_NPN*, Q_PNP*, Q_Dual_NPN*, Q_Dual_PNP*, NPN*, PNP*, "Transistor_BJT:*"]
    part_numbers: ["TIP[0-9]*", "BD[0-9][0-9][0-9]", "BC[PX][0-9]*", "MJ[DE][0-9]*", "[FP]ZT*"]
    descriptions: [npn, pnp, bjt, transistor npn, transistor pnp]
  transistor:  # of unknown kind
    row: transistor, MOSFET
    letters: [Q]

  small linear IC:
    row: IC, linear, to 100 transistors
    family: [IC, linear IC]
    modes: &linear {wrong_output: 77%, no_output: 23%}
    part_numbers: ["TL43[12]*", "LM[123]58", "LM[123]58[A-Z]*", "LM[123]93", "LM[123]93[A-Z]*", LM317*, "LM78[0-2][0-9]*",
      "L78[0-2][0-9]*", NE555*, TLC555*, "A[MP]*1117*"]
  medium linear IC:
    row: IC, linear, to 300 transistors
    family: [IC, linear IC]
    modes: *linear
    part_numbers: ["LM[123]24", "LM[123]24[A-Z]*", "LM[123]39", "LM[123]39[A-Z]*", "TL0[78][124]*"]
  linear IC:  # of unknown size
    row: IC, linear, to 10000 transistors
    family: IC
    modes: *linear
    symbols: ["Amplifier_*:*", "Comparator:*", "Regulator_*:*", "Reference_*:*", "Power_Management:*",
      "Power_Supervisor:*", "Driver_FET:*", "Analog_Switch:*", "linear:*", "regul:*", "*_regulators:*"]
    part_numbers: ["LM[0-9][0-9][0-9]*", "LM[RV][0-9]*", "LP[0-9][0-9][0-9][0-9]*", "TPS[0-9M]*", "TL[CV][0-9]*", "OPA[0-9]*",
      "INA[0-9][0-9]*", "LT[0-9][0-9][0-9][0-9]*", "LD[0-9][0-9][0-9][0-9]*", "MCP1[67][0-9][0-9]*", "MCP6[0-9][0-9]*",
      "REF[0-9][0-9][0-9]*", "ADP[0-9][0-9]*", "ACS7[0-9][0-9]*", "UCC[0-9]*", "IR2[0-9][0-9][0-9]*"]
    descriptions: [op amp, opamp, amplifier, comparator, regulator, ldo, voltage reference, step down, buck, ic reg,
      ic opamp, power switch]
  interface IC:  # mixed-signal and of unknown size
    row: IC, linear, to 10000 transistors
    family: IC
    modes: {stuck_low: 58%, output_open: 16%, input_open: 16%, supply_open: 10%}
    symbols: ["Interface_CAN_LIN:*", "Interface_UART:*", "Interface_LineDriver:*"]
    part_numbers: ["SN65*", "SN75[0-9]*", "TCAN[0-9]*", "TJA1[0-9]*", "MCP25[56]*", "THVD[0-9]*", MAX232*, MAX3232*,
      "MAX48[0-9]*", "MAX348[0-9]*", "*LVDS[0-9]*"]
    descriptions: [can transceiver, rs 485, rs 232, rs485, rs232, line driver, line receiver]
  logic gate:
    row: IC, MOS logic, to 100 gates
    family: [IC, logic IC]
    # The handbook's 36, 36, 12, 9 and 8% add up to 101%, so each is divided by 1.01.
    modes: &logic {input_open: 0.3564356436, output_open: 0.3564356436, supply_open: 0.1188118812,
      stuck_low: 0.0891089109, stuck_high: 0.0792079207}
    symbols: ["74xGxx:*"]
    part_numbers: ["74[A-Z]*[123]G[0-9]*", "SN74[A-Z]*[123]G[0-9]*", "NC7[SW]*"]
  logic IC:
    row: IC, MOS logic, to 1000 gates
    family: IC
    modes: *logic
    symbols: ["74xx*:*", "4xxx*:*", "Logic_LevelTranslator:*"]
    part_numbers: ["74[ACFHLV]*[0-9]*", "SN74*", "MC74*", "CD74*", "CD4[05][0-9][0-9]*", "HEF4*", "TX[BS]01*"]
    descriptions: [logic gate, shift register, flip flop, level shifter, level translator]
  8-bit processor:
    row: IC, MOS processor, 8 bits
    family: [IC, processor]
    modes: *logic
    part_numbers: [ATmega*, ATtiny*, "PIC1[0268]*", STM8*]
  16-bit processor:
    row: IC, MOS processor, 16 bits
    family: [IC, processor]
    modes: *logic
    part_numbers: [MSP430*, PIC24*, dsPIC*]
  processor:  # of 32 bits, or of unknown width
    row: IC, MOS processor, 32 bits
    family: IC
    modes: *logic
    symbols: ["MCU_*:*", "CPU*:*", "DSP_*:*"]
    part_numbers: [STM32*, GD32*, ESP32*, ESP8266*, TMS320*, TMS570*, ATSAM*, PIC32*, "LPC[0-9]*", "nRF5[0-9]*", RP2040*, S32K*]
    descriptions: [microcontroller, microprocessor, mcu, ic mcu]
  memory:
    stands_in: IC, MOS processor, 32 bits
    family: IC
    modes: {bit_loss: 34%, short: 26%, open: 23%, slow: 17%}
    symbols: ["Memory_*:*"]
    part_numbers: ["2[45][AL][AC][0-9]*", "AT2[45][A-Z]*", W25Q*, MT29F*]
    descriptions: [eeprom, ic flash, ic eeprom, sram, dram]
  IC:  # of unknown kind and size
    row: IC, MOS processor, 32 bits
    symbols: ["Interface*:*", "Sensor*:*", "Analog*:*", "Driver*:*", "Battery_Management:*", "Timer*:*", "FPGA_*:*"]
    part_numbers: [WS281*, SK68*, NeoPixel*]
    descriptions: [led driver, mosfet driver, fet driver, gate driver, relay driver, addressable, "* controller"]
    letters: [U, IC]

  inductor:
    row: inductor, fixed
    modes: &coil {open: 42%, short: 42%, drift: 16%}
    symbols: [L, L_Small, L_Core*, L_Iron*, L_Ferrite*, L-US*, L-EU*, Inductor*]
    descriptions: [inductor, fixed ind, choke]
    footprints: ["L_*", "IND[CMP]*", "Inductor*:*"]
    letters: [L]
  ferrite bead:
    row: inductor, fixed
    family: inductor
    modes: *coil
    symbols: [Ferrite*]
    part_numbers: ["BLM[0-9]*"]
    descriptions: [ferrite, bead]
    letters: [FB]
  transformer:
    modes: *coil
    symbols: [Transformer*, "Transformer:*"]
    descriptions: [transformer]
  relay:
    row: relay, general purpose
    modes: {fails_to_trip: 55%, false_trip: 26%, short: 19%}
    symbols: ["Relay:*", Relay*]
    descriptions: [relay]
    footprints: [Relay*]
    letters: [K, RLY]
  connector:
    row: connector, rectangular (mated pair)
    modes: &contact {open: 61%, intermittent: 23%, short: 16%}
    symbols: ["Connector*:*", "conn:*", "con-*:*", "pinhead:*", "*header*:*", Conn_*, Screw_Terminal*, Barrel_Jack*, "USB_[ABC]*",
      "RJ[0-9][0-9]*", "D[ABE][0-9]*_*", "JST*", "XT[369]0*", "IDC*", "PINHD*"]
    part_numbers: ["[SB]M[0-9][0-9]B-*", "XT[369]0*"]
    descriptions: [connector, conn, header, receptacle, socket, jack, terminal block, term block, screw terminal]
    footprints: ["Conn*:*", PinHeader*, PinSocket*, Pin_Header*, TerminalBlock*, IDC-Header*, "JST*", Molex*, "USB_*", DSUB*]
    letters: [J, P, CN, CON]
  jumper:
    stands_in: connector, rectangular (mated pair)
    modes: *contact
    symbols: [Jumper*, SolderJumper*, "Jumper:*", SJ, Short]
    descriptions: [jumper, solder jumper]
    footprints: [SolderJumper*]
    letters: [JP, SJ]
  wire pad:
    stands_in: connector, rectangular (mated pair)
    family: connector
    modes: *contact
    symbols: [Pad, "wirepad:*", Wirepad*, SolderWire*]
    footprints: [SolderWire*]
  switch:
    row: switch, toggle or push-button
    modes: {open: 65%, stuck: 19%, short: 16%}
    symbols: ["Switch:*", SW_*, Switch_*, RotaryEncoder*]
    descriptions: [toggle switch, slide switch, dip switch, switch toggle, switch slide]
    footprints: [SW_*, "Button_Switch*:*"]
    letters: [SW, S]
  push-button:
    row: switch, toggle or push-button
    family: switch
    modes: {open: 60%, stuck: 33%, short: 7%}
    symbols: [SW_Push*, "Switch:SW_Push*", "*Switch_Tactile*"]
    descriptions: [push button, pushbutton, tactile, sw push]
  crystal:
    row: crystal
    symbols: [Crystal*, Resonator*]
    descriptions: [crystal, xtal, resonator]
    footprints: [Crystal*]
    letters: [Y, XTAL]
  oscillator:  # a crystal and an IC
    stands_in: IC, MOS processor, 32 bits
    symbols: ["Oscillator:*"]
    descriptions: [oscillator*, crystal oscillator, xtal osc, tcxo]
    footprints: [Oscillator*]
  fuse:
    row: fuse
    modes: {fails_to_open: 49%, slow: 43%, open: 8%}
    symbols: [Fuse*, Polyfuse*]
    descriptions: [fuse, polyfuse, resettable fuse]
    footprints: [Fuse*]
    letters: [F]
  battery:
    symbols: [Battery, Battery_Cell*]
    letters: [BT]
  sounder:
    symbols: [Speaker*, Buzzer*]
    descriptions: [speaker, buzzer]
    letters: [BZ, LS]
  module:  # a board of its own, with many parts
    symbols: ["RF_Module:*", "MCU_Module:*", "Display_Character:*", "Converter_ACDC:*", "LCD*"]
    part_numbers: ["ESP32*-WROOM*", "ESP32*-WROVER*", "ESP32*-MINI*"]
    descriptions: [rf module, audio module]
