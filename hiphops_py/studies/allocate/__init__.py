"""The cheapest allocation of ASILs under which every cut set reaches its hazard's."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ...analysis import whole_analysis
from ...api import ModelLike, model_with_trees
from ...api.arguments import Names, Quantity, bad_argument, names, one_of, parsed, parsed_list, several
from ...api.jobs import Row, Tables
from ...model.quantities import parse_amount
from ...model.system import ASILS, Asil
from ...readers.native.safety import parse_asil
from ..choices import DEFAULT_SECONDS, deadline_after
from ..result import StudyResult, weighed
from .presenter import present
from .search import Allocation, Question, allocations

RULES = ("at-least", "exact")
ELEMENTS = ("component", "mode")
DEFAULT_COSTS = (0, 10, 100, 1000, 10000)


@dataclass(frozen=True, kw_only=True)
class AllocateResult(StudyResult):
    """`allocations` has the cheapest first, and `optimal` says that it is proved so. None costs less than `bound`.

    `complete` says that the time limit cut nothing short: with no allocations, that none exists.
    """

    allocations: list[Allocation]
    optimal: bool
    complete: bool
    bound: float | None

    def _tables(self) -> Tables:
        return {"allocations": self._levels}

    def _levels(self) -> Iterator[Row]:
        for rank, allocation in enumerate(self.allocations, 1):
            for element, asil in allocation.asils.items():
                notation = allocation.notation[element]
                yield {"rank": rank, "cost": allocation.cost, "element": element, "asil": asil, "notation": notation}


def allocate(
    model: ModelLike,
    *,
    hazards: Names | None = None,
    rule: str = "at-least",
    by: str = "component",
    fix: Mapping[str, str] | Iterable[tuple[str, str]] = (),
    dependent: Iterable[Iterable[str]] = (),
    cost: Sequence[Quantity] = DEFAULT_COSTS,
    all: bool = False,
    time_limit: Quantity = DEFAULT_SECONDS,
) -> AllocateResult:
    """The cheapest allocation of ASILs, or `all` of them. The arguments are the options of `hiphops allocate`.

    `fix` pins levels by name, `dependent` lists groups of names that are not independent, and `cost` is of QM to D.
    """
    question = Question(
        exact=one_of("rule", rule, RULES) == "exact",
        by_mode=one_of("by", by, ELEMENTS) == "mode",
        pins=_pins(fix),
        dependent=_groups(dependent),
        prices=parsed_list("cost", cost, parse_costs),
    )
    model = model_with_trees(model, "allocate")
    analysis = whole_analysis(model, hazards=names("hazards", hazards))
    answer = allocations(analysis, question, all, deadline_after(time_limit))
    return AllocateResult(
        allocations=answer.found,
        optimal=answer.optimal,
        complete=answer.complete,
        bound=answer.bound,
        diagnostics=weighed([*analysis.trees.diagnostics, *answer.diagnostics], model),
        presentation=present(answer, all),
        sources=model.sources,
    )


def parse_costs(texts: list[str]) -> list[float]:
    """The cost of each level. Raises ValueError."""
    costs = list(map(parse_amount, texts))
    if len(costs) != len(ASILS) or costs != sorted(costs):
        raise ValueError(f"give five costs, for {', '.join(ASILS)}, that do not fall")
    return costs


def _pins(fix: object) -> list[tuple[str, Asil]]:
    pins = []
    for pin in fix.items() if isinstance(fix, Mapping) else several("fix", fix):
        if not isinstance(pin, tuple | list) or len(pin) != 2:
            raise bad_argument("fix", f"{pin!r} is not a name with a level", 'write it like {"Brake": "B"}')
        pins.append((str(pin[0]), parsed("fix", pin[1], parse_asil)))
    return pins


def _groups(dependent: object) -> list[tuple[str, ...]]:
    """A flat list of names is refused: as groups of one, they would stay independent without a word."""
    groups = several("dependent", dependent)
    if any(isinstance(group, str) for group in groups):
        raise bad_argument("dependent", "it is a list of groups of names", 'write it like [["A", "B"]]')
    return [names("dependent", group) for group in groups]
