"""Makes safety goals of the FMEDAs in a file that has no model beside it, and audits what they were filled in with."""

import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...annotations.blocks import ANY_FAILURE
from ...diagnostics import Code, ModelError, Span, some_of, suggest
from ...model.goals import Goal, Stated, TickedMode
from ...model.names import Path, split_path
from ...model.quantities import parse_flag
from ...model.system import Hazard, Model
from ..documents import Node
from .columns import RATES
from .ledger import Ledger
from .lines import Line, names_no_mechanism
from .own_workbook import goal_of, is_own
from .results import row_results
from .statements import Statements, is_zero
from .tables import Table

_ASIL = re.compile(r"(?<![a-z])ASIL[ _:-]*(QM|[A-D])(?![a-z])(?: ?[(/,-] ?([A-D])\b)?", re.IGNORECASE)
_SEVERAL_PARTS = re.compile(r"[A-Z]{1,4}\d+(?:(?:[,; ]+[A-Z]{1,4}| ?(?:-|\u2013|\.{2,3}) ?[A-Z]{0,4})\d+)+")
SHARE_SLACK = 0.0011  # three times 33.3% is whole
_CREDITED_TO = {"dc_single": ("mechanism",), "dc_latent": ("latent_mechanism", "mechanism")}


def is_fmeda(table: Table) -> bool:
    return table.columns.keys() >= {"block", "mode", "single_point"}


@dataclass
class _Draft:
    span: Span
    asil: str = ""
    parts: dict[Path, dict[str, TickedMode]] = field(default_factory=dict)
    results: list[Stated] = field(default_factory=list)


@dataclass
class Goals:
    """`asils` are the user's, by goal, or under "" for all."""

    stem: str
    asils: Mapping[str, str]
    rate_unit: str
    drafts: dict[str, _Draft] = field(default_factory=dict)
    _listed: set[str] = field(default_factory=set)  # the blocks of all FMEDAs, safety-related or not
    _unjudged: set[Path] = field(default_factory=set)  # the parts with a row that says `not analysed`
    _unticked: dict[str, tuple[Ledger, int]] = field(default_factory=dict)  # those with modes in other tables

    def add(self, table: Table, lines: list[Line], results: list[Stated], ledger: Ledger) -> None:
        """Takes the ticks out of the lines, and limits what is left of each to its goals."""
        names = list(dict.fromkeys(name for line in lines for name in _goals_named(line)))
        names = names or [table.grid.goal or goal_of(table, ledger) or self.stem]
        for name in names:
            draft = self.drafts.setdefault(name, _Draft(table.grid.span(table.header_row)))
            draft.asil = draft.asil or _asil_in_titles(table, ledger)
            _doubt_own_verdict(table, ledger)
        if len(names) == 1:
            draft.results += results
            if not self.asils.keys() & {"", *names}:
                _doubt_other_asil(draft.asil, lines, ledger)
        elif results:
            message = "the totals and metrics of a table with several goals are not audited"
            ledger.report.add(Code.UNREAD_DATA, message, results[0].span, "give each goal a sheet of its own")
        by_block = defaultdict(list)
        for line in lines:
            by_block[line.block].append(line)
        rows, used = dict(table.below), {at for _, row in table.below for at in row}
        audited = replace(table, columns={key: at for key, at in table.columns.items() if at in used})
        unit = next((table.units[key] for key in RATES if table.units.get(key)), self.rate_unit)
        self._listed.update(by_block)
        for block, own in by_block.items():
            _tick_whole_part(own)
            if gaps := [(line.number, at) for line in own for at in _gaps_in(rows[line.number])]:
                self._unjudged.add(_path(block))
                message = "rows that say `not analysed` have no tick, so no metric counts them as dangerous"
                ledger.report.add(Code.AUDIT, message, table.grid.span(table.header_row), "analyse and tick them")
                ledger.furnish(gaps)
            _doubt_several_parts(own, ledger)
            _audit_shares(own, ledger)
            _give_up_common_shares(own, ledger)
            by_goal = defaultdict(list)
            for line in own:
                for goal in _goals_named(line) or names:
                    by_goal[goal].append(line)
            related = {goal for goal, of_goal in by_goal.items() if _is_related(table, of_goal, ledger)}
            for line in own:
                _audit_coverage(line, table, ledger)
                goals = _goals_named(line) or names
                if "mode" in line.cells:
                    stated = row_results(audited, line.number, rows[line.number], unit, blank_is_zero=True)
                    latent = _is_ticked(line, "latent") if "latent" in table.columns else None
                    mode = TickedMode(
                        _is_ticked(line, "single_point"), latent, tuple(stated), table.grid.span(line.number)
                    )
                    for goal in related.intersection(goals):
                        self._tick(goal, _path(block), line.text("mode"), mode)
                _limit(line, goals, ledger)

    def add_unticked(self, lines: list[Line], ledger: Ledger) -> None:
        """Notes the parts of a table that has no ticks, and so is no goal."""
        for line in lines:
            if line.block and "mode" in line.cells:
                self._unticked.setdefault(line.block, (ledger, line.number))

    def _tick(self, goal: str, part: Path, name: str, mode: TickedMode) -> None:
        """A mode on several rows has the ticks of all, and no row's results are then its own."""
        modes = self.drafts[goal].parts.setdefault(part, {})
        if first := modes.get(name):
            mode = TickedMode(first.single_point or mode.single_point, first.latent or mode.latent, (), first.span)
        modes[name] = mode

    def complete(self, document: Node, statements: Statements) -> None:
        """Declares the goals. No mechanism fails beyond what the ticks say."""

        def default(node: Node, key: str, value: object) -> None:
            node.value.setdefault(key, (Node(key, node.span), Node(value, node.span)))

        if left_out := [block for block in self._unticked if block not in self._listed]:
            ledger, row = self._unticked[left_out[0]]
            message = f"no table with ticks lists {some_of(left_out)}, so no goal counts their faults"
            ledger.report.add(Code.AUDIT, message, ledger.grid.span(row), "give their table a column `single_point`")
        for name in sorted(self.asils.keys() - {"", *self.drafts}):
            raise ModelError.of(Code.USAGE, f"there is no goal `{name}`", None, suggest(name, self.drafts))
        for name, draft in self.drafts.items():
            hazard = statements.within(document, "block", "hazards", name)
            default(hazard, "cause", "FALSE")
            if given := self.asils.get(name, self.asils.get("")):
                hazard.value.pop("asil", None)
            if given or draft.asil:
                default(hazard, "asil", given or draft.asil)
        for _, part in list(statements.within(document, "block", "components").value.values()):
            for mechanism, modes in part.value["covered_by"][1].value.items() if "covered_by" in part.value else ():
                if mechanism and modes:
                    default(statements.within(document, "block", "mechanisms", mechanism), "fails_when", "FALSE")

    def laid_on(self, model: Model) -> Model:
        def goal(hazard: Hazard, draft: _Draft) -> Goal:
            return Goal(**vars(replace(hazard, span=draft.span)), parts=draft.parts, results=tuple(draft.results))

        hazards = {
            name: goal(own, self.drafts[name]) if name in self.drafts else own for name, own in model.hazards.items()
        }
        parts = self._unjudged.intersection(path for path, _ in model.root.walk())
        root = model.root.changed({path: {"hidden_sink": True} for path in parts})
        return replace(model, root=root, hazards=hazards, rests_on_ticks=True)


