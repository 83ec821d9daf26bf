"""Runs one test file."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..diagnostics import Code, Diagnostic, ModelError
from ..differences.figures import is_relative
from ..disk import Disk
from ..readers import read_model
from ..readers.files import Inputs
from .checks import Checker
from .snapshot import snapshot, stored_lines
from .snapshot_check import Difference, snapshot_differences
from .suites import Suite, Test, read_suite

SNAPSHOT = "snapshot"
_MOST_DIFFERENCES = 60
_MOST_EXPLAINED = 3


class Verdict(NamedTuple):
    """`status` is passed, failed, error or updated."""

    name: str
    line: int
    status: str
    details: list[str]


class SuiteResult(NamedTuple):
    """`update` is the snapshot to write, if one is due."""

    verdicts: list[Verdict]
    diagnostics: list[Diagnostic]
    update: tuple[Path, str] | None = None


def run_file(path: Path, disk: Disk, update: bool = False) -> SuiteResult:
    suite = read_suite(path, disk)
    model = read_model(suite.request, disk)
    result = run_suite(suite, Checker(model), stored_snapshot(suite, disk), update)
    # Other warnings are for `max_warnings`; this one must be seen beside any verdict.
    result.diagnostics.extend(found for found in model.diagnostics if found.code == Code.HANDBOOK_RATES)
    return result


def stored_snapshot(suite: Suite, disk: Disk) -> list[str] | None:
    if suite.snapshot is None:
        return None
    with suppress(OSError):
        if suite.snapshot.name in disk.names_in(suite.snapshot.parent):
            inputs = Inputs(suite.snapshot.parent, disk)
            return stored_lines(inputs.text(inputs.open(suite.snapshot)))
    return None


def run_suite(suite: Suite, checker: Checker, stored: list[str] | None, update: bool = False) -> SuiteResult:
    errors: list[Diagnostic] = []

    def verdict(test: Test) -> Verdict:
        try:
            failures = checker.failures(test)
        except ModelError as error:
            errors.extend(error.diagnostics)
            return Verdict(test.name, test.span.line, "error", [found.message for found in error.diagnostics])
        return Verdict(test.name, test.span.line, "failed" if failures else "passed", failures)

    result = SuiteResult(list(map(verdict, suite.tests)), errors)
    result.diagnostics.extend(checker.doubts)
    if suite.snapshot is None:
        return result
    if update:  # also where it passes, so that an older snapshot takes in the newer figures
        lines = snapshot(checker.analysis)
        is_due = lines != stored
        result.verdicts.append(Verdict(SNAPSHOT, suite.span.line, "updated" if is_due else "passed", []))
        return result._replace(update=(suite.snapshot, "\n".join([*lines, ""]))) if is_due else result
    details = list(_differences(stored, checker))
    result.verdicts.append(Verdict(SNAPSHOT, suite.span.line, "failed" if details else "passed", details))
    return result


def distinct_names(tests: Sequence[tuple[str, int]]) -> list[str]:
    """For tools that tell tests apart by name. Each test is a name and a line; a shared name gets its line."""
    uses = Counter(name for name, _ in tests)
    taken = {name for name, count in uses.items() if count == 1}
    names = []
    for name, line in tests:
        unique, copy = name, 1
        if uses[name] > 1:
            unique = f"{name} (line {line})"
            while unique in taken:
                copy += 1
                unique = f"{name} (line {line}, {copy})"
            taken.add(unique)
        names.append(unique)
    return names


def _differences(stored: list[str] | None, checker: Checker) -> Iterator[str]:
    if stored is None:
        yield "there is no snapshot yet; `--update` writes it"
        return
    changes = sorted(snapshot_differences(stored, checker.analysis), key=_cut_sets_then_pairs)
    if changes:
        yield "the results differ from the snapshot (- expected, + found); `--update` accepts them"
    names = {f"hazard {name!r}": name for name in checker.analysis.hazards}
    telling = [change for change in changes if not is_relative(change.line.partition(" = ")[0])]
    shown = (telling or changes)[:_MOST_DIFFERENCES]
    heading = ""
    for position, (hazard, sign, line) in enumerate(shown):
        if hazard != heading:
            heading = hazard
            yield heading or "the whole model"
        yield f"{sign} {line}"
        if line.startswith("cut set {") and position < _MOST_EXPLAINED and hazard in names:
            yield from checker.why(line.removeprefix("cut set {")[:-1].split(", "), names[hazard])
    if len(changes) > len(shown):
        yield f"... and {len(changes) - len(shown):,} more lines"


def _cut_sets_then_pairs(change: Difference) -> tuple[bool, str, int, str]:
    """Within a hazard: its cut sets, its own figures, and then those of rows. The whole model comes last."""
    name, is_figure, _ = change.line.partition(" = ")
    if change.line.startswith(("cut set {", "cut sequence ")):
        rank, subject = 0, ""
    elif is_figure:
        rank, subject = (3 if "[" in name else 2), name
    else:
        rank, subject = 1, change.line.rpartition(" ")[0]
    return not change.heading, change.heading, rank, subject
