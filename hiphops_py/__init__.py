"""A failure-propagation compiler. The names in `__all__` are the public API; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING

from .version import VERSION as __version__

if TYPE_CHECKING:
    from .analysis.cut_sets import CutSet, CutSets
    from .analysis.metrics import Metrics
    from .api import HazardResult, Result, analyze, load
    from .api.diff import DiffResult, diff
    from .api.explain import ExplainResult, explain
    from .api.verify import VerifyResult, verify
    from .diagnostics import Diagnostic, LimitError, ModelError
    from .model.system import Model
    from .studies.allocate import AllocateResult, allocate
    from .studies.budget import BudgetResult, budget
    from .studies.explore import ExploreResult, explore
    from .studies.optimize import OptimizeResult, optimize
    from .studies.redundancy import RedundancyResult, redundancy
    from .studies.risk import RiskResult, risk
else:
    # Imported on first use, so that the command can catch Ctrl-C from its start, and pytest loads nothing for its plugin.
    # No module beside this file may have one of these names: importing it would hide the function.
    _NAMES = {
        ".analysis.cut_sets": ("CutSet", "CutSets"),
        ".analysis.metrics": ("Metrics",),
        ".api": ("HazardResult", "Result", "analyze", "load"),
        ".api.diff": ("DiffResult", "diff"),
        ".api.explain": ("ExplainResult", "explain"),
        ".api.verify": ("VerifyResult", "verify"),
        ".diagnostics": ("Diagnostic", "LimitError", "ModelError"),
        ".model.system": ("Model",),
        ".studies.allocate": ("AllocateResult", "allocate"),
        ".studies.budget": ("BudgetResult", "budget"),
        ".studies.explore": ("ExploreResult", "explore"),
        ".studies.optimize": ("OptimizeResult", "optimize"),
        ".studies.redundancy": ("RedundancyResult", "redundancy"),
        ".studies.risk": ("RiskResult", "risk"),
    }

    def __getattr__(name):
        for module, names in _NAMES.items():
            if name in names:
                return getattr(import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})


__all__ = [
    "AllocateResult",
    "BudgetResult",
    "CutSet",
    "CutSets",
    "Diagnostic",
    "DiffResult",
    "ExplainResult",
    "ExploreResult",
    "HazardResult",
    "LimitError",
    "Metrics",
    "Model",
    "ModelError",
    "OptimizeResult",
    "RedundancyResult",
    "Result",
    "RiskResult",
    "VerifyResult",
    "__version__",
    "allocate",
    "analyze",
    "budget",
    "diff",
    "explain",
    "explore",
    "load",
    "optimize",
    "redundancy",
    "risk",
    "verify",
]
