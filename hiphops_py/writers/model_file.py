"""Writes a model in our own language, so that reading it back gives the same results."""

import json
import re
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..annotations.merge import revisions
from ..model.expressions import Logic, Standby, Wildcard, spell, unparse
from ..model.formulas import Apply, Term
from ..model.names import written
from ..model.quantities import FIT, parse_rate
from ..model.system import (
    NOTHING,
    Component,
    Connection,
    Coverage,
    Effect,
    Law,
    Located,
    Maintenance,
    Mechanism,
    Model,
    Protection,
    Rule,
    RuleKey,
)
from ..readers.assume import UNKNOWN_INPUT
from ..readers.native.carried import carried
from ..readers.native.document import FORMAT
from .files import Writer, text_writer

_DEEPEST_INLINE = 20  # deeper subsystems are written as types, to stay within the limit on nesting
DOCUMENT_SUFFIXES = (".yaml", ".yml", ".json")
_HEAD = (
    "name",
    "description",
    "classes",
    "unannotated",
    "pmhf_method",
    "objectives",
    "document",
    "mission_time",
    "mission_profile",
    "base_interval",
)
_TAIL = ("parameters", "common_causes", "mechanisms", "hazards", "accept")


def model_writer(model: Model, path: Path) -> Writer:
    return document_writer(model_document(model), path)


def document_writer(document: dict[str, Any], path: Path) -> Writer:
    if path.suffix.lower() == ".json":
        return text_writer([json.dumps(document, indent=2, ensure_ascii=False), "\n"])
    return text_writer([to_yaml(document)])


def to_yaml(document: Any) -> str:
    import yaml

    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(document, Dumper=dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=116)


def model_document(model: Model) -> dict[str, Any]:
    """A setting is written only if it was stated or is not the default, since the file may be laid over another."""
    writer = _Components(model.type_bases)
    root = writer.fields(_stated(model.root), 0)
    for name, (component, depth) in writer.pending():
        writer.types[name] = writer.fields({"components": component}, depth)
    stated = {statement.key for revision in revisions(model) for statement in revision.entry.statements}
    stated |= _changed(model).keys() | ({"pmhf_method"} if model.pmhf_chosen else set())
    head, tail = ({key: plain(getattr(model, key)) for key in keys if key in stated} for keys in (_HEAD, _TAIL))
    types = {"types": writer.types} if writer.types else {}
    return {"format": FORMAT, **head, **types, **root, **tail, **carried(model.diagnostics, model.hazards)}


def _stated(part: Component) -> dict[str, Any]:
    if part.hidden_source and list(part.failure_modes) == [UNKNOWN_INPUT]:  # it comes back unless the part is annotated
        part = part.with_fields(failure_modes=NOTHING, deviations=None)
    if part.on_board:  # effects that nobody stated come back too, and `[]` is a statement
        effects = {mode: own for mode, own in part.effects.items() if mode not in part.unstated}
        rules = part.written_rules if any(part.effects.values()) else part.deviations
        return _changed(part) | {"deviations": rules, "effects": effects or None}
    return _changed(part) | _unlowered({"effects": part.effects, "written_rules": part.written_rules})


