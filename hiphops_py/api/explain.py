"""`explain`: inject faults, and follow them."""

from collections.abc import Iterable, Iterator, Set
from dataclasses import dataclass, field
from typing import Any

from ..analysis import chosen_hazards
from ..diagnostics import Code, Diagnostic
from ..simulation import tracing
from ..simulation.layout import Layout
from ..simulation.tracing import Benches, Explanation, Step
from ..synthesis import synthesize
from ..writers.results_json import Lines, place_json
from . import ModelLike, model_with_trees
from .arguments import Names, bad_argument, names, several
from .jobs import JobResult, Row, Tables


@dataclass(frozen=True, kw_only=True)
class ExplainResult(JobResult):
    """What the `injected` events do to each of the `hazards`. `stops` says where they end short of one."""

    injected: list[str]
    hazards: dict[str, Explanation] = field(repr=False)
    stops: list[Step] = field(repr=False)

    @property
    def occurring(self) -> list[str]:
        """The names of the hazards that occur."""
        return [name for name, explanation in self.hazards.items() if explanation.occurs]

    def content(self) -> dict[str, Any]:
        return {"injected": self.injected, "hazards": list(map(_hazard_content, self.hazards.values()))}

    def _tables(self) -> Tables:
        return {
            "hazards": lambda: ({"hazard": name, "occurs": name in self.occurring} for name in self.hazards),
            "steps": self._steps,
        }

    def _steps(self) -> Iterator[Row]:
        for hazard, explanation in self.hazards.items():
            for kind, steps in (("path", explanation.path), ("stop", explanation.stops)):
                for step in steps:
                    yield {"hazard": hazard, "kind": kind, **_step_content(step), "from": ", ".join(step.causes)}


def explain(model: ModelLike, events: str | Iterable[Names], *, hazards: Names | None = None) -> ExplainResult:
    """The path from the events to each hazard, or where they are stopped. See `hiphops explain`.

    The events are faults or deviations, earliest first. Those in an inner list, as in `[["a", "b"], "c"]`, occur at once.
    """
    instants = _instants(events)
    model = model_with_trees(model, "explain")
    diagnostics = list(synthesize(model).diagnostics)
    benches = Benches(Layout(model))
    injection = [[(name, None) for name in instant] for instant in instants]
    chosen = chosen_hazards(model, names("hazards", hazards))
    explanations = {name: tracing.explain(benches, injection, name) for name in chosen}
    if explanations:
        stops = [stop for explanation in explanations.values() for stop in explanation.stops]
        impossible = [reason for explanation in explanations.values() for reason in explanation.impossible]
    else:
        trace = benches.get(None).inject(injection)
        stops, impossible = trace.stops(), trace.impossible
    if impossible:
        message = f"this order cannot happen: {'; '.join(dict.fromkeys(impossible))}"
        diagnostics.append(Diagnostic(Code.IMPOSSIBLE_INJECTION, message, None, "give the faults earliest first"))
    return ExplainResult(
        injected=[name for instant in instants for name in instant],
        hazards=explanations,
        stops=stops,
        diagnostics=tuple(diagnostics),
    )


def _instants(events: object) -> list[tuple[str, ...]]:
    """The names that occur together, for each instant in turn."""
    if isinstance(events, Set):
        raise bad_argument("events", "a set has no order", "give a list, or `[the_set]` if they occur at once")
    instants = [
        names("events", sorted(instant, key=str) if isinstance(instant, Set) else instant)
        for instant in several("events", events)
    ]
    if not (instants and all(instants)):
        raise bad_argument("events", "it is empty, or holds an empty list")
    return instants


def _hazard_content(explanation: Explanation) -> dict[str, Any]:
    content = {
        "name": explanation.hazard,
        "occurs": explanation.occurs,
        "path": Lines(map(_step_content, explanation.path)),
        "stops": Lines(map(_step_content, explanation.stops)),
    }
    if explanation.impossible:
        content["impossible"] = explanation.impossible
    return content


def _step_content(step: Step) -> dict[str, Any]:
    return {"name": step.name or None, "from": step.causes, "rule": step.rule or None, **place_json(step.span)}
