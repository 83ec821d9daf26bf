"""One side of a comparison: a model, stored results, or either at a git revision."""

import json
import os
import re
import subprocess
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..analysis import whole_analysis
from ..analysis.cut_sets import CutSet
from ..analysis.options import Options
from ..analysis.results import Analysis, HazardResult
from ..diagnostics import Code, Diagnostic, ModelError
from ..disk import Disk
from ..logic.graph import AND, EVENT, OR, Graph, reachable
from ..model.board import Board
from ..model.names import respelt
from ..model.system import Coverage, Model
from ..readers import NO_BOARD, Request, read_model
from ..readers.files import File, Inputs
from ..readers.mappings import DiskWithMappings
from ..version import RESULTS_FORMAT
from ..writers.record import Record, whole_record
from .boards import NewNames
from .figures import figures_of, hazard_figures

_MOST_LISTED = 100_000
_NO_FIGURES = ("format", "tool", "model", "hazards", "diagnostics")
_QUOTED_NAMES = re.compile("`((?:[^`]*`, `)*[^`]*)`")


class Joint(Graph):
    """The trees of both sides, over events that are shared by name."""

    def __init__(self) -> None:
        super().__init__()
        self.names: dict[int, str] = {}
        self._nodes: dict[str, int] = {}
        self.rename: Callable[[str], str] = str  # for the side that is being added

    def event(self, name: str) -> int:
        if (name := self.rename(name)) not in self._nodes:
            self._nodes[name] = node = self.add(EVENT)
            self.names[node] = name
        return self._nodes[name]


class Ordering(NamedTuple):
    """How many orders of a cut set cause its hazard, and the first of them."""

    count: int  # type: ignore[assignment]
    listed: list[tuple[str, ...]]


@dataclass
class Findings:
    """A hazard's results. `add_to` puts its tree in a graph; if not `is_whole`, there are only the `listed` cut sets.

    Where order matters, no tree has these cut sets. `orderings` then has the listed ones that need an order.
    """

    add_to: Callable[[Joint], int]
    figures: Record | None = None
    by_order: Mapping[int, int] = field(default_factory=dict)
    faults: dict[str, tuple[int, str]] = field(default_factory=dict)  # how many are needed, and the class
    listed: Callable[[], set[frozenset[str]]] = set
    is_whole: bool = True
    fingerprint: str = ""
    orderings: dict[frozenset[str], Ordering] | None = None

    @property
    def lists_all(self) -> bool:
        orderings = (self.orderings or {}).values()
        has_every_order = all(len(ordering.listed) == ordering.count for ordering in orderings)
        return self.is_whole and has_every_order and len(self.listed()) == sum(self.by_order.values())

    def settles(self) -> Callable[[frozenset[str]], bool]:
        """Whether a set is surely not a cut set if it is not listed."""
        counts = Counter(map(len, self.listed()))
        return lambda events: counts[len(events)] == self.by_order.get(len(events), 0)


@dataclass
class Side:
    hazards: dict[str, Findings]
    figures: Record  # of the whole model
    diagnostics: Iterable[Diagnostic] = ()
    model: Model | None = None

    @property
    def board(self) -> Board | None:
        return self.model.board if self.model else None


def with_new_names(side: Side, names: NewNames) -> Side:
    def renamed(findings: Findings) -> Findings:
        def add_to(joint: Joint) -> int:
            joint.rename = names
            top = findings.add_to(joint)
            joint.rename = str
            return top

        return replace(
            findings,
            add_to=add_to,
            figures=names.in_figures(findings.figures),
            faults={names(event): role for event, role in findings.faults.items()},
            listed=lambda: {frozenset(map(names, events)) for events in findings.listed()},
            orderings=findings.orderings
            and {
                frozenset(map(names, events)): Ordering(count, sorted(tuple(map(names, order)) for order in listed))
                for events, (count, listed) in findings.orderings.items()
            },
        )

    hazards = {name: renamed(findings) for name, findings in side.hazards.items()}
    return replace(side, hazards=hazards, figures=names.in_figures(side.figures))


def new_warnings(old: Side, new: Side) -> list[Diagnostic]:
    """The open warnings that the old side did not have. One about a part that was only renumbered is not new."""
    rename: Callable[[str], str] = str
    if old.model and old.board and new.board:
        rename = NewNames(old.model, new.board)

    def gist(message: str, rename: Callable[[str], str]) -> tuple[str, ...]:
        """The words, and between them the quoted names. New names may put a list of them in another order."""
        pieces = _QUOTED_NAMES.split(message)
        pieces[1::2] = ("`".join(sorted(map(rename, names.split("`, `")))) for names in pieces[1::2])
        return tuple(pieces)

    known = {gist(found.message, rename) for found in old.diagnostics}
    return [found for found in new.diagnostics if found.is_open_warning and gist(found.message, str) not in known]


