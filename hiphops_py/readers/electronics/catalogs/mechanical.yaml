# Parts that are not electrical. It takes the symbol, or two other kinds of pattern, to make a part one of these.
types:
  hole:
    symbols: [MountingHole*, Mounting_Hole*, Mount?Hole*, Mount?Pad*, ToolingHole*, Tooling_Hole*, Hole, Mount]
    descriptions: [mounting hole, mountinghole*, tooling hole, toolinghole*]
    footprints: ["*MountingHole*", "*Mounting_Hole*", "*ToolingHole*"]
    letters: [H, MH, MK]
  logo:
    symbols: [Logo*, "*_Logo", "*_Logo_*", "*-Logo*", "Graphic:*"]
    descriptions: [logo]
    footprints: ["*Logo*", "Symbol:*"]
    letters: [G, LOGO, SYM]
  fiducial:
    symbols: [Fiducial*]
    descriptions: [fiducial*]
    footprints: ["*Fiducial*"]
    letters: [FID, FD]
  test point:
    symbols: [TestPoint*, Test_Point*, "*TestPad*", Test, Test_1P, "testpad:*"]
    descriptions: [test point, testpoint*, test pad, testpad*]
    footprints: ["*TestPoint*", "*Test_Point*", "*TestPad*", Measurement_Point*]
    letters: [TP]
  net tie:
    symbols: [Net-Tie*, NetTie*, Net_Tie*]
    descriptions: [net tie, nettie*]
    footprints: ["*NetTie*", "*Net-Tie*"]
    letters: [NT]
  heat sink:
    symbols: [Heatsink*, Heat_Sink*]
    descriptions: [heatsink*, heat sink]
    footprints: [Heatsink*]
    letters: [HS]
  hardware:
    symbols: ["Screw_[0-9]*", "Screw_M[0-9]*", Screw, Nut, Nut_*, Washer*, Spacer*, "*Standoff*", Enclosure*, "Mechanical:Housing*"]
    descriptions: [nut, washer, spacer, standoff, enclosure]
    letters: [MP, MF]
