"""Overrides that follow the rules of the merge, and that may still do more or less than their author meant."""

import re
from collections.abc import Hashable, Iterable, Iterator

from ..diagnostics import Code, Diagnostic, Span, some_of
from ..model.expressions import Reference, Wildcard, spell, subexpressions
from ..model.formulas import reached_terms
from ..model.names import Path, dotted
from ..model.system import Component, Law, Model, Rule, rule_for
from .merge import revisions
from .statements import Amendment, Entry, Item, Whole

_COPY_OF_A_GATE = re.compile(r"(.+) \(.+=(?:true|false)\)")


def _doubt(message: str, span: Span | None, help: str) -> Diagnostic:
    return Diagnostic(Code.DOUBTFUL_OVERRIDE, message, span, help)


def stale_figures(before: Model, after: Model) -> Iterator[Diagnostic]:
    """An importer has already used some parameters by their values, so a later file changes them only in part."""
    changed = {name for name, term in before.parameters.items() if after.parameters.get(name) != term}
    if not changed:
        return
    if spent := sorted(changed & before.spent_parameters):
        message = f"the event trees keep the paths that the old value of {some_of(spent)} chose"
        yield _doubt(message, None, "change it in the Open-PSA file")
    old_laws = dict(_laws(before))
    stale = [
        name
        for name, law in _laws(after)
        if law.rate is not None and law.formula is not None and law == old_laws.get(name)
        if not changed.isdisjoint(reached_terms(law.formula, after.parameters))
    ]
    if stale:
        message = f"a new parameter changes the probability of {some_of(stale)}, but the metrics keep the old rate"
        yield _doubt(message, None, "give the mode its new `rate`")


def _laws(model: Model) -> Iterator[tuple[str, Law]]:
    yield from ((name, cause.law) for name, cause in model.common_causes.items())
    for path, part in model.root.walk():
        yield from ((dotted((*path, name)), mode.law) for name, mode in part.failure_modes.items())


def stale_gates(before: Component, after: Component) -> Iterator[Diagnostic]:
    """An event tree that sets a house event reads copies of the gates above it, which no later file reaches."""
    pending = [(before, after)]
    for old, new in pending:
        for name in old.gates if new.gates is not old.gates else ():
            copy = _COPY_OF_A_GATE.fullmatch(name)
            if copy and new.gates[name] == old.gates[name] and new.gates.get(copy[1]) != old.gates.get(copy[1]):
                message = f"`{copy[1]}` gets new logic, but an event tree reads its copy `{name}`, which keeps the old"
                yield _doubt(message, new.gates[copy[1]].span, "give the copy its logic too")
        if new.components is not old.components:
            pending += [(part, new.components[name]) for name, part in old.components.items() if name in new.components]


def lost_figures(part: Component, base: Component, base_name: str, entry: Entry) -> Iterator[Diagnostic]:
    """An entry for a base type also replaces what the types built on it say for themselves, which is easy to miss."""
    for statement in entry.statements:
        own: object
        inherited: object
        if isinstance(statement, Whole) and statement.key == "rate":
            own, inherited, what = part.rate, base.rate, "rate"
        elif isinstance(statement, Item) and statement.key == "failure_modes":
            mode = str(statement.name)
            own, inherited, what = part.failure_modes.get(mode), base.failure_modes.get(mode), f"mode `{mode}`"
        else:
            continue
        if own not in (None, inherited, statement.value):
            message = f"`{part.type}` has its own {what}, and this entry for its base `{base_name}` replaces it"
            yield _doubt(message, statement.span, f"add an entry for `{part.type}`")


def contradictions(path: Path, earlier: Iterable[Entry], later: Iterable[Entry]) -> Iterator[Diagnostic]:
    """Where entries of one file give a part different values, and the later is no more specific than the earlier."""
    before = {slot: said for entry in earlier for slot, said in _values(entry)}
    for entry in later:
        for slot, (value, span) in _values(entry):
            if slot in before and before[slot][0] != value:
                place = before[slot][1]
                message = f"`{dotted(path)}` gets another value here than at {place.brief if place else 'first'}, and this one counts"
                yield _doubt(message, span, "delete one, or put the more specific entry last")


def _values(entry: Entry) -> Iterator[tuple[Hashable, tuple[object, Span | None]]]:
    for statement in entry.statements:
        if isinstance(statement, Whole) and statement.key != "description":
            yield statement.key, (statement.value, statement.span)
        elif isinstance(statement, Item):
            value = [own.deviation for own in statement.value] if statement.key == "effects" else statement.value
            yield (statement.key, statement.name), (value, statement.span)
        elif isinstance(statement, Amendment):
            inner = _values(Entry([own for own in statement.statements if own.key != "span"]))
            yield from (((statement.key, statement.name, slot), said) for slot, said in inner)
    for mechanism, coverage in entry.claims:
        yield (mechanism, coverage.event.path), ((coverage.dc_single, coverage.dc_latent), coverage.place)


def shadowed_rules(part: Component, path: Path) -> Iterator[Diagnostic]:
    """A general rule in a later file leaves the more specific ones of earlier files in force, with their old causes."""
    rules = part.deviations or {}
    files: dict[Hashable, int] = {}
    for revision in revisions(part):
        for statement in revision.entry.statements:
            if isinstance(statement, Item) and statement.key == "deviations":
                files.setdefault(statement.name, revision.file)
    for key, rule in rules.items():
        failure_class, where = key
        classes = [own for own, _ in rules] if failure_class is Wildcard.SAME else [failure_class]
        ports = [where] if isinstance(where, str) else part.outputs + part.ports
        for name, port in ((name, port) for name in classes for port in ports) if files.get(key) else ():
            winner = rule_for(rules, name, port)
            winning_key = next(own for own, other in rules.items() if other is winner)
            lost = _events_in(rule) - _events_in(winner)
            if lost and files.get(winning_key, 0) < files[key]:
                deviation = f"{spell(name)}-{spell(port)}"
                message = f"in `{dotted(path)}`, an earlier, more specific rule keeps `{min(lost)}` from causing `{deviation}`"
                yield _doubt(message, rule.span, "give that rule here too")


def _events_in(rule: Rule | None) -> set[str]:
    return (
        {dotted(own.path) for own in subexpressions(rule.logic.tree) if isinstance(own, Reference)} if rule else set()
    )
