"""Changes one annotation at a time, to find the changes that alter a result and that no test notices."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ..diagnostics import LimitError, ModelError, Span
from ..disk import Disk
from ..model import names
from ..model.expressions import NEVER, AtLeast, Expression, Logic, Not, Ordered, PortGroup, Standby, all_of, unparse
from ..model.system import Component, Model
from ..readers import read_model
from .checks import Checker
from .runner import run_suite, stored_snapshot
from .snapshot import result_lines
from .suites import read_suite


class Mutant(NamedTuple):
    change: str
    span: Span | None
    make: Callable[[], Model]


class Fate(NamedTuple):
    """`outcome` is noticed, unnoticed, or harmless for a change that alters no result."""

    change: str
    file: str | None
    line: int | None
    outcome: str


def try_mutants(task: tuple[Path, int, int], disk: Disk) -> list[tuple[int, Fate]]:
    """Tries one of several shares of a test file's mutants, and gives each with its number."""
    path, share, shares = task
    suite = read_suite(path, disk)
    model, stored = read_model(suite.request, disk), stored_snapshot(suite, disk)
    original = list(result_lines(Checker(model).analysis))

    def outcome(mutant: Mutant) -> str:
        try:
            checker = Checker(mutant.make())
        except LimitError:
            raise
        except ModelError:
            return "noticed"
        if list(result_lines(checker.analysis)) == original:
            return "harmless"
        verdicts = run_suite(suite, checker, stored).verdicts
        return "unnoticed" if all(verdict.status == "passed" for verdict in verdicts) else "noticed"

    return [
        (
            number,
            Fate(m.change, m.span.source.name if m.span else None, m.span.line or None if m.span else None, outcome(m)),
        )
        for number, m in islice(enumerate(mutants(model)), share, None, shares)
    ]


def mutants(model: Model) -> Iterator[Mutant]:
    yield from _of_rules(model)
    for path, part in model.root.walk():
        within = f" in {names.dotted(path)}" if path else ""
        for index, link in enumerate(part.connections):
            source = link.source if isinstance(link.source, Logic) else names.dotted(link.source)
            kept = {"connections": part.connections[:index] + part.connections[index + 1 :]}
            yield Mutant(
                f"cut {source} -> {names.dotted(link.target)}{within}",
                link.span,
                partial(_with_part, model, path, kept),
            )
        for name, logic in part.gates.items():
            for change, tree in _variations(logic.tree):
                changed = {"gates": {**part.gates, name: replace(logic, tree=tree)}}
                yield Mutant(
                    f"{change} in {names.dotted((*path, name))}", logic.span, partial(_with_part, model, path, changed)
                )
        yield from _of_clocks(model, path, part)
    for name, hazard in model.hazards.items():
        for change, tree in _variations(hazard.cause.tree):
            make = partial(_with_entry, model, "hazards", name, cause=replace(hazard.cause, tree=tree))
            yield Mutant(f"{change} in the hazard {name}", hazard.span, make)
    for name, cause in model.common_causes.items():
        for change, tree in _variations(cause.when.tree) if cause.when else ():
            make = partial(_with_entry, model, "common_causes", name, when=Logic(tree))
            yield Mutant(f"{change} in what triggers {name}", cause.span, make)
        for key in ("causes", "members"):
            for gone in getattr(cause, key):
                rest = {key: tuple(other for other in getattr(cause, key) if other is not gone)}
                yield Mutant(
                    f"drop {names.dotted(gone.path)} from {name}",
                    gone.span,
                    partial(_with_entry, model, "common_causes", name, **rest),
                )
    yield from _of_mechanisms(model)


def _with_part(model: Model, path: names.Path, changes: dict[str, Any]) -> Model:
    return replace(model, root=model.root.changed({path: changes}))


def _with_entry(model: Model, section: str, name: str, **changes: Any) -> Model:
    entries = getattr(model, section)
    sections: dict[str, Any] = {section: {**entries, name: replace(entries[name], **changes)}}
    return replace(model, **sections)


def _of_rules(model: Model) -> Iterator[Mutant]:
    """A rule that a type gives to many components is one annotation, and changes in all of them."""
    users: defaultdict[tuple[Any, ...], list[tuple[names.Path, Component]]] = defaultdict(list)
    for path, part in model.root.walk():
        for key, rule in (part.deviations or {}).items():
            users[key, rule, rule.span].append((path, part))

    def make(key: Any, rule: Any, tree: Expression, paths: list[names.Path]) -> Model:
        mutant = replace(rule, logic=replace(rule.logic, tree=tree))

        def mutated(part: Component) -> Component:
            rules = part.deviations or {}
            is_affected = key in rules and (rules[key], rules[key].span) == (rule, rule.span)
            return part.with_fields(deviations={**rules, key: mutant}) if is_affected else part

        root = model.root.replaced({path: mutated(model.root.at(path)) for path in paths})
        return replace(model, root=root, types={name: mutated(part_type) for name, part_type in model.types.items()})

    for (key, rule, span), parts in users.items():
        paths = [path for path, _ in parts]
        where = names.dotted(paths[0])
        if len(paths) > 1:
            where += f" and {len(paths) - 1} more"
        left = "-".join(getattr(word, "value", word) for word in key)
        for change, tree in _variations(rule.logic.tree):
            yield Mutant(f"{change} in {left} of {where}", span, partial(make, key, rule, tree, paths))


