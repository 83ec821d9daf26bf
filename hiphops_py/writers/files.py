"""Writes files so that a failure leaves the old ones as they were."""

import os
import shutil
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from ..diagnostics import Code, ModelError

Writer = Callable[[BinaryIO], object]


def text_writer(pieces: Iterable[str]) -> Writer:
    return lambda file: file.writelines(piece.encode("utf-8", "replace") for piece in pieces)


def write_files(writers: Mapping[Path, Writer]) -> None:
    """Everything is written beside its target first, and moved into place only when all of it is whole."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path in writers:
            _check_replaceable(path)
        for path, write in writers.items():
            target = Path(os.path.realpath(path))  # write through a link, as an editor would
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[target] = draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
            with draft.open("xb") as file:
                write(file)
            if target.exists():
                shutil.copymode(target, draft)
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        help = "is it open in another program, or read-only?" if isinstance(error, PermissionError) else ""
        raise ModelError.of(Code.UNWRITABLE, f"cannot write `{path}`: {error.strerror or error}", None, help) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _check_replaceable(path: Path) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise OSError(0, "it is not a regular file")
    if not path.stat().st_mode & 0o222:
        raise PermissionError(0, "it is read-only")
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):  # what Excel and LibreOffice leave beside an open file
        if path.with_name(lock).exists():
            raise OSError(0, f"it is open in a spreadsheet program; close it, or delete `{lock}` if that is stale")
    with path.open("r+b"):
        pass
