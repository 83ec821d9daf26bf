"""A system of components that say how they fail. Rates are per hour, times are hours, fractions run from 0 to 1."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, TypeVar

from ..diagnostics import Acceptance, Code, Diagnostic, LimitError, Source, Span, limits
from .board import Board, PlacedPart
from .expressions import Logic, PortGroup, Wildcard
from .formulas import Term
from .names import Path

Asil = Literal["QM", "A", "B", "C", "D"]
ASILS: tuple[Asil, ...] = ("QM", "A", "B", "C", "D")
LoopKind = Literal["needs_cause", "needs_source"]
PmhfMethod = Literal["fault_tree", "rate_sum"]
RuleKey = tuple[str | Wildcard, str | Wildcard]  # class or SAME; port or `outputs`

REST_OF_A_BUS = "[*]"  # ends the name of a member port that stands for those members which have none
DEFAULT_MISSION_HOURS = 10_000.0
T = TypeVar("T")


def quickly(kind: type[T], **fields: Any) -> T:
    """One of these dataclasses, several times faster than its constructor makes it. It reads the rest from its class."""
    made = object.__new__(kind)
    vars(made).update(fields)
    return made


class _Nothing(dict[Any, Any]):
    """An empty mapping that a dataclass takes as a default, which spares every instance its own."""

    def __hash__(self) -> int:  # type: ignore[override]
        return 0


NOTHING: Mapping[Any, Any] = _Nothing()


class Located(NamedTuple):
    """A path that the user wrote, to be looked up later."""

    path: Path
    span: Span | None = None


class Visits(NamedTuple):
    """The one schedule under which a mode ages. `interval` is on its part's own clock."""

    interval: float
    improvement: float = 1.0
    restores: bool = False


@dataclass(frozen=True)
class Law:
    """How likely an event is. With nothing given, the event is unquantified."""

    share: float | None = None
    rate: float | None = None
    probability: float | None = None
    weibull: tuple[float, float] | None = None  # shape, scale
    formula: Term | None = None  # the probability at a time; beside it, `rate` serves the metrics
    repair_time: float | None = None
    test_interval: float | None = None
    error_factor: float | None = None
    course: Callable[[float], float] | None = None  # the probability at a time, of an event that an analysis makes up
    visits: Visits | None = None  # beside `weibull`; synthesis takes them from the part's `maintenance`


UNQUANTIFIED = Law()


Scope = tuple[Located, ...] | Literal["all"] | None  # the hazards that something is said of; None if that is not said


@dataclass(frozen=True)
class Ticks:
    """What an existing FMEDA says of a mode. It is only compared with what the model gives."""

    single_point: bool | None = None
    latent: bool | None = None
    hazards: Scope = None
    span: Span | None = field(default=None, compare=False)


@dataclass(frozen=True)
class FailureMode:
    law: Law = UNQUANTIFIED
    transient: bool = False
    description: str = ""
    ticks: tuple[Ticks, ...] = ()
    safe_fraction: float = 0.0  # the part of its rate that has no effect
    source: str = ""
    span: Span | None = field(default=None, compare=False)
    dormancy: float | None = None  # in place of its component's
    after: tuple[Located, ...] = ()  # its clock starts once all these have occurred
    unless: tuple[Located, ...] = ()  # and stops once one of these has


@dataclass(frozen=True)
class Condition:
    law: Law = UNQUANTIFIED
    counts_as_fault: bool = False
    rationale: str = ""
    description: str = ""
    span: Span | None = field(default=None, compare=False)


@dataclass(frozen=True)
class CommonCause:
    law: Law = UNQUANTIFIED
    causes: tuple[Located, ...] = ()
    members: tuple[Located, ...] = ()
    beta: float | None = None
    transient: bool = False
    description: str = ""
    span: Span | None = field(default=None, compare=False)
    when: Logic | None = None  # makes it a dependency: it occurs with this, at most with its law's probability


class Connection(NamedTuple):
    """A port is (child, port), or (port,) on the system's own boundary."""

    source: Path | Logic
    target: Path
    two_way: bool = False
    failure_class: str | None = None
    ignores: tuple[RuleKey, ...] = ()
    span: Span | None = None


@dataclass(frozen=True)
class Rule:
    """The causes of an output deviation. `span` is that of its left side."""

    logic: Logic
    span: Span | None = field(default=None, compare=False)


class Effect(NamedTuple):
    """A deviation that a failure mode causes."""

    deviation: RuleKey
    span: Span | None = None


PASS_ALL = Rule(Logic(PortGroup(Wildcard.SAME, "ANY", (Wildcard.INPUTS,))))


