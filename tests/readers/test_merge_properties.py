"""What must hold of any annotations, on seeded random ones. The property of a sheet's cells is in `test_sheets.py`."""

import random

import pytest
import yaml
from helpers import run_json

PARTS = {"a1": "Sensor", "a2": "Sensor", "b1": "Filter", "b2": "Fast filter"}
MODEL = {
    "mission_time": "7 years",
    "types": {"Sensor": {"outputs": ["out"]}, "Filter": {"inputs": ["in"], "outputs": ["out"]}, "Fast filter": {"type": "Filter"}},
    "components": {name: {"type": kind} for name, kind in PARTS.items()},
    "connections": ["a1.out -> b1.in", "a2.out -> b2.in"],
    "mechanisms": {"m1": {"fails_when": "FALSE", "hazards": "all"}, "m2": {"fails_when": "Omission-a2.out", "hazards": "all"}},
    "hazards": {
        "Loss": {"cause": "Omission-b1.out AND Omission-b2.out", "asil": "D"},
        "Wrong": {"cause": "Value-b1.out OR Value-b2.out", "asil": "B"},
    },
}  # fmt: skip
# In the order in which they apply, each with the parts that it means.
ADDRESSES = {
    "type:Sensor": "a1 a2", "type:Filter": "b1 b2", "type:Fast filter": "b2", "?1": "a1 b1", **{name: name for name in PARTS},
}  # fmt: skip
COLUMNS = ("block", "mode", "rate", "deviation", "mechanism", "dc_single", "dc_latent", "hazard")
SEEDS = range(12)


def random_rows(seed):
    chance, rows = random.Random(seed), []
    for block in ADDRESSES:
        for mode in chance.sample(["x", "y", "z"], chance.randint(0, 2)):
            row = {"block": block, "mode": mode, "rate": f"{chance.choice([0, 1, 30, 500])} FIT"}
            if chance.random() < 0.8:
                row["deviation"] = chance.choice(["Omission", "Value", "Value-out", "ANY"])
            if chance.random() < 0.6:
                row |= {"mechanism": chance.choice(["m1", "m2"]), "hazard": chance.choice(["", "", "Loss", "Wrong"])}
                row |= {key: chance.choice(["0%", "60%", "90%", "99%"]) for key in ("dc_single", "dc_latent")}
            rows.append(row)
    return rows


def as_yaml(work, rows, name):
    document = {"format": 1}
    for row in rows:
        section, _, address = row["block"].rpartition(":")
        entry = document.setdefault("types" if section else "components", {}).setdefault(address, {})
        entry.setdefault("failure_modes", {})[row["mode"]] = row["rate"]
        if "deviation" in row:
            entry.setdefault("effects", {})[row["mode"]] = row["deviation"]
        if "mechanism" in row:
            claim = {key: row[key] for key in ("dc_single", "dc_latent")} | {"hazards": row["hazard"] or None}
            entry.setdefault("covered_by", {}).setdefault(row["mechanism"], {})[row["mode"]] = claim
    return work.write(yaml.safe_dump(document, sort_keys=False), name)


def as_sheet(work, rows, name):
    lines = [COLUMNS, *([row.get(key, "") for key in COLUMNS] for row in rows)]
    return work.write("".join(",".join(line) + "\n" for line in lines), name)


def results(model, *overlays):
    found = run_json("analyze", model, *(f"-a{path}" for path in overlays))
    hazards = [{key: value for key, value in hazard.items() if key != "open_warnings"} for hazard in found["hazards"]]
    return found["mission_time"], hazards, found["fmea"]


@pytest.mark.parametrize("seed", SEEDS)
def test_every_form_gives_the_same_results(work, seed):
    model, rows = work.write(MODEL, "model.json"), random_rows(seed)
    expected = results(model, as_yaml(work, rows, "all.yaml"))
    assert results(model, as_sheet(work, rows, "all.csv")) == expected
    run_json("convert", "all.csv", "-o", "converted.yaml")
    assert results(model, "converted.yaml") == expected
    run_json("convert", model, "-a", "all.yaml", "-o", "whole.yaml")
    assert results("whole.yaml") == expected
    for point in range(1, len(rows)):
        assert (
            results(model, as_sheet(work, rows[:point], "one.csv"), as_yaml(work, rows[point:], "two.yaml")) == expected
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_starter_and_descriptions_change_nothing(work, seed):
    model, rows = work.write(MODEL, "model.json"), random_rows(seed)
    notes = as_yaml(work, rows, "all.yaml")
    expected = results(model, notes)
    starter = f"starter.{['yaml', 'csv', 'xlsx'][seed % 3]}"
    run_json("annotate", model, "-o", starter)
    assert results(model, notes, starter) == expected
    said = {"description": "Said"}
    described = {section: dict.fromkeys(MODEL[section], said) for section in ("types", "hazards", "mechanisms")}
    modes = {(part, row["mode"]) for row in rows for part in ADDRESSES[row["block"]].split()}
    described["components"] = {
        name: said | {"failure_modes": {mode: said for part, mode in modes if part == name}} for name in PARTS
    }
    assert results(model, notes, work.write(described, "described.json")) == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_show_prints_what_was_said_last(work, seed):
    files = {"one.yaml": random_rows(seed), "two.csv": random_rows(seed + 100), "three.yaml": random_rows(seed + 200)}
    rates, effects, claims = {}, {}, {}
    for name, rows in files.items():
        (as_sheet if name.endswith("csv") else as_yaml)(work, rows, name)
        for row in rows:
            for part in ADDRESSES[row["block"]].split():
                rates[part, row["mode"]] = float(row["rate"].split()[0]), name
                if "deviation" in row:
                    effects[part, row["mode"]] = [row["deviation"]], name
                for hazard in ([row["hazard"]] if row["hazard"] else MODEL["hazards"]) if "mechanism" in row else ():
                    claims[part, f"{row['mode']} by {row['mechanism']}", hazard] = (
                        float(row["dc_single"][:-1]) / 100,
                        name,
                    )
    shown = {"mode": {}, "effect": {}, "coverage": {}}
    for part in run_json("show", work.write(MODEL, "model.json"), *(f"-a{name}" for name in files))["parts"]:
        for line in part["statements"]:
            key, value = (part["name"], line["name"]), line["value"]
            if line["kind"] == "coverage":
                own = value["dc_single"], line["file"]
                for hazard in MODEL["hazards"] if value["hazards"] == "all" else value["hazards"]:
                    if value["hazards"] != "all" or (*key, hazard) not in shown["coverage"]:
                        shown["coverage"][*key, hazard] = own
            elif line["kind"] in shown:
                shown[line["kind"]][key] = line["rate_fit"] if line["kind"] == "mode" else value, line["file"]
    assert shown == {"mode": rates, "effect": effects, "coverage": claims}
