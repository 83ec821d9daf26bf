"""`hiphops test`."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..diagnostics import Code, ModelError
from ..testing.mutate import Fate, try_mutants
from ..testing.runner import SuiteResult, Verdict, run_file
from ..testing.suites import find_test_files
from ..workers import Workers
from ..writers.files import Writer, text_writer, write_files
from ..writers.wording import counted
from .options import PATH, many_workers
from .running import BAD_INPUT, DONE, FINDING, Outcome, printable, reporting

_SHARES_ON_A_CLUSTER = 16


@click.command("test")
@reporting
@click.argument("paths", metavar="[PATH]...", type=PATH, nargs=-1)
@click.option("--update", is_flag=True, help="Rewrite the snapshots that differ.")
@click.option("--junit", type=PATH, metavar="FILE", help="Also write the results as JUnit XML.")
@click.option(
    "--mutate", is_flag=True, help="List the changes to the model that alter a result and that no test notices."
)
@many_workers
def command(paths: tuple[Path, ...], update: bool, junit: Path | None, mutate: bool, workers: Workers) -> Outcome:
    """Run the *.test.yaml files under the paths, or under the current folder."""
    files = find_test_files(paths or [Path()])
    results, status = {}, DONE
    for path, result in zip(files, workers.map(partial(run_file, update=update), files), strict=True):
        if isinstance(result, ModelError):
            status = max(status, Outcome.of(result).status)
            result = SuiteResult(
                [Verdict("the file", 0, "error", [d.message for d in result.diagnostics])], list(result.diagnostics)
            )
        results[path] = result
    writers: dict[Path, Writer] = {r.update[0]: text_writer([r.update[1]]) for r in results.values() if r.update}
    snapshots = list(writers)
    if junit in snapshots:
        raise ModelError.of(Code.UNWRITABLE, f"`{junit}` is a snapshot", None, "choose another name for `--junit`")
    if junit:
        from ..testing.junit import write_junit

        writers[junit] = partial(write_junit, results)
    write_files(writers, updating=snapshots)
    counts = Counter(verdict.status for result in results.values() for verdict in result.verdicts)
    status = max(status, BAD_INPUT if counts["error"] else FINDING if counts["failed"] else DONE)
    fates = _mutate(files, workers) if mutate and status == DONE else None
    unnoticed = [(path, fate) for path, fate in fates or () if fate.outcome == "unnoticed"]

    def content() -> dict[str, Any]:
        tests = [{"file": path.name, **v._asdict()} for path, result in results.items() for v in result.verdicts]
        mutants = None if fates is None else [{"test_file": path.name, **fate._asdict()} for path, fate in fates]
        return {
            **{key: counts[key] for key in ("passed", "failed", "error", "updated")},
            "tests": tests,
            "mutants": mutants,
        }

    def text() -> Iterator[str]:
        for path, result in results.items():
            for verdict in result.verdicts:
                if verdict.status != "passed":
                    label = click.style(
                        verdict.status.upper(), fg="green" if verdict.status == "updated" else "red", bold=True
                    )
                    yield f"{label} {printable(f'{path}:{verdict.line} {verdict.name}')}"
                    yield from (f"  {printable(line)}" for line in verdict.details if verdict.status != "error")
        yield f"{', '.join(f'{count:,} {key}' for key, count in sorted(counts.items()))} in {counted(len(files), 'file')}"
        for path, fate in unnoticed:
            place = f"{fate.file}:{fate.line}" if fate.line else fate.file
            yield printable(f"UNNOTICED by {path.name}: {fate.change} ({place})")
        if fates is not None:
            outcomes = Counter(fate.outcome for _, fate in fates)
            yield f"{counted(len(fates), 'mutant')}: " + ", ".join(
                f"{outcomes[key]:,} {key}" for key in ("noticed", "unnoticed", "harmless")
            )
        elif mutate:
            yield "No mutants were tried, since the tests must pass first."

    diagnostics = dict.fromkeys(found for result in results.values() for found in result.diagnostics)
    return Outcome(content, text, diagnostics, FINDING if unnoticed else status)


def _mutate(files: list[Path], workers: Workers) -> list[tuple[Path, Fate]]:
    shares = _SHARES_ON_A_CLUSTER if workers.scheduler else workers.jobs
    tasks = [(path, share, shares) for path in files for share in range(shares)]
    numbered = []
    for (path, _, _), fates in zip(tasks, workers.map(try_mutants, tasks), strict=True):
        if isinstance(fates, ModelError):
            raise fates
        numbered += [(files.index(path), number, fate) for number, fate in fates]
    return [(files[index], fate) for index, _, fate in sorted(numbered)]
