"""Signals that travel under a name: Goto and From, and data stores."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from .diagram import Port
from .parts import Doubts, Part, Wire
from .references import target_of
from .tunnels import observe, tunnel, working_leaves

_NAMES_A_TAG = re.compile("tag|label|goto", re.IGNORECASE)
_NAMES_A_STORE = re.compile("store", re.IGNORECASE)
_OF_ANY_BLOCK = ("BlockType", "Name", "SID", "SourceBlock", "SourceType", "MaskType", "Description", "Tag")
_ONLY_NAMES = re.compile(r"[\w\s,;'\"{}\[\]]{1,500}")
_BY_PARAMETER = "a parameter of a library block names these, so that block is taken to use them"


def _named_by_parameters(root: Part) -> dict[str, list[tuple[Part, str]]]:
    """For each name, the linked or masked blocks that give it, and in which parameter."""
    found: dict[str, list[tuple[Part, str]]] = {}
    for part in root.walk():
        block = part.block
        if (block.get("SourceBlock") or block.get("MaskType")) and block.get("Commented") != "through":
            for key, value in block.parameters.items():
                if key not in _OF_ANY_BLOCK and block.get(f"Set{key}") != "off" and _ONLY_NAMES.fullmatch(value):
                    for name in dict.fromkeys(re.findall(r"\w+", value)):
                        found.setdefault(name, []).append((part, key))
    return found


def _has_unseen_contents(root: Part) -> bool:
    """Whether a link or a reference was not found. Simulink's own library uses no tag or store of a model."""
    targets = (target_of(part.block) for part in root.walk() if not part.block.system)
    return any(target and not target.startswith("simulink/") for target in targets)


def _model_of(part: Part) -> Part:
    return next(system for system in part.ancestors() if system.block.kind == "ModelReference")


def _tag_of(part: Part) -> str:
    return part.block.get("GotoTag", "A")


def join_tags(root: Part, by_kind: dict[str, list[Part]], doubts: Doubts) -> None:
    scopes = {(part.parent, _tag_of(part)): part for part in by_kind["GotoTagVisibility"]}
    named, has_unseen = _named_by_parameters(root), _has_unseen_contents(root)
    gotos: defaultdict[tuple[Hashable, str], list[Part]] = defaultdict(list)
    for goto in by_kind["Goto"]:
        tag, visibility = _tag_of(goto), goto.block.get("TagVisibility", "local")
        goto.join((goto.extra_port("tag", "tag", "outputs"),), Wire((goto.port(Port("in")),)))
        gotos[goto.parent, tag].append(goto)
        if visibility == "scoped" and (scope := goto.nearest(tag, scopes)):
            gotos[scope, tag].append(goto)
        elif visibility != "local":  # a scoped tag whose scope is lost might reach anywhere
            gotos[("global", _model_of(goto)), tag].append(goto)
    heard: set[Part] = set()
    for receiver in by_kind["From"]:
        tag = _tag_of(receiver)
        port = receiver.extra_port((f"goto:{tag}", "in"), "tag", "inputs")
        receiver.join((receiver.port(Port("out")),), Wire((port,)))
        places = (receiver.parent, receiver.nearest(tag, scopes), ("global", _model_of(receiver)))
        senders = next((gotos[place, tag] for place in places if (place, tag) in gotos), [])
        heard.update(senders)
        for goto in senders:
            tunnel(goto, goto.names["tag"], receiver, port, goto, f"goto:{tag}")
        if not senders:
            _feed_from_a_library(receiver, named.get(tag, []), doubts)
    for goto in by_kind["Goto"]:
        is_local = goto.block.get("TagVisibility", "local") == "local"
        goto.hidden_sink = has_unseen and not is_local and goto not in heard
        for user, key in named.get(_tag_of(goto), []):
            may_hear = goto not in heard or (_NAMES_A_TAG.search(key) and not is_local)
            if may_hear and user not in goto.ancestors():
                _feed_a_library(goto, user, doubts)


