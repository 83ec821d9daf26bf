"""The paths that no line shows: Goto and From, data stores, and the control of a subsystem."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from ...diagnostics import Code
from .diagram import Port
from .parts import Doubts, Part, Wire
from .references import is_chart

_CONTROLS = [Port(kind) for kind in ("enable", "trigger", "ifaction", "reset")]
_NOT_FOLLOWED = ("FunctionCaller", "StateReader", "StateWriter", "ParameterWriter")
_ITERATORS = ("ForIterator", "WhileIterator")


def route(root: Part, doubts: Doubts) -> None:
    by_kind: defaultdict[str, list[Part]] = defaultdict(list)
    for part in root.walk():
        if part.block.get("Commented") != "through":
            by_kind["chart" if is_chart(part.block) else part.block.kind].append(part)
    for part in (part for kind in _NOT_FOLLOWED for part in by_kind[kind]):
        message = "these call a function, or reach another block's state, and that path is not followed"
        doubts.add(message, part, help="name the other block's deviations in a rule", code=Code.ASSUMED)
    _join_tags(by_kind, doubts)
    _join_stores(root, by_kind, doubts)
    for part in root.walk():
        _spread_control(part)


def _tunnel(
    source: Part, output: str, target: Part, input: str, key: Hashable, name: str, opaque: bool = False
) -> None:
    """Joins two parts anywhere in the model, through a port `name` on each subsystem in between."""
    up, down = source.ancestors(), target.ancestors()
    while len(up) > 1 and len(down) > 1 and up[-2] is down[-2]:
        up.pop()
        down.pop()
    end: tuple[str, ...] = (target.name, input)
    for system in down[:-1]:
        is_new = (key, "in") not in system.names
        port = system.extra_port((key, "in"), name, "inputs")
        system.join(end, Wire((port,), opaque=opaque))
        if not is_new:
            return
        end = (system.name, port)
    down[-1].join(end, Wire(_lift(source, output, up[:-1], key, name), opaque=opaque))


def _lift(source: Part, output: str, systems: list[Part], key: Hashable, name: str) -> tuple[str, str]:
    end = (source.name, output)
    for system in systems:
        is_new = (key, "out") not in system.names
        port = system.extra_port((key, "out"), name, "outputs")
        if is_new:
            system.join((port,), Wire(end))
        end = (system.name, port)
    return end


def _model_of(part: Part) -> Part:
    return next(system for system in part.ancestors() if system.block.kind == "ModelReference")


def _nearest(part: Part, name: str, holders: dict[tuple[Part | None, str], Part]) -> Part | None:
    return next((holders[system, name] for system in part.ancestors() if (system, name) in holders), None)


def _join_tags(by_kind: dict[str, list[Part]], doubts: Doubts) -> None:
    def tag_of(part: Part) -> str:
        return part.block.get("GotoTag", "A")

    scopes = {(part.parent, tag_of(part)): part for part in by_kind["GotoTagVisibility"]}
    gotos: defaultdict[tuple[Hashable, str], list[Part]] = defaultdict(list)
    for goto in by_kind["Goto"]:
        tag, visibility = tag_of(goto), goto.block.get("TagVisibility", "local")
        goto.join((goto.extra_port("tag", "tag", "outputs"),), Wire((goto.port(Port("in")),)))
        gotos[goto.parent, tag].append(goto)
        if visibility == "scoped" and (scope := _nearest(goto, tag, scopes)):
            gotos[scope, tag].append(goto)
        elif visibility != "local":  # a scoped tag whose scope is lost might reach anywhere
            gotos[("global", _model_of(goto)), tag].append(goto)
    for receiver in by_kind["From"]:
        tag, port = tag_of(receiver), receiver.extra_port("tag", "tag", "inputs")
        receiver.join((receiver.port(Port("out")),), Wire((port,)))
        places = (receiver.parent, _nearest(receiver, tag, scopes), ("global", _model_of(receiver)))
        senders = next((gotos[place, tag] for place in places if (place, tag) in gotos), [])
        for goto in senders:
            _tunnel(goto, goto.names["tag"], receiver, port, goto, f"goto:{tag}")
        if not senders:
            doubts.add("these From blocks have no Goto, so nothing reaches them", receiver)


def _join_stores(root: Part, by_kind: dict[str, list[Part]], doubts: Doubts) -> None:
    """Every write reaches every read through the memory block, which can have failures of its own."""

    def name_of(part: Part) -> str:
        return part.block.get("DataStoreName", "A")

    memories: dict[tuple[Part | None, str], Part] = {(p.parent, name_of(p)): p for p in by_kind["DataStoreMemory"]}

    def connect(user: Part, name: str, writes: bool) -> None:
        memory = _nearest(user, name, memories) or memories.setdefault((root, name), _workspace_store(root, user, name))
        into, out_of = memory.extra_port("in", "write", "inputs"), memory.extra_port("out", "read", "outputs")
        if writes:
            port = user.extra_port((memory, "out"), f"write:{name}", "outputs")
            _tunnel(user, port, memory, into, user, f"write:{name}")
        else:
            port = user.extra_port((memory, "in"), f"read:{name}", "inputs")
            _tunnel(memory, out_of, user, port, memory, f"read:{name}")

    for user in by_kind["DataStoreWrite"] + by_kind["DataStoreRead"]:
        connect(user, name_of(user), user.block.kind == "DataStoreWrite")
    names = {name for _, name in memories}
    for chart in by_kind["chart"]:
        for name in sorted((chart.block.system or chart.block).diagram.chart_words & names):
            if _nearest(chart, name, memories):
                connect(chart, name, True)
                connect(chart, name, False)
                doubts.add(
                    "a chart may use these data stores, so every chart in reach reads and writes them", chart, name
                )


def _workspace_store(root: Part, user: Part, name: str) -> Part:
    block = replace(user.block, kind="DataStoreMemory", name=f"store:{name}", parameters={}, port_names={})
    return root.children.setdefault(block.name, Part(block, root, user.span))


def _spread_control(part: Part) -> None:
    """Whatever decides whether a subsystem runs, or how often, affects all its outputs."""
    if part.is_leaf:
        return
    controls: list[tuple[str, ...]] = [(part.names[port],) for port in _CONTROLS if port in part.names]
    for child in part.children.values():
        if child.block.kind in _ITERATORS:
            controls.append((child.name, child.extra_port("runs", "runs", "outputs")))
    for control in controls:
        for output in part.on("outputs"):
            part.join((output,), Wire(control, opaque=True))
        _reach_sinks(part, control, (part, control))


def _reach_sinks(system: Part, control: tuple[str, ...], key: Hashable) -> None:
    """A block with no outputs, such as an actuator's driver, acts on the world only while its subsystem runs."""
    for child in system.children.values():
        if _is_sink(child):
            for port in child.on("inputs"):
                system.join((child.name, port), Wire(control, opaque=True))
        elif any(map(_is_sink, child.walk())):
            port = child.extra_port(key, "runs", "inputs")
            system.join((child.name, port), Wire(control, opaque=True))
            _reach_sinks(child, (port,), key)


def _is_sink(part: Part) -> bool:
    return part.is_leaf and set(part.sides.values()) == {"inputs"} and part.block.kind != "Terminator"
