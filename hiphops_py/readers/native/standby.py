"""The parser of standby groups. A group is a gate, so it is named, merged and overridden as one."""

from ...diagnostics import Code, Report
from ...model.expressions import NEVER, Logic, Reference, Standby, within
from ..documents import Node
from ..schema import list_of, named, record, reject
from .statements import Fields
from .values import LOGIC, PATH


def _group(given: Fields, node: Node, report: Report) -> Logic:
    units = tuple(unit.path for unit in given["units"])
    if not units:
        reject(report, Code.MISSING, "a standby group needs `units`", node.span)
    if "fails_when" not in given:
        return Logic(Standby(units, tuple(map(Reference, units))), span=node.span)
    failure: Logic = given["fails_when"]
    try:
        failures = tuple(within(unit, failure.tree) for unit in units)
    except ValueError as error:
        reject(report, Code.BAD_VALUE, str(error), failure.span)
    return Logic(Standby(units, failures, failure.tree), failure.text, failure.span)


STANDBY = named(
    record("a standby group", {"units": list_of(PATH), "fails_when": LOGIC}, ("units",)).then(_group), Logic(NEVER)
)
