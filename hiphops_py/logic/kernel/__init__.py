"""The decision-diagram kernel: one source in Cython's pure-Python mode, compiled where that was possible.

`HIPHOPS_ENGINE=interpreted` runs the source even when a compiled copy exists.
"""

import os
import sys
from importlib.util import module_from_spec, spec_from_file_location

if os.environ.get("HIPHOPS_ENGINE") == "interpreted":
    for _name in ("manager", "passes"):
        _spec = spec_from_file_location(f"{__name__}.{_name}", os.path.join(__path__[0], f"{_name}.py"))
        assert _spec and _spec.loader
        sys.modules[_spec.name] = module_from_spec(_spec)
        _spec.loader.exec_module(sys.modules[_spec.name])

from . import manager, passes

ENGINE = "interpreted" if manager.__file__.endswith(".py") else "compiled"

__all__ = ["ENGINE", "manager", "passes"]
