"""What a fault tree says of each event and gate, in the user's own descriptions where there are any."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...synthesis import FaultTrees
from ...synthesis.coverage import uncovered_name
from ...synthesis.events import Event
from ...synthesis.instances import EMITTED, Instance
from ...synthesis.lookup import Gate
from ...synthesis.propagate import Named, Origin, PortDeviation, Stage

_LONGEST_NAME = 60  # a longer description is a text about the thing, and no name for it
_MOST_NAMED = 3
_STEPS = {
    "covered": "occurs and is not caught",
    "occurs": "occurs alone or by a common cause",
    "uncaught": "occurs, caught or not",
    "triggered": "is triggered",
}


def _called(description: str, name: str) -> str:
    description = " ".join(description.split()).removesuffix(".")
    return description if 0 < len(description) <= _LONGEST_NAME else name


class Sentences:
    """With `alike`, a sentence leaves out the component's own name, so that it is the same for like channels."""

    def __init__(self, trees: FaultTrees, hazards: Iterable[str]) -> None:
        self._model = trees.design.model
        self._parts = {instance.label: instance for instance in trees.design.instances}
        self._missed_by: defaultdict[str, set[str]] = defaultdict(set)
        for covers in {id(trees.tops[name].covers): trees.tops[name].covers for name in hazards}.values():
            for cover in covers.values():
                for claim in cover.single:
                    self._missed_by[uncovered_name(claim, len(cover.single) > 1)].add(claim.mechanism)

    def of(self, origin: Origin, logic: str, alike: bool = False) -> str:
        """The sentence for `origin`. `logic` is its gate in words, for those of which nothing else is known."""
        if isinstance(origin, Event):
            return self._event(origin, alike)
        if isinstance(origin, Stage):
            event = origin.event
            return f"Fault “{event.mode or event.name}”{self._of_part(event, alike)} {_STEPS[origin.step]}"
        if isinstance(origin, PortDeviation):
            return self._deviation(origin, alike)
        if isinstance(origin, Gate):
            where = f" in {self.component(origin.instance, alike)}" if origin.instance.parent else ""
            return f"“{origin.name}”{where}: {logic}"
        return self._named(origin)

    def component(self, instance: Instance, alike: bool = False) -> str:
        if not instance.parent:
            return "the system"
        part = instance.component
        description = part.description
        if part.placed and description == part.placed.value:  # a bare `100` names nothing
            description = f"{part.type} {description}"
        return _called(description, "the component" if alike else instance.name)

    def loop(self, members: Sequence[PortDeviation], alike: bool = False) -> str:
        """The sentence for a loop whose deviations all cause each other."""
        classes = sorted({member.failure_class for member in members})
        parts = sorted({member.instance for member in members}, key=lambda instance: instance.label)
        names = [self.component(part, alike) for part in parts[:_MOST_NAMED]]
        through = ", ".join(names) if len(parts) <= _MOST_NAMED else f"{len(parts)} components"
        return f"{' and '.join(classes)} all round the loop through {through}"

    def part_of(self, origin: Origin) -> Instance | None:
        if isinstance(origin, PortDeviation | Gate):
            return origin.instance
        event = origin.event if isinstance(origin, Stage) else origin
        return self._parts.get(event.part) if isinstance(event, Event) else None

    def _of_part(self, event: Event, alike: bool) -> str:
        part = self._parts.get(event.part) if event.part else None
        return f" of {self.component(part, alike)}" if part else ""

    def _event(self, event: Event, alike: bool) -> str:
        if event.kind == "uncovered":
            mechanisms = self._missed_by[event.name]
            mechanism = f"“{min(mechanisms)}”" if len(mechanisms) == 1 else "its safety mechanism"
            return f"The fault is one that {mechanism} misses"
        if event.description:
            return " ".join(event.description.split())
        name = event.mode or event.name
        if event.kind == "external":
            return f"“{name}” comes from outside"
        if event.kind == "condition":
            return f"Condition “{name}”{self._of_part(event, alike)} holds"
        if event.kind == "common_cause":
            return f"Common cause “{name}” occurs"
        return f"Fault “{name}”{self._of_part(event, alike)}"

    def _deviation(self, deviation: PortDeviation, alike: bool) -> str:
        instance, side, port, failure_class = deviation
        component = instance.component
        kind, ports = ("output", component.outputs) if side == EMITTED else ("input", component.inputs)
        if port in component.ports:
            place = f"port {port}, {'leaving' if side == EMITTED else 'entering'}"
        else:
            place = f"the {kind} of" if ports == (port,) else f"{kind} {port} of"
        return f"{failure_class} at {place} {self.component(instance, alike)}"

    def _named(self, named: Named) -> str:
        if named.kind == "hazard":
            # A description may state a hazard or the goal against it, and this fits both.
            return f"Top event of “{' '.join(self._model.hazards[named.name].description.split()) or named.name}”"
        if named.kind == "mechanism":
            description = self._model.mechanisms[named.name].description
            return f"Safety mechanism “{_called(description, named.name)}” has failed"
        return "A failure goes round the loop"
