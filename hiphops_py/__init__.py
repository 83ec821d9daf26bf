"""A failure-propagation compiler. The names in `__all__` are the public API; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING

from .version import VERSION as __version__

if TYPE_CHECKING:
    from .analysis.cut_sets import CutSet, CutSets
    from .analysis.metrics import Metrics
    from .api import HazardResult, Result, analyze, load
    from .diagnostics import Diagnostic, LimitError, ModelError
    from .model.system import Model
else:
    # Imported on first use, so that the command can catch Ctrl-C from its start, and pytest loads nothing for its plugin.
    _MODULES = {
        **dict.fromkeys(("CutSet", "CutSets"), ".analysis.cut_sets"),
        "Metrics": ".analysis.metrics",
        **dict.fromkeys(("HazardResult", "Result", "analyze", "load"), ".api"),
        **dict.fromkeys(("Diagnostic", "LimitError", "ModelError"), ".diagnostics"),
        "Model": ".model.system",
    }

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULES[name], __name__), name)

    def __dir__():
        return sorted({*globals(), *__all__})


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
