"""Writes files so that a failure leaves the old ones as they were, and so that no input is replaced."""

import os
import shutil
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from ..diagnostics import Code, ModelError, Source
from ..diagnostics.spans import Origin
from ..disk import files_read

Writer = Callable[[BinaryIO], object]


def bytes_writer(data: bytes) -> Writer:
    return lambda file: file.writelines([data])


def text_writer(pieces: Iterable[str]) -> Writer:
    return lambda file: file.writelines(piece.encode("utf-8", "replace") for piece in pieces)


def write_files(writers: Mapping[Path, Writer], inputs: Iterable[Source] = (), updating: Collection[Path] = ()) -> None:
    """Everything is written beside its target first, and moved into place only when all of it is whole.

    No file that the running command has read is replaced, unless it is one of `updating`; and none of `inputs` ever is.
    """
    check_outputs(writers, inputs)
    _refuse_to_replace([path for path in writers if path not in updating], files_read())
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path in writers:
            _check_replaceable(path)
        for path, write in writers.items():
            target = Path(os.path.realpath(path))  # write through a link, as an editor would
            target.parent.mkdir(parents=True, exist_ok=True)
            if target in drafts:
                raise OSError(0, "another output goes to the same file")
            drafts[target] = draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
            with draft.open("xb") as file:
                write(file)
                file.flush()
                os.fsync(file.fileno())  # or a power cut could leave the new name with no content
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


def remove_file(path: Path) -> None:
    """For an output of an earlier run that no new one replaces."""
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        message = f"cannot remove `{path}`, which is of an earlier run: {error.strerror}"
        raise ModelError.of(Code.UNWRITABLE, message) from None


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Source]) -> None:
    """Raises E011 if an output is one of the inputs. A command that reads its output first must ask before that."""
    _refuse_to_replace(outputs, [source.origin for source in inputs if source.origin])


def _refuse_to_replace(outputs: Iterable[Path], inputs: Collection[Origin]) -> None:
    """An input counts where it was, though it has been edited since, and wherever it has been moved or linked to."""
    existing = {path: found for path in outputs if (found := Origin.of(os.path.realpath(path)))}
    if not existing:
        return
    present = filter(None, (Origin.of(origin.real_path) for origin in inputs))
    stamps = {origin.stamp for origin in (*inputs, *present)}
    for path, found in existing.items():
        if found.stamp in stamps:
            message = f"`{path}` is one of the inputs, so it is not replaced"
            raise ModelError.of(Code.UNWRITABLE, message, None, "choose another name or folder for the output")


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