class Revision(Disk):
    """The files of a git revision. Those outside the repository are read from the disk."""

    def __init__(self, name: str, mappings: DiskWithMappings | None = None) -> None:
        self._name, self._mappings = name, mappings
        self.top = Path(os.fsdecode(_git("rev-parse", "--show-toplevel").strip())).resolve()

    def _object(self, path: Path) -> str | None:
        full = Path(os.path.abspath(path))  # a link in the repository may have led elsewhere at that revision
        full = full if full.is_relative_to(self.top) else path.parent.resolve() / path.name
        return (
            f"{self._name}:{full.relative_to(self.top).as_posix()}".removesuffix(".")
            if full.is_relative_to(self.top)
            else None
        )

    def read(self, path: Path) -> bytes:
        if self._mappings and self._mappings.is_mapping(path):
            return self._mappings.read(path)
        if not (name := self._object(path)):
            return super().read(path)
        header, _, content = _git("cat-file", "--batch", "--follow-symlinks", given=os.fsencode(f"{name}\n")).partition(
            b"\n"
        )
        if header.split()[-2:-1] != [b"blob"]:
            raise OSError(0, f"git has no such file at `{self._name}`")
        return content[:-1]

    def names_in(self, folder: Path) -> list[str]:
        if not (name := self._object(folder)):
            return super().names_in(folder)
        return sorted(map(os.fsdecode, _git("ls-tree", "--full-tree", "--name-only", "-z", name).split(b"\0")[:-1]))

    def locate(self, path: Path) -> Path:
        """From the current folder, or else, as git has it, from the top."""
        try:
            _git("cat-file", "-e", self._object(path) or "")
        except OSError:
            return Path(os.path.relpath(self.top / path))
        return path


def _git(*arguments: str, given: bytes = b"") -> bytes:
    done = subprocess.run(["git", *arguments], input=given, capture_output=True)
    if done.returncode:
        raise OSError(0, f"git says: {done.stderr.decode(errors='replace').strip().removeprefix('fatal: ')}")
    return done.stdout


def read_side(request: Request, options: Options, mappings: DiskWithMappings | None = None) -> Side:
    """The results of a model, or those that were stored.

    The request's path may be `REVISION:path`. Its other files then come from that revision too, unless they are `mappings`.
    """
    disk, written = mappings or Disk(), str(request.path)
    revision, colon, rest = written.partition(":")
    if colon and not (request.path.drive or revision.startswith("-") or os.path.exists(written)):
        try:
            disk = Revision(revision.replace(os.sep, "/"), mappings)
        except OSError as error:
            raise ModelError.of(Code.UNREADABLE, f"cannot read `{written}`: {error.strerror}") from None
        request = replace(request, path=disk.locate(Path(rest)))
    inputs = Inputs(request.path.parent, disk)
    file = inputs.open(request.path)
    if file.start.startswith("{") and (stored := _stored_results(inputs, file)):
        return stored
    remarks = []
    if request.with_files and not file.is_open_psa:  # such as the one file that the other side was converted to
        remarks.append(
            Diagnostic(Code.ASSUMED, "`--with` is not applied to this side, which is not Open-PSA", file.span)
        )
        request = replace(request, with_files=())
    try:
        model = read_model(request, disk)
    except ModelError as error:
        if all(found.message != NO_BOARD for found in error.diagnostics):
            raise
        remarks.append(
            Diagnostic(Code.ASSUMED, "the catalogue is not applied to this side, which is no board", file.span)
        )
        model = read_model(replace(request, catalogs=(), environment="", quality=""), disk)
    side = analysed_side(model, options)
    return replace(side, diagnostics=[*remarks, *side.diagnostics])


def analysed_side(model: Model, options: Options) -> Side:
    analysis = whole_analysis(model, options)
    hazards = {name: _findings(analysis, hazard) for name, hazard in analysis.hazards.items()}
    return Side(hazards, figures_of(whole_record(analysis)), analysis.diagnostics, model)


def with_goal_named_as(old: Side, new: Side, options: Options) -> Side:
    """The old side under the new one's name, if each is an FMEDA whose one goal has only its file's name."""
    model, was, now = old.model, _goal_of_the_file(old), _goal_of_the_file(new)
    if not (model and was and now) or was == now:
        return old

    def renamed(entry: Coverage) -> Coverage:
        if not (isinstance(entry.hazards, tuple) and entry.hazards):
            return entry
        return replace(entry, hazards=(entry.hazards[0]._replace(path=(now,)),))

    mechanisms = {name: replace(own, covers=tuple(map(renamed, own.covers))) for name, own in model.mechanisms.items()}
    return analysed_side(replace(model, hazards={now: model.hazards[was]}, mechanisms=mechanisms), options)


