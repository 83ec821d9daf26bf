import json

import jsonschema
import pytest
import yaml
from helpers import MODELS, ROOT, VALVE, run, run_json

KEPT = ROOT / "tests/compatibility/format_1"
FILES = [path for folder in (MODELS, KEPT) for path in sorted(folder.glob("*.yaml"))]


def schema(kind):
    return json.loads(run("schema", kind).stdout)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_our_files_are_valid_and_a_misspelt_key_is_not(path):
    kind = (
        "test"
        if ".test." in path.name
        else "annotations"
        if "safety" in path.name or "overlay" in path.name
        else "model"
    )
    validator, document = jsonschema.Draft202012Validator(schema(kind)), yaml.safe_load(path.read_text())
    validator.validate(document)
    assert not validator.is_valid(document | {"hazzards": {}})


def closed(value):
    if isinstance(value, dict):
        return {key: closed(inner) for key, inner in value.items()} | (
            {"additionalProperties": False} if "required" in value else {}
        )
    return list(map(closed, value)) if isinstance(value, list) else value


@pytest.mark.parametrize(
    "arguments",
    [
        [KEPT / "model.yaml", "--samples", "9", "--time-steps", "2"],
        [VALVE, "--no-cut-sets"],
        [MODELS / "five_functions.yaml"],
    ],
)
def test_results_have_just_the_keys_of_their_schema(arguments):
    assert (
        list(jsonschema.Draft202012Validator(closed(schema("results"))).iter_errors(run_json("analyze", *arguments)))
        == []
    )
