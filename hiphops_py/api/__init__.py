"""The Python interface: `load`, `analyze`, and the result."""

import gc
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..analysis import analyze_model, results
from ..analysis.cut_sets import DEFAULT_LISTED
from ..analysis.options import DEFAULT_STATES, Options
from ..analysis.results import Analysis
from ..model.quantities import parse_asil, parse_bytes, parse_time, rate_divisor
from ..model.system import Model
from ..readers import Request, read_model
from ..readers.depth import parse_depth
from ..readers.mappings import DiskWithMappings, Document
from ..synthesis import checked
from ..writers.formats import DEFAULT_FORMATS, chosen_formats

PathLike = str | os.PathLike[str]


class HazardResult(results.HazardResult):
    """One hazard's results. Whatever does not apply, or rests on an unquantified event, is None."""

    def __init__(self, found: results.HazardResult, analysis: Analysis) -> None:
        super().__init__(**vars(found))
        self._analysis = analysis

    def to_svg(self) -> str:
        """The fault tree, as `hiphops convert` draws it."""
        from ..writers.drawing.svg import tree_svg

        return tree_svg(self._analysis.trees, [self.name], self._analysis.options.resources())

    def _repr_html_(self) -> str:
        from ..writers.report import notebook_html

        return notebook_html(self._analysis, [self])


class Result(Analysis):
    """What `analyze` finds: `hazards` by name, the `fmea` and the `diagnostics`."""

    def write(
        self, folder: PathLike, *, listed: int | None = DEFAULT_LISTED, formats: str | Iterable[str] = DEFAULT_FORMATS
    ) -> list[Path]:
        """Write the files of `hiphops analyze -o`, with `listed` cut sets for each hazard; None lists all.

        `formats` are from json, csv, xlsx, html, pdf and svg. What a file lacks, such as a font, is a `UserWarning`.
        """
        from ..writers.folder import write_folder

        written = write_folder(self, Path(folder), listed, chosen_formats(formats))
        for note in written.notes:
            warnings.warn(str(note), stacklevel=2)
        return written.paths

    def to_dict(self, *, listed: int | None = DEFAULT_LISTED) -> dict[str, Any]:
        """The document that `hiphops analyze --json` prints."""
        import json

        from ..writers.results_json import json_pieces, results_document

        document: dict[str, Any] = json.loads("".join(json_pieces(results_document(self, listed))))
        return document

    def _repr_html_(self) -> str:
        from ..writers.report import notebook_html

        return notebook_html(self, self.worst_first)

    def __repr__(self) -> str:
        return f"<Result of {self.model.name!r} for hazards {list(self.hazards)}>"


def _several(given: Any) -> tuple[Any, ...]:
    return (given,) if isinstance(given, str | os.PathLike | Mapping) else tuple(given)


@contextmanager
def _collection_paused() -> Iterator[None]:
    """A model is millions of small objects and none is garbage, so looking for some would take most of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load(
    path: PathLike | Document,
    annotations: PathLike | Document | Iterable[PathLike | Document] = (),
    *,
    assume_failures: bool = False,
    variants: str | Iterable[str] = (),
    search_path: PathLike | Iterable[PathLike] = (),
    columns: Mapping[str, str] | None = None,
    rate_unit: str = "",
    asil: str | Mapping[str, str] | None = None,
    depth: int | str | None = None,
    with_files: PathLike | Iterable[PathLike] = (),
    catalog: PathLike | Iterable[PathLike] = (),
    environment: str = "",
    quality: str | float = "",
) -> Model:
    """Read and check a model. Raises ModelError with every error found; warnings are in the model's `diagnostics`.

    The model, and each of the annotations, is a file or a mapping that says what a YAML file would.
    """
    rate_divisor(rate_unit)
    disk = DiskWithMappings()
    overlays = enumerate(_several(annotations or ()), 1)
    asils = {"": asil} if isinstance(asil, str) else asil or {}
    request = Request(
        disk.path_of(path, "model"),
        annotations=tuple(disk.path_of(overlay, f"annotations {number}") for number, overlay in overlays),
        rate_unit=rate_unit,
        search_path=tuple(map(Path, _several(search_path))),
        variants=_several(variants),
        columns=columns or {},
        assume_failures=assume_failures,
        asil={goal: parse_asil(level) for goal, level in asils.items()},
        depth=None if depth is None else parse_depth(str(depth)),
        with_files=tuple(map(Path, _several(with_files))),
        catalogs=tuple(map(Path, _several(catalog))),
        environment=environment,
        quality=str(quality),
    )
    with _collection_paused():
        return checked(read_model(request, disk))


def analyze(
    model: Model,
    *,
    hazards: Iterable[str] | None = None,
    mission_time: float | str | None = None,
    max_order: int | None = None,
    cut_off: float | None = None,
    cut_sets: bool = True,
    prime_implicants: bool = False,
    samples: int = 0,
    seed: int = 0,
    time_steps: int = 0,
    full: bool = False,
    max_memory: int | str | None = None,
    max_states: int = DEFAULT_STATES,
) -> Result:
    """Synthesise and analyse the fault trees. The arguments are the options of `hiphops analyze`."""
    if mission_time is not None:
        model = model.with_mission_time(parse_time(str(mission_time)))
    memory = None if max_memory is None else parse_bytes(str(max_memory))
    options = Options(max_order, cut_off, cut_sets, prime_implicants, samples, seed, time_steps, full, memory)
    analysis = analyze_model(model, replace(options, max_states=max_states), _several(hazards or ()))
    analysis.hazards = {name: HazardResult(found, analysis) for name, found in analysis.hazards.items()}
    return Result(**vars(analysis))
