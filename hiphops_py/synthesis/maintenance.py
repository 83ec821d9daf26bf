"""Gives the failure modes of maintained parts their visits, and works out what each schedule costs."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..diagnostics import Code, Diagnostic, Report, limits, some_of
from ..logic.graph import NOT, reachable
from ..model.laws import Clock, pace
from ..model.maintenance import accumulated_hazard, multiples_of, visits_before
from ..model.system import Law, Maintenance, Model, Visits
from .events import Event
from .instances import Instance

if TYPE_CHECKING:
    from .tree import Tree

_MOST_NAMED = 5


class Schedule(NamedTuple):
    """A part's visits in the mission. `cost` is that of visits and repairs; `downtime` is their hours.

    `failures` is the expected number. It and `mean_unavailability` are known only under minimal repair.
    """

    every: int
    interval: float
    visits: int
    improvement: float
    cost: float
    downtime: float
    failures: float | None
    mean_unavailability: float | None


class Upkeep(NamedTuple):
    """A maintained part. `schedules` and each mode's `laws` are by multiple, and `worst` is the one that is analysed."""

    instance: Instance
    schedules: dict[int, Schedule]
    laws: dict[Event, dict[int, Law]]  # of the modes on which the choice has an effect
    worst: int


def add_maintenance(model: Model, instances: Sequence[Instance], report: Report) -> list[Upkeep]:
    """Returns the maintained parts. Of several schedules, each mode gets the one under which it is likeliest.

    This follows the forming of beta-factor groups, so that no visit restores a group.
    """
    upkeep = []
    for instance in instances:
        if maintenance := instance.component.maintenance:
            if obstacle := _obstacle(instance, maintenance, model):
                report.add(Code.BAD_MAINTENANCE, f"`{instance.label}` {obstacle}", maintenance.span)
            else:
                report.extend(_doubts(instance, maintenance))
                upkeep.append(_maintained(instance, maintenance, model, report))
    if undecided := [part for part in upkeep if len(part.schedules) > 1]:
        named = [f"`{part.instance.label}` every {part.worst}" for part in undecided[:_MOST_NAMED]]
        if len(undecided) > _MOST_NAMED:
            named.append(f"and {len(undecided) - _MOST_NAMED:,} more")
        message = f"of several maintenance schedules, the worst is analysed: {', '.join(named)}"
        report.add(Code.WORST_SCHEDULE, message, None, "`hiphops optimize` compares them; give `every` one to choose")
    return upkeep


def _written_laws(instance: Instance) -> dict[Event, Law]:
    """Of its failure modes in their mission, with what is safe or went to a group: that needs repair too."""
    laws = {}
    for name, mode in instance.component.failure_modes.items():
        event = instance.events[name]
        laws[event] = instance.stress.scaled(mode.law) if mode.law.weibull else replace(mode.law, rate=event.given_rate)
    return laws


def _obstacle(instance: Instance, maintenance: Maintenance, model: Model) -> str:
    """Why the part's maintenance cannot be analysed, if so."""
    if model.base_interval is None:
        return "has `maintenance`, so the model needs a `base_interval`"
    if model.mission_time / model.base_interval / min(maintenance.every, default=1) > limits.VISITS:
        return f"would have more than the limit of {limits.VISITS:,} visits"
    if len(multiples_of(instance.component, model)) > limits.SCHEDULES:
        return f"has more than the limit of {limits.SCHEDULES:,} schedules: list fewer under `every`"
    laws = _written_laws(instance)
    if tested := [event.mode for event, law in laws.items() if law.weibull and law.test_interval]:
        return f"has `maintenance`, but each test already makes {some_of(tested)} as good as new: keep one of the two"
    uncounted = [
        event.mode for event, law in laws.items() if law.formula is not None or (law.rate is None and not law.weibull)
    ]
    if maintenance.minimal_repair and uncounted:
        return f"has `minimal_repair`, but without a rate or a Weibull law the failures of {some_of(uncounted)} cannot be counted"
    return ""


def _doubts(instance: Instance, maintenance: Maintenance) -> Iterator[Diagnostic]:
    label, laws = instance.label, _written_laws(instance)
    shapes = {event.name: law.weibull[0] for event, law in laws.items() if law.weibull}
    is_restored = maintenance.restores and any(law.weibull or law.rate for law in laws.values())
    if maintenance.improvement and (early := [name for name, shape in shapes.items() if shape < 1]):
        message = f"each visit brings back the early failures of {some_of(early)}, whose Weibull shape is under 1"
        yield Diagnostic(Code.IDLE_MAINTENANCE, message, maintenance.span)
    elif not (is_restored or (maintenance.improvement and any(shape > 1 for shape in shapes.values()))):
        reason = "none of its modes wears out" if maintenance.improvement else "its `improvement` is 0"
        help = "if a visit mends a failed part, say `restores: true`"
        yield Diagnostic(Code.IDLE_MAINTENANCE, f"visits do nothing for `{label}`: {reason}", maintenance.span, help)
    if any(part.maintenance is None for part in instance.component.components.values()):
        message = f"the maintenance of `{label}` is not passed down to its parts"
        yield Diagnostic(Code.IDLE_MAINTENANCE, message, maintenance.span, "give each part its own")
    if maintenance.minimal_repair:
        message = f"the minimal repair of `{label}` counts in its cost and downtime, but not in the fault trees"
        help = "there a hazard's probability is an upper bound, and its frequency counts only first failures"
        yield Diagnostic(Code.REPAIR_OUTSIDE_TREE, message, maintenance.span, help)