def rule_for(rules: Mapping[RuleKey, Rule], failure_class: str | Wildcard, port: str) -> Rule | None:
    """The most specific rule wins."""
    return (
        rules.get((failure_class, port))
        or rules.get((failure_class, Wildcard.OUTPUTS))
        or rules.get((Wildcard.SAME, port))
        or rules.get((Wildcard.SAME, Wildcard.OUTPUTS))
    )


@dataclass(frozen=True)
class Protection:
    overhead: float = 0.0
    dc_single: float = 0.0
    dc_latent: float = 0.0
    duplicate: bool = False
    description: str = ""
    span: Span | None = field(default=None, compare=False)


@dataclass(frozen=True)
class MinimalRepair:
    """A failed part is mended, and keeps its age."""

    cost: float
    time: float


@dataclass(frozen=True)
class Maintenance:
    """Preventive visits, at one of the multiples `every` of the model's `base_interval`."""

    every: tuple[int, ...] = ()  # if there are none, see `maintenance.multiples_of`
    improvement: float = 1.0  # the share that a visit takes back of the age gained since the last
    cost: float = 0.0
    duration: float | None = None
    restores: bool = False  # a visit also mends a part that has failed
    minimal_repair: MinimalRepair | None = None
    span: Span | None = field(default=None, compare=False)


@dataclass(frozen=True, eq=False)
class Designators:
    """Those of a part in a repeated channel: by the channel's name, or else in the order of the instances."""

    names: tuple[str, ...]
    channels: tuple[str, ...] = ()
    span: Span | None = None


@dataclass(frozen=True)
class Component:
    """A part or a subsystem, with its type merged in. Instances of a type share what they did not override."""

    type: str = ""
    other_types: tuple[str, ...] = ()  # more names by which annotations find it
    description: str = ""
    designator: str = ""
    designators: "Designators | None" = None  # only while annotations merge; each instance then has its own
    rate: float | None = None
    source: str = ""  # where the rate comes from
    reference_temperature: float | None = None  # in °C, at which the rate holds
    activation_energy: float | None = None  # in eV
    temperature_rise: float | None = None  # in K, above what is round it
    factor: float | None = None
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    ports: tuple[str, ...] = ()
    members: Mapping[str, str] = NOTHING  # ports that carry one part of a bus, and the port of the whole bus
    failure_modes: Mapping[str, FailureMode] = NOTHING
    conditions: Mapping[str, Condition] = NOTHING
    deviations: Mapping[RuleKey, Rule] | None = None
    # By mode. In a finished model they are part of `deviations`, and `written_rules` are the rules without them.
    effects: Mapping[str, tuple[Effect, ...]] = field(default=NOTHING, compare=False)
    written_rules: Mapping[RuleKey, Rule] | None = field(default=None, compare=False)
    stand_in: bool = False  # only while annotations merge; the contents are then dropped
    gates: Mapping[str, Logic] = NOTHING
    safe: tuple[Located, ...] = ()
    safe_reasons: Mapping[str, str] = NOTHING
    ignores: tuple[RuleKey, ...] = ()
    components: Mapping[str, "Component"] = NOTHING
    connections: tuple[Connection, ...] = ()
    loops: Mapping[str, LoopKind] = NOTHING
    sealed: bool = False  # it is masked or linked, so at any `--depth` it is one part
    hidden_source: bool = False  # something may reach it on a path that the importer could not follow
    hidden_sink: bool = False  # what reaches it may go on along such a path
    on_board: bool = False  # a part of a board: a mode with no stated effect fails its block
    safety_related: bool = False
    placeholder: bool = False
    dedicated_measures: str = ""
    risk_time: float | None = None
    size: float | None = None
    protections: Mapping[str, Protection] = NOTHING
    cost: float | None = None
    weight: float | None = None
    alternatives: Mapping[str, Mapping[str, Any]] = NOTHING  # by name, the fields that differ; see `with_alternative`
    implementation: str = "current"  # the name of the choice that overrides nothing
    excluded: bool = False  # that choice is no candidate
    # The mechanisms that come and go with an alternative, by its name; under "", those of the component as written.
    mechanisms: Mapping[str, Mapping[str, "Mechanism"]] = field(default=NOTHING, compare=False)
    placed: PlacedPart | None = field(default=None, compare=False)  # what a schematic or a BOM says of it
    unstated: tuple[str, ...] = field(default=(), compare=False)  # the modes that fail its block for want of an effect
    position: tuple[int, ...] | None = field(default=None, compare=False)  # left, top, right, bottom in its diagram
    span: Span | None = field(default=None, compare=False)
    history: object = field(default=None, compare=False, repr=False)  # the statements behind it, for `annotations`
    dormancy: float | None = None  # the share of their rates that the modes within it have while it stands by
    maintenance: Maintenance | None = None

    @property
    def is_leaf(self) -> bool:
        return not (self.components or self.connections)

    def with_fields(self, **fields: Any) -> "Component":
        """As `dataclasses.replace`, which is several times slower, and this may run for every component."""
        return quickly(Component, **vars(self) | fields)

    def with_alternative(self, name: str) -> "Component":
        """An alternative that says `replace` starts from nothing but the component's ports."""
        overrides = dict(self.alternatives[name])
        base = self
        if overrides.pop("replace", False):
            base = Component(inputs=self.inputs, outputs=self.outputs, ports=self.ports, span=self.span)
        return base.with_fields(**overrides | {"alternatives": NOTHING, "implementation": name})

    def walk(self, path: Path = ()) -> Iterator[tuple[Path, "Component"]]:
        """This component and all under it, parents first."""
        stack = [(path, self)]
        while stack:
            path, component = stack.pop()
            yield path, component
            stack += [((*path, name), child) for name, child in reversed(list(component.components.items()))]

    def at(self, path: Path) -> "Component":
        component = self
        for name in path:
            component = component.components[name]
        return component

    def replaced(self, parts: Mapping[Path, "Component"]) -> "Component":
        """With other components at these paths. Each system above them is copied once."""
        levels: dict[int, dict[Path, dict[str, Component]]] = {}  # by depth and path, the children that change
        for path in parts:
            levels.setdefault(len(path), {})[path] = {}
        for depth in range(max(levels, default=-1), -1, -1):
            for path, children in levels[depth].items():
                part = parts.get(path) or self.at(path)
                if children:
                    part = part.with_fields(components={**part.components, **children})
                if not path:
                    return part
                levels.setdefault(depth - 1, {}).setdefault(path[:-1], {})[path[-1]] = part
        return self

    def changed(self, changes: Mapping[Path, Mapping[str, Any]]) -> "Component":
        return self.replaced({path: self.at(path).with_fields(**fields) for path, fields in changes.items()})


