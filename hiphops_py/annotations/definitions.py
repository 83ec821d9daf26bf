"""Builds the components that a model of our own language defines, each on its type."""

from collections.abc import Iterable, Iterator, Mapping

from ..diagnostics import Code, Report, suggest
from ..logic.graph import strong_components
from ..model.expressions import Logic, Reference, subexpressions
from ..model.system import BLANK, Component, Connection, Located, Rule, check_size
from .addresses import Addresses, is_pattern
from .merge import revised
from .overlay import Catalogue, lay_over
from .statements import PORT_KEYS, WIRING_KEYS, Amendment, Annotations, Entry, Item, Statement, Whole


def mark_wildcards(model: Annotations) -> None:
    """A model's part may have a `*` or a `?` in its name. It is known by its type or ports, or by being referred to."""
    candidates = [
        (name, child)
        for entry in model.entries
        if entry.components
        for name, child in entry.components.items()
        if is_pattern(name) and not (child.type or child.says(*PORT_KEYS, *WIRING_KEYS))
    ]
    entries = [model.settings, *model.mechanisms.values(), *model.entries] if candidates else []
    referred_to = {name for entry in entries for name in _names_in(entry.statements)}
    for name, child in candidates:
        child.may_be_wildcard = name not in referred_to


def _names_in(statements: Iterable[Statement]) -> Iterator[str]:
    """The steps of every path in the statements' expressions."""
    for statement in statements:
        if isinstance(statement, Amendment):
            yield from _names_in(statement.statements)
        elif isinstance(statement, Whole | Item):
            for value in statement.value if statement.key == "connections" else [statement.value]:
                logic = (
                    value.logic if isinstance(value, Rule) else value.source if isinstance(value, Connection) else value
                )
                for leaf in subexpressions(logic.tree) if isinstance(logic, Logic) else ():
                    if isinstance(leaf, Reference):
                        yield from leaf.path


def built_types(written: Mapping[str, Entry], report: Report) -> dict[str, Component]:
    """Each type is built once, after those it uses, so a deep hierarchy of types stays as small as its text."""
    types = dict.fromkeys(written, BLANK)
    definitions, names = Definitions(types, report), list(written)
    index = {name: position for position, name in enumerate(names)}
    uses = [[index[used] for used in _types_in(written[name]) if used in index] for name in names]
    for group in strong_components(uses.__getitem__, range(len(names))):
        name = names[group[0]]
        if len(group) > 1 or group[0] in uses[group[0]]:
            cycle = " -> ".join(names[member] for member in [*group, group[0]])
            report.add(Code.RECURSION, f"the type `{name}` holds itself: {cycle}", written[name].span)
        else:
            types[name] = definitions.component(written[name])
    return types


class Definitions:
    """Makes components of entries, on the given types."""

    def __init__(self, types: Mapping[str, Component], report: Report) -> None:
        self.types, self._report = types, report

    def find(self, reference: Located) -> Component:
        [name] = reference.path
        if name not in self.types:
            self._report.add(Code.UNKNOWN_TYPE, f"there is no type `{name}`", reference.span, suggest(name, self.types))
        return self.types.get(name, BLANK)

    def component(self, entry: Entry, inherited: Component = BLANK) -> Component:
        """The entry merged into its type. With no type it builds on `inherited`, such as the part of its parent's type."""
        base = self.find(entry.type) if entry.type else inherited
        identity = {"type": entry.type.path[0]} if entry.type else {}
        part = revised(base, entry, 0, span=entry.span or base.span, **identity)
        return self._with_children(part, entry) if entry.components else part

    def _with_children(self, system: Component, entry: Entry) -> Component:
        children, wildcards = dict(system.components), {}
        for name, child in entry.components.items():
            if child.may_be_wildcard and name not in children:
                wildcards[name] = child
            else:
                inherited = children.get(name)
                if inherited is None or child.says(*PORT_KEYS, *WIRING_KEYS):  # ports of its own make it a new part
                    inherited = BLANK
                children[name] = self.component(child, inherited)
        system = system.with_fields(components=children)
        return self._with_wildcards(system, entry, wildcards) if wildcards else system

    def _with_wildcards(self, system: Component, entry: Entry, wildcards: dict[str, Entry]) -> Component:
        """A wildcard counts after a part's type and before the part's own entry. One that matches nothing is a name."""
        check_size(system)
        addresses = Addresses(system)
        paths = {address: addresses.find(address) for address in wildcards}
        named = {address: self.component(wildcards.pop(address)) for address, found in paths.items() if not found}
        system = lay_over(system, Entry(components=wildcards), Catalogue(), self._report)
        restated = {}
        for path in {path for found in paths.values() for path in found}:
            own: Entry | None = entry
            for name in path:
                own = own and own.components.get(name)
            if own:
                restated[path] = revised(system.at(path), own, 0)
        system = system.replaced(restated)
        return system.with_fields(components={**system.components, **named})


def _types_in(entry: Entry) -> Iterator[str]:
    return (inner.type.path[0] for inner in entry.walk() if inner.type)
