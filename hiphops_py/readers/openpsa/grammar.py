"""What the standard's grammar rules out, and reading would pass over."""

from ...diagnostics import Code
from .scopes import Scopes, content

_NAMED, _SCOPED = {"name"}, {"name", "role"}
_ATTRIBUTES = {
    **dict.fromkeys(("gate", "basic-event", "house-event"), _NAMED),
    **dict.fromkeys(("define-fault-tree", "define-component"), _SCOPED),
    **dict.fromkeys(("define-gate", "define-basic-event", "define-house-event"), _SCOPED),
    **{tag: {"value"} for tag in ("float", "int", "bool", "constant")},
    "define-parameter": {"name", "role", "unit"},
    "define-CCF-group": {"name", "role", "model"},
    "event": {"name", "type"},
    "parameter": {"name", "unit"},
    "system-mission-time": {"unit"},
    "atleast": {"min"},
    "cardinality": {"min", "max"},
    "factor": {"level"},
    "define-initiating-event": {"name", "event-tree"},
    **dict.fromkeys(("define-event-tree", "define-functional-event", "define-sequence", "define-branch"), _NAMED),
    **dict.fromkeys(("define-rule", "rule", "sequence", "branch", "event-tree", "test-initiating-event"), _NAMED),
    "test-functional-event": {"name", "state"},
    "fork": {"functional-event"},
    "extern-function": _NAMED,
    "path": {"state"},
    "set-house-event": {"name", "direction"},
    "attribute": {"name", "value", "type"},
}
_LEAVES = (
    "gate",
    "basic-event",
    "house-event",
    "event",
    "parameter",
    "float",
    "int",
    "bool",
    "system-mission-time",
    "pi",
    "sequence",
    "branch",
    "rule",
    "event-tree",
    "define-functional-event",
)
_CHILDREN = {
    **{tag: set[str]() for tag in _LEAVES},
    "define-CCF-group": {"members", "distribution", "factors", "factor"},
    "members": {"basic-event", "event"},
    "define-event-tree": {"define-functional-event", "define-sequence", "define-branch", "initial-state"},
    "fork": {"path"},
    "factors": {"factor"},
}


def check_grammar(scopes: Scopes) -> None:
    """Refuses elements that would be left out, and warns of such attributes."""
    unread = {element for definition in scopes.unread for element in definition.iter()}
    for element in scopes.markup.root.iterdescendants():
        if element in unread:
            continue
        tag = element.tag
        for attribute in element.keys():  # noqa: SIM118 (an element iterates over its children)
            if attribute not in _ATTRIBUTES.get(tag, ()) and not str(attribute).startswith("{"):
                scopes.warn(f"the standard gives `{tag}` no attribute `{attribute!s}`, so it is not read", element)
        if len(element) and tag in _CHILDREN:
            for child in content(element):
                if child.tag not in _CHILDREN[tag]:
                    scopes.refuse(child)
        if tag == "define-CCF-group" and len(element.findall("distribution")) > 1:
            scopes.error(Code.DUPLICATE, "this CCF group has more than one `distribution`", element)