BLANK = quickly(Component)


def check_size(root: Component) -> None:
    """Counts level by level without expanding, since a few lines of types can stand for billions of parts."""
    level = {id(root.components): (root.components, 1)}
    total = 0
    for _ in range(limits.HIERARCHY_DEPTH + 1):
        below: dict[int, tuple[Mapping[str, Component], int]] = {}
        for parts, copies in level.values():
            total += copies * len(parts)
            for part in parts.values():
                if inner := part.components:
                    below[id(inner)] = inner, copies + below.get(id(inner), (inner, 0))[1]
        if total > limits.INSTANCES:
            raise LimitError.of(Code.INPUT_LIMIT, f"the model expands to more than {limits.INSTANCES:,} components")
        if not below:
            return
        level = below
    raise LimitError.of(Code.INPUT_LIMIT, f"subsystems are nested more than {limits.HIERARCHY_DEPTH:,} deep")


@dataclass(frozen=True)
class Coverage:
    """`places` says where each key was stated, and `overrode` holds the entries that this one took the place of."""

    event: Located
    dc_single: float = 0.0
    dc_latent: float = 0.0
    independent: bool = False
    hazards: Scope = None
    interval: float | None = None  # how long a fault that it reveals stays
    rationale: str = ""
    places: Mapping[str, Span | None] = field(default=NOTHING, compare=False)
    overrode: tuple["Coverage", ...] = field(default=(), compare=False, repr=False)

    @property
    def place(self) -> Span | None:
        """Where its coverage of single-point faults was stated, or else that of latent ones, or else the fault."""
        return self.places.get("dc_single") or self.places.get("dc_latent") or self.event.span


@dataclass(frozen=True)
class Mechanism:
    covers: tuple[Coverage, ...] = ()
    fails_when: Logic | None = None
    description: str = ""
    span: Span | None = field(default=None, compare=False)
    placeholder: bool = False
    handling_time: float | None = None  # from a fault to the safe state
    perceived: bool = False  # the driver notices what it reveals, and no diagnostic does
    rationale: str = ""
    requirements: tuple[str, ...] = ()


@dataclass(frozen=True)
class Targets:
    spfm: float | None = None
    lfm: float | None = None
    pmhf: float | None = None


