"""Rewrites the operands of HiP-HOPS logic into those of our language."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace

from ...diagnostics import Code
from ...model.expressions import NEVER, AtLeast, Call, Deviation, Expression, Logic, Not, Reference, any_of, spell
from ...model.names import Path, dotted
from .context import Context


@dataclass
class Operands:
    """The names that one component's logic sees. An empty `path` is the root, where hazards stand."""

    context: Context
    path: Path = ()
    output_only: Container[str] = ()
    aliases: Mapping[str, str | None] = field(default_factory=dict)

    def translate(self, logic: Logic) -> Logic:
        return replace(logic, tree=self._rewrite(logic.tree, logic))

    def _rewrite(self, tree: Expression, logic: Logic) -> Expression:
        match tree:
            case AtLeast(need, operands):
                return AtLeast(need, tuple(self._rewrite(operand, logic) for operand in operands))
            case Not(operand):
                return Not(self._rewrite(operand, logic))
            case Call(function, operand):
                return self._call(function, operand, logic)
            case Deviation(port=port) if not self.path:
                return replace(tree, port=replace(port, path=self.context.from_root(port.path)))
            case Deviation():
                return self._input(tree, logic)
            case Reference((name,)) if name in self.aliases:
                actual = self.aliases[name]
                return replace(tree, path=(actual,)) if actual else NEVER
            case Reference(path) if not self.path:
                return replace(tree, path=self.context.from_root(path))
        return tree

    def _input(self, tree: Deviation, logic: Logic) -> Expression:
        port, span = tree.port, logic.locate(tree.start, tree.port.end)
        if len(port.path) == 2 and port.path[0] == self.path[-1].rpartition("::")[2]:
            self.context.report.add(
                Code.FLAW, "the port is written with its own component's name, which is dropped", span
            )
            port = replace(port, path=port.path[1:])
        if len(port.path) == 1 and port.path[0] in self.output_only:
            message = f"`{dotted(self.path)}` reads its own output `{port.path[0]}`, which HiP-HOPS takes as false"
            self.context.report.add(Code.FLAW, message, span)
            return NEVER
        return replace(tree, port=port)

    def _call(self, function: Reference, operand: Expression, logic: Logic) -> Expression:
        span = logic.locate(function.start, function.end)
        if function.path == ("FromAllocation",) and isinstance(operand, Reference | Deviation):
            if isinstance(operand, Reference):
                return self._export(operand.path[-1], logic)
            return self._export(f"{spell(operand.failure_class)}-{operand.port.path[-1]}", logic)
        if not isinstance(operand, Deviation):
            self.context.report.add(Code.EXPRESSION, f"`{function.path[0]}` takes one deviation", span)
            return NEVER
        local = function.path == ("LocalGoto",) and len(self.path) > 1
        target = (*self.path[:-1], *operand.port.path) if local else self.context.from_root(operand.port.path)
        return replace(operand, port=replace(operand.port, path=self._unshadowed(target, logic)))

    def _export(self, name: str, logic: Logic) -> Expression:
        allocations, exports = self.context.allocations, self.context.exports
        owners = [path for path, target in allocations.items() if target == self.path and name in exports.get(path, ())]
        if not owners and name in exports.get(target := allocations.get(self.path, ()), ()):
            message = f"`{name}` is taken from `{dotted(target)}`, to which `{dotted(self.path)}` is allocated"
            self.context.report.add(Code.ASSUMED, message, logic.span)
            owners = [target]
        if not owners:
            self.context.report.add(Code.ASSUMED, f"no allocated component exports `{name}`; it is false", logic.span)
        return any_of(*(Reference(self._unshadowed((*owner, name), logic)) for owner in owners))

    def _unshadowed(self, target: Path, logic: Logic) -> Path:
        """Our paths are looked up among a component's children first, so a child must not share the first name."""
        if self.path and target[0] in self.context.children.get(self.path, ()):
            message = f"`{dotted(target)}` cannot be reached from `{dotted(self.path)}`, which has a part of that name"
            self.context.report.add(Code.UNSUPPORTED, message, logic.span, "rename one of the two")
        return target
