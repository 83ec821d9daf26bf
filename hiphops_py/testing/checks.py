"""Runs the assertions of a test. A failure says what was expected, what was found, and through which lines."""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from ..analysis import whole_analysis
from ..analysis.cut_sets import CutSets
from ..analysis.results import Analysis, HazardResult
from ..annotations.addresses import Addresses
from ..diagnostics import Code, Diagnostic, ModelError, Report, Span, some_of, suggest, with_acceptances
from ..logic.family import CheapestSets
from ..model.goals import require_trees
from ..model.names import Path, respelt
from ..model.quantities import FIT
from ..model.system import Model
from ..simulation.layout import Layout
from ..simulation.tracing import Bench, Benches, Instants, Written, describe_step, describe_stop, explain
from ..synthesis import synthesize
from ..writers.wording import arrows, braces
from .suites import FIGURES, OF_A_HAZARD, Test

_MOST_LINES = 30
_MOST_SETS = 5


class Checker:
    """Raises ModelError for a name that the model lacks: a misspelt test must never pass."""

    def __init__(self, model: Model) -> None:
        self.model, self.benches = model, Benches(Layout(model))
        self.analysis: Analysis = whole_analysis(model)
        self.doubts = Report()  # about tests that pass

    def failures(self, test: Test) -> list[str]:
        given, lines = test.given, []
        about_hazards = given.keys() & {"hazard", *OF_A_HAZARD}
        hazard = self._hazard(test) if about_hazards - {"meets_targets"} else None
        if about_hazards and not hazard:
            lines += self._all_goals(given["meets_targets"])
        for key in given:
            if hazard and key in OF_A_HAZARD:
                lines += _HazardCheck(self, hazard).check(key, given[key])
        if "inject" in given:
            require_trees(self.model, "an injection")
            lines += self._injection(given, hazard.name if hazard else None)
        warnings = [d for d in self.analysis.diagnostics if d.is_open_warning and d.code != Code.SLOW_ENGINE]
        if len(warnings) > given.get("max_warnings", len(warnings)):
            lines += [f"expected at most {given['max_warnings']} warnings, found {len(warnings)}"]
            lines += _indented(f"{found.code}: {found.message} ({found.span})" for found in warnings)
        return lines

    def _all_goals(self, expected: bool) -> list[str]:
        """The targets are met if every goal meets its own, and missed if any goal misses one."""
        goals = [hazard for hazard in self.analysis.worst_first if hazard.targets]
        if not goals:
            return [f"expected the targets to be {'met' if expected else 'missed'}, found no targets"]
        if not expected and goals[0].verdict == "missed":
            return []
        return [line for goal in goals for line in _HazardCheck(self, goal).check("meets_targets", expected)]

    def _hazard(self, test: Test) -> HazardResult:
        hazards = self.analysis.hazards
        if "hazard" not in test.given and len(hazards) != 1:
            raise ModelError.of(Code.MISSING, "the test needs `hazard`, since the model has not just one", test.span)
        name, span = test.given.get("hazard") or (next(iter(hazards)), None)
        name = name if name in hazards else respelt(name)
        if name not in hazards:
            raise ModelError.of(Code.UNKNOWN_HAZARD, f"the model has no hazard `{name}`", span, suggest(name, hazards))
        return hazards[name]

    def _injection(self, given: dict[str, Any], hazard: str | None) -> Iterator[str]:
        """A hazard is judged under its own coverage; a deviation under that of the test's hazard, or the only one."""
        alone = self._isolated(given)
        hazard = hazard or (next(iter(self.model.hazards)) if len(self.model.hazards) == 1 else None)
        for key in ("causes", "never_causes"):
            for name, span in given.get(key, ()):
                name = respelt(name) if name not in self.model.hazards and respelt(name) in self.model.hazards else name
                is_hazard = name in self.model.hazards and not alone
                bench = alone or self.benches.get(name if is_hazard else hazard)
                effect = bench.circuit.hazard(name) if is_hazard else bench.find(name, span)
                if effect.kind == "event":
                    raise ModelError.of(Code.BAD_VALUE, f"`{name}` is a cause, not a hazard or a deviation", span)
                trace, injected = bench.inject(given["inject"]), _described(given["inject"], bench.is_timed)
                if trace.impossible and not alone:  # or a `never_causes` would pass for the wrong reason
                    yield f"{injected} cannot happen in this order"
                    yield from _indented(trace.impossible)
                    return
                if key == "causes" and not trace.holds(effect):
                    yield f"expected {injected} to cause {name}, but it does not"
                    yield from _indented(map(describe_stop, trace.stops()))
                elif key == "never_causes" and trace.holds(effect):
                    yield f"expected {injected} never to cause {name}, but it does"
                    yield from _indented(map(describe_step, trace.path_to(effect)))
                elif key == "never_causes" and not alone:
                    claim = f"that {injected} never causes {name}"
                    names = [bench.event_name(text) or text for names in given["inject"] for text, _ in names]
                    if failures := self.unproved(names, claim) if is_hazard else []:
                        yield from failures
                    else:
                        self.doubt(names if bench.reaches_a_hidden_sink(trace) else self.unfollowed(names), claim, span)

    def unfollowed(self, names: Iterable[str]) -> list[str]:
        """Those of these faults whose effects the model cannot follow to the end."""
        return sorted({event.name for event in self.analysis.trees.unfollowed}.intersection(names))

    def doubt(self, causes: list[str], claim: str, span: Span | None) -> None:
        """Warns of a claim that passes, though these causes lead out of sight."""
        if causes:
            message = f"{some_of(causes)} reaches a path that is not followed, so it is not proved {claim}"
            found = Diagnostic(Code.UNFOLLOWED_CLAIM, message, span, "say `hidden_sink: false` if the path ends there")
            weighed = with_acceptances([found], self.model.accept)
            self.doubts.extend(own for own in weighed if own.code == found.code)

    def unproved(self, faults: Iterable[str], claim: str) -> list[str]:
        """A failure if one of these faults lies in a block of a board that no hazard reads, and so would pass any claim."""
        unknown = self.unfollowed(faults) if self.analysis.trees.design.is_of_a_board else []
        return [f"cannot tell {claim}, since no hazard reads the block of {braces(unknown)}"] if unknown else []

    def _isolated(self, given: dict[str, Any]) -> Bench | None:
        if "component" in given:
            name, span = given["component"]
            addresses = Addresses(self.model.root, self.model.name)
            if len(paths := addresses.find(name)) != 1:
                raise ModelError.of(
                    Code.UNKNOWN_COMPONENT, f"`{name}` is not one component", span, addresses.nearest(name)
                )
            return self.benches.get(None, paths[0])
        if "type" not in given:
            return None
        name, span = given["type"]
        types = ChainMap({}, self.model.types, {part.type: part for _, part in reversed(list(self.model.root.walk()))})  # type: ignore[arg-type]
        if name not in types:
            raise ModelError.of(Code.UNKNOWN_TYPE, f"there is no type `{name}`", span, suggest(name, types))
        path: Path = (f"{name} alone",)
        root = self.model.root
        model = replace(self.model, root=root.with_fields(components={**root.components, path[0]: types[name]}))
        synthesize(model)
        return Bench(Layout(model), None, path)

    def why(self, events: Iterable[str], hazard: str, in_order: bool = False) -> list[str]:
        """The path from these events to the hazard, or where they are stopped. Unless `in_order`, in the worst order."""
        with suppress(ModelError):
            order = events if in_order else self.benches.get(hazard).in_worst_order(events, hazard)
            found = explain(self.benches, [[(name, None)] for name in order], hazard)
            steps = [*map(describe_step, found.path), *map(describe_stop, found.stops)]
            return _indented(found.impossible or steps)
        return ["  one of its events is no longer in the model"]


