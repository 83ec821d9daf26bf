"""A supplier's FMEDA, as what is said of one component."""

from contextlib import suppress

from ...diagnostics import Code, ModelError, Span
from ...model.names import quote
from ...model.quantities import parse_fraction, parse_rate
from ..documents import Node
from ..files import File, Inputs
from .annotations import sheet_document
from .goals import SHARE_SLACK

_OF_A_MODE = ("repair_time", "test_interval", "probability", "transient", "description", "safe_fraction", "source")


def supplied_component(inputs: Inputs, file: File) -> Node:
    """The modes and coverages of all its parts. If it has several, each mode's name starts with its part's.

    The ticks and the goals are the supplier's assumptions, so the model's own logic takes their place.
    """
    document = sheet_document(inputs, file, {}, "")
    parts = {name: part for name, part in _under(document, "components").items() if _under(part, "failure_modes")}
    if not parts:
        raise ModelError.of(Code.MISSING, "the sheet has no failure modes", file.span)
    modes: dict[str, Node] = {}
    covered_by: dict[str, dict[str, Node]] = {}
    for block, part in parts.items():
        prefix = f"{block} " if len(parts) > 1 else ""
        for name, mode in _under(part, "failure_modes").items():
            if prefix + name in modes:
                inputs.report.add(Code.DUPLICATE, f"two modes would be called `{prefix}{name}`", mode.span)
            modes[prefix + name] = _mode(mode, _under(part).get("rate"), inputs)
        _doubt(block, part, inputs)
        names = {quote(name): quote(prefix + name) for name in _under(part, "failure_modes")}
        for mechanism, claims in _under(part, "covered_by").items():
            covered_by.setdefault(mechanism, {}).update(
                {names[name]: _for_any_goal(own) for name, own in _under(claims).items()}
            )
    covers = {mechanism: _mapping(claims, document) for mechanism, claims in covered_by.items()}
    return _mapping({"failure_modes": _mapping(modes, document), "covered_by": _mapping(covers, document)}, document)


def _doubt(block: str, part: Node, inputs: Inputs) -> None:
    modes = _under(part, "failure_modes")
    if any(len(ticks.value) > 1 for mode in modes.values() if (ticks := _under(mode).get("ticks"))):
        message = "the sheet has several goals, and each of their coverages counts for every hazard"
        inputs.report.add(Code.ASSUMED, message, Span(part.span.source), "keep only the goal that applies")
    with suppress(ValueError, KeyError):
        if (total := sum(parse_fraction(_under(mode)["share"].value) for mode in modes.values())) < 1 - SHARE_SLACK:
            inputs.report.add(Code.AUDIT, f"the shares of `{block}` sum to {total * 100:.6g}%", part.span)


def _mode(mode: Node, whole: Node | None, inputs: Inputs) -> Node:
    """With a rate of its own in place of a share."""
    said = _under(mode)
    kept = {key: said[key] for key in ("rate", *_OF_A_MODE) if key in said}
    if share := said.get("share"):
        try:
            if whole is None:
                raise ValueError("a share needs the rate of its part")
            kept["rate"] = Node(f"{parse_fraction(share.value) * parse_rate(whole.value):.15g} /h", share.span)
        except ValueError as error:
            inputs.report.add(Code.BAD_VALUE, str(error), share.span)
    return _mapping(kept, mode)


def _for_any_goal(claims: Node) -> Node:
    """Of one mechanism's claims on a fault, the weakest then counts."""
    return Node(
        [_mapping({k: v for k, v in _under(own).items() if k != "hazards"}, own) for own in claims.value], claims.span
    )


def _under(node: Node, key: str = "") -> dict[str, Node]:
    values = {name: value for name, (_, value) in node.value.items()}
    return values if not key else _under(values[key]) if key in values else {}


def _mapping(values: dict[str, Node], place: Node) -> Node:
    return Node({name: (Node(name, value.span), value) for name, value in values.items()}, place.span)
