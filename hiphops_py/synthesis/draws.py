"""Which uncertain figures are one and the same, and so share one draw when they are sampled."""

from collections import defaultdict
from collections.abc import Hashable

from ..logic.graph import strong_components
from ..model.names import Path
from ..model.system import Component, Model
from .events import Event
from .instances import Instance


def share_draws(model: Model, instances: list[Instance]) -> None:
    """Ties the modes whose figures have one source, and each beta-factor group to its members, whose rates it is part of."""
    by_source: defaultdict[Hashable, list[Event]] = defaultdict(list)
    groups = {instances[0].events[name] for name, cause in model.common_causes.items() if cause.beta is not None}
    for instance in instances:
        for name, event in instance.events.items():
            for group in groups.intersection(event.causes) if event.causes else ():
                by_source[group] += [group, event]
            is_uncertain = event.law.error_factor or event.law.formula is not None
            if is_uncertain and event.kind == "failure_mode" and (source := _source(model, instance, name)):
                by_source[source].append(event)
    events = list(dict.fromkeys(event for tied in by_source.values() for event in tied))
    index = {event: position for position, event in enumerate(events)}
    neighbours: list[list[int]] = [[] for _ in events]
    for first, *others in by_source.values():
        for other in others:
            neighbours[index[first]].append(index[other])
            neighbours[index[other]].append(index[first])
    for members in strong_components(neighbours.__getitem__, range(len(events))):
        leader = min((events[member] for member in members), key=lambda event: (event not in groups, event.name))
        for member in members:
            events[member].draw = leader.name


def _source(model: Model, instance: Instance, mode: str) -> Hashable | None:
    """What gave a mode its figure, unless the part itself did: the first type that states it, and the part in there."""
    figure, source = _figure(instance.component, (), mode), None
    owner: Instance | None = instance
    inside: Path = ()
    while owner and not source:
        name = owner.component.type
        while name in model.types and _figure(model.types[name], inside, mode) == figure:
            source, name = (name, inside), model.type_bases.get(name, "")
        inside = (owner.name, *inside)
        owner = owner.parent
    return source


def _figure(component: Component, inside: Path, mode: str) -> object:
    """The figure that is uncertain: for a share, that is the rate of its part."""
    for name in inside:
        if name not in component.components:
            return None
        component = component.components[name]
    law = component.failure_modes[mode].law if mode in component.failure_modes else None
    if law is None:
        return None
    return component.rate if law.share is not None else (law.rate, law.probability, law.weibull, law.formula)
