"""`hiphops optimize`, as it is shown."""

from typing import Any

from ...writers.tables import Cell, Column, Table
from ...writers.wording import counted
from ..presentation import Plot, Presentation, Series
from .search import Candidate, Front


def present(front: Front) -> Presentation:
    def described(design: Candidate) -> dict[str, Any]:
        chances = {name.partition("(")[2][:-1]: value for name, value in design.figures.items() if "(" in name}
        others = {name: value for name, value in design.figures.items() if "(" not in name}
        return {"choices": design.choices, "schedules": dict(design.schedules), **others, "probabilities": chances}

    content = {key: getattr(front, key) for key in ("method", "objectives", "space", "evaluated", "complete")}
    sentences = [_how(front)]
    sentences.append(
        f"The Pareto front has {counted(len(front.designs), 'design')}."
        if front.designs
        else "None is within the limits."
    )
    names = list((front.designs + front.others)[0].figures)
    columns = [
        Column(name, name, "amount" if name in ("cost", "weight", "safety") else "probability", 24) for name in names
    ]
    rows: list[list[Cell]] = [[*own.figures.values(), _choices_text(own)] for own in front.designs]
    x, y = "cost", next((name for name in reversed(front.objectives) if name != "cost"), "weight")
    series = [
        Series(label, [own.figures[x] for own in designs], [own.figures[y] for own in designs], style)
        for label, designs, style in (
            ("others", front.others[:5000], "faint"),
            ("Pareto front", front.designs, "points"),
        )
    ]
    return Presentation(
        "optimize",
        sentences,
        content | {"front": list(map(described, front.designs))},
        [Table("Pareto front", [*columns, Column("choices", "Choices", width=80)], rows)],
        [Plot("front", x, y, series, "y" * (y not in ("weight", "safety")))],
    )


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
