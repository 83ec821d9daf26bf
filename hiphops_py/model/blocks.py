"""What is known of the blocks in a diagram by the names of their types alone."""


def _listed(types: str) -> frozenset[str]:
    return frozenset(" ".join(name.split()) for name in types.split(","))


# These show, log or check a signal, and act on nothing.
OBSERVERS = _listed(
    """Scope, Display, ToWorkspace, ToFile, Record, Assertion, Stop, XY Graph, XY scope., Floating Scope, To Workspace,
    To File, Signal To Workspace, Triggered To Workspace, TimeScope, Time Scope, WebTimeScopeBlock, SpectrumAnalyzer,
    Spectrum Analyzer, ArrayPlot, Array Plot, ConstellationDiagram, Matrix Viewer, Video Viewer, To Video Display,
    To Multimedia File, MessageViewer, Sequence Viewer, SignalViewerScope, VR Sink, Floating Bar Plot, DashboardScope,
    DisplayBlock, LampBlock, CircularGaugeBlock, SemiCircularGaugeBlock, QuarterGaugeBlock, LinearGaugeBlock,
    MultiStateImageBlock, Check Static Range, Check Static Gap, Check Static Lower Bound, Check Static Upper Bound,
    Check Dynamic Range, Check Dynamic Gap, Check Dynamic Lower Bound, Check Dynamic Upper Bound,
    Check Discrete Gradient, Check Input Resolution, Proof Objective"""
)
# These end a signal, stand for a path, or only state data types.
INERT = _listed(
    """Terminator, Ground, DataStoreRead, DataStoreWrite, DataTypeDuplicate, Data Type Duplicate, DataTypePropagation,
    Data Type Propagation"""
)
# These make a signal from their own parameters, from time or from recorded data.
SOURCES = _listed(
    """Constant, Ground, Clock, DigitalClock, Step, Ramp, Sin, Sine Wave, SignalGenerator, DiscretePulseGenerator,
    RandomNumber, UniformRandomNumber, FromWorkspace, FromFile, FromSpreadsheet, Playback, SignalEditor, Signal Editor,
    Signal Builder, Sigbuilder block, Signal From Workspace, Enumerated Constant, StringConstant, Chirp Signal,
    Band-Limited White Noise, Repeating Sequence, Repeating Sequence Stair, Repeating Sequence Interpolated,
    Counter Free-Running, Counter Limited, Waveform Generator, Function-Call Generator, FunctionCallGenerator,
    IdentityMatrix, Identity Matrix, Random Source, DSP Constant, ForIterator, WhileIterator, ForEach"""
)
