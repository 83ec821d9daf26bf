"""Architectures of MooN stages in series, ranked by reliability."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ...api.arguments import ByName, Quantity, by_name, parsed
from ...api.jobs import Row, Tables
from ...model.quantities import parse_fraction, parse_time
from ...model.system import DEFAULT_MISSION_HOURS
from ..result import StudyResult
from .presenter import present
from .search import Architecture, rank
from .stages import parse_repair_time, parse_shape, stage_options


@dataclass(frozen=True, kw_only=True)
class RedundancyResult(StudyResult):
    """`architectures` has first the one that is most reliable at `time`, which is in hours."""

    time: float
    architectures: list[Architecture] = field(repr=False)

    def _tables(self) -> Tables:
        return {"architectures": self._architectures}

    def _architectures(self) -> Iterator[Row]:
        for architecture in self.architectures:
            stages = {f"stages.{stage.name}": stage.kind for stage in architecture.stages}
            yield {key: value for key, value in architecture._asdict().items() if key != "stages"} | stages


def redundancy(
    stages: str | Iterable[str | tuple[str, str, Quantity]],
    *,
    time: Quantity = DEFAULT_MISSION_HOURS,
    voting: bool = False,
    repair_time: ByName | None = None,
    beta: ByName | None = None,
    coverage: ByName | None = None,
    shape: ByName | None = None,
) -> RedundancyResult:
    """The ranking of every architecture that the stages allow. The arguments are the options of `hiphops redundancy`.

    A stage is "mcus:1oo2:100 FIT" or ("mcus", "1oo2", 1e-7), and "1..4" in place of MooN sweeps N. Each of the last
    four arguments is one value for every stage, or a mapping from stages to values.
    """
    settings = {
        "repair_time": by_name("repair_time", repair_time, parse_repair_time),
        "beta": by_name("beta", beta, parse_fraction),
        "coverage": by_name("coverage", coverage, parse_fraction),
        "shape": by_name("shape", shape, parse_shape),
    }
    ranking = rank(stage_options(stages, voting, settings), parsed("time", time, parse_time))
    return RedundancyResult(
        time=ranking.time, architectures=ranking.architectures, diagnostics=(), presentation=present(ranking)
    )
