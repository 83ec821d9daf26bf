"""Reads `*.test.yaml`."""

import math
import operator
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ..diagnostics import Code, ModelError, Report, Span
from ..disk import Disk
from ..model import quantities
from ..readers import Request
from ..readers.depth import parse_depth
from ..readers.documents import Node, read_document
from ..readers.electronics.catalogs import is_built_in
from ..readers.files import Inputs
from ..readers.native.document import check_format
from ..readers.native.values import COUNT, FLAG, TEXT, TIME
from ..readers.schema import Invalid, Parser, keyword, list_of, named, record, scalar, short_or_long

FORMAT = 1
_SIGNS: dict[str, Callable[[float, float], bool]] = {
    ">=": operator.ge, "≥": operator.ge, "<=": operator.le, "≤": operator.le, ">": operator.gt, "<": operator.lt,
}  # fmt: skip
_LOOSEST = 1e-3
_MODEL_ENDINGS = (
    ".yaml",
    ".yml",
    ".json",
    ".xml",
    ".hipx",
    ".dft",
    ".slx",
    ".mdl",
    ".net",
    ".sch",
    ".csv",
    ".tsv",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
)
_TOP_LEVEL_ENTRY = re.compile(r"^(\w+) *:([^#\n]*)", re.MULTILINE)
_SKIPPED_FOLDERS = ("node_modules", "venv", "site-packages")


class Comparison(NamedTuple):
    text: str
    holds: Callable[[float], bool]


def _comparison(parse: Callable[[str], float], exact: bool = False) -> Parser[Comparison]:
    """With no sign, equal to the digits that are written, and within a thousandth in any case."""

    def read(text: str) -> Comparison:
        sign = next((sign for sign in _SIGNS if text.startswith(sign)), "")
        written = text.removeprefix(sign).lstrip("= ")
        limit = float(f"{parse(written):.13g}")
        mantissa = re.match(r"[\d.,]*", written)
        digits = len(re.sub(r"\D", "", mantissa[0] if mantissa else "").lstrip("0"))
        slack = (
            0 if exact or not limit else min(10 ** (math.floor(math.log10(limit)) + 1 - digits) / 2, _LOOSEST * limit)
        )
        return Comparison(text, lambda value: _SIGNS[sign](value, limit) if sign else abs(value - limit) <= slack)

    return scalar(read, "a comparison, such as `>= 90%`")


_WRITTEN = TEXT.then(lambda text, node, _: (text, node.span))
_NAMES = list_of(_WRITTEN)
FIGURES: dict[str, Parser[Any]] = {
    **dict.fromkeys(("spfm", "lfm", "probability", "mean_unavailability"), _comparison(quantities.parse_fraction)),
    **dict.fromkeys(("pmhf", "frequency"), _comparison(quantities.parse_rate_limit)),
    "cut_set_count": _comparison(quantities.parse_count, exact=True),
}
OF_A_HAZARD: dict[str, Parser[Any]] = {
    **FIGURES,
    "meets_targets": FLAG,
    **dict.fromkeys(("min_faults", "min_order"), COUNT),
    **dict.fromkeys(("has_cut_set", "lacks_cut_set", "has_event", "lacks_event"), _NAMES),
    **dict.fromkeys(("has_sequence", "lacks_sequence"), _NAMES),
    "cut_sets": list_of(_NAMES),
}
OF_AN_INJECTION = dict.fromkeys(("causes", "never_causes"), _NAMES)


class Test(NamedTuple):
    name: str
    given: dict[str, Any]
    span: Span


def _test(given: dict[str, Any], node: Node, report: Report) -> Test:
    def refuse(message: str) -> None:
        report.add(Code.MISSING, message, node.span)

    checks = [key for key in given if key in OF_A_HAZARD or key in OF_AN_INJECTION or key == "max_warnings"]
    for key, value in node.value.values() if node.value else ():
        if key.value == "inject" and () in given.get("inject", ()):
            refuse("an entry of `inject` has no value")
        if value.value is None or (value.value == [] and key.value not in ("cut_sets", "inject")):
            refuse(f"`{key.value}` has no value")
    if len(given) < len(node.value or ()):
        raise Invalid  # a key was refused, and that has been said
    if not checks:
        refuse("this test checks nothing")
    elif ("inject" in given) != any(key in given for key in OF_AN_INJECTION):
        refuse("`inject` goes together with `causes` or `never_causes`")
    elif (alone := given.keys() & {"component", "type"}) and (
        len(alone) > 1 or given.keys() & {"hazard", *OF_A_HAZARD}
    ):
        refuse("a test in isolation has one `component` or `type`, and only injects")
    return Test(given.get("name") or f"line {node.span.line}: {', '.join(checks)}", given, node.span)


