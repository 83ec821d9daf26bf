"""`hiphops allocate`, as it is shown."""

from ...model.system import ASILS
from ...writers.tables import Column, Table
from ...writers.wording import counted
from ..presentation import Plot, Presentation, Series
from .search import Allocations

_MOST_COLUMNS = 12
_MOST_BARS = 30


def present(result: Allocations, every: bool) -> Presentation:
    found = result.found
    content = {
        "count": len(found),
        "optimal": result.optimal and bool(found),
        "complete": result.complete,
        "bound": result.bound,
        "allocations": list(map(vars, found)),
    }
    if not found:
        return Presentation(
            "allocate", ["No allocation exists." if result.optimal else "None was found in time."], content, [], []
        )
    best = found[0]
    proof = (
        "which is proved"
        if result.optimal
        else f"as far as there was time to look; none costs less than {result.bound:,.10g}"
    )
    sentences = [f"The cheapest allocation costs {best.cost:,.10g}, {proof}."]
    columns = [Column("element", "Element", width=40), Column("asil", "ASIL")]
    tables = [Table("Cheapest", columns, list(best.notation.items()))]
    if every:
        sentences.append(f"There are {'' if result.complete else 'at least '}{counted(len(found), 'allocation')}.")
        varied = [name for name in best.asils if any(other.asils[name] != best.asils[name] for other in found)]
        cost = Column("cost", "Cost", "amount")
        if len(varied) <= _MOST_COLUMNS:
            rows = [[own.cost, *map(own.notation.get, varied)] for own in found]
            tables.append(Table("All", [cost, *(Column(name, name) for name in varied)], rows))
        else:
            changes = [
                ", ".join(f"{n}={own.notation[n]}" for n in varied if own.asils[n] != best.asils[n]) for own in found
            ]
            rows = [[own.cost, text] for own, text in zip(found, changes, strict=True)]
            tables.append(Table("All", [cost, Column("changes", "Unlike the cheapest", width=100)], rows))
    ranked = sorted(best.asils, key=lambda name: -ASILS.index(best.asils[name]))[:_MOST_BARS]
    bars = Series(
        "", [f"{name}: {best.notation[name]}" for name in ranked], [ASILS.index(best.asils[n]) for n in ranked], "bars"
    )
    return Presentation(
        "allocate", sentences, content, tables, [Plot("allocation", "level, from QM (0) to D (4)", "", [bars])]
    )
