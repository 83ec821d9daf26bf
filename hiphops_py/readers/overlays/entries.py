"""Turns what is said of one block into changes to its component."""

from dataclasses import replace

from ...diagnostics import Code, Report, suggest
from ...model.expressions import NEVER, Logic, Reference, Wildcard, any_of
from ...model.names import Path, dotted
from ...model.system import NOTHING, PASS_ALL, Component, Rule, RuleKey, rule_for
from ..native.components import Fields
from ..native.types import Types

_PORTS = ("inputs", "outputs", "ports")
_NOT_FIELDS = ("type", "components", "effects", "covered_by", "stand_in", *_PORTS)


def combined(earlier: Fields, later: Fields) -> Fields:
    """Mappings merge one level deep, `safe` and `ignores` add up, and the rest replaces."""
    fields = earlier | later
    for key in earlier.keys() & later.keys():
        if isinstance(later[key], dict):
            fields[key] = earlier[key] | later[key]
        elif key in ("safe", "ignores"):
            fields[key] = earlier[key] + later[key]
    for name, covers in earlier.get("covered_by", {}).items():
        if name in later.get("covered_by", {}):
            again = {event.path for event, _ in later["covered_by"][name]}
            fields["covered_by"][name] = [c for c in covers if c[0].path not in again] + later["covered_by"][name]
    return fields


def annotated(component: Component, entry: Fields, path: Path, report: Report) -> Fields:
    """The changes, as `Component.merged` takes them."""
    changes = Types({}, report).overrides({key: value for key, value in entry.items() if key not in _NOT_FIELDS})
    for side in _PORTS:  # a type's rules are written for its ports, so those must be the block's
        if side in entry and set(entry[side]) != set(own := getattr(component, side)):
            message = f"the {side} of `{dotted(path)}` are {', '.join(own) or 'none'}, and not those listed"
            report.add(Code.UNKNOWN_PORT, message, entry.get("span"))
    if entry.get("stand_in"):
        changes |= {"components": NOTHING, "connections": ()}
        component = replace(component, components={}, connections=(), ignores=())
    changes["ignores"] = component.ignores + entry.get("ignores", ())
    changes["safe"] = component.safe + entry.get("safe", ())
    if entry.get("effects") or entry.get("deviations"):
        changes["deviations"] = rules = _with_effects(component.merged(changes), entry, report)
        for port in component.outputs + component.ports if component.is_leaf else ():
            if not any(where in (port, Wildcard.OUTPUTS) for _, where in rules):
                message = f"no rule has `{dotted((*path, port))}` on its left, so that output never deviates"
                report.add(Code.OUTPUT_WITHOUT_RULE, message, entry.get("span"), f"write `SAME-{port}: FALSE` if so")
    return changes


def _with_effects(component: Component, entry: Fields, report: Report) -> dict[RuleKey, Rule]:
    """Each mode joins the rules for its effects. A leaf that has no rules also keeps passing on what it receives."""
    passing: dict[RuleKey, Rule] = {(Wildcard.SAME, Wildcard.OUTPUTS): PASS_ALL} if component.is_leaf else {}
    rules = dict(component.deviations or passing)
    outputs = component.outputs + component.ports
    effects = [(mode, *effect) for mode, listed in entry.get("effects", {}).items() for effect in listed]
    for mode, (failure_class, where), span in effects:
        if mode not in component.failure_modes:
            report.add(
                Code.UNKNOWN_EVENT, f"there is no failure mode `{mode}`", span, suggest(mode, component.failure_modes)
            )
            continue
        for port in [where] if isinstance(where, str) else outputs:
            classes = [failure_class] if isinstance(failure_class, str) else [Wildcard.SAME, *(key[0] for key in rules)]
            for name, old in {name: rule_for(rules, name, port) for name in classes}.items():
                logic = old.logic if old else Logic(NEVER)
                tree = any_of(Reference((mode,)), logic.tree) if old else Reference((mode,))
                rules[name, port] = Rule(replace(logic, tree=tree), (old and old.span) or span)
    return rules
