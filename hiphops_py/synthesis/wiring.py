"""Resolves connections into what feeds each port."""

from ..diagnostics import Code, Span, suggest
from ..model.expressions import Logic
from ..model.names import Path
from ..model.system import Connection
from .instances import EMITTED, RECEIVED, End, Instance
from .lookup import Lookup


def wire(system: Instance, lookup: Lookup) -> None:
    """Fills in `feeds` of the system's children and `delivered` of the system, each in a fixed order."""
    nets: dict[Path, list[Path]] = {}
    crowded = []

    def feed(target: Path, source: End | Connection) -> None:
        sources = (system.children[target[0]].feeds if len(target) > 1 else system.delivered).setdefault(target[-1], [])
        sources.append(source)
        if len(sources) == 2:
            crowded.append(sources)

    for link in system.component.connections:
        source = link.source
        sound = _check_end(system, link.target, link, lookup, is_source=False)
        if isinstance(source, Logic):
            if sound:
                feed(link.target, link)
        elif _check_end(system, source, link, lookup, is_source=True) and sound:
            if link.two_way:
                _join(nets, source, link.target)
            else:
                feed(link.target, _sender(system, source))
    for target, net in nets.items():
        for other in net:
            if other != target:
                feed(target, _sender(system, other))
    for sources in crowded:
        sources[:] = sorted(
            dict.fromkeys(sources), key=lambda s: str(s) if isinstance(s, End) else f"{s.source}{s.failure_class}"
        )


def _sender(system: Instance, path: Path) -> End:
    return End(system.children[path[0]], EMITTED, path[1]) if len(path) > 1 else End(system, RECEIVED, path[0])


def _join(nets: dict[Path, list[Path]], a: Path, b: Path) -> None:
    small, large = sorted((nets.setdefault(a, [a]), nets.setdefault(b, [b])), key=len)
    if small is not large:
        large += small
        nets.update(dict.fromkeys(small, large))


def _check_end(system: Instance, path: Path, link: Connection, lookup: Lookup, *, is_source: bool) -> bool:
    """Whether an end of a connection names a port of the right kind. If not, that is reported."""
    owner = system.children.get(path[0]) if len(path) > 1 else system
    port = path[-1]
    if owner is None:
        message = f"{system.title} has no component `{path[0]}`"
        lookup.report.add(Code.UNKNOWN_COMPONENT, message, _locate(link, path, 0), suggest(path[0], system.children))
        return False
    if link.two_way:
        kind, sound = "two-way port", port in owner.component.ports
    elif is_source == (owner is not system):  # seen from inside, a system's own input is a source
        kind, sound = "output", owner.emits(port)
    else:
        kind, sound = "input", owner.receives(port)
    if not sound:
        lookup.report_port(owner, (port,), _locate(link, path, -1), kind)
    return sound


def _locate(link: Connection, path: Path, part: int) -> Span | None:
    """The place of one name of an end, if the end stands on the connection's first line."""
    span = link.span
    if not span or not span.column or span.line > len(span.source.lines):
        return span
    line, end = span.source.lines[span.line - 1], ".".join(path)
    start = line.find(end, span.column - 1)
    if start < 0:
        return span
    return span._replace(column=1 + start + (len(end) - len(path[-1]) if part else 0), length=len(path[part]))