def _maintained(instance: Instance, maintenance: Maintenance, model: Model, report: Report) -> Upkeep:
    """The part's upkeep under each schedule. Each of its events is left with the law that is worst for it."""
    multiples, written, clock = multiples_of(instance.component, model), _written_laws(instance), Clock(model)
    risk_time = instance.component.risk_time
    schedules = {every: _schedule(every, maintenance, list(written.values()), model, risk_time) for every in multiples}
    laws = {
        event: {
            every: _visited(event.law, schedule, maintenance, pace(model, risk_time))
            for every, schedule in schedules.items()
        }
        for event in written
    }
    chances = {
        event: {every: clock.probability(law, risk_time) or 0.0 for every, law in by_multiple.items()}
        for event, by_multiple in laws.items()
    }
    worst = max(multiples, key=lambda every: (math.fsum(by_multiple[every] for by_multiple in chances.values()), every))
    for event, by_multiple in chances.items():
        every = max(multiples, key=lambda every: (by_multiple[every], every == worst))
        event.law = laws[event][every]
        if every != worst:
            message = f"`{event.name}` is analysed with a visit every {every}, which is worse for it than every {worst}"
            report.add(Code.WORST_SCHEDULE, message, maintenance.span)
    if not all(math.isfinite(schedule.cost + schedule.downtime) for schedule in schedules.values()):
        report.add(Code.BAD_MAINTENANCE, f"the upkeep of `{instance.label}` is too large to count", maintenance.span)
    return Upkeep(
        instance,
        schedules,
        {event: by_multiple for event, by_multiple in laws.items() if len(set(by_multiple.values())) > 1},
        worst,
    )


def _visited(law: Law, schedule: Schedule, maintenance: Maintenance, speed: float) -> Law:
    """The law under these visits, which keep the mission's clock. To a constant rate, one that restores is a test."""
    interval = schedule.interval * speed
    if not schedule.visits:
        return law
    if law.weibull and (maintenance.restores or (maintenance.improvement and law.weibull[0] != 1)):
        return replace(law, visits=Visits(interval, maintenance.improvement, maintenance.restores))
    if maintenance.restores and law.rate and law.formula is None:
        return replace(law, test_interval=min(interval, law.test_interval or interval))
    return law


def _schedule(every: int, maintenance: Maintenance, laws: list[Law], model: Model, risk_time: float | None) -> Schedule:
    assert model.base_interval
    interval, life = every * model.base_interval, risk_time or model.mission_time
    count = visits_before(model.mission_time, interval)
    cost, downtime = count * maintenance.cost, count * (maintenance.duration or 0.0)
    failures = unavailability = None
    if repair := maintenance.minimal_repair:
        visits = Visits(interval * pace(model, risk_time), maintenance.improvement) if count else None
        failures = math.fsum(
            accumulated_hazard(law.weibull, visits, life) if law.weibull else (law.rate or 0.0) * life for law in laws
        )
        cost, downtime = cost + failures * repair.cost, downtime + failures * repair.time
        unavailability = downtime / (model.mission_time + downtime)
    return Schedule(
        every=every,
        interval=interval,
        visits=count,
        improvement=maintenance.improvement,
        cost=cost,
        downtime=downtime,
        failures=failures,
        mean_unavailability=unavailability,
    )


def doubtful_choices(
    upkeep: Sequence[Upkeep], tree: "Tree", roots: Mapping[str, int], model: Model
) -> Iterator[Diagnostic]:
    """A part's worst schedule need not be the worst for a hazard that its failure can prevent."""
    part_of = {tree.event_nodes[e]: part.instance.label for part in upkeep for e in part.laws if e in tree.event_nodes}
    for name, root in roots.items() if part_of else ():
        if root in tree.dynamics:
            reason, nodes = "the order of events", list(part_of)
        else:
            negations = [node for node in reachable(tree.arguments, [root]) if tree.operators[node] == NOT]
            reason, nodes = "a NOT", reachable(tree.arguments, negations)
        if parts := sorted({part_of[node] for node in nodes if node in part_of}):
            message = f"hazard `{name}`: through {reason}, another schedule of {some_of(parts)} may make it likelier"
            help = "give `every` one multiple"
            yield Diagnostic(Code.DOUBTFUL_SCHEDULE, message, model.hazards[name].span, help, hazard=name)
