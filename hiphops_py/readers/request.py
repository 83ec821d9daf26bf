"""What a user asks to have read."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..model.system import NOTHING, PmhfMethod
from .depth import Depth


@dataclass(frozen=True)
class Request:
    """A model file, and all that decides how it is read. `columns` gives the header in a sheet for our keys."""

    path: Path
    annotations: tuple[Path, ...] = ()
    rate_unit: str = ""
    search_path: tuple[Path, ...] = ()
    variants: tuple[str, ...] = ()
    columns: Mapping[str, str] = NOTHING
    assume_failures: bool = False
    mission_time: float | None = None
    pmhf_method: PmhfMethod | None = None
    asil: Mapping[str, str] = NOTHING  # of an FMEDA's goals by name, or of all under ""
    depth: Depth | None = None
    with_files: tuple[Path, ...] = ()  # the other files of an Open-PSA model
    needed: tuple[str, ...] = ()  # the hazards that are asked for by name, and so must not be blocked
    catalogs: tuple[Path, ...] = ()  # for a board; one may be the name of the built-in one
    environment: str = ""
    quality: str = ""
