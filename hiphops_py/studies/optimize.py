"""The Pareto front over alternative implementations."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..analysis import analyze_model
from ..analysis.options import Options
from ..analysis.results import Analysis
from ..annotations.coverage import claims_within, imported_mechanisms, redesigned
from ..diagnostics import Code, ModelError, Report, some_of, suggest
from ..model.names import Path, dotted
from ..model.system import NOTHING, Component, Mechanism, Model
from .choices import Deadline

MOST_EXHAUSTIVE = 2000
_POPULATION = 60


class Candidate(NamedTuple):
    """`figures` has the cost, the weight and whatever else is an objective or limited."""

    choices: dict[str, str]
    figures: dict[str, float]


@dataclass
class Front:
    """`complete` says that every design was evaluated, which proves the front."""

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


def implementations(part: Component) -> dict[str, Component]:
    """The component as it is counts too, unless it is `excluded`, or only its alternatives have a price."""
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
        own.cost is not None
        or own.weight is not None
        or any(_is_priced(own.with_alternative(name)) for name in own.alternatives)
        for _, own in part.walk()
    )


def _built_in_mechanisms(root: Component) -> dict[str, Mechanism]:
    return {name: mechanism for _, part in root.walk() for name, mechanism in part.mechanisms.get("", {}).items()}


class _Slot(NamedTuple):
    """A component that has alternatives, with the slots that each of them opens."""

    path: Path
    options: dict[str, tuple[Component, list["_Slot"]]]
    as_written: Component


def _slots(system: Component, path: Path = ()) -> list[_Slot]:
    slots, pending = [], [((*path, name), part) for name, part in system.components.items()]
    for own, part in pending:
        if part.alternatives:
            options = {name: (built, _slots(built, own)) for name, built in implementations(part).items()}
            slots.append(_Slot(own, options, part))
        else:
            pending += [((*own, name), inner) for name, inner in part.components.items()]
    return sorted(slots, key=lambda slot: slot.path)


def _count(slots: list[_Slot]) -> int:
    return math.prod(sum(_count(inner) for _, inner in slot.options.values()) for slot in slots)


def _decoded(slots: list[_Slot], pick: Callable[[_Slot], int]) -> list[tuple[_Slot, str]]:
    """The slots in use, outer ones first, each with its option."""
    chosen, pending = [], list(slots)
    for slot in pending:
        name = list(slot.options)[pick(slot)]
        chosen.append((slot, name))
        pending += slot.options[name][1]
    return chosen


def _every(slots: list[_Slot]) -> Iterator[list[tuple[_Slot, str]]]:
    stack: list[tuple[list[tuple[_Slot, str]], list[_Slot]]] = [([], slots)]
    while stack:
        chosen, pending = stack.pop()
        if not pending:
            yield chosen
            continue
        slot, *rest = pending
        stack += [([*chosen, (slot, name)], rest + inner) for name, (_, inner) in reversed(slot.options.items())]


class Optimizer:
    """`limits` gives the highest allowed value of some figures."""

    def __init__(self, model: Model, hazards: Sequence[str], limits: Mapping[str, float], deadline: Deadline) -> None:
        self.model, self.hazards, self.limits, self.deadline = model, hazards, limits, deadline
        self.slots, self.report = _slots(model.root), Report()
        self._built_in = _built_in_mechanisms(model.root)
        if not self.slots:
            raise ModelError.of(
                Code.MISSING, "no component has `alternatives`", None, "in HiP-HOPS, set `IncludeInOptimisation`"
            )
        for slot in self._every_slot():
            for key in ("cost", "weight"):
                prices = {
                    name: [getattr(own, key) for _, own in part.walk()] for name, (part, _) in slot.options.items()
                }
                if 0 < len(free := [name for name, own in prices.items() if set(own) == {None}]) < len(prices):
                    message = f"in `{dotted(slot.path)}`, {some_of(free)} has no {key}, which counts as 0"
                    self.report.add(Code.ASSUMED, message, slot.options[free[0]][0].span)
            self._check_risk_times(slot)
            self._check_coverage(slot)
        usual = ["cost", "weight", *map(probability_of, hazards)]
        known = [*usual, "risk", "safety"]
        unselected = set(map(probability_of, model.hazards)).difference(known)
        self.objectives = [name for name in model.objectives if name not in unselected] or usual
        for name in [*self.objectives, *limits]:
            if name not in known:
                raise ModelError.of(Code.BAD_VALUE, f"there is no figure `{name}`", None, suggest(name, known))
        self._wanted = list(dict.fromkeys(["cost", "weight", *self.objectives, *limits]))
        self._seen: dict[tuple[tuple[Path, str], ...], Candidate | None] = {}

    def _check_risk_times(self, slot: _Slot) -> None:
        shorter = [name for name, (part, _) in slot.options.items() if part.risk_time is None]
        if slot.as_written.risk_time and shorter:
            message = f"in `{dotted(slot.path)}`, {some_of(shorter)} does not keep the component's `risk_time`"
            self.report.add(Code.ASSUMED, message, slot.options[shorter[0]][0].span, "give it one of its own")

    def _check_coverage(self, slot: _Slot) -> None:
        """A replacement is another part, which a mechanism may cover only because a mode has the same name."""
        replacements = [name for name, overrides in slot.as_written.alternatives.items() if overrides.get("replace")]
        own = {(claim.mechanism, claim.coverage.event.path) for claim in claims_within(slot.as_written, slot.path)}
        covering = [
            name
            for name, mechanism in self.model.mechanisms.items()
            if name not in self._built_in
            for entry in mechanism.covers
            if entry.dc_single
            and entry.event.path[: len(slot.path)] == slot.path
            and (name, entry.event.path) not in own
        ]
        if replacements and covering:
            message = f"in `{dotted(slot.path)}`, the coverage of {some_of(set(covering))} is credited to {some_of(replacements)} too"
            self.report.add(Code.ASSUMED, message, slot.as_written.span)

    def _design(self, root: Component) -> Model:
        """The model with this root. A mechanism that is part of an implementation comes and goes with it."""
        before, after = self._built_in, _built_in_mechanisms(root)
        imported = imported_mechanisms(self.model)
        kept = {name: own for name, own in imported.items() if before.get(name) is after.get(name)}
        added = {name: own for name, own in after.items() if before.get(name) is not own}
        return redesigned(self.model, root, kept | added)

    def _every_slot(self) -> list[_Slot]:
        slots = list(self.slots)
        for slot in slots:
            slots += [inner for _, opened in slot.options.values() for inner in opened]
        return slots

    def run(self, method: str, seed: int, generations: int) -> Front:
        space = _count(self.slots)
        if method == "auto":
            method = "exhaustive" if space <= MOST_EXHAUSTIVE else "nsga2"
        if method == "nsga2":
            self._evolve(seed, generations)
        for chosen in _every(self.slots) if method == "exhaustive" else ():
            if self._seen and not self.deadline.left:
                break
            self._evaluate(chosen)
        valid = [candidate for candidate in self._seen.values() if candidate]
        if not valid:
            raise ModelError.of(Code.MISSING, f"no design can be evaluated: {next(iter(self.report)).message}")
        front: list[Candidate] = []
        for candidate in sorted(
            (c for c in valid if not self._excess(c)), key=lambda c: (self._point(c), list(c.choices.items()))
        ):
            point = self._point(candidate)
            if not any(other != point and all(map(float.__le__, other, point)) for other in map(self._point, front)):
                front.append(candidate)
        others = [candidate for candidate in valid if candidate not in front]
        return Front(method, self.objectives, space, len(self._seen), len(valid) == space, front, others, self.report)

    def _point(self, candidate: Candidate) -> list[float]:
        return [candidate.figures[name] for name in self.objectives]

    def _excess(self, candidate: Candidate) -> float:
        return sum(max(candidate.figures[name] - limit, 0) / (limit or 1) for name, limit in self.limits.items())

    def _evaluate(self, chosen: list[tuple[_Slot, str]]) -> Candidate | None:
        key = tuple(sorted((slot.path, name) for slot, name in chosen))
        if key not in self._seen:
            root = self.model.root
            for slot, name in chosen:
                root = root.replaced({slot.path: slot.options[name][0]})
            try:
                analysis = analyze_model(self._design(root), Options(cut_sets="safety" in self._wanted), self.hazards)
                self._seen[key] = Candidate({dotted(path): name for path, name in key}, self._figures(analysis))
                self.report.extend(analysis.diagnostics)
            except ModelError as error:
                self._seen[key], [first, *_] = None, error.diagnostics
                self.report.add(Code.SKIPPED_DESIGN, f"designs are left out in which {first.message}", first.span)
        return self._seen[key]

    def _figures(self, analysis: Analysis) -> dict[str, float]:
        """As in HiP-HOPS, risk is the sum of probability times weight, and safety that of the single points' weights."""
        hazards, parts = analysis.hazards, [part for _, part in analysis.model.root.walk()]
        weights = {name: analysis.model.hazards[name].weight or 1.0 for name in hazards}

        def probability(name: str) -> float:
            if (value := hazards[name].probability) is None:
                raise ModelError.of(Code.MISSING, f"the probability of `{name}` is unknown")
            return value

        def figure(name: str) -> float:
            if name in ("cost", "weight"):
                return math.fsum(getattr(part, name) or 0 for part in parts)
            if name == "risk":
                return math.fsum(probability(own) * weights[own] for own in hazards)
            if name == "safety":
                return math.fsum(weights[e.hazard] for row in analysis.fmea or () for e in row.effects if e.direct)
            return probability(name.partition("(")[2][:-1])

        return {name: float(f"{figure(name):.12g}") for name in self._wanted}

    def _evolve(self, seed: int, generations: int) -> None:
        """NSGA-II (Deb and others, 2002), with one gene for each slot. The front is taken from all that it tried."""
        try:
            from pymoo.algorithms.moo.nsga2 import NSGA2
            from pymoo.config import Config
            from pymoo.core.problem import Problem
            from pymoo.operators.crossover.ux import UX
            from pymoo.operators.mutation.pm import PM
        except ImportError:
            help = "install `hiphops-py[nsga2]`, or use `--method exhaustive`"
            raise ModelError.of(Code.USAGE, "a search of this many designs needs pymoo", None, help) from None
        import numpy as np

        Config.warnings["not_compiled"] = False
        genes = self._every_slot()
        position = {id(slot): index for index, slot in enumerate(genes)}

        def score(row: Any) -> list[float]:
            chosen = _decoded(
                self.slots, lambda slot: min(int(row[position[id(slot)]] * len(slot.options)), len(slot.options) - 1)
            )
            candidate = self._evaluate(chosen) if self.deadline.left or not self._seen else None
            if candidate is None:
                return [0.0] * len(self.objectives) + [1e30]
            point = zip(self.objectives, self._point(candidate), strict=True)
            return [math.log(value + 1e-300) if "(" in name else value for name, value in point] + [
                self._excess(candidate)
            ]

        search = NSGA2(pop_size=_POPULATION, crossover=UX(), mutation=PM(eta=1))
        problem = Problem(n_var=len(genes), n_obj=len(self.objectives), n_ieq_constr=1, xl=0, xu=1)
        search.setup(problem, termination=("n_gen", generations), seed=seed)
        while search.has_next() and (self.deadline.left or not self._seen) and (population := search.ask()) is not None:
            scores = np.array(list(map(score, population.get("X"))))
            population.set("F", scores[:, :-1], "G", scores[:, -1:])
            search.tell(infills=population)
