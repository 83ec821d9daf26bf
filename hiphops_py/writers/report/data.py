"""The data behind the report's pictures and tables. Each part has a budget, and says what did not fit."""

import math
from collections.abc import Iterable
from itertools import chain
from typing import Any, TypeVar

from ...analysis.results import Analysis, HazardResult
from ...diagnostics import Span, some_of
from ...logic.graph import NOT
from ...synthesis.events import Event
from ...synthesis.lookup import Gate
from ...synthesis.propagate import Named, PortDeviation, Stage
from ..drawing.nodes import SYMBOLS, nearest_first
from ..drawing.outline import Item, outline
from ..evaluation import Evaluation
from ..reasons import Reasons
from ..tables import Cell, Table
from .overview import is_structural
from .parts import part_rows, sheet_rows
from .tables import evidence_tables, result_tables, telling_columns

T = TypeVar("T")
_BYTES = {
    "tree nodes": 5_000_000,
    "boxes": 5_000_000,
    "components": 4_000_000,
    "Cut sets": 2_000_000,
    "table": 700_000,
    "places": 2_000_000,
}
_MOST_HAZARDS = 500
_LONGEST_LINE = 300


class ReportData:
    def __init__(self, analysis: Analysis, listed: int | None, reasons: Reasons, evaluation: Evaluation) -> None:
        self.analysis, self.tree = analysis, analysis.trees.tree
        self.left_out: list[str] = []
        self.structural = is_structural(analysis)
        self._places: dict[tuple[Span | None, str], int] = {}
        self._place_rows: list[list[str]] = []
        self._place_bytes = 0
        hazards = analysis.worst_first[:_MOST_HAZARDS]
        if analysis.model.rests_on_ticks:
            hazards = []  # they have no trees to draw
        elif len(hazards) < len(analysis.hazards):
            self.left_out.append(f"Only {len(hazards):,} of {len(analysis.hazards):,} hazards have pictures.")
        instances = analysis.trees.design.instances
        self._part_numbers = {instance.label: number for number, instance in enumerate(instances)}
        order = nearest_first(self.tree, [analysis.trees.tops[hazard.name].written for hazard in hazards])
        self._outline = outline(analysis.trees, [hazard.name for hazard in hazards], analysis.options.resources())
        if not (self._outline.has_gate_probabilities or self.structural):
            self.left_out.append("The gates' probabilities are left out, since they would take too long.")
        self._numbers = {node: number for number, node in enumerate(order)}
        unused = [
            event for event in analysis.trees.design.events if self.tree.event_nodes.get(event) not in self._numbers
        ]
        rows = chain(map(self._node, order), map(self._loose_event, unused))
        nodes = self._within("tree nodes", rows, "tree nodes")
        self.document = {
            "name": analysis.model.name,
            "names": [hazard.name for hazard in analysis.worst_first],
            "hazards": [self._hazard(hazard) for hazard in hazards],
            "nodes": nodes,
            "items": self._within("boxes", map(self._item, self._outline.items), "boxes of the trees"),
            "parts": self._within("components", part_rows(analysis.trees.design), "components"),
            "sheets": self._within("components", sheet_rows(analysis.trees.design), "pictures of components"),
            "tables": list(map(self._table, result_tables(analysis, listed, reasons, evaluation, self.structural))),
            "evidence": list(map(self._table, evidence_tables(analysis, evaluation, self.structural))),
            "places": self._place_rows,
            "symbols": SYMBOLS,
        }
        if self._place_bytes > _BYTES["places"]:
            self.left_out.append(f"Only the first {len(self._place_rows):,} rules and source lines are included.")

    def _within(self, budget: str, rows: Iterable[T], what: str) -> list[T]:
        kept: list[T] = []
        size = 0
        for row in rows:
            if (size := size + len(str(row).encode("utf-8", "replace"))) > _BYTES[budget]:
                self.left_out.append(f"Only the first {len(kept):,} {what} are included.")
                break
            kept.append(row)
        return kept

    def _place(self, span: Span | None, rule: object = "") -> int:
        """The number of a row of place, source line and rule; -1 once there is no more room."""
        key = span, str(rule or "")
        if key not in self._places and self._place_bytes <= _BYTES["places"]:
            has_line = span and 0 < span.line <= len(span.source.lines)
            line = span.source.lines[span.line - 1].strip() if span and has_line else ""
            shown = line[:_LONGEST_LINE] + "…" if len(line) > _LONGEST_LINE else line
            row = [span.brief if span else "", shown, key[1]]
            self._places[key] = len(self._place_rows)
            self._place_rows.append(row)
            self._place_bytes += len(str(row))
        return self._places.get(key, -1)

    def _item(self, item: Item) -> list[Any]:
        """A box of the picture. Its nodes say whether it is on a path, and where it is written."""
        look = item.sentence, item.names, item.symbol, item.text, item.mark
        chance = None if self.structural else _rounded(item.probability)
        nodes = [self._numbers[node] for node in item.nodes if node in self._numbers]
        return [*look, chance, item.count, item.operator, item.children, nodes]

    def _node(self, node: int) -> list[Any]:
        """Label, arguments, how many of them a path needs, (part, port)s and place."""
        origin, model, operator = self.tree.origins[node], self.analysis.model, self.tree.operators[node]
        part, port, place = "", "", -1
        if isinstance(origin, PortDeviation):
            part, port = origin.instance.label, origin.port
            place = self._place(origin.span, origin.rule and origin.rule.logic)
        elif isinstance(origin, Event | Stage):
            event = origin if isinstance(origin, Event) else origin.event
            part, place = event.part, self._place(event.span, event.description)
        elif isinstance(origin, Gate):
            logic = origin.instance.component.gates[origin.name]
            part, place = origin.instance.label, self._place(logic.span, logic)
        elif isinstance(origin, Named) and origin.kind != "loop":
            said = (
                model.hazards[origin.name].cause
                if origin.kind == "hazard"
                else model.mechanisms[origin.name].fails_when
            )
            place = self._place(said.span, said) if said else -1
        ports = [(self._part_numbers[part], port)]
        if members := self.tree.loop_members.get(node):
            ports = list(dict.fromkeys((self._part_numbers[member.instance.label], member.port) for member in members))
            place = self._place(None, f"any of {some_of(map(str, members), 20)}, which cause each other")
        arguments = [self._numbers[below] for below in self.tree.arguments[node]]
        need = -1 if operator == NOT else max(operator, 0) or len(arguments)
        return [self.tree.label(node), arguments, need, ports, place]

    def _loose_event(self, event: Event) -> list[Any]:
        """One that is in no tree, so that its row in a table still leads to its source."""
        place = self._place(event.span, event.description)
        return [event.name, [], 0, [], place]

    def _hazard(self, hazard: HazardResult) -> dict[str, Any]:
        shares = {event.name: event.criticality for event in hazard.events}
        by_part: dict[int, list[Any]] = {}
        for event, role in hazard.workings.roles.items():
            if role.faults:
                share, faults = by_part.setdefault(self._part_numbers[event.part], [0.0, role.faults])
                by_part[self._part_numbers[event.part]] = [
                    share + max(shares.get(event.name) or 0, 0),
                    min(faults, role.faults),
                ]
        top = self._numbers[self.analysis.trees.tops[hazard.name].written]
        rows = (
            [part, _rounded(share), faults]
            for part, (share, faults) in sorted(by_part.items(), key=lambda item: -item[1][0])
        )
        most = max(100_000 // len(self.analysis.hazards), 200)
        if len(by_part) > most and not any("shaded" in line for line in self.left_out):
            self.left_out.append(f"Only the {most:,} components that contribute most to a hazard are shaded.")
        return {
            "name": hazard.name,
            "top": top,
            "item": self._outline.tops[hazard.name],
            "quantified": bool(hazard.probability),
            "shares": [row for row, _ in zip(rows, range(most), strict=False)],
        }

    def _table(self, table: Table) -> dict[str, Any]:
        rows = self._within(
            table.title if table.title in _BYTES else "table",
            (list(map(_cell, row)) for row in table.rows),
            f"rows of the table “{table.title}”",
        )
        kept = telling_columns(table, rows, self.structural)
        return {
            "title": table.title,
            "note": table.note if rows else table.if_empty,
            "columns": [table.columns[position][:3] for position in kept],
            "rows": [[row[position] for position in kept] for row in rows],
        }


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.4g}")


def _cell(cell: Cell) -> Cell:
    return (float(f"{cell:.6g}") if math.isfinite(cell) else "∞") if isinstance(cell, float) else cell
