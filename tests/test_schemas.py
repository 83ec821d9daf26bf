import json
from functools import cache

import jsonschema
import pytest
import yaml
from helpers import MODELS, ROOT, VALVE, run, run_json

KEPT = ROOT / "tests/compatibility/format_1"
ADDED = ROOT / "tests/compatibility/format_1_additions"
FILES = sorted(
    path
    for folder in (MODELS, ROOT / "tests")
    for path in folder.rglob("*")
    if path.suffix in (".yaml", ".json") and path.name != "expected.json"
)


@cache
def schema(kind):
    return json.loads(run("schema", kind).stdout)


def document_of(path):
    """As an editor sees it, to which a date is text."""
    parse = json.loads if path.suffix == ".json" else yaml.safe_load
    return json.loads(json.dumps(parse(path.read_text("utf-8")), default=str))


def kind_of(path, document):
    for key, kind in (("tool", "results"), ("model", "test"), ("source", "catalog")):
        if key in document:
            return kind
    return "annotations" if "safety" in path.name or "overlay" in path.name else "model"


def closed(value):
    if isinstance(value, dict):
        return {key: closed(inner) for key, inner in value.items()} | (
            {"additionalProperties": False} if "required" in value else {}
        )
    return list(map(closed, value)) if isinstance(value, list) else value


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_our_files_are_valid_and_a_misspelt_key_is_not(path):
    document = document_of(path)
    validator = jsonschema.Draft202012Validator(closed(schema(kind_of(path, document))))
    validator.validate(document)
    assert not validator.is_valid(document | {"hazzards": {}})


def test_a_safe_mode_may_lack_its_reason():
    jsonschema.validate({"components": {"K1": {"safe": {"open": "Off is safe", "noisy": None}}}}, schema("model"))


def test_a_catalogue_needs_types_and_knows_their_keys():
    validator = jsonschema.Draft202012Validator(schema("catalog"))
    assert validator.is_valid({"types": {"resistor": {"letters": ["R"], "rate": "1 FIT"}}})
    assert not validator.is_valid({"types": {"resistor": {"leters": ["R"]}}})
    assert not validator.is_valid({"source": "ours"})


@pytest.mark.parametrize(
    "arguments",
    [
        [KEPT / "model.yaml", "--samples", "9", "--time-steps", "2"],
        [VALVE, "--no-cut-sets"],
        [VALVE, "--no-cut-sets", "--full"],
        [MODELS / "five_functions.yaml"],
        *([ADDED / name, "--full"] for name in ("evidence.yaml", "temporal.yaml", "maintenance.yaml", "imported.yaml")),
        [ADDED / "fmeda.csv", "--asil", "D", "--full"],
        [ADDED / "board.net", "--catalog", "mil217", "--assume-failures", "--full"],
    ],
)
def test_results_have_just_the_keys_of_their_schema(arguments):
    assert (
        list(jsonschema.Draft202012Validator(closed(schema("results"))).iter_errors(run_json("analyze", *arguments)))
        == []
    )
