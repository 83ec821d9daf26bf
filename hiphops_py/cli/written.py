"""What `analyze -o` says of its folder."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from ..writers.formats import DRAWINGS

_MOST_DRAWINGS_NAMED = 3


def written_text(paths: Sequence[Path], folder: Path) -> str:
    return f"Wrote {_names(paths, folder) or 'nothing'} to {folder}"


def older_text(paths: Sequence[Path], folder: Path) -> str:
    return f"Not of this run, and left as they were in {folder}: {_names(paths, folder)}"


def _names(paths: Sequence[Path], folder: Path) -> str:
    """From the folder. Many drawings are counted."""
    by_folder: defaultdict[Path, list[str]] = defaultdict(list)
    for path in paths:
        by_folder[path.parent].append(path.relative_to(folder).as_posix())
    names = []
    for parent, files in by_folder.items():
        if parent != folder and parent.name == DRAWINGS and len(files) > _MOST_DRAWINGS_NAMED:
            files = [f"{len(files):,} SVG files in {parent.relative_to(folder).as_posix()}"]
        names += files
    return ", ".join(names)
