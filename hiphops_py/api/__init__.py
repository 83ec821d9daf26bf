"""The Python interface: `load`, `analyze`, and the result."""

import gc
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast, get_args

from ..analysis import analyze_model, results
from ..analysis.cut_sets import DEFAULT_LISTED
from ..analysis.options import DEFAULT_STATES, Options
from ..analysis.results import Analysis
from ..model.goals import require_trees
from ..model.quantities import check_rate_unit, parse_asil, parse_bytes, parse_fraction, parse_time
from ..model.system import Model, PmhfMethod
from ..readers import Request, read_model
from ..readers.depth import parse_depth
from ..readers.mappings import DiskWithMappings, Document
from ..synthesis import checked
from ..writers.formats import DEFAULT_FORMATS, chosen_formats
from .arguments import (
    PathLike,
    Quantity,
    as_path,
    by_name,
    how_many_listed,
    names,
    one_of,
    optional,
    parsed,
    paths,
    several,
)
from .jobs import Row, Tables, WithTables, as_printed

ModelLike = Model | PathLike | Document


class HazardResult(results.HazardResult):
    """One hazard's results. Whatever does not apply, or rests on an unquantified event, is None."""

    def __init__(self, hazard: results.HazardResult, analysis: Analysis) -> None:
        super().__init__(**vars(hazard))
        self._analysis = analysis

    def to_svg(self) -> str:
        """The fault tree, as `hiphops convert` draws it."""
        from ..writers.drawing.svg import tree_svg

        return tree_svg(self._analysis.trees, [self.name], self._analysis.options.resources())

    def _repr_html_(self) -> str:
        from ..writers.report import notebook_html

        return notebook_html(self._analysis, [self])


class Result(Analysis, WithTables):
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
        from ..writers.results_json import results_document

        return as_printed(results_document(self, listed))

    def table(self, name: str, *, listed: int | None = DEFAULT_LISTED) -> list[Row]:
        """The rows of cut_sets, fmea, fmeda or importance, as flat dicts that `pandas.DataFrame` takes as they are.

        They have the columns of the CSV files. If `listed` leaves cut sets out, a row with a `note` says so.
        """
        return list(self._tables(how_many_listed(listed))[one_of("name", name, self.table_names)]())

    def _tables(self, listed: int | None = DEFAULT_LISTED) -> Tables:
        from ..writers.fmeda_table import fmeda_table
        from ..writers.reasons import Reasons
        from ..writers.tables import cut_set_table, fmea_table, importance_table

        return {
            "cut_sets": lambda: cut_set_table(self, listed).records(),
            "fmea": lambda: fmea_table(self).records(),
            "fmeda": lambda: fmeda_table(self, Reasons(self)).records(),
            "importance": lambda: importance_table(self).records(),
        }

    def _repr_html_(self) -> str:
        from ..writers.report import notebook_html

        return notebook_html(self, self.worst_first)

    def __repr__(self) -> str:
        return f"<Result of {self.model.name!r} for hazards {list(self.hazards)}>"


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
    mission_time: Quantity | None = None,
    pmhf_method: str | None = None,
) -> Model:
    """Read and check a model. Raises ModelError with every error found; warnings are in the model's `diagnostics`.

    The model, and each of the annotations, is a file or a mapping that says what a YAML file would.
    """
    disk = DiskWithMappings()
    if pmhf_method is not None:
        one_of("pmhf_method", pmhf_method, get_args(PmhfMethod))
    request = Request(
        path_on(disk, "model", path),
        annotations=annotation_paths(disk, "annotations", annotations),
        rate_unit=parsed("rate_unit", rate_unit, check_rate_unit),
        search_path=paths("search_path", search_path),
        variants=names("variants", variants),
        columns=columns or {},
        assume_failures=assume_failures,
        mission_time=optional("mission_time", mission_time, parse_time),
        pmhf_method=cast(PmhfMethod | None, pmhf_method),
        asil=by_name("asil", asil or None, parse_asil),
        depth=optional("depth", depth, parse_depth),
        with_files=paths("with_files", with_files),
        catalogs=paths("catalog", catalog),
        environment=environment,
        quality=str(quality),
    )
    with _collection_paused():
        return checked(read_model(request, disk))


def path_on(disk: DiskWithMappings, argument: str, source: object) -> Path:
    """The path of a file, or one that the disk gives to a mapping."""
    return disk.path_of(source if isinstance(source, Mapping) else as_path(argument, source), argument)


def annotation_paths(disk: DiskWithMappings, argument: str, annotations: object) -> tuple[Path, ...]:
    overlays = enumerate(several(argument, annotations or None), 1)
    return tuple(path_on(disk, f"{argument} {number}", overlay) for number, overlay in overlays)


def model_with_trees(model: ModelLike, job: str) -> Model:
    """The model, loaded if need be, for a job that needs fault trees. Raises ModelError for an FMEDA that stands alone."""
    model = _loaded(model)
    require_trees(model, f"`{job}`")
    return model


def _loaded(model: ModelLike) -> Model:
    return model if isinstance(model, Model) else load(model)


def analyze(
    model: ModelLike,
    *,
    hazards: Iterable[str] | None = None,
    mission_time: float | str | None = None,
    max_order: int | None = None,
    cut_off: Quantity | None = None,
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
    model = _loaded(model)
    if mission_time is not None:
        model = model.with_mission_time(parsed("mission_time", mission_time, parse_time))
    options = Options(
        max_order=max_order,
        cut_off=optional("cut_off", cut_off, parse_fraction),
        cut_sets=cut_sets,
        prime_implicants=prime_implicants,
        samples=samples,
        seed=seed,
        time_steps=time_steps,
        full=full,
        max_memory=optional("max_memory", max_memory, parse_bytes),
        max_states=max_states,
    )
    analysis = analyze_model(model, options, names("hazards", hazards))
    analysis.hazards = {name: HazardResult(hazard, analysis) for name, hazard in analysis.hazards.items()}
    return Result(**vars(analysis))
