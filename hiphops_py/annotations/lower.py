"""After the last file: effects become rules, stand-ins lose their contents, and alternatives are built."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..diagnostics import Code, Report, suggest
from ..model.expressions import Logic, Reference, Wildcard, any_of
from ..model.names import Path, dotted
from ..model.system import BLANK, NOTHING, PASS_ALL, Component, Rule, RuleKey, check_size, rule_for
from .blocks import unstated_fields
from .coverage import Ranked, claims_of
from .definitions import Definitions
from .designators import with_designators
from .doubts import shadowed_rules
from .merge import revisions
from .overlay import Catalogue, lay_over
from .statements import PORT_KEYS, Entry

_NOT_OF_AN_ALTERNATIVE = ("span", "position", "alternatives", "implementation", "excluded")


class _OnDemand(Mapping[str, Component]):
    """Types that are built when they are asked for, since few ever are."""

    def __init__(self, names: Collection[str], build: Callable[[str], Component]) -> None:
        self._names, self._build = names, build

    def __getitem__(self, name: str) -> Component:
        return self._build(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def overlaid_types(types: Mapping[str, Component], catalogues: Sequence[Catalogue]) -> Mapping[str, Component]:
    """The model's types, each with what the overlays say of it, of its bases and of the types within it."""
    return _OnDemand(types, partial(_overlaid_type, types, catalogues))


def _overlaid_type(types: Mapping[str, Component], catalogues: Sequence[Catalogue], name: str) -> Component:
    root = BLANK.with_fields(components={name: types[name].with_fields(type=name)})
    check_size(root)
    for catalogue in catalogues:
        root = lay_over(root, Entry(), catalogue, Report())
    return root.components[name]


def lowered_types(types: Mapping[str, Component]) -> Mapping[str, Component]:
    return _OnDemand(types, partial(_lowered_type, types))


def _lowered_type(types: Mapping[str, Component], name: str) -> Component:
    return Lowering(types, Report()).lowered(types[name])


