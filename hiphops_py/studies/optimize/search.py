"""The Pareto front over alternative implementations and maintenance schedules."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...analysis import analyze_model
from ...analysis.options import Options
from ...annotations.coverage import claims_within, imported_mechanisms, redesigned
from ...diagnostics import Code, LimitError, ModelError, Report, some_of, suggest
from ...model.maintenance import multiples_of
from ...model.names import Path, dotted
from ...model.system import NOTHING, Component, Mechanism, Model
from ..choices import Deadline
from .fronts import TooWide, unbeaten
from .schedules import Multiples, Schedules

MOST_EXHAUSTIVE = 2000
_POPULATION = 60
_KEPT_STRUCTURES = 256
_ABOUT_AN_OPEN_SCHEDULE = (Code.WORST_SCHEDULE, Code.DOUBTFUL_SCHEDULE)


class Candidate(NamedTuple):
    """`figures` has the cost, the weight and whatever else is an objective or limited.

    `schedules` gives each maintained part's multiple of the base interval.
    """

    choices: dict[str, str]
    figures: dict[str, float]
    schedules: Mapping[str, int] = NOTHING

    @property
    def cost(self) -> float:
        return self.figures["cost"]

    @property
    def weight(self) -> float:
        return self.figures["weight"]

    @property
    def probabilities(self) -> dict[str, float]:
        """By hazard, for those whose probability is an objective or limited."""
        return {_hazard_of(name): value for name, value in self.figures.items() if is_probability(name)}


@dataclass
class Front:
    """`complete` says that every design was evaluated or shown to be no better, which proves the front."""

    method: str
    objectives: list[str]
    space: int
    evaluated: int
    complete: bool
    designs: list[Candidate]
    others: list[Candidate]
    report: Report = field(default_factory=Report)


def probability_of(hazard: str) -> str:
    return f"probability({hazard})"


def is_probability(figure: str) -> bool:
    return figure.startswith("probability(")


def _hazard_of(figure: str) -> str:
    return figure.removeprefix("probability(").removesuffix(")")


def implementations(part: Component) -> dict[str, Component]:
    """The component's options by name. As written it is one too, unless it is `excluded`, or only its alternatives have a price."""
    options = {name: _built(part, name) for name in sorted(part.alternatives)}
    as_written = part.with_fields(alternatives=NOTHING)
    if options and (part.excluded or (not _is_priced(as_written) and any(map(_is_priced, options.values())))):
        return options
    name = part.implementation
    while name in options:
        name += " (current)"
    return {name: as_written, **options}


def _built(part: Component, alternative: str) -> Component:
    built = part.with_alternative(alternative)
    return built.with_fields(mechanisms={"": part.mechanisms[alternative]}) if alternative in part.mechanisms else built


def _is_priced(part: Component) -> bool:
    """Whether it, a part of it, or an alternative of either has a cost or a weight."""
    return any(
        inner.cost is not None
        or inner.weight is not None
        or any(_is_priced(inner.with_alternative(name)) for name in inner.alternatives)
        for _, inner in part.walk()
    )


def _built_in_mechanisms(root: Component) -> dict[str, Mechanism]:
    return {name: mechanism for _, part in root.walk() for name, mechanism in part.mechanisms.get("", {}).items()}


class _Slot(NamedTuple):
    """A component that has alternatives, with the slots that each of them opens."""

    path: Path
    options: dict[str, tuple[Component, list["_Choice"]]]
    as_written: Component


class _Maintained(NamedTuple):
    """A component with the multiples of the base interval at which it may be visited."""

    path: Path
    options: Sequence[int]


_Choice = _Slot | _Maintained


class _Design(NamedTuple):
    """The slots in use, each with its option; and the multiples of the maintained parts."""

    alternatives: tuple[tuple[Path, str], ...] = ()
    multiples: tuple[tuple[Path, int], ...] = ()

    def choosing(self, choice: _Choice, option: int) -> tuple["_Design", list[_Choice]]:
        """With one more choice made, and those that it opens."""
        if isinstance(choice, _Maintained):
            return _Design(self.alternatives, (*self.multiples, (choice.path, choice.options[option]))), []
        name = list(choice.options)[option]
        return _Design((*self.alternatives, (choice.path, name)), self.multiples), choice.options[name][1]


class _Structure(NamedTuple):
    """A choice of alternatives. `figures` are those that no schedule changes, and the cost without any upkeep."""

    figures: dict[str, float]
    schedules: Schedules


