"""A sheet as an annotation file that says the same, and nothing more."""

import os
import re
from pathlib import Path
from typing import Any

from ..readers.documents import Node, plain_values
from ..readers.native.document import FORMAT

_DOTTED_NAMES = re.compile(r'[^\W\d][^."*?/]*(?<!\s)(?:\.[^\W\d][^."*?/]*(?<!\s))+')


def overlay_document(sheet: Node, sheet_folder: Path, output_folder: Path) -> dict[str, Any]:
    """Plain dotted paths become subsystems, so that the file can stand as a model too."""
    document: dict[str, Any] = {"format": FORMAT, **plain_values(sheet)}
    if "include" in document:
        included = (sheet_folder / name.replace("\\", "/") for name in document["include"])
        document["include"] = [Path(os.path.relpath(path, output_folder)).as_posix() for path in included]
    blocks = document.get("components", {})
    for address in [address for address in blocks if _DOTTED_NAMES.fullmatch(address)]:
        *subsystems, name = address.split(".")
        level = blocks
        for subsystem in subsystems:
            level = level.setdefault(subsystem, {}).setdefault("components", {})
        level.setdefault(name, {}).update(blocks.pop(address))
    return document
