"""Places every block in use, and turns lines, port blocks and variants into wires."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...diagnostics import Code, ModelError, Span, suggest
from ...model.names import Path, on_one_line
from .diagram import Block, Diagram, Line, Port, System
from .parts import Doubts, Member, Part, Wire
from .references import References, is_chart, target_of
from .sections import check_depth

SAVED_CHOICE = "saved"
_CONTROLS = {"EnablePort": "enable", "TriggerPort": "trigger", "ActionPort": "ifaction", "ResetPort": "reset"}
_PORT_BLOCKS = {"Inport": "in", "InportShadow": "in", "Outport": "out"}
# Blocks of a fixed shape do not save their ports, and a line may not touch them all.
_SHAPES = {
    (0, 1): "Constant Step Ground Clock Sin From DataStoreRead ArgIn StateReader",
    (1, 0): "Terminator Goto DataStoreWrite ArgOut StateWriter ParameterWriter",
    (1, 1): "Gain Abs Signum Saturate UnitDelay Memory TransferFcn DataTypeConversion RateTransition RateLimiter Relay "
    "ZeroOrderHold DeadZone Derivative Fcn Lookup SignalConversion TransportDelay StateSpace Quantizer Bias",
    (3, 1): "Switch",
}
_FIXED_PORTS = {
    kind: [Port("in", number + 1) for number in range(inputs)] + [Port("out")] * outputs
    for (inputs, outputs), kinds in _SHAPES.items()
    for kind in kinds.split()
}


class Expander:
    def __init__(self, references: References, variants: Sequence[str], doubts: Doubts) -> None:
        self._references, self._variants, self._doubts = references, variants, doubts
        self._choice_names: set[str] = set()

    def root(self, diagram: Diagram) -> Part:
        block = Block("ModelReference", diagram.file.path.stem, {}, diagram, 0, system=diagram.root)
        root = Part(block, None, Span(diagram.source))
        self._fill(root, diagram.root, 0)
        for name in self._variants:
            if name not in self._choice_names:
                help = (
                    suggest(name, self._choice_names, 3) or f"it has {', '.join(sorted(self._choice_names)) or 'none'}"
                )
                raise ModelError.of(Code.USAGE, f"the model has no variant choice `{name}`", None, help)
        return root

    def _place(self, saved: Block, parent: Part, depth: int) -> Part:
        through = saved.get("Commented") == "through"
        block = saved if through else self._references.resolved(saved)
        place = _place_in(parent, " ".join(block.name.replace("/", "//").split()))
        part = Part(block, parent, Span(block.diagram.source, block.line, place=place))
        if block.system and not through:
            self._fill(part, block.system, depth + 1)
            return part
        for port in block.ports or _FIXED_PORTS.get(block.kind, []):
            part.port(port)
        if (target := target_of(block)) and not through:
            self._references.missing.add(block, target, part.span)
        return part

    def _fill(self, part: Part, system: System, depth: int) -> None:
        check_depth(depth, part.span)
        boundary = _add_boundary(part, system)
        if is_chart(part.block):
            return
        inner = [
            block for block in system.blocks.values() if block.name not in boundary and block.get("Commented") != "on"
        ]
        for block in system.blocks.values():
            if block.name not in boundary and block.get("Commented") == "on":
                name = _place_in(part, on_one_line(block.name))
                self._doubts.add("these blocks are commented out, so no signal passes them", part, name)
        is_variant = part.block.get("Variant") == "on"
        for block in self._choices(part, inner) if is_variant else inner:
            part.children[block.name] = self._place(block, part, depth)
        for line in system.lines:
            _add_line(part, line, boundary)
        for child in part.children.values():
            if child.block.get("Commented") == "through":
                for source, target in zip(child.numbered("in"), child.numbered("out"), strict=False):
                    child.join((target,), Wire((source,)))
            if is_variant:
                self._join_choice(part, child)
        for child in list(part.children.values()):
            self._place_beside(child, part, depth)

    def _place_beside(self, chart: Part, parent: Part, depth: int) -> None:
        """A chart is one leaf, so the Simulink functions and states that are drawn in it stand next to it."""
        if not (is_chart(chart.block) and chart.block.system) or chart.block.get("Commented") == "through":
            return
        for block in chart.block.system.of_kind("SubSystem", "Reference"):
            if block.get("Commented") != "on":
                name = f"{chart.name}/{block.name}"
                while name in parent.children:
                    name += "_"
                inner = parent.children[name] = self._place(replace(block, name=name), parent, depth)
                inner.chart = chart
                self._place_beside(inner, parent, depth + 1)

    def _choices(self, wrapper: Part, blocks: list[Block]) -> list[Block]:
        choices = [block for block in blocks if block.kind in ("SubSystem", "ModelReference", "Reference")]
        names = {block: _names_of_choice(wrapper, block) for block in choices}
        self._choice_names.update([SAVED_CHOICE], *names.values())
        chosen = [block for block in choices if names[block].intersection(self._variants)]
        if not chosen and SAVED_CHOICE in self._variants:
            chosen = _saved_choices(wrapper.block, choices)
        if not chosen and len(choices) > 1:
            self._doubts.add("all choices of these variants count", wrapper, help="choose with `--variant`")
        return chosen or choices

    def _join_choice(self, wrapper: Part, choice: Part) -> None:
        """Ports are joined by name, at need without its outer spaces; one whose name the wrapper lacks is joined to all."""
        for name, side in choice.sides.items():
            alike = [outer for outer in wrapper.on(side) if on_one_line(outer) == on_one_line(name)]
            known = [name] if name in alike else alike
            if not known:
                self._doubts.add("these choices have ports that their variant lacks, so those join all", choice)
            for outer in known or wrapper.on(side):
                if side == "ports":
                    wrapper.nets.append([(outer,), (choice.name, name)])
                elif side == "inputs":
                    wrapper.join((choice.name, name), Wire((outer,), opaque=not known))
                else:
                    wrapper.join((outer,), Wire((choice.name, name), opaque=not known))


def _names_of_choice(wrapper: Part, block: Block) -> set[str]:
    name = " ".join(block.name.split())
    return {name, f"{wrapper.span.place}/{name.replace('/', '//')}", block.get("VariantControl")} - {""}


def _saved_choices(wrapper: Block, choices: list[Block]) -> list[Block]:
    """Those that the file settles by itself, with no value from a workspace."""
    labelled = wrapper.get("VariantControlMode") == "label"
    active = wrapper.get("LabelModeActiveChoice") if labelled else wrapper.get("OverrideUsingVariant") or "true"
    return [block for block in choices if block.get("VariantControl") == active]


def _add_boundary(part: Part, system: System) -> dict[str, tuple[str, Member]]:
    """Gives the part its ports. Returns the port, and the member of it, that each port block stands for."""
    boundary: dict[str, tuple[str, Member]] = {}
    for block in system.of_kind("Inport", "Outport") + system.of_kind("InportShadow"):
        port = part.port(Port(_PORT_BLOCKS[block.kind], block.number), block.get("PortName") or block.name)
        boundary[block.name] = port, tuple(filter(None, block.get("Element").split(".")))
    for block in system.of_kind(*_CONTROLS):
        if block.get("Commented") != "on":
            boundary[block.name] = part.port(Port(_CONTROLS[block.kind])), ()
    numbers: defaultdict[str, int] = defaultdict(int)
    for block in system.of_kind("PMIOPort"):
        kind = "rconn" if block.get("Side") == "Right" else "lconn"
        numbers[kind] += 1
        boundary[block.name] = part.port(Port(kind, numbers[kind]), block.name), ()
    return boundary


def _add_line(system: Part, line: Line, boundary: dict[str, tuple[str, Member]]) -> None:
    def ends(written: list[tuple[str, Port]]) -> list[tuple[Path, Member, str]]:
        found: list[tuple[Path, Member, str]] = []
        for name, port in written:
            if name in boundary:
                found.append(((boundary[name][0],), boundary[name][1], ""))
            elif child := system.children.get(name):  # or else it is commented out
                if port not in child.names and not child.is_leaf:
                    _join_stray_port(child, port)
                found.append(((name, child.port(port)), (), child.block.signal_names.get(port, "")))
        return found

    sources, targets = ends(line.sources), ends(line.targets)
    if line.physical:
        system.nets.append([end for end, _, _ in sources + targets])
        return
    for source, take, signal in sources:
        name = line.name[1:-1] if line.name.startswith("<") and line.name.endswith(">") else line.name
        for target, at, _ in targets:
            system.join(target, Wire(source, take, at, name or signal))


def _place_in(parent: Part, name: str) -> str:
    """The path of a block, without the name of the model."""
    return f"{parent.span.place}/{name}" if parent.parent else name


def _join_stray_port(part: Part, port: Port) -> None:
    """A line reaches a port that the inside lacks, as when a library has changed. It might do anything."""
    name = part.port(port)
    if part.sides[name] == "ports":
        part.nets.append([(other,) for other in part.on("ports")])
    for source in part.on("inputs"):
        for target in part.on("outputs"):
            if name in (source, target):
                part.join((target,), Wire((source,), opaque=True))
