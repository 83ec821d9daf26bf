"""Runs `*.test.yaml` files under pytest. It loads with every pytest run, so it imports the rest only when needed."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from .testing.runner import SuiteResult


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--hiphops-update", action="store_true", help="rewrite the snapshots of hiphops test files")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.File | None:
    if not file_path.name.lower().endswith((".test.yaml", ".test.yml")):
        return None
    from .testing.suites import names_a_model

    is_ours = parent.session.isinitpath(file_path) or names_a_model(file_path)  # other tools use the same ending
    return _File.from_parent(parent, path=file_path) if is_ours else None


class _File(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from .diagnostics import ModelError
        from .disk import Disk
        from .testing.runner import SNAPSHOT, distinct_names
        from .testing.suites import read_suite

        try:
            suite = read_suite(self.path, Disk())
        except ModelError as error:
            raise self.CollectError(str(error)) from None
        tests = [(test.name, test.span.line) for test in suite.tests]
        if suite.snapshot:
            tests.append((SNAPSHOT, suite.span.line))
        for position, name in enumerate(distinct_names(tests)):
            yield _Item.from_parent(self, name=name, position=position)

    @cached_property
    def result(self) -> "SuiteResult | Exception":
        from .diagnostics import guarded
        from .disk import Disk
        from .testing.runner import run_file

        return guarded(run_file, self.path, Disk(), self.config.getoption("--hiphops-update"))


class _Item(pytest.Item):
    def __init__(self, *, position: int, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._position = position

    def runtest(self) -> None:
        from .writers.files import text_writer, write_files

        assert isinstance(self.parent, _File)
        if isinstance(result := self.parent.result, Exception):
            pytest.fail(str(result), pytrace=False)
        verdict = result.verdicts[self._position]
        if verdict.status == "updated" and result.update:
            write_files({result.update[0]: text_writer([result.update[1]])})
        elif verdict.status != "passed":
            pytest.fail("\n".join(verdict.details), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name
