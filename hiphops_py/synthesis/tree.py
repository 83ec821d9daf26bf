"""The fault trees as the engineer wrote them: one shared acyclic graph that keeps its intermediate events."""

from ..logic.graph import AND, DYNAMIC, EVENT, FALSE, INCLUSIVE_POR, NOT, OR, POR, STANDBY, TRUE, Graph, reachable
from ..logic.temporal.bound import static_bound
from ..logic.temporal.dynamics import Dynamics
from .events import Event
from .instances import Instance
from .lookup import Gate
from .propagate import Named, Origin, PortDeviation, Stage

_STEPS = {"covered": "not caught", "occurs": "from any cause", "uncaught": "caught or not", "triggered": "triggered"}


class Tree(Graph):
    """A node comes after its arguments. `in_loop` holds the gates that solving a loop made.

    `dynamics` has an entry for each root, of a hazard or of a mechanism's failure, to which the order of events matters.
    """

    def __init__(self) -> None:
        super().__init__()
        self.origins: list[Origin | None] = [None, None]
        self.in_loop: set[int] = set()
        self.loop_members: dict[int, list[PortDeviation]] = {}  # of each gate that stands for a whole plain loop
        self.loop_entries: dict[int, dict[int, Instance]] = {}  # and the component at which each argument enters it
        self.event_nodes: dict[Event, int] = {}
        self.dynamics: dict[int, Dynamics] = {}
        self._bounds: dict[int, int] = {}

    def event(self, event: Event) -> int:
        """The node for an event, which is added if it is new."""
        node = self.event_nodes.get(event)
        if node is None:
            node = self.event_nodes[event] = self.add(EVENT)
            self.origins.append(event)
        return node

    def event_at(self, node: int) -> Event:
        event = self.origins[node]
        assert isinstance(event, Event)
        return event

    def fold(self, operator: int, arguments: list[int], origin: Origin | None) -> int:
        """A gate without its constant arguments. One that passes a single argument on stays only if it has a name."""
        if operator in DYNAMIC:
            return self._fold_dynamic(operator, arguments, origin)
        if not arguments or min(arguments) <= TRUE:
            if operator == NOT:
                return TRUE if arguments[0] == FALSE else FALSE
            need = (len(arguments) if operator == AND else operator) - arguments.count(TRUE)
            arguments = [node for node in arguments if node > TRUE]
            if need <= 0:
                return TRUE
            if need > len(arguments):
                return FALSE
            operator = AND if 1 < need == len(arguments) else need  # to need 1 is to be an OR
        if origin is None and len(arguments) == 1 and operator != NOT:
            return arguments[0]
        self.origins.append(origin)
        return self.add(operator, arguments)

    def _fold_dynamic(self, operator: int, arguments: list[int], origin: Origin | None) -> int:
        """`fold`, where order matters. A standby group always stays: it takes and wakes spares even if it cannot fail."""
        if operator != STANDBY and FALSE in arguments:
            return arguments[0] if operator in (POR, INCLUSIVE_POR) else FALSE
        self.origins.append(origin)
        return self.add(operator, arguments)

    def static_bound(self, root: int) -> int:
        """A static node that holds whenever the root does: the root itself, unless order matters to it."""
        if root in self.dynamics and root not in self._bounds:

            def gate(operator: int, arguments: list[int], original: int | None) -> int:
                return self.fold(operator, arguments, None if original is None else self.origins[original])

            self._bounds[root] = static_bound(self, self.dynamics[root], root, gate)
        return self._bounds.get(root, root)

    def holding_events_of(self, bound: int, root: int) -> int:
        """A node equal to the root's static bound, whose diagram numbers all the events that bear on the root."""
        bearing = self.dynamics[root].nodes_bearing_on(self, [root])
        missing = {node for node in bearing if self.operators[node] == EVENT} - {*reachable(self.arguments, [bound])}
        if not missing:
            return bound
        self.origins += None, None
        return self.add(OR, [bound, self.add(AND, [FALSE, *sorted(missing)])])

    def label(self, node: int) -> str:
        """What a node stands for; nothing for a gate that is only a part of an expression."""
        origin = self.origins[node]
        if isinstance(origin, Stage):
            return f"{origin.event.name}, {_STEPS[origin.step]}"
        if isinstance(origin, Named):
            labels = {"hazard": origin.name, "mechanism": f"{origin.name} has failed", "loop": "enters the loop"}
            return labels[origin.kind]
        if isinstance(origin, Gate):
            return origin.instance.qualify(origin.name)
        if isinstance(origin, Event):
            return origin.name
        return str(origin) if origin else {FALSE: "never", TRUE: "always"}.get(node, "")
