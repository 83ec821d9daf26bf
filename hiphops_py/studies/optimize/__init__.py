"""The Pareto front of cost, weight and hazard probability over alternatives and maintenance schedules."""

from dataclasses import dataclass, field

from ...analysis import chosen_hazards
from ...api import ModelLike, model_with_trees
from ...api.arguments import ByName, Names, Quantity, by_name, for_each, names, one_of, parsed, whole_number
from ...api.jobs import Tables, flat
from ...model.quantities import parse_amount, parse_fraction
from ...synthesis import synthesize
from ..choices import DEFAULT_SECONDS, deadline_after
from ..result import StudyResult, weighed
from .presenter import present
from .search import Candidate, Optimizer, probability_of

METHODS = ("auto", "exhaustive", "merge", "nsga2")
DEFAULT_GENERATIONS = 60


@dataclass(frozen=True, kw_only=True)
class OptimizeResult(StudyResult):
    """Of the `space` of designs, `evaluated` were analysed. `complete` says that no better design was missed."""

    front: list[Candidate] = field(repr=False)
    complete: bool
    method: str
    objectives: list[str]
    space: int
    evaluated: int

    def _tables(self) -> Tables:
        return {"front": lambda: map(flat, self.content()["front"])}


def optimize(
    model: ModelLike,
    *,
    hazards: Names | None = None,
    max_cost: Quantity | None = None,
    max_weight: Quantity | None = None,
    max_probability: ByName | None = None,
    method: str = "auto",
    generations: int = DEFAULT_GENERATIONS,
    seed: int = 0,
    time_limit: Quantity = DEFAULT_SECONDS,
) -> OptimizeResult:
    """The designs within the limits that no other beats. The arguments are the options of `hiphops optimize`.

    `max_probability` is one limit for every hazard, or a mapping from hazards to limits.
    """
    method = one_of("method", method, METHODS)
    generations, seed = whole_number("generations", generations, least=1), whole_number("seed", seed)
    limits = {
        figure: parsed(f"max_{figure}", limit, parse_amount)
        for figure, limit in (("cost", max_cost), ("weight", max_weight))
        if limit is not None
    }
    probabilities = by_name("max_probability", max_probability, parse_fraction)
    model = model_with_trees(model, "optimize")
    synthesize(model)  # an error in the model as written must stop the study, not leave out designs
    chosen = chosen_hazards(model, names("hazards", hazards))
    limits |= {probability_of(name): limit for name, limit in for_each(chosen, probabilities, "hazard").items()}
    front = Optimizer(model, chosen, limits, deadline_after(time_limit)).run(method, seed, generations)
    return OptimizeResult(
        front=front.designs,
        complete=front.complete,
        method=front.method,
        objectives=front.objectives,
        space=front.space,
        evaluated=front.evaluated,
        diagnostics=weighed(front.report, model),
        presentation=present(front),
        sources=model.sources,
    )