def _feed_from_a_library(receiver: Part, naming: list[tuple[Part, str]], doubts: Doubts) -> None:
    """The Goto may lie in a block that names its tag. Unless the parameter is plainly for a tag, that is a guess."""
    tag = _tag_of(receiver)
    naming = [(user, key) for user, key in naming if user not in receiver.ancestors()]
    for user in dict.fromkeys(user for user, _ in naming):
        observe(user, receiver, f"goto:{tag}")
        doubts.add(_BY_PARAMETER, receiver, tag)
    if not any(_NAMES_A_TAG.search(key) and working_leaves(user) for user, key in naming):
        receiver.hidden_source = True
        doubts.add("these From blocks have no Goto", receiver)


def _feed_a_library(goto: Part, user: Part, doubts: Doubts) -> None:
    name = f"goto:{_tag_of(goto)}"
    for leaf in working_leaves(user):
        tunnel(goto, goto.names["tag"], leaf, leaf.extra_port((name, "in"), name, "inputs"), goto, name)
        doubts.add(_BY_PARAMETER, goto, _tag_of(goto))


def _store_of(part: Part) -> str:
    return part.block.get("DataStoreName", "A")


def join_stores(root: Part, by_kind: dict[str, list[Part]], doubts: Doubts) -> None:
    """Every write reaches every read through the memory block, which can have failures of its own."""
    memories = {(part.parent, _store_of(part)): part for part in by_kind["DataStoreMemory"]}
    outside: dict[str, Part] = {}
    used: set[tuple[Part, bool]] = set()

    def memory_for(user: Part, name: str) -> Part:
        if not (memory := user.nearest(name, memories) or outside.get(name)):
            memory = outside[name] = _workspace_store(root, user, name)
        return memory

    def connect(user: Part, memory: Part, name: str, *ways: bool) -> None:
        into, out_of = memory.extra_port("in", "write", "inputs"), memory.extra_port("out", "read", "outputs")
        for writes in ways:
            used.add((memory, writes))
            if writes:
                port = user.extra_port((memory, "out"), f"write:{name}", "outputs")
                tunnel(user, port, memory, into, (user, memory), f"write:{name}")
            else:
                port = user.extra_port((memory, "in"), f"read:{name}", "inputs")
                tunnel(memory, out_of, user, port, memory, f"read:{name}")

    for user in by_kind["DataStoreWrite"] + by_kind["DataStoreRead"]:
        connect(user, memory_for(user, _store_of(user)), _store_of(user), user.block.kind == "DataStoreWrite")
    for (system, name), memory in memories.items():
        if system and "on" in map(memory.block.get, ("DataStoreReference", "ShareAcrossModelInstances")):
            connect(memory, memory_for(_model_of(memory), name), name, True, False)
    mentions = {chart: chart.block.mentions for chart in by_kind["chart"]}
    shared = set(outside).union(*(own.stores for own in mentions.values()))
    names = shared | {name for _, name in memories}
    for chart, own in mentions.items():
        for name in sorted(own.words & names):
            if name in shared or chart.nearest(name, memories):
                connect(chart, memory_for(chart, name), name, True, False)
                doubts.add("a chart that names one of these data stores is taken to read and write it", chart, name)
    named = _named_by_parameters(root) if names else {}
    for name in sorted(names):
        for user, key in named.get(name, []):
            if _NAMES_A_STORE.search(key) and target_of(user.block) and user.is_leaf:
                connect(user, memory_for(user, name), name, True, False)
                doubts.add(_BY_PARAMETER, user, name)
    has_unseen = _has_unseen_contents(root)
    for memory in outside.values():  # other models, and code, can use it too
        memory.hidden_source = (memory, True) not in used
        memory.hidden_sink = has_unseen or (memory, False) not in used
    for memory in memories.values():
        memory.hidden_sink = has_unseen and (memory, True) in used and (memory, False) not in used


def _workspace_store(root: Part, user: Part, name: str) -> Part:
    block = replace(user.block, kind="DataStoreMemory", name=f"store:{name}", parameters={}, port_names={}, system=None)
    return root.children.setdefault(block.name, Part(block, root, user.span))