def _choices(system: Component, model: Model, path: Path = ()) -> list[_Choice]:
    """Those within a component whose own alternative is settled."""
    choices: list[_Choice] = []
    pending = [(path, system)]
    for part_path, part in pending:
        if part.alternatives and part is not system:
            options = {
                name: (built, _choices(built, model, part_path)) for name, built in implementations(part).items()
            }
            choices.append(_Slot(part_path, options, part))
            continue
        if part.maintenance and model.base_interval:
            choices.append(_Maintained(part_path, multiples_of(part, model)))
        pending += [((*part_path, name), inner) for name, inner in part.components.items()]
    return sorted(choices, key=lambda choice: choice.path)


def _count(choices: list[_Choice], with_schedules: bool = True) -> int:
    def ways(choice: _Choice) -> int:
        if isinstance(choice, _Maintained):
            return len(choice.options) if with_schedules else 1
        return sum(_count(inner, with_schedules) for _, inner in choice.options.values())

    return math.prod(map(ways, choices))


def _decoded(choices: list[_Choice], pick: Callable[[_Choice], int]) -> _Design:
    design, pending = _Design(), list(choices)
    for choice in pending:
        design, opened = design.choosing(choice, pick(choice))
        pending += opened
    return design


def _every(choices: list[_Choice], with_schedules: bool = True) -> Iterator[_Design]:
    stack = [(_Design(), choices)]
    while stack:
        design, pending = stack.pop()
        if not pending:
            yield design
            continue
        choice, *rest = pending
        if isinstance(choice, _Maintained) and not with_schedules:
            stack.append((design, rest))
            continue
        made = (design.choosing(choice, option) for option in reversed(range(len(choice.options))))
        stack += [(chosen, rest + opened) for chosen, opened in made]