def _unlowered(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Effects stay effects, so that a later file can override them, and its rules still join them."""
    if not any(fields.get("effects", {}).values()):
        return {}
    return {"deviations": fields.get("written_rules"), "effects": fields["effects"]}


def _changed(record: Any) -> dict[str, Any]:
    """The fields of a dataclass that differ from their defaults."""
    values = ((field, getattr(record, field.name)) for field in fields(record) if field.compare)
    return {field.name: value for field, value in values if value is not field.default and value != field.default}


def _alternative(overrides: Mapping[str, Any]) -> dict[str, Any]:
    left_out = ("type", "position", "span", "effects", "written_rules", "mechanisms", "history", "unstated")
    return {key: value for key, value in overrides.items() if key not in left_out} | _unlowered(overrides)


class _Components:
    def __init__(self, bases: Mapping[str, str]) -> None:
        self._bases = bases
        self.types: dict[str, Any] = {}
        self._deep: list[tuple[str, tuple[Mapping[str, Component], int]]] = []

    def pending(self) -> list[tuple[str, tuple[Mapping[str, Component], int]]]:
        return self._deep  # grows while it is read

    def fields(self, given: Mapping[str, Any], depth: int) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for key, value in given.items():
            if key == "components" and depth >= _DEEPEST_INLINE:
                result["type"] = f"nested subsystem {len(self._deep) + 1}"
                self._deep.append((result["type"], (value, 0)))
            elif key == "components":
                result[key] = {name: self.fields(_stated(part), depth + 1) for name, part in value.items()}
            elif key == "alternatives":
                result[key] = {name: self.fields(_alternative(other), depth + 1) for name, other in value.items()}
            elif key == "gates":
                for name, logic in value.items():
                    result.setdefault("standby" if isinstance(logic.tree, Standby) else key, {})[name] = plain(logic)
            elif key == "safe_reasons":
                result["safe"] = {mode: value.get(mode) for mode in (own.path[0] for own in given["safe"])}
            elif key == "type":  # its name stays, so that annotations by type still find the component
                self._name_type(result.setdefault("type", value))
            elif value is not None:
                result.setdefault(key, plain(value, key))
        return result

    def _name_type(self, name: str | None) -> None:
        while name is not None and name not in self.types:
            base = self._bases.get(name)
            self.types[name], name = {} if base is None else {"type": base}, base


def rate_text(rate: float) -> str | float:
    """In FIT where that reads back as the same rate."""
    text = f"{rate / FIT:.15g} FIT"
    return text if parse_rate(text) == rate else rate


def rule_key(key: RuleKey) -> str:
    return f"{spell(key[0])}-{spell(key[1])}"


def plain(value: Any, key: str = "") -> Any:
    """A value of the model as the lists, mappings and scalars that stand for it under `key`."""
    match value:
        case float() if key in ("rate", "pmhf"):
            return rate_text(value)
        case float() if key in ("temperature", "reference_temperature"):
            return f"{plain(value)!r} C"
        case float():
            return int(value) if value.is_integer() and abs(value) < 1e15 else value
        case int() if key in ("severity", "exposure", "controllability"):
            return f"{key[0].upper()}{value}"
        case str() if key in (
            "inputs",
            "outputs",
            "ports",
            "classes",
            "members",
            "safe",
            "hazards",
            "formula",
            "class",
        ):
            starts_with_quote = value.startswith(('"', "\u201c", "\u201e"))
            reads_as_number = key == "formula" and re.match(r"[+-]?\.?\d", value)
            return written([value]) if starts_with_quote or reads_as_number else value
        case str():
            return str(value)  # a code is a kind of string that YAML would tag
        case int() | None:
            return value
        case Logic(Standby(units, _, fails_when)):
            return {"units": list(map(written, units))} | ({"fails_when": unparse(fails_when)} if fails_when else {})
        case Logic():
            return str(value)
        case Rule():
            return str(value.logic)
        case Effect():
            return rule_key(value.deviation).removesuffix("-outputs")
        case Located():
            return plain(value.path[0], key) if key in ("safe", "hazards") else written(value.path)
        case Connection():
            return _connection(value)
        case Apply():
            return _formula(value)
        case Mapping():
            return {rule_key(name) if key == "deviations" else name: plain(item, key) for name, item in value.items()}
        case tuple() if key == "ignores":
            return [rule_key(entry) for entry in value]
        case tuple() if key == "weibull":
            return {"shape": plain(value[0]), "scale": plain(value[1])}
        case tuple():
            return [plain(item, key) for item in value]
    return _record(value)


def _formula(term: Term) -> Any:
    return (
        {term.function: [_formula(part) for part in term.arguments]}
        if isinstance(term, Apply)
        else plain(term, "formula")
    )


def _connection(link: Connection) -> Any:
    if not isinstance(link.source, Logic):
        return f"{written(link.source)} {'<->' if link.two_way else '->'} {written(link.target)}"
    extras = {"class": link.failure_class, "ignores": [rule_key((name, Wildcard.INPUTS)) for name, _ in link.ignores]}
    return {"to": written(link.target), "logic": str(link.source)} | {
        key: value for key, value in extras.items() if value
    }


def _record(record: Any) -> dict[str, Any]:
    given = _changed(record)
    if isinstance(law := given.pop("law", None), Law):
        given = _changed(law) | given
    if isinstance(record, Coverage):
        del given["event"]
        given = {"dc_single": record.dc_single, "dc_latent": record.dc_latent} | given  # or a later default would count
    if isinstance(record, Mechanism):
        covers: dict[str, list[Any]] = {}
        for entry in given.pop("covers", ()):
            covers.setdefault(written(entry.event.path), []).append(_record(entry))
        listed = {event: entries[0] if len(entries) == 1 else entries for event, entries in covers.items()}
        return {key: plain(value, key) for key, value in given.items()} | {"covers": listed}
    if isinstance(record, Maintenance):  # in full, or an alternative would take its part's for a default
        given |= {"improvement": record.improvement, "cost": record.cost, "restores": record.restores}
    if isinstance(record, Protection):
        given["overhead"] = record.overhead
    return {key: plain(value, key) for key, value in given.items()}