def _goal_of_the_file(side: Side) -> str | None:
    if not (side.model and side.model.rests_on_ticks and side.model.sources):
        return None
    stem = Path(side.model.sources[0].name).stem
    return stem if list(side.hazards) == [stem] else None


def _findings(analysis: Analysis, hazard: HazardResult) -> Findings:
    tree, cut_sets = analysis.trees.tree, hazard.cut_sets

    def add_to(joint: Joint) -> int:
        top, copies = analysis.trees.tops[hazard.name].node, {}
        for node in reachable(tree.arguments, [top]):
            if tree.operators[node] == EVENT:
                copies[node] = joint.event(tree.event_at(node).name)
            else:
                copies[node] = joint.add(tree.operators[node], [copies[below] for below in tree.arguments[node]])
        return copies[top]

    @cache
    def likeliest() -> list[CutSet]:
        return cut_sets.most_probable(_MOST_LISTED) if cut_sets else []

    orderings = None
    if cut_sets and cut_sets.sequencing:
        orderings = {
            frozenset(cut_set): Ordering(cut_set.orders.count, cut_set.sequences or [])
            for cut_set in likeliest()
            if cut_set.orders
        }

    roles = hazard.workings.roles
    faults = {
        e.name: (role.faults, str(role.fault_class))
        for e, role in roles.items()
        if role.faults and e.kind != "condition"
    }
    return Findings(
        add_to,
        figures=hazard_figures(analysis, hazard),
        by_order=cut_sets.by_order if cut_sets else {},
        faults=faults,
        listed=lambda: set(map(frozenset, likeliest())),
        is_whole=not cut_sets or cut_sets.complete,
        fingerprint=cut_sets.fingerprint if cut_sets else "",
        orderings=orderings,
    )


def _as_shown(document: Any) -> Any:
    """With line breaks in names as spaces, unless that would make two events one."""
    renamed = respelt(document)
    with suppress(KeyError, TypeError):
        if len({row["event"] for row in renamed["fmea"]}) < len(document["fmea"]):
            return document
    return renamed


def _stored_results(inputs: Inputs, file: File) -> Side | None:
    try:
        document = _as_shown(json.loads(inputs.text(file).text))
    except (ValueError, RecursionError):
        return None
    if "tool" not in document:
        return None
    try:
        if document["format"] > RESULTS_FORMAT:
            raise ModelError.of(
                Code.NEWER_FORMAT, "these results are of a newer format", file.span, "upgrade hiphops-py"
            )
        hazards = {str(hazard["name"]): _stored_findings(hazard) for hazard in document["hazards"]}
        for row in document["fmea"]:
            for effect in row["effects"]:
                hazards[effect["hazard"]].faults[str(row["event"])] = int(effect["faults"]), str(effect["class"])
        figures = figures_of({key: value for key, value in document.items() if key not in _NO_FIGURES})
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        message = f"these are not the results of a whole analysis, with cut sets and an FMEA ({error!r})"
        raise ModelError.of(Code.BAD_VALUE, message, file.span) from None
    return Side(hazards, figures)


def _stored_findings(hazard: dict[str, Any]) -> Findings:
    if (stored := hazard["cut_sets"]) is None and hazard["metrics"]:  # it rests on ticks
        return Findings(lambda joint: joint.add(OR, []), figures_of(hazard))
    sets = {
        frozenset(str(name) for name in cut_set["events"] if not name.startswith("~")) for cut_set in stored["listed"]
    }

    def add_to(joint: Joint) -> int:
        return joint.add(
            OR, [joint.add(AND, list(map(joint.event, sorted(events)))) for events in sorted(sets, key=sorted)]
        )

    by_order = {int(order): int(count) for order, count in stored["by_order"].items()}
    if not stored["complete"]:
        raise ValueError("`--max-order` or `--cut-off` left cut sets out, or `--max-states` their orders")
    is_whole = len(stored["listed"]) == stored["count"]
    orderings = {
        frozenset(map(str, cut_set["events"])): Ordering(
            int(cut_set["sequence_count"]), sorted(tuple(map(str, sequence)) for sequence in cut_set["sequences"])
        )
        for cut_set in stored["listed"]
        if "sequences" in cut_set
    }
    return Findings(
        add_to,
        figures=figures_of(hazard),
        by_order=by_order,
        listed=lambda: sets,
        is_whole=is_whole,
        fingerprint=str(stored["fingerprint"]),
        orderings=orderings or None,
    )
