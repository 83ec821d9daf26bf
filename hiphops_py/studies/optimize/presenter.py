"""`hiphops optimize`, as it is shown."""

from functools import partial
from typing import Any

from ...writers.tables import Cell, Column, Table
from ...writers.wording import counted
from ..presentation import Plot, Presentation, Series
from .search import Candidate, Front, is_probability

_MOST_OTHERS_PLOTTED = 5000


def present(front: Front) -> Presentation:
    content = {
        "method": front.method,
        "objectives": front.objectives,
        "space": front.space,
        "evaluated": front.evaluated,
        "complete": front.complete,
        "front": list(map(_design_content, front.designs)),
    }
    size = counted(len(front.designs), "design")
    sentences = [_how(front), f"The Pareto front has {size}." if front.designs else "None is within the limits."]
    return Presentation("optimize", sentences, content, [_table(front)], partial(_plots, front))


def _design_content(design: Candidate) -> dict[str, Any]:
    return {
        "choices": design.choices,
        "schedules": dict(design.schedules),
        **{name: value for name, value in design.figures.items() if not is_probability(name)},
        "probabilities": design.probabilities,
    }


def _table(front: Front) -> Table:
    columns = [
        Column(name, name, "amount" if name in ("cost", "weight", "safety") else "probability", 24)
        for name in (front.designs + front.others)[0].figures
    ]
    rows: list[list[Cell]] = [[*design.figures.values(), _choices_text(design)] for design in front.designs]
    return Table("Pareto front", [*columns, Column("choices", "Choices", width=80)], rows)


def _plots(front: Front) -> list[Plot]:
    """The cost against the last of the other objectives."""
    figure = next((name for name in reversed(front.objectives) if name != "cost"), "weight")

    def series(label: str, designs: list[Candidate], style: str) -> Series:
        return Series(label, [design.cost for design in designs], [design.figures[figure] for design in designs], style)

    others = series("others", front.others[:_MOST_OTHERS_PLOTTED], "faint")
    best = series("Pareto front", front.designs, "points")
    return [Plot("front", "cost", figure, [others, best], logarithmic="" if figure in ("weight", "safety") else "y")]


def _how(front: Front) -> str:
    proof = "so the front is exact" if front.complete else "so a better design may exist"
    space = counted(front.space, "design")
    if front.method == "merge":
        rest = "Merging fronts showed the rest to be no better" if front.complete else "Some had to be left out"
        return f"{front.evaluated:,} of {space} were evaluated. {rest}, {proof}."
    how = "by NSGA-II" if front.method == "nsga2" else "one by one"
    return f"{front.evaluated:,} of {space} were evaluated, {how}, {proof}."


def _choices_text(design: Candidate) -> str:
    alternatives = [f"{part}={name}" for part, name in design.choices.items()]
    return ", ".join(alternatives + [f"{part} every {multiple}" for part, multiple in design.schedules.items()])