@dataclass(frozen=True)
class Hazard:
    """`severity`, `exposure` and `controllability` are ISO 26262 classes; `weight` is HiP-HOPS' free severity."""

    cause: Logic
    asil: Asil | None = None
    severity: int | None = None
    exposure: int | None = None
    controllability: int | None = None
    targets: Targets = Targets()
    detection_interval: float | None = None
    ftti: float | None = None  # the fault-tolerant time interval
    safe_state: str = ""
    requirements: tuple[str, ...] = ()
    weight: float | None = None
    description: str = ""
    span: Span | None = field(default=None, compare=False)
    assumed: bool = False  # the loss of a block of a board, which nobody stated

    @property
    def level(self) -> Asil | None:
        """The ASIL as given, or else as its three classes determine it."""
        if self.asil or self.severity is None or self.exposure is None or self.controllability is None:
            return self.asil
        classes = (self.severity, self.exposure, self.controllability)
        return ASILS[max(sum(classes) - 6, 0) if all(classes) else 0]


@dataclass(frozen=True)
class Phase:
    """A share of the mission, and the temperature in °C then."""

    share: float
    temperature: float
    description: str = ""


@dataclass(frozen=True)
class Document:
    """The details of the document that the results are part of."""

    title: str = ""
    number: str = ""
    revision: str = ""
    author: str = ""
    date: str = ""


@dataclass(frozen=True)
class Model:
    """What `load` returns. `diagnostics` holds what the reader found; `sources` lists the main file first."""

    name: str = ""
    description: str = ""
    root: Component = BLANK
    mission_time: float = DEFAULT_MISSION_HOURS
    mission_profile: tuple[Phase, ...] = ()
    document: Document = Document()
    classes: tuple[str, ...] | None = None
    unannotated: Literal["pass", "block"] = "pass"
    pmhf_method: PmhfMethod = "fault_tree"
    pmhf_chosen: bool = field(default=False, compare=False)  # the user named the method, so it is no mere default
    objectives: tuple[str, ...] = ()
    types: Mapping[str, Component] = field(default=NOTHING, compare=False)
    type_bases: Mapping[str, str] = field(default=NOTHING, compare=False)  # what each type builds on
    parameters: Mapping[str, Term] = NOTHING
    common_causes: Mapping[str, CommonCause] = NOTHING
    mechanisms: Mapping[str, Mechanism] = NOTHING
    hazards: Mapping[str, Hazard] = NOTHING
    accept: tuple[Acceptance, ...] = ()
    rests_on_ticks: bool = field(default=False, compare=False)  # its logic is an FMEDA's ticks, and no tree
    is_outline: bool = field(default=False, compare=False)  # a first FMEA at some depth, which expects no figures
    spent_parameters: frozenset[str] = field(default=frozenset(), compare=False)  # their values shaped its logic
    saved_counts: Mapping[str, Any] | None = field(default=None, compare=False)  # of an imported design
    board: Board | None = field(default=None, compare=False)
    blocks: Mapping[str, Located] = field(default=NOTHING, compare=False)  # of a board; each path lists designators
    sources: tuple[Source, ...] = field(default=(), compare=False)
    diagnostics: tuple[Diagnostic, ...] = field(default=(), compare=False)
    history: object = field(default=None, compare=False)  # the statements behind it, for `annotations`
    unlowered: object = field(default=None, compare=False)  # what its mechanisms were made of, for `annotations`
    base_interval: float | None = None  # of maintenance
    # Those of `diagnostics` that `load` added to the reader's. They are found anew, since a changed copy may not have them.
    from_synthesis: frozenset[Diagnostic] = field(default=frozenset(), compare=False)

    @property
    def top_logic(self) -> list[Logic]:
        """The expressions that belong to no component: of the hazards, the mechanisms and the dependencies."""
        logics = [hazard.cause for hazard in self.hazards.values()]
        logics += [mechanism.fails_when for mechanism in self.mechanisms.values() if mechanism.fails_when]
        return logics + [cause.when for cause in self.common_causes.values() if cause.when]

    def with_mission_time(self, hours: float) -> "Model":
        """With a time that the user gave, and so without the warning that the file has none."""
        diagnostics = tuple(found for found in self.diagnostics if found.code != Code.NO_MISSION_TIME)
        return replace(self, mission_time=hours, diagnostics=diagnostics)

    def with_only(self, hazards: Collection[str]) -> "Model":
        """Without the other hazards, and without coverage that was claimed only for them."""

        def narrowed(entry: Coverage) -> Coverage:
            if not isinstance(entry.hazards, tuple):
                return entry
            return replace(entry, hazards=tuple(name for name in entry.hazards if name.path[0] in hazards))

        mechanisms = {
            name: replace(mechanism, covers=tuple(map(narrowed, mechanism.covers)))
            for name, mechanism in self.mechanisms.items()
        }
        return replace(self, hazards={name: self.hazards[name] for name in hazards}, mechanisms=mechanisms)

    def __repr__(self) -> str:
        return f"<Model {self.name!r} with hazards {list(self.hazards)}>"