class Lowering:
    """`claims` gathers the `covered_by` of all that it lowers. Alternatives are built on `types`."""

    def __init__(self, types: Mapping[str, Component], report: Report) -> None:
        self._types, self._report = types, report
        self._rules: dict[tuple[object, ...], tuple[Component, dict[RuleKey, Rule]]] = {}
        self.claims: list[Ranked] = []
        self._has_designators = False

    def lowered(self, top: Component, within: Path = ()) -> Component:
        changed: dict[Path, Component] = {}
        pending: list[tuple[Path, Component]] = [((), top)]
        for path, part in pending:
            lowered = self._part(part, within + path) if part.history or part.unstated else part
            if entries := {name: own for name, own in part.alternatives.items() if isinstance(own, Entry)}:
                built = {name: self._alternative(part, entry, within + path) for name, entry in entries.items()}
                lowered = lowered.with_fields(alternatives={**part.alternatives, **built})
            if lowered is not part:
                changed[path] = lowered
            pending += [((*path, name), child) for name, child in lowered.components.items()]
        return with_designators(top.replaced(changed), self._report) if self._has_designators else top.replaced(changed)

    def _part(self, part: Component, path: Path) -> Component:
        """The part itself, without what is in it."""
        self.claims += claims_of(part, path)
        self._has_designators |= part.designators is not None
        if part.stand_in:
            part = self._without_contents(part, path)
        if part.deviations and len(part.deviations) > 1:
            self._report.extend(shadowed_rules(part, path))
        if any(part.effects.values()):
            part = part.with_fields(deviations=self._rules_with_effects(part), written_rules=part.deviations)
        if part.deviations and part.is_leaf:
            self._check_outputs(part, path)
        return part

    def _without_contents(self, part: Component, path: Path) -> Component:
        """A stand-in as a leaf. Paths that leave or enter its contents unseen are now its own, unless it says otherwise."""
        history = list(revisions(part))
        contents = [inner for within, inner in part.walk() if within]
        can_fail = part.failure_modes and (part.deviations or any(part.effects.values()))
        if not can_fail and any(inner.failure_modes or inner.rate for inner in contents):
            message = f"`{dotted(path)}` stands in for parts that can fail, but has no failure mode with an effect"
            span = next((own.entry.span for own in history if own.entry.says("stand_in")), part.span)
            self._report.add(Code.EMPTY_STAND_IN, message, span, "give it `failure_modes` and their `effects`")
        hidden = {
            key: True
            for key in ("hidden_source", "hidden_sink")
            if any(getattr(inner, key) for inner in contents) and not any(own.entry.says(key) for own in history)
        }
        imported = history[-1].before.ignores  # what its contents left unused
        ignores = tuple(own for own in part.ignores if own not in imported)
        return part.with_fields(components=NOTHING, connections=(), ignores=ignores, stand_in=False, **hidden)

    def _rules_with_effects(self, part: Component) -> dict[RuleKey, Rule]:
        """Instances of one type share their rules, as they would had the type spelt them out."""
        for mode in part.effects.keys() - part.failure_modes.keys():
            for _, span in part.effects[mode][:1]:
                message = f"there is no failure mode `{mode}`"
                self._report.add(Code.UNKNOWN_EVENT, message, span, suggest(mode, part.failure_modes))
        likeness = id(part.effects), id(part.deviations), part.outputs, part.ports, part.is_leaf, *part.failure_modes
        if likeness not in self._rules:
            self._rules[likeness] = part, _with_effects(part)  # the part is kept, so that no `id` is used again
        return self._rules[likeness][1]

    def _check_outputs(self, part: Component, path: Path) -> None:
        """Who annotates an imported block may not know all its outputs."""
        ruled = {where for _, where in part.deviations or ()}
        if Wildcard.OUTPUTS in ruled or ruled.issuperset(part.outputs + part.ports):
            return
        entries = [own.entry for own in revisions(part) if own.file and own.entry.says("effects", "deviations")]
        for port in part.outputs + part.ports if entries else ():
            if port not in ruled:
                message = f"no rule has `{dotted((*path, port))}` on its left, so that output never deviates"
                help = f"write `SAME-{port}: FALSE` if so"
                self._report.add(Code.OUTPUT_WITHOUT_RULE, message, entries[0].span, help)

    def _alternative(self, part: Component, entry: Entry, path: Path) -> dict[str, Any]:
        """The fields in which an alternative differs from its part. One with a type or `replace` keeps only the ports."""
        is_fresh = entry.is_true("replace") or entry.type is not None
        current = part.with_fields(alternatives=NOTHING)
        entry = replace(entry, statements=[own for own in entry.statements if own.key != "replace"])
        other = Definitions(self._types, self._report).component(entry, BLANK if is_fresh else current)
        ports = {side: getattr(part, side) for side in PORT_KEYS if side not in vars(other)}
        other = other.with_fields(**ports, alternatives=NOTHING)
        if part.on_board:
            other = other.with_fields(on_board=True)
            other = other.with_fields(**unstated_fields(other))
        other = Lowering(self._types, self._report).lowered(other, path)
        fields = {key: value for key, value in vars(other).items() if key not in _NOT_OF_AN_ALTERNATIVE}
        if is_fresh:
            return fields | {"replace": True}
        current = Lowering(self._types, Report()).lowered(current, path)
        return {key: value for key, value in fields.items() if key == "history" or value != getattr(current, key)}


def _with_effects(part: Component) -> dict[RuleKey, Rule]:
    """Each mode joins the rules for its effects. A leaf that has no rules also keeps passing on what it receives."""
    passing: dict[RuleKey, Rule] = {(Wildcard.SAME, Wildcard.OUTPUTS): PASS_ALL} if part.is_leaf else {}
    rules = dict(part.deviations or passing)
    effects = [
        (mode, effect) for mode, listed in part.effects.items() if mode in part.failure_modes for effect in listed
    ]
    for mode, ((failure_class, where), span) in effects:
        for port in [where] if isinstance(where, str) else part.outputs + part.ports:
            classes = [failure_class] if isinstance(failure_class, str) else [Wildcard.SAME, *(key[0] for key in rules)]
            for name, old in {name: rule_for(rules, name, port) for name in classes}.items():
                if old:
                    logic = replace(old.logic, tree=any_of(Reference((mode,)), old.logic.tree))
                    rules[name, port] = Rule(logic, old.span or span)
                else:
                    rules[name, port] = Rule(Logic(Reference((mode,))), span)
    return rules