def _path(block: str) -> Path:
    with suppress(ValueError):
        return split_path(block)
    return (block,)


def _gaps_in(row: Mapping[int, str]) -> list[int]:
    return [at for at, text in row.items() if text.casefold() in ("not analysed", "not analyzed")]


def _tick_whole_part(lines: list[Line]) -> None:
    """A part with a rate and a tick, but with no modes, fails in one way."""
    if any("mode" in line.cells for line in lines):
        return
    for line in lines:
        rate = line.cells.get("rate") or line.cells.get("block_rate")
        if rate and (_is_ticked(line, "single_point") or _is_ticked(line, "latent")):
            line.cells["mode"] = rate._replace(text=ANY_FAILURE, written=ANY_FAILURE)
            line.cells.setdefault("rate", rate)


def _doubt_several_parts(lines: list[Line], ledger: Ledger) -> None:
    """Beside a board, such a row would hold for each of its parts."""
    if "block" in lines[0].cells and _SEVERAL_PARTS.fullmatch(lines[0].block):
        message = "a row that names several parts has its rate once, and not for each"
        ledger.explain(Code.ASSUMED, message, [lines[0].cells["block"].address], "give each part its own rows")


def _goals_named(line: Line) -> list[str]:
    names = [name.strip() for name in re.split(r"[,;\n]", line.text("hazard"))]
    return [name for name in names if name and name.lower() != "all"]


def _asil_in_titles(table: Table, ledger: Ledger) -> str:
    """In the goal's band, or else in the sheet's name or over its header. Of several, the highest counts."""
    rows = ledger.rows_over(table.header_row)
    texts = [table.grid.title or table.grid.source.name, *(" ".join(cells.values()) for _, cells in rows)]
    if _ASIL.search(table.grid.band):
        texts = [table.grid.band]
    levels = {level.upper() for text in texts for found in _ASIL.findall(text) for level in found if level}
    ledger.furnish(
        (n, at) for n, cells in rows if len(cells) < 3 and _ASIL.search(" ".join(cells.values())) for at in cells
    )
    highest = max(levels, key=lambda level: (level != "QM", level), default="")
    if len(levels) > 1:
        message = f"the sheet names several ASILs, and is held to {highest}"
        ledger.report.add(Code.ASSUMED, message, table.grid.span(table.header_row), "`--asil` gives another")
    return highest