def _described(instants: Instants, in_order: bool) -> str:
    if in_order:
        return arrows(" + ".join(name for name, _ in names) for names in instants) or "nothing"
    return braces(name for names in instants for name, _ in names)


def _indented(lines: Iterable[str]) -> list[str]:
    every = [f"  {line}" for line in lines]
    if len(every) > _MOST_LINES:
        return [*every[:_MOST_LINES], f"  ... and {len(every) - _MOST_LINES:,} more"]
    return every


class _HazardCheck:
    def __init__(self, checker: Checker, hazard: HazardResult) -> None:
        self.checker, self.hazard = checker, hazard

    @property
    def cut_sets(self) -> CutSets:
        require_trees(self.checker.model, "a test of cut sets")
        assert self.hazard.cut_sets
        return self.hazard.cut_sets

    @cached_property
    def _index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.cut_sets.names)}

    def _names(self, written: Sequence[Written]) -> list[str]:
        return sorted(self._in_order(written))

    def _in_order(self, written: Sequence[Written]) -> list[str]:
        bench = self.checker.benches.get(self.hazard.name)
        for text, span in written:
            if not bench.event_name(text):
                bench.find(text, span)
                raise ModelError.of(Code.UNKNOWN_EVENT, f"`{text}` is a deviation, and cut sets hold events", span)
        return list(dict.fromkeys(bench.event_name(text) or "" for text, _ in written))

    def _shown(self, message: str, events: Iterable[str]) -> list[str]:
        return [f"{self.hazard.name}: {message}", *self.checker.why(events, self.hazard.name)]

    def _cheapest(self, costs: list[float]) -> Iterator[list[str]]:
        return ([self.cut_sets.names[e] for e in events] for events in self.cut_sets.family.cheapest_first(costs))

    def _nearest(self, names: list[str]) -> list[str]:
        """The cut set with the fewest other events."""
        return sorted(next(self._cheapest([float(name not in names) for name in self.cut_sets.names]), [""]))

    def _is_cut_set(self, names: list[str]) -> bool:
        """Where order matters, one set may hold another, so the search favours every one of these events."""
        costs = [-1.0 if name in names else 1.0 for name in self.cut_sets.names]
        return sorted(next(self._cheapest(costs), [""])) == names

    def _is_sequence(self, names: list[str]) -> bool:
        if not self._is_cut_set(sorted(names)):
            return False
        sequencing = self.cut_sets.sequencing
        orders = sequencing.orders_of([self._index[name] for name in names]) if sequencing else None
        return orders is None or any(
            all(list(chain) == sorted(chain, key=names.index) for chain in chains) for chains in orders.alternatives()
        )

    def _sequence(self, names: list[str], wanted: bool) -> list[str]:
        if self._is_sequence(names) == wanted:
            return []
        message = f"expected {arrows(names)} {'to be' if wanted else 'not to be'} a minimal cut sequence"
        return [f"{self.hazard.name}: {message}", *self.checker.why(names, self.hazard.name, in_order=True)]

    def check(self, key: str, expected: Any) -> list[str]:
        if key in FIGURES:
            return self._figure(key, expected)
        if key == "meets_targets":
            is_wrong = self.hazard.verdict != ("met" if expected else "missed")
            found = f"expected its targets to be {'met' if expected else 'missed'}, found {self.hazard.verdict or 'no targets'}"
            return self._with_contributors(found) if is_wrong else []
        if key in ("min_faults", "min_order"):
            counted = {event.name for event in self.hazard.workings.events if event.is_fault or key == "min_order"}
            least = next(self._cheapest([float(name in counted) for name in self.cut_sets.names]), None)
            if least is None or len(counted.intersection(least)) >= expected:
                return []
            return self._shown(f"expected {key} {expected}, found the cut set {braces(least)}", least)
        if key == "cut_sets":
            return self._all_sets(list(map(self._names, expected)))
        if key.endswith("_sequence"):
            return self._sequence(self._in_order(expected), key == "has_sequence")
        names = self._names(expected)
        if key.endswith("_event"):
            lines = [line for name in names for line in self._event(name, key == "has_event")]
            if lines or key == "has_event":
                return lines
            claim = f"that {self.hazard.name} lacks {braces(names)}"
            if not (lines := self.checker.unproved(names, claim)):
                self.checker.doubt(self.checker.unfollowed(names), claim, expected[0][1] if expected else None)
            return lines
        if self._is_cut_set(names) == (key == "has_cut_set"):
            return []
        if key == "has_cut_set" and set(fewer := self._nearest(names)) < set(names):
            return self._shown(
                f"expected {braces(names)} to be a minimal cut set, but {braces(fewer)} is enough", fewer
            )
        return self._shown(
            f"expected {braces(names)} {'to be' if key == 'has_cut_set' else 'not to be'} a minimal cut set", names
        )

    def _figure(self, key: str, expected: Any) -> list[str]:
        hazard, metrics = self.hazard, self.hazard.metrics
        pmhf = getattr(metrics.pmhf_fit, hazard.workings.model.pmhf_method) if metrics else None
        values = {
            "mean_unavailability": hazard.unavailability and hazard.unavailability.mean,
            "cut_set_count": hazard.cut_sets.count if hazard.cut_sets else None,
            "pmhf": None if pmhf is None else float(f"{pmhf * FIT:.13g}"),
        }
        value = values[key] if key in values else getattr(metrics if key in ("spfm", "lfm") else hazard, key, None)
        if value is not None and expected.holds(value):
            return []
        shown = (
            "unknown"
            if value is None
            else {"spfm": f"{value:.4%}", "lfm": f"{value:.4%}", "pmhf": f"{value / FIT:.6g} FIT"}.get(
                key, f"{value:.6g}"
            )
        )
        return self._with_contributors(f"expected {key} {expected.text}, found {shown}", latent=key == "lfm")

    def _with_contributors(self, message: str, latent: bool = False) -> list[str]:
        rates = [
            (row.latent if latent else row.unprotected, row.event) for row in self.hazard.workings.rows if row.event
        ]
        kind = "latent" if latent else "single-point or residual"
        largest = sorted((pair for pair in rates if pair[0]), key=lambda pair: -pair[0])[:_MOST_SETS]
        return [
            f"{self.hazard.name}: {message}",
            *_indented(f"{e.name}: {rate / FIT:.4g} FIT {kind} ({e.span})" for rate, e in largest),
        ]

    def _event(self, name: str, wanted: bool) -> list[str]:
        if (self._index.get(name) in self.cut_sets.family.support()) == wanted:
            return []
        if wanted:
            return self._shown(f"expected {name} in a cut set, found it in none", [name])
        smallest = CheapestSets(self.cut_sets.family, [1.0] * len(self._index)).holding(self._index[name])
        names = [self.cut_sets.names[event] for event in smallest]
        return self._shown(f"expected {name} in no cut set, found {braces(names)}", names)

    def _all_sets(self, expected: list[list[str]]) -> list[str]:
        lost = [names for names in expected if not self._is_cut_set(names)]
        others = (names for names in self._cheapest([1.0] * len(self._index)) if sorted(names) not in expected)
        lines = [
            line for names in lost[:_MOST_SETS] for line in self._shown(f"expected the cut set {braces(names)}", names)
        ]
        for names in islice(others, _MOST_SETS):
            lines += self._shown(f"found the unexpected cut set {braces(names)}", names)
        return lines
