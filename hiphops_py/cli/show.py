"""`hiphops show`."""

from collections.abc import Iterator
from typing import Any

import click

from ..analysis import chosen_hazards
from ..annotations.addresses import Addresses
from ..annotations.provenance import Stated
from ..diagnostics import Code, ModelError
from ..model.names import Path, written
from ..model.system import Component, Model
from ..synthesis import synthesize
from ..writers.parts import Line, ShownPart, shown_parts, value_text
from ..writers.results_json import place_json
from .layout import columns, heading
from .options import one_model
from .running import Outcome, printable, reporting

_WIDEST_VALUE = 60  # a longer one would push every place off the screen


@click.command("show")
@reporting
@one_model
@click.argument("pattern", required=False)
def command(model: Model, hazards: tuple[str, ...], pattern: str | None) -> Outcome:
    """Parts as the analysis sees them, with where each thing was stated and what it overrode.

    PATTERN is a path or a wildcard, as in an annotation file. A subsystem brings its parts.
    """
    trees = synthesize(model)
    design = synthesize(model.with_only(chosen_hazards(model, hazards))).design if hazards else trees.design
    parts = [part for part in shown_parts(design, _paths(model, pattern)) if part.lines or pattern]

    def content() -> dict[str, Any]:
        return {"parts": [_part_json(part) for part in parts]}

    def text() -> Iterator[str]:
        ports_by_name = {instance.label: _ports(instance.component) for instance in design.instances}
        for number, part in enumerate(parts):
            about = [fact for fact in (part.type, part.span and part.span.brief) if fact]
            title = heading(part.name or model.name) + printable(f"  ({', '.join(about)})" if about else "")
            yield f"\n{title}" if number else title
            if pattern and (ports := ports_by_name.get(part.name)):
                yield f"  {printable(ports)}"
            yield from columns((row for line in part.lines for row in _rows(line)), "<<<")
            if not part.lines:
                yield "  nothing is said of it"

    return Outcome(content, text, trees.diagnostics)


def _paths(model: Model, pattern: str | None) -> list[Path]:
    if pattern is None:
        return [path for path, _ in model.root.walk()]
    addresses = Addresses(model.root, model.name)
    if not (tops := addresses.find(pattern)):
        raise ModelError.of(Code.UNKNOWN_COMPONENT, f"no part matches `{pattern}`", None, addresses.nearest(pattern))
    return list(dict.fromkeys(path for top in tops for path, _ in model.root.at(top).walk(top)))


def _ports(part: Component) -> str:
    """Its ports, as a hazard or a rule must spell them."""
    kinds = {"inputs": part.inputs, "outputs": part.outputs, "two-way ports": part.ports}
    return "; ".join(
        f"{kind}: {', '.join(written([name]) for name in names)}" for kind, names in kinds.items() if names
    )


def _part_json(part: ShownPart) -> dict[str, Any]:
    def stated(statement: Stated) -> dict[str, Any]:
        return {"value": statement.value, **place_json(statement.span)}

    lines = [
        {"kind": line.kind, "name": line.name or None, "rate_fit": line.rate_fit, **stated(line.stated)}
        | {"overrode": list(map(stated, line.overrode))}
        for line in part.lines
    ]
    return {"name": part.name or None, "type": part.type or None, **place_json(part.span), "statements": lines}


def _rows(line: Line) -> Iterator[tuple[str, str, str]]:
    value = value_text(line.stated.value, line.kind)
    if line.rate_fit is not None and f"{line.rate_fit:.10g} FIT" not in value:
        value = f"{line.rate_fit:.6g} FIT ({value})"
    rows = [(f"{line.kind} {line.name}".strip(), value, line.stated.span)]
    rows += [("  overrode", value_text(earlier.value, line.kind), earlier.span) for earlier in line.overrode]
    for label, text, span in rows:
        first, *rest = click.wrap_text(text, _WIDEST_VALUE).split("\n")
        yield label, first, span.brief if span else ""
        yield from (("", f"  {more}", "") for more in rest)