def _doubt_other_asil(in_title: str, lines: list[Line], ledger: Ledger) -> None:
    """A column of ASILs may be that of the parts, and so lower than the goal's."""
    cells = [line.cells["asil"] for line in lines if "asil" in line.cells]
    if in_title and (others := [cell.address for cell in cells if not cell.text.upper().endswith(in_title)]):
        message = f"the title says ASIL {in_title}, and the goal is held to the ASIL in this column"
        ledger.explain(Code.ASSUMED, message, others, "`--asil` gives another")


def _doubt_own_verdict(table: Table, ledger: Ledger) -> None:
    title = [cells for _, cells in ledger.rows_over(table.header_row)][:1]
    if is_own(table) and title and not re.search(r"ASIL \w targets met", " ".join(title[0].values())):
        message = (
            "only the ASIL's targets and `rate_sum` apply here, and the model's own verdict may have rested on others"
        )
        ledger.report.add(Code.ASSUMED, message, table.grid.span(1), "analyse the model, with this file as `-a`")


def _is_ticked(line: Line, key: str) -> bool:
    """What is no flag is an error, which `_limit` leaves for the statements to report."""
    with suppress(ValueError):
        return key in line.cells and parse_flag(line.text(key))
    return False


def _limit(line: Line, goals: list[str], ledger: Ledger) -> None:
    if related := line.cells.get("safety_related"):  # it may differ from goal to goal
        with suppress(ValueError):
            parse_flag(related.text)
            ledger.state(line.cells.pop("safety_related").address)
    if "mode" in line.cells:
        line.goals = goals


def _is_related(table: Table, lines: list[Line], ledger: Ledger) -> bool:
    ticks = [line.cells[key].address for line in lines for key in ("single_point", "latent") if _is_ticked(line, key)]
    if "safety_related" not in table.columns:
        if not ticks and "block" in lines[0].cells:
            message = "with no column `safety_related`, parts that have no tick count as safety-related, which raises the metrics"
            ledger.explain(Code.ASSUMED, message, [lines[0].cells["block"].address], "add that column")
        return True
    if any(_is_ticked(line, "safety_related") for line in lines):
        return True
    ledger.explain(Code.AUDIT, "a part with a tick is not marked as safety-related; it counts as such", ticks)
    return bool(ticks)


def _audit_coverage(line: Line, table: Table, ledger: Ledger) -> None:
    for key, tick in (("dc_single", "single_point"), ("dc_latent", "latent")):
        if key not in line.cells or is_zero(line.text(key)):
            continue
        cell = [line.cells[key].address]
        if not _is_ticked(line, tick):
            if tick in table.columns and tick not in line.cells:
                ledger.explain(Code.AUDIT, "a coverage has no tick beside it, so its fault does not count", cell)
        elif names_no_mechanism(next(filter(None, map(line.text, _CREDITED_TO[key])), "none")):
            ledger.explain(Code.AUDIT, "a coverage names no mechanism; it counts as written", cell)


def _audit_shares(lines: list[Line], ledger: Ledger) -> None:
    modes = {line.text("mode"): line for line in lines if "mode" in line.cells}
    shares = [share.value for line in modes.values() if (share := line.figure("share"))]
    if not shares or len(shares) < len(modes) or abs(sum(shares) - 1) <= SHARE_SLACK:
        return
    message = f"the shares of `{lines[0].block}` sum to {sum(shares) * 100:.6g}%"
    ledger.explain(Code.AUDIT, message, [line.cells["share"].address for line in modes.values()])
    if sum(shares) > 1:  # no model allows that
        _shares_to_rates(lines, ledger)


def _shares_to_rates(lines: list[Line], ledger: Ledger) -> None:
    rates = [line.figure("block_rate") or (None if "mode" in line.cells else line.figure("rate")) for line in lines]
    if not (whole := next(filter(None, rates), None)):
        return
    for line in lines:
        share = line.figure("share")
        of_the_part = ["block_rate"] if "mode" in line.cells else RATES
        ledger.furnish([line.cells.pop(key).address for key in of_the_part if key in line.cells])
        if share:
            line.cells["rate"] = line.cells.pop("share")._replace(text=f"{share.value * whole.value:.15g} /h")


def _give_up_common_shares(lines: list[Line], ledger: Ledger) -> None:
    """Our own FMEDA counts this share of a mode's dangerous rate in the row of its common cause."""
    if any(line.figure("common_cause_share") for line in lines):
        _shares_to_rates(lines, ledger)
    for line in lines:
        if (common := line.figure("common_cause_share")) and (rate := line.figure("rate")) and common.value < 1:
            safe = fraction.value if (fraction := line.figure("safe_fraction")) else 0.0
            kept = 1 - (1 - safe) * common.value
            line.cells["rate"] = line.cells["rate"]._replace(text=f"{rate.value * kept:.15g} /h")
            if safe:
                line.cells["safe_fraction"] = line.cells["safe_fraction"]._replace(text=f"{safe / kept:.15g}")
            ledger.state(line.cells.pop("common_cause_share").address)
