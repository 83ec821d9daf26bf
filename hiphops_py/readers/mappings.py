"""Documents that a script has built, which are read as the JSON files that would say the same."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..diagnostics import Code, ModelError
from ..disk import Disk

Document = Mapping[str, Any]


class DiskWithMappings(Disk):
    """The disk, and beside it the mappings that were given a path."""

    def __init__(self) -> None:
        self._files: dict[Path, bytes] = {}

    def path_of(self, source: str | os.PathLike[str] | Document, name: str) -> Path:
        """A mapping's path is in the working folder, and shows its `name` in messages. Raises ModelError."""
        if not isinstance(source, Mapping):
            return Path(source)
        try:
            text = json.dumps(source, indent=1, ensure_ascii=False, default=_plain)
        except (TypeError, ValueError, RecursionError) as error:
            raise ModelError.of(Code.BAD_VALUE, f"the mapping given as {name} cannot be read: {error}") from None
        path = Path(f"({name}).json")
        self._files[path] = text.encode("utf-8", "replace")
        return path

    def is_mapping(self, path: Path) -> bool:
        return path in self._files

    def read(self, path: Path) -> bytes:
        return self._files.get(path) or super().read(path)


def _plain(value: object) -> object:
    """What JSON can hold of a value that it does not know."""
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return list(value)
    if hasattr(value, "tolist"):  # numpy's numbers and arrays, as a sweep makes them
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}, and may hold only text, numbers, lists and mappings")
