"""`hiphops allocate`, as it is shown."""

from functools import partial

from ...model.system import ASILS
from ...writers.tables import Column, Table
from ...writers.wording import counted
from ..presentation import Plot, Presentation, Series
from .search import Allocation, Allocations

_MOST_COLUMNS = 12
_MOST_BARS = 30


def present(answer: Allocations, every: bool) -> Presentation:
    allocations = answer.found
    content = {
        "count": len(allocations),
        "optimal": answer.optimal,
        "complete": answer.complete,
        "bound": answer.bound,
        "allocations": list(map(vars, allocations)),
    }
    if not allocations:
        sentence = "No allocation exists." if answer.complete else "None was found in time."
        return Presentation("allocate", [sentence], content, tables=[])
    best = allocations[0]
    unproved = f"as far as there was time to look; none costs less than {answer.bound:,.10g}"
    proof = "which is proved" if answer.optimal else unproved
    sentences = [f"The cheapest allocation costs {best.cost:,.10g}, {proof}."]
    columns = [Column("element", "Element", width=40), Column("asil", "ASIL")]
    tables = [Table("Cheapest", columns, list(best.notation.items()))]
    if every:
        count = counted(len(allocations), "allocation")
        verb = "is" if len(allocations) == 1 else "are"
        sentences.append(f"There {verb} {count}." if answer.complete else f"There {verb} at least {count}.")
        tables.append(_table_of_all(allocations))
    return Presentation("allocate", sentences, content, tables, partial(_plots, best))


def _table_of_all(allocations: list[Allocation]) -> Table:
    """A column for each element whose level varies; or, if those are many, how each allocation differs from the first."""
    best, cost = allocations[0], Column("cost", "Cost", "amount")
    varied = [name for name in best.asils if any(other.asils[name] != best.asils[name] for other in allocations)]
    if len(varied) <= _MOST_COLUMNS:
        rows = [[allocation.cost, *map(allocation.notation.get, varied)] for allocation in allocations]
        return Table("All", [cost, *(Column(name, name) for name in varied)], rows)

    def changes(other: Allocation) -> str:
        return ", ".join(f"{name}={other.notation[name]}" for name in varied if other.asils[name] != best.asils[name])

    rows = [[allocation.cost, changes(allocation)] for allocation in allocations]
    return Table("All", [cost, Column("changes", "Unlike the cheapest", width=100)], rows)


def _plots(best: Allocation) -> list[Plot]:
    levels = {name: ASILS.index(asil) for name, asil in best.asils.items()}
    ranked = sorted(levels, key=lambda name: -levels[name])[:_MOST_BARS]
    bars = Series("", [f"{name}: {best.notation[name]}" for name in ranked], [levels[name] for name in ranked], "bars")
    return [Plot("allocation", "level, from QM (0) to D (4)", "", [bars])]
