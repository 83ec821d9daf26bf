"""Merges types into the components that use them."""

from collections.abc import Iterator, Mapping

from ...diagnostics import Code, Report, suggest
from ...logic.graph import strong_components
from ...model.system import BLANK, Component, Located
from .components import Fields


class Types:
    """Each type is built once, after those it uses, so a deep hierarchy of types stays as small as its text."""

    def __init__(self, written: Mapping[str, Fields], report: Report, known: Mapping[str, Component] = {}) -> None:
        self._report = report
        self.built = dict(known) | dict.fromkeys(written, BLANK)
        names = list(written)
        index = {name: position for position, name in enumerate(names)}
        uses = [[index[used] for used in _types_in(written[name]) if used in index] for name in names]
        for group in strong_components(uses.__getitem__, range(len(names))):
            name = names[group[0]]
            if len(group) > 1 or group[0] in uses[group[0]]:
                cycle = " -> ".join(names[member] for member in [*group, group[0]])
                report.add(Code.RECURSION, f"the type `{name}` holds itself: {cycle}", written[name].get("span"))
            else:
                self.built[name] = self.component(written[name])

    def find(self, reference: Located) -> Component:
        [name] = reference.path
        if name not in self.built:
            self._report.add(Code.UNKNOWN_TYPE, f"there is no type `{name}`", reference.span, suggest(name, self.built))
        return self.built.get(name, BLANK)

    def component(self, fields: Fields) -> Component:
        return (self.find(fields["type"]) if "type" in fields else BLANK).merged(self.overrides(fields))

    def overrides(self, fields: Fields) -> Fields:
        """The fields as `Component.merged` takes them, without what their type brings."""
        fields = dict(fields)
        if "type" in fields:
            fields["type"] = fields["type"].path[0]
        if "components" in fields:
            fields["components"] = {name: self.component(child) for name, child in fields["components"].items()}
        if "alternatives" in fields:
            fields["alternatives"] = {name: self._alternative(other) for name, other in fields["alternatives"].items()}
        return fields

    def _alternative(self, fields: Fields) -> Fields:
        """An alternative with a type is that type with its overrides, in place of the component."""
        if "type" not in fields:
            return self.overrides(fields)
        whole = vars(self.component({key: value for key, value in fields.items() if key != "replace"}))
        return {key: value for key, value in whole.items() if key not in ("span", "alternatives")} | {"replace": True}


def _types_in(fields: Fields) -> Iterator[str]:
    if "type" in fields:
        yield fields["type"].path[0]
    for key in ("components", "alternatives"):
        for inner in fields.get(key, {}).values():
            yield from _types_in(inner)
