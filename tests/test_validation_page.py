"""`docs/validation.md` names only tests that exist, and says what each needs. A test is found by its file's name."""

import ast
import re

from helpers import ROOT

PAGE = (ROOT / "docs/validation.md").read_text("utf-8")
CITATION = re.compile(r"`(\w+\.py)::(\w+)`")
NEEDS = {
    "needs_data": "data",
    "needs_designs": "data",
    "needs_compiled": "compiled",
    "needs_program('scram')": "SCRAM",
    "needs_program('soffice')": "LibreOffice",
}


def decorators_of(file, name):
    """Those of a test and of its module, as text, or None if there is no such test."""
    for path in (ROOT / "tests").rglob(file):
        module = ast.parse(path.read_text("utf-8")).body
        marks = [node.value for node in module if isinstance(node, ast.Assign) and "pytestmark" in ast.dump(node)]
        for node in module:
            if isinstance(node, ast.FunctionDef) and node.name == name and name.startswith("test_"):
                return " ".join(map(ast.unparse, [*marks, *node.decorator_list]))
    return None


def test_every_named_test_exists_and_its_row_says_what_it_needs():
    cited = [(file, name, line) for line in PAGE.splitlines() for file, name in CITATION.findall(line)]
    assert len(cited) == PAGE.count("::") > 0
    for file, name, row in cited:
        decorators = decorators_of(file, name)
        assert decorators is not None, f"{file} has no test {name}"
        stated = row.split("|")[-2]
        assert [need for mark, need in NEEDS.items() if mark in decorators and need not in stated] == [], name
