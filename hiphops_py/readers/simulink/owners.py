"""Blocks that stand for another place: connection labels, probes, and readers and writers of a state or a parameter."""

import re
from collections import defaultdict

from ...model.names import Path, on_one_line, split_block_path
from .diagram import Port
from .parts import Doubts, Part
from .tunnels import lose_track, observe, send, working_leaves


def join_labels(by_kind: dict[str, list[Part]]) -> None:
    """Connection labels of one name in one system are one net."""
    nets: defaultdict[tuple[Part | None, str], list[Path]] = defaultdict(list)
    for label in by_kind["ConnectionLabel"]:
        drawn = label.on("ports") or [label.port(Port("lconn"))]
        port = label.extra_port("label", "label", "ports")
        label.nets.append([(name,) for name in (*drawn, port)])
        nets[label.parent, label.block.get("Label", "Label1").strip()].append((label.name, port))
    for (system, _), net in nets.items():
        if system:
            system.nets.append(net)


def join_owners(root: Part, by_kind: dict[str, list[Part]], doubts: Doubts) -> None:
    readers = [(probe, "probe", _bound_to(probe)) for probe in by_kind["SimscapeProbe"]]
    readers += [(reader, "state:read", _at_path(reader, "StateOwnerBlock")) for reader in by_kind["StateReader"]]
    for reader, name, owners in readers:
        for owner in owners:
            observe(owner, reader, name)
        if (name, "in") not in reader.names:
            lose_track(reader, doubts, source=True, sink=False)
    for kind, name in (("State", "state:write"), ("Parameter", "parameter")):
        for writer in by_kind[f"{kind}Writer"]:
            owners = _at_path(writer, f"{kind}OwnerBlock")
            leaves = [leaf for owner in owners for leaf in working_leaves(owner) if leaf is not writer]
            if not leaves:
                lose_track(writer, doubts, source=False, sink=True)
            for leaf in leaves or _users_of_variable(root, writer):
                send(writer, leaf, name)


def _bound_to(probe: Part) -> list[Part]:
    """An identity is unique in its file, but the file may be used many times: the closest use is meant."""
    identity = probe.block.get("BoundBlock")
    for system in probe.ancestors() if identity else ():
        for part in system.walk():
            if part.block.diagram is probe.block.diagram and part.block.get("SID") == identity:
                return [part]
    return []


def _at_path(user: Part, key: str) -> list[Part]:
    """A path starts at the model, or climbs with `..`. It may climb from the block or from its system, so both count."""
    steps = split_block_path(user.block.get(key))
    names, systems = [on_one_line(step) for step in steps if step not in ("..", ".", "")], user.ancestors()
    climbed = steps.count("..")
    found = [part for system in systems[max(climbed - 1, 0) : climbed + 1] for part in _below(system, names)]
    return found or [part for system in systems for rest in (names, names[1:]) for part in _below(system, rest)]


def _below(system: Part, names: list[str]) -> list[Part]:
    parts = [system] if names else []
    for name in names:
        parts = [child for part in parts for child in part.children.values() if on_one_line(child.name) == name]
    return parts


def _users_of_variable(root: Part, writer: Part) -> list[Part]:
    """The blocks whose parameters name the workspace variable that is written."""
    if not (variable := writer.block.get("WorkspaceVariableName")):
        return []
    named = re.compile(rf"\b{re.escape(variable)}\b")
    users = (
        part
        for part in root.walk()
        if part.block.kind != writer.block.kind
        and any(named.search(value) for key, value in part.block.parameters.items() if key != "Name")
    )
    return list(dict.fromkeys(leaf for user in users for leaf in working_leaves(user)))