class Optimizer:
    """`limits` gives the highest allowed value of some figures."""

    def __init__(self, model: Model, hazards: Sequence[str], limits: Mapping[str, float], deadline: Deadline) -> None:
        self.model, self.hazards, self.limits, self.deadline = model, hazards, limits, deadline
        self.choices, self.report = _choices(model.root, model), Report()
        self._built_in = _built_in_mechanisms(model.root)
        if not self.choices:
            message = "no component has `alternatives` or `maintenance`"
            raise ModelError.of(Code.MISSING, message, None, "in HiP-HOPS, set `IncludeInOptimisation`")
        for slot in (choice for choice in self._every_choice() if isinstance(choice, _Slot)):
            for key in ("cost", "weight"):
                prices = {
                    name: [getattr(inner, key) for _, inner in part.walk()] for name, (part, _) in slot.options.items()
                }
                if 0 < len(free := [name for name, amounts in prices.items() if set(amounts) == {None}]) < len(prices):
                    message = f"in `{dotted(slot.path)}`, {some_of(free)} has no {key}, which counts as 0"
                    self.report.add(Code.ASSUMED, message, slot.options[free[0]][0].span)
            self._check_lost_keys(slot)
            self._check_coverage(slot)
        usual = ["cost", "weight", *map(probability_of, hazards)]
        known = [*usual, "risk", "safety"]
        unselected = set(map(probability_of, model.hazards)).difference(known)
        self.objectives = [name for name in model.objectives if name not in unselected] or usual
        for name in [*self.objectives, *limits]:
            if name not in known:
                raise ModelError.of(Code.BAD_VALUE, f"there is no figure `{name}`", None, suggest(name, known))
        self._wanted = list(dict.fromkeys(["cost", "weight", *self.objectives, *limits]))
        self._seen: dict[_Design, Candidate | None] = {}
        self._structure = lru_cache(_KEPT_STRUCTURES)(self._analysed)

    def _check_lost_keys(self, slot: _Slot) -> None:
        for key in ("risk_time", "maintenance"):
            without = [name for name, (part, _) in slot.options.items() if getattr(part, key) is None]
            if getattr(slot.as_written, key) and without:
                message = f"in `{dotted(slot.path)}`, {some_of(without)} does not keep the component's `{key}`"
                self.report.add(Code.ASSUMED, message, slot.options[without[0]][0].span, "give it one of its own")

    def _check_coverage(self, slot: _Slot) -> None:
        """A replacement is another part, which a mechanism may cover only because a mode has the same name."""
        replacements = [name for name, overrides in slot.as_written.alternatives.items() if overrides.get("replace")]
        claimed_within = {
            (claim.mechanism, claim.coverage.event.path) for claim in claims_within(slot.as_written, slot.path)
        }
        covering = [
            name
            for name, mechanism in self.model.mechanisms.items()
            if name not in self._built_in
            for entry in mechanism.covers
            if entry.dc_single
            and entry.event.path[: len(slot.path)] == slot.path
            and (name, entry.event.path) not in claimed_within
        ]
        if replacements and covering:
            message = f"in `{dotted(slot.path)}`, the coverage of {some_of(set(covering))} is credited to {some_of(replacements)} too"
            self.report.add(Code.ASSUMED, message, slot.as_written.span)

    def _model_of(self, design: _Design) -> Model:
        """The model with the design's choices made. A mechanism that is part of an implementation comes and goes with it."""
        root, slots = self.model.root, list(self.choices)
        chosen = dict(design.alternatives)
        for slot in slots:
            if isinstance(slot, _Slot):
                part, opened = slot.options[chosen[slot.path]]
                root = root.replaced({slot.path: part})
                slots += opened
        for path, multiple in design.multiples:
            if maintenance := root.at(path).maintenance:
                root = root.changed({path: {"maintenance": replace(maintenance, every=(multiple,))}})
        before, after = self._built_in, _built_in_mechanisms(root)
        imported = imported_mechanisms(self.model)
        kept = {name: mechanism for name, mechanism in imported.items() if before.get(name) is after.get(name)}
        added = {name: mechanism for name, mechanism in after.items() if before.get(name) is not mechanism}
        return redesigned(self.model, root, kept | added)

    def _every_choice(self) -> list[_Choice]:
        choices = list(self.choices)
        for choice in choices:
            if isinstance(choice, _Slot):
                choices += [inner for _, opened in choice.options.values() for inner in opened]
        return choices

    def run(self, method: str, seed: int, generations: int) -> Front:
        space, is_merged = _count(self.choices), False
        if method == "auto" and space <= MOST_EXHAUSTIVE:
            method = "exhaustive"
        elif method == "auto":
            is_few = _count(self.choices, with_schedules=False) <= MOST_EXHAUSTIVE
            is_merged = is_few and self._merge(Deadline(self.deadline.left / 2))
            method = "merge" if is_merged else "nsga2"
        elif method == "merge" and not (is_merged := self._merge(self.deadline)):
            message = "the fronts of these schedules cannot be merged in the time and space allowed, or order matters"
            raise LimitError.of(Code.INPUT_LIMIT, message, None, "raise `--time-limit`, or try another `--method`")
        if method == "nsga2":
            self._evolve(seed, generations)
        for design in _every(self.choices) if method == "exhaustive" else ():
            if self._seen and not self.deadline.left:
                break
            self._evaluate(design)
        valid = [candidate for candidate in self._seen.values() if candidate]
        if not valid:
            reason = next(found for found in self.report if found.code == Code.SKIPPED_DESIGN)
            raise ModelError.of(Code.MISSING, f"no design can be evaluated: {reason.message}")
        complete = len(valid) == (len(self._seen) if is_merged else space)
        front, others = self._divided(valid)
        return Front(
            method=method,
            objectives=self.objectives,
            space=space,
            evaluated=len(self._seen),
            complete=complete,
            designs=front,
            others=others,
            report=self.report,
        )

    def _merge(self, deadline: Deadline) -> bool:
        """Evaluates the best schedules of each choice of alternatives. Returns whether it could find them all."""
        hazards = [name for name in self.hazards if "risk" in self._wanted or probability_of(name) in self._wanted]
        for chosen in _every(self.choices, with_schedules=False):
            design = _Design(tuple(sorted(chosen.alternatives)))
            if (structure := self._structure(design)) is None:
                self._seen[design] = None
                continue
            if not (structure.schedules.is_tabulated and deadline.left):
                return False
            try:
                front = structure.schedules.front(hazards, deadline)
            except TooWide:
                return False
            for multiples in front:
                self._evaluate(design._replace(multiples=tuple(multiples.items())))
        return True

    def _divided(self, candidates: list[Candidate]) -> tuple[list[Candidate], list[Candidate]]:
        """The front, with all designs that tie, and the others."""
        points = [tuple(self._point(candidate)) for candidate in candidates if not self._excess(candidate)]
        best = {points[row] for row in unbeaten(list(np.array(points).T))} if points else set()
        front: list[Candidate] = []
        others: list[Candidate] = []
        for candidate in candidates:
            (front if tuple(self._point(candidate)) in best and not self._excess(candidate) else others).append(
                candidate
            )
        front.sort(
            key=lambda candidate: (
                self._point(candidate),
                list(candidate.choices.items()),
                list(candidate.schedules.items()),
            )
        )
        return front, others

    def _point(self, candidate: Candidate) -> list[float]:
        return [candidate.figures[name] for name in self.objectives]

    def _excess(self, candidate: Candidate) -> float:
        return sum(max(candidate.figures[name] - limit, 0) / (limit or 1) for name, limit in self.limits.items())

    def _evaluate(self, design: _Design) -> Candidate | None:
        design = _Design(tuple(sorted(design.alternatives)), tuple(sorted(design.multiples)))
        if design not in self._seen:
            structure = self._structure(_Design(design.alternatives))
            if structure and not structure.schedules.is_tabulated:
                structure = self._analysed(design)
            self._seen[design] = structure and Candidate(
                {dotted(path): name for path, name in design.alternatives},
                self._figures(structure, dict(design.multiples)),
                {dotted(path): multiple for path, multiple in design.multiples},
            )
        return self._seen[design]

    def _analysed(self, design: _Design) -> _Structure | None:
        """None, with a warning, if it cannot be evaluated. As in HiP-HOPS, safety sums the single points' weights."""
        try:
            analysis = analyze_model(self._model_of(design), Options(cut_sets="safety" in self._wanted), self.hazards)
            for name, hazard in analysis.hazards.items():
                if hazard.probability is None and not {"risk", probability_of(name)}.isdisjoint(self._wanted):
                    raise ModelError.of(Code.MISSING, f"the probability of `{name}` is unknown")
        except ModelError as error:
            first = error.diagnostics[0]
            self.report.add(Code.SKIPPED_DESIGN, f"designs are left out in which {first.message}", first.span)
            return None
        self.report.extend(found for found in analysis.diagnostics if found.code not in _ABOUT_AN_OPEN_SCHEDULE)
        parts = [part for _, part in analysis.model.root.walk()]
        figures = {name: math.fsum(getattr(part, name) or 0 for part in parts) for name in ("cost", "weight")}
        direct = (effect.hazard for row in analysis.fmea or () for effect in row.effects if effect.direct)
        return _Structure(figures | {"safety": math.fsum(map(self._weight, direct))}, Schedules(analysis))

    def _weight(self, hazard: str) -> float:
        return self.model.hazards[hazard].weight or 1.0

    def _figures(self, structure: _Structure, multiples: Multiples) -> dict[str, float]:
        """Each wanted figure under these schedules. As in HiP-HOPS, risk is the sum of probability times weight."""

        def probability(name: str) -> float:
            value = structure.schedules.probability(name, multiples)
            assert value is not None
            return value

        def figure(name: str) -> float:
            if name == "cost":
                return structure.figures[name] + structure.schedules.cost(multiples)
            if name == "risk":
                return math.fsum(probability(hazard) * self._weight(hazard) for hazard in self.hazards)
            return structure.figures[name] if name in structure.figures else probability(_hazard_of(name))

        return {name: float(f"{figure(name):.12g}") for name in self._wanted}

    def _evolve(self, seed: int, generations: int) -> None:
        """NSGA-II (Deb and others, 2002), with one gene for each choice. The front is taken from all that it tried."""
        try:
            from pymoo.algorithms.moo.nsga2 import NSGA2
            from pymoo.config import Config
            from pymoo.core.problem import Problem
            from pymoo.operators.crossover.ux import UX
            from pymoo.operators.mutation.pm import PM
        except ImportError:
            help = "install `hiphops-py[nsga2]`, or use `--method exhaustive`"
            raise ModelError.of(Code.USAGE, "a search of this many designs needs pymoo", None, help) from None
        Config.warnings["not_compiled"] = False
        genes = self._every_choice()
        position = {id(choice): index for index, choice in enumerate(genes)}

        def score(row: Any) -> list[float]:
            design = _decoded(
                self.choices,
                lambda choice: min(int(row[position[id(choice)]] * len(choice.options)), len(choice.options) - 1),
            )
            candidate = self._evaluate(design) if self.deadline.left or not self._seen else None
            if candidate is None:
                return [0.0] * len(self.objectives) + [1e30]
            point = zip(self.objectives, self._point(candidate), strict=True)
            return [math.log(value + 1e-300) if is_probability(name) else value for name, value in point] + [
                self._excess(candidate)
            ]

        search = NSGA2(pop_size=_POPULATION, crossover=UX(), mutation=PM(eta=1))
        problem = Problem(n_var=len(genes), n_obj=len(self.objectives), n_ieq_constr=1, xl=0, xu=1)
        search.setup(problem, termination=("n_gen", generations), seed=seed)
        while search.has_next() and (self.deadline.left or not self._seen) and (population := search.ask()) is not None:
            scores = np.array(list(map(score, population.get("X"))))
            population.set("F", scores[:, :-1], "G", scores[:, -1:])
            search.tell(infills=population)