_SUBJECT: dict[str, Parser[Any]] = dict.fromkeys(("hazard", "component", "type"), _WRITTEN)
TEST = record(
    "a test",
    {"name": TEXT, **_SUBJECT, **OF_A_HAZARD, **OF_AN_INJECTION, "inject": list_of(_NAMES), "max_warnings": COUNT},
).then(_test)
_HEADER = Parser(  # none leaves the column out
    lambda node, report: "" if node.value is None else TEXT.read(node, report),
    {"anyOf": [TEXT.schema, {"type": "null"}]},
)
_ASIL = scalar(quantities.parse_asil, "an ASIL")
TEST_FILE = record(
    "a test file",
    {
        "$schema": TEXT,
        "format": COUNT,
        "model": TEXT,
        **dict.fromkeys(("annotations", "with", "variants", "search_path", "catalog"), list_of(TEXT)),
        **dict.fromkeys(("environment", "quality"), TEXT),
        "columns": named(_HEADER),
        "rate_unit": scalar(quantities.check_rate_unit),
        "asil": short_or_long(_ASIL.then(lambda level, *_: {"": level}), named(_ASIL)),
        "assume_failures": FLAG,
        "depth": scalar(parse_depth, "a number or auto"),
        "mission_time": TIME,
        "snapshot": _WRITTEN,
        "tests": list_of(TEST),
    },
    ("model",),
)


class Suite(NamedTuple):
    request: Request
    tests: tuple[Test, ...]
    snapshot: Path | None
    span: Span


def is_test_file(path: Path) -> bool:
    return path.name.lower().endswith((".test.yaml", ".test.yml"))


def names_a_model(path: Path) -> bool:
    """Whether a file is ours rather than another tool's: its top-level `model` names a model file.

    One of ours with a mistake in it counts too, since a test that is passed over looks like one that passes.
    """
    inputs = Inputs(path.parent)
    try:
        text = inputs.text(inputs.open(path)).text
    except ModelError:
        return False
    try:
        document = read_document(inputs, inputs.open(path)).value
        given = {keyword(key): node.value for key, (_, node) in document.items()} if isinstance(document, dict) else {}
    except ModelError:
        given = {keyword(key): value.strip("\"' ") for key, value in _TOP_LEVEL_ENTRY.findall(text)}
    if not isinstance(name := given.get("model"), str):
        return False
    signs = (
        os.path.isfile(path.parent / name.replace("\\", "/")),
        name.lower().endswith(_MODEL_ENDINGS),
        given.keys() <= TEST_FILE.schema["properties"].keys(),
    )
    return sum(signs) >= 2  # one mistake takes away one sign


def find_test_files(paths: Iterable[Path]) -> list[Path]:
    """A file that is named counts whatever its name. A folder with no test file is an error."""
    found = []
    for path in paths:
        inside: list[Path] = []
        for folder, folders, names in os.walk(path):
            folders[:] = sorted(name for name in folders if not name.startswith(".") and name not in _SKIPPED_FOLDERS)
            inside += filter(is_test_file, (Path(folder, name) for name in sorted(names)))
        if path.is_dir() and not inside:
            raise ModelError.of(Code.MISSING, f"there is no `*.test.yaml` file under `{path}`")
        found += inside or [path]
    return list(dict.fromkeys(found))


def _possible_hazards(test: Test) -> list[str]:
    effects = [effect for key in OF_AN_INJECTION for effect in test.given.get(key, ())]
    return [name for name, _ in filter(None, [test.given.get("hazard"), *effects])]


def read_suite(path: Path, disk: Disk) -> Suite:
    inputs = Inputs(path.parent, disk)
    document = read_document(inputs, inputs.open(path))
    check_format(document, FORMAT, inputs.report)
    given: dict[str, Any] = {}
    with suppress(Invalid):
        given = TEST_FILE.read(document, inputs.report)
    inputs.report.raise_errors()
    if not (given.get("tests") or given.get("snapshot", [""])[0]):
        raise ModelError.of(Code.MISSING, "the file has no `tests` and no `snapshot`", document.span)

    def beside(name: str) -> Path:
        return Path(os.path.normpath(path.parent / name.replace("\\", "/")))

    name, span = given.get("snapshot", ("", document.span))
    if name and not Path(os.path.abspath(beside(name))).is_relative_to(os.path.abspath(path.parent)):
        raise ModelError.of(Code.BAD_VALUE, "a snapshot must lie in the test file's folder, or under it", span)
    reading: dict[str, Any] = {
        key: given[key]
        for key in ("variants", "columns", "rate_unit", "assume_failures", "mission_time", "asil", "depth")
        if key in given
    }
    reading |= {key: tuple(map(beside, given.get(key, ()))) for key in ("annotations", "search_path")}
    reading["with_files"] = tuple(map(beside, given.get("with", ())))
    reading |= {key: given[key] for key in ("environment", "quality") if key in given}
    reading["catalogs"] = tuple(
        Path(catalog) if is_built_in(Path(catalog)) else beside(catalog) for catalog in given.get("catalog", ())
    )
    reading["needed"] = tuple(name for test in given.get("tests", ()) for name in _possible_hazards(test))
    return Suite(
        Request(beside(given["model"]), **reading), given.get("tests", ()), beside(name) if name else None, span
    )
