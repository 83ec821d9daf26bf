"""Calls: of Simulink Functions, and of AUTOSAR's diagnostic and memory services."""

import re
from collections import defaultdict

from ...model.names import on_one_line
from .diagram import Block, Port
from .parts import Doubts, Part, Wire
from .tunnels import lose_track, send, tunnel

_CALLED = re.compile(r"(?:(\w+)\.)?(\w+)\s*(?:\(|$)")
# Function inhibition is decided by diagnostic events.
_SERVICES = {"autosarlibdem": "dem", "autosarlibfim": "dem", "autosarlibnvm": "nvm"}


def join_functions(root: Part, by_kind: dict[str, list[Part]], doubts: Doubts) -> None:
    functions: defaultdict[str, list[Part]] = defaultdict(list)
    own_functions: defaultdict[Part, set[str]] = defaultdict(set)
    calls: list[tuple[Part, Part]] = []
    for part in root.walk():
        trigger = _trigger_of(part)
        name = trigger.get("FunctionName", trigger.name) if trigger else ""
        if name:
            functions[name].append(part)
        if part.chart:
            own_functions[part.chart].add(name)
            _join_to_chart(part, part.chart)
            if name:
                calls.append((part.chart, part))
    for caller in by_kind["FunctionCaller"]:
        match = _CALLED.search(caller.block.get("FunctionPrototype", "f").rpartition("=")[2])
        called = _in_scope(caller, functions.get(match[2], []), match[1] or "") if match else []
        calls += [(caller, function) for function in called]
        if not called:
            lose_track(caller, doubts, source=True, sink=True)
    for chart in by_kind["chart"] if functions else ():
        words = chart.block.mentions.words
        for name in sorted((words & functions.keys()) - own_functions[chart]):
            # Which scope stands before the name is not known, so any that the chart names may.
            scoped = [own for own in functions[name] if _scopes_of(own) & words]
            calls += [(chart, function) for function in _in_scope(chart, functions[name], "") + scoped]
    for caller, function in dict.fromkeys(calls):
        _call(caller, function)
        doubts.add(
            "all that a caller passes to these functions may reach all their results, for every caller", function
        )
    for function in {part for parts in functions.values() for part in parts} - {part for _, part in calls}:
        for result in _arguments(function, "ArgOut"):  # it is called from outside the model
            result.hidden_sink = True


def _trigger_of(part: Part) -> Block | None:
    """The block that makes a subsystem a Simulink Function."""
    if not part.block.system or Port("trigger") not in part.names:
        return None
    triggers = part.block.system.of_kind("TriggerPort")
    return next((block for block in triggers if block.get("IsSimulinkFunction") == "on"), None)


def _scopes_of(function: Part) -> set[str]:
    """What may stand before its name: its port, or the subsystem or model that holds it."""
    trigger = _trigger_of(function)
    return {trigger.get("ScopeName") if trigger else "", on_one_line(function.ancestors()[0].name)} - {""}


def _in_scope(caller: Part, functions: list[Part], scope: str) -> list[Part]:
    """Those in the scope that is named, or else the closest. If that settles nothing, all of the name count."""
    if scope:
        return [function for function in functions if scope in _scopes_of(function)] or functions
    for system in caller.ancestors():
        if held := [function for function in functions if function.parent is system and not function.chart]:
            return held
    return functions


def _arguments(function: Part, kind: str) -> list[Part]:
    return [child for child in function.children.values() if child.block.kind == kind]


def _call(caller: Part, function: Part) -> None:
    """A call arrives at the trigger, which decides whether the function runs, and carries its arguments."""
    trigger, results = function.names[Port("trigger")], _arguments(function, "ArgOut")
    for argument in _arguments(function, "ArgIn"):
        if argument.is_leaf:
            port = argument.extra_port("call", "call", "inputs")
            argument.join((argument.port(Port("out")),), Wire((port,), opaque=True))
            function.join((argument.name, port), Wire((trigger,), opaque=True))
    for result in results:
        if result.is_leaf:
            port = result.extra_port("return", "return", "outputs")
            result.join((port,), Wire((result.port(Port("in")),), opaque=True))
            function.join((function.extra_port("return", "return", "outputs"),), Wire((result.name, port), opaque=True))
    _pass_in(caller, function, trigger)
    if results:
        _pass_back(function, function.names["return"], caller)


def _join_to_chart(inner: Part, chart: Part) -> None:
    """The chart feeds all ports of what is drawn in it, and reads them all."""
    for port in inner.on("inputs"):
        _pass_in(chart, inner, port)
    for port in inner.on("outputs"):
        _pass_back(inner, port, chart)


def _pass_in(caller: Part, function: Part, port: str) -> None:
    tunnel(caller, caller.extra_port("call", "call", "outputs"), function, port, (caller, "call"), "call", opaque=True)


def _pass_back(function: Part, port: str, caller: Part) -> None:
    into = caller.extra_port("return", "return", "inputs")
    tunnel(function, port, caller, into, (function, port), "return", opaque=True)


def join_services(root: Part, doubts: Doubts) -> None:
    """What is set or written reaches what gets or reads it. The file does not say which ports share an event or a block."""
    callers: defaultdict[str, list[Part]] = defaultdict(list)
    for part in root.walk():
        service = _SERVICES.get(part.block.get("SourceBlock").partition("/")[0])
        if service and part.is_leaf and part.sides and part.block.get("Commented") != "through":
            callers[service].append(part)
    for service, parts in callers.items():
        operations = {part: part.block.get("Operation") for part in parts}
        readers = [part for part in parts if operations[part].startswith(("Get", "Read")) or not operations[part]]
        writers = [part for part in parts if part not in readers or (not operations[part] and part.on("inputs"))]
        for writer in writers:
            writer.hidden_sink = True  # the service keeps it for the rest of the ECU, too
        for reader in readers:
            others = [writer for writer in writers if writer is not reader]
            same = [writer for writer in others if writer.block.get("PortName") == reader.block.get("PortName")]
            if not same:
                reader.hidden_source = bool(reader.on("outputs"))
                doubts.add("nothing writes the port of these service callers, so any writer may reach them", reader)
            for writer in same or others:
                send(writer, reader, service)
