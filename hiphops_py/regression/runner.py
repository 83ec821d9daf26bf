"""Runs one test file."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..diagnostics import Diagnostic, ModelError
from ..readers import read_model
from ..readers.files import Disk, Inputs
from .checks import Checker
from .snapshot import snapshot, stored_lines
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
    return run_suite(suite, Checker(read_model(suite.request, disk)), stored_snapshot(suite, disk), update)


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
    if suite.snapshot is None:
        return result
    lines = snapshot(checker.analysis)
    status = "passed" if lines == stored else "updated" if update else "failed"
    details = list(_differences(stored, lines, checker)) if status == "failed" else []
    result.verdicts.append(Verdict(SNAPSHOT, suite.span.line, status, details))
    return result._replace(update=(suite.snapshot, "\n".join([*lines, ""]))) if status == "updated" else result


def _differences(stored: list[str] | None, lines: list[str], checker: Checker) -> Iterator[str]:
    if stored is None:
        yield "there is no snapshot yet; `--update` writes it"
        return
    yield "the results differ from the snapshot (- expected, + found); `--update` accepts them"
    old, new = _by_hazard(stored), _by_hazard(lines)
    changes = [("-", pair) for pair in old if pair not in new] + [("+", pair) for pair in new if pair not in old]
    changes.sort(key=_cut_sets_then_pairs)
    names = {f"hazard {name!r}": name for name in checker.analysis.hazards}
    heading = ""
    for position, (sign, (hazard, line)) in enumerate(changes[:_MOST_DIFFERENCES]):
        if hazard != heading and hazard:
            yield (heading := hazard)
        yield f"{sign} {line}"
        if line.startswith("cut set {") and position < _MOST_EXPLAINED and hazard in names:
            yield from checker.why(line.removeprefix("cut set {")[:-1].split(", "), names[hazard])
    if len(changes) > _MOST_DIFFERENCES:
        yield f"... and {len(changes) - _MOST_DIFFERENCES:,} more lines"


def _cut_sets_then_pairs(change: tuple[str, tuple[str, str]]) -> tuple[str, bool, str]:
    _, (hazard, line) = change
    return (hazard, False, "") if line.startswith("cut set {") else (hazard, True, line.rpartition(" ")[0])


def _by_hazard(lines: list[str]) -> dict[tuple[str, str], None]:
    pairs: dict[tuple[str, str], None] = {}
    hazard = ""
    for line in lines:
        if not line.startswith(" "):
            hazard = line if line.startswith("hazard") else ""
        pairs[hazard, line.strip()] = None
    return pairs
