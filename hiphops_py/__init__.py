"""A failure-propagation compiler. The names in `__all__` are the public API; all else is internal."""

from .analysis.cut_sets import CutSet, CutSets
from .analysis.metrics import Metrics
from .api import HazardResult, Result, analyze, load
from .diagnostics import Diagnostic, LimitError, ModelError
from .model.system import Model
from .version import VERSION as __version__

__all__ = [
    "CutSet",
    "CutSets",
    "Diagnostic",
    "HazardResult",
    "LimitError",
    "Metrics",
    "Model",
    "ModelError",
    "Result",
    "__version__",
    "analyze",
    "load",
]