def _of_clocks(model: Model, path: names.Path, part: Component) -> Iterator[Mutant]:
    if part.dormancy is not None:
        change, dormancy = _other_dormancy(part.dormancy)
        yield Mutant(
            f"{change} {names.dotted(path)}", part.span, partial(_with_part, model, path, {"dormancy": dormancy})
        )
    for name, mode in part.failure_modes.items():
        changed = []
        if mode.dormancy is not None:
            change, dormancy = _other_dormancy(mode.dormancy)
            changed.append((change, replace(mode, dormancy=dormancy)))
        if mode.after:
            changed.append(("drop `after` of", replace(mode, after=())))
        if mode.unless:
            changed.append(("drop `unless` of", replace(mode, unless=())))
        for change, mutant in changed:
            make = partial(_with_part, model, path, {"failure_modes": {**part.failure_modes, name: mutant}})
            yield Mutant(f"{change} {names.dotted((*path, name))}", mode.span, make)


def _other_dormancy(dormancy: float) -> tuple[str, float]:
    return ("make a cold spare of", 0.0) if dormancy else ("make a hot spare of", 1.0)


def _of_mechanisms(model: Model) -> Iterator[Mutant]:
    for name, mechanism in model.mechanisms.items():
        change_to = partial(_with_entry, model, "mechanisms", name)
        for change, tree in _variations(mechanism.fails_when.tree) if mechanism.fails_when else ():
            yield Mutant(f"{change} in what breaks {name}", mechanism.span, partial(change_to, fails_when=Logic(tree)))
        for index, entry in enumerate(mechanism.covers):
            for key in ("dc_single", "dc_latent"):
                if (now := getattr(entry, key)) < 1:
                    raised: dict[str, Any] = {key: 1 - (1 - now) / 10}
                    covers = (*mechanism.covers[:index], replace(entry, **raised), *mechanism.covers[index + 1 :])
                    change = f"raise {key} of {names.dotted(entry.event.path)} to {raised[key] * 100:g}%"
                    yield Mutant(change, entry.event.span, partial(change_to, covers=covers))


def _variations(tree: Expression, is_whole: bool = True) -> Iterator[tuple[str, Expression]]:
    if isinstance(tree, AtLeast):
        size = len(tree.operands)
        if size > 1 and tree.need in (1, size):
            yield (
                ("swap OR for AND" if tree.need == 1 else "swap AND for OR"),
                AtLeast(size + 1 - tree.need, tree.operands),
            )
        elif size > 1:
            yield f"need {tree.need + 1} for {tree.need}", AtLeast(tree.need + 1, tree.operands)
        for index, operand in enumerate(tree.operands):
            before, after = tree.operands[:index], tree.operands[index + 1 :]
            yield f"drop {unparse(operand)}", AtLeast(max(min(tree.need, size - 1), 1), before + after)
            for change, inner in _variations(operand, False):
                yield change, AtLeast(tree.need, (*before, inner, *after))
        return
    if is_whole:
        yield f"drop {unparse(tree)}", NEVER
    if isinstance(tree, Ordered):
        yield from _of_a_temporal_gate(tree)
    elif isinstance(tree, Standby):
        for index, unit in enumerate(tree.units if len(tree.units) > 1 else ()):
            units, operands = (
                tree.units[:index] + tree.units[index + 1 :],
                tree.operands[:index] + tree.operands[index + 1 :],
            )
            yield f"drop the unit {names.dotted(unit)}", replace(tree, units=units, operands=operands)
    elif isinstance(tree, Not):
        yield f"drop the NOT of {unparse(tree.operand)}", tree.operand
    elif isinstance(tree, PortGroup):
        other = "ANY" if tree.quantifier == "ALL" else "ALL"
        yield f"swap {tree.quantifier} for {other}", replace(tree, quantifier=other)


def _of_a_temporal_gate(gate: Ordered) -> Iterator[tuple[str, Expression]]:
    first, second = gate.operands
    yield f"swap {gate.gate} for AND", all_of(first, second)
    if gate.gate != "SAND":
        yield f"swap the inputs of {unparse(gate)}", replace(gate, operands=(second, first))
    for change, inner in _variations(first, False):
        yield change, replace(gate, operands=(inner, second))
    for change, inner in _variations(second, False):
        yield change, replace(gate, operands=(first, inner))
