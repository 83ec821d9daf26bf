from itertools import product
from random import Random

import pytest
from helpers import MODELS, run, run_json

from hiphops_py.studies.allocate import search

FIVE = MODELS / "five_functions.yaml"
LEVELS = ["QM", "A", "B", "C", "D"]


def test_the_published_example():
    counts = [
        run_json("allocate", FIVE, "--all", *more)["count"]
        for more in (["--rule", "exact"], ["--rule", "exact", "--fix", "F3=C"], [])
    ]
    assert counts == [10, 1, 15]
    cheapest = [
        run_json("allocate", FIVE, "--cost", scale)
        for scale in ("0,10,100,1000,10000", "0,10,20,40,50", "0,10,20,30,40")
    ]
    assert [(result["allocations"][0]["cost"], result["optimal"]) for result in cheapest] == [
        (10120, True),
        (90, True),
        (80, True),
    ]
    [pinned] = run_json("allocate", FIVE, "--rule", "exact", "--fix", "F3=C")["allocations"]
    assert pinned["notation"] == {"F1": "D", "F2": "A(D)", "F3": "C(D)", "F4": "QM(D)", "F5": "QM(C)"}


@pytest.mark.parametrize("seed", range(60))
def test_against_exhaustive_search(work, monkeypatch, seed):
    monkeypatch.setattr(search, "_DEMANDS_AT_ONCE", 1)  # so that cut sets are added lazily
    random, modes = Random(seed), [f"{part}.{mode}" for part in "abcd" for mode in "xy"]
    hazards = {
        name: (random.randint(1, 4), [set(random.sample(modes, random.randint(1, 3))) for _ in range(3)])
        for name in "GH"[: random.randint(1, 2)]
    }
    exact, prices = random.random() < 0.4, sorted(random.choices(range(9), k=5))
    demands = [
        (level, {mode[0] for mode in s})
        for level, sets in hazards.values()
        for s in sets
        if not any(o < s for o in sets)
    ]
    parts = sorted(set().union(*(own for _, own in demands)))
    pins = {random.choice(parts): random.randint(0, 4)} if random.random() < 0.4 else {}

    def holds(levels):
        totals = [sum(levels[part] for part in own) - level for level, own in demands]
        return pins.items() <= levels.items() and min(totals) >= 0 and not (exact and any(totals))

    valid = list(
        filter(holds, (dict(zip(parts, levels, strict=True)) for levels in product(range(5), repeat=len(parts))))
    )
    expected = [own for own in valid if not any(own[part] and holds(own | {part: own[part] - 1}) for part in parts)]
    model = {
        "components": {part: {"failure_modes": {"x": None, "y": None}} for part in "abcd"},
        "hazards": {
            n: {"cause": " OR ".join(" AND ".join(sorted(s)) for s in sets), "asil": LEVELS[level]}
            for n, (level, sets) in hazards.items()
        },
    }
    options = [
        "--rule",
        "exact" if exact else "at-least",
        "--cost",
        ",".join(map(str, prices)),
        *(f"--fix={p}={LEVELS[n]}" for p, n in pins.items()),
    ]
    one, every = (
        run_json("allocate", work.write(model, "m.json"), *options, *more, status=0 if valid else 1)
        for more in ([], ["--all"])
    )
    assert sorted([LEVELS.index(a) for a in own["asils"].values()] for own in every["allocations"]) == [
        list(own.values()) for own in expected
    ]
    assert [own["cost"] for own in one["allocations"]] == sorted(sum(prices[n] for n in own.values()) for own in valid)[
        :1
    ]


@pytest.mark.parametrize(
    ("options", "status", "named"),
    [
        (["--fix", "F1=B"], 1, "{F1} must reach D for `SR1`; pinned: F1=B"),
        (
            ["--rule", "exact", "--fix", "F2=QM"],
            1,
            "{F2, F3, F4} must reach D for `SR1`; {F3, F4, F5} must reach C for `SR2`; pinned: F2=QM",
        ),
        (["--fix", "F2=A", "--fix", "F3=B", "--dependent", "F2,F3"], 2, "F2=A and F3=B conflict"),
        (["--fix", "F9=A"], 2, "`F9`"),
    ],
)
def test_conflicts_are_named(options, status, named):
    result = run("allocate", FIVE, *options)
    assert (result.exit_code, named in result.stderr) == (status, True), result.stderr


@pytest.mark.parametrize(
    ("more", "options", "expected"),
    [
        ("", [], {"a": "B", "b": "B"}),
        ("", ["--dependent", "a,b"], {"a": "D", "b": "D"}),
        ("common_causes: {heat: {rate: 1 FIT, causes: [a.f, b.f]}}", [], {"a": "D", "b": "D"}),
        ("", ["--by", "mode"], {"a.f": "B", "b.f": "B"}),
    ],
)
def test_dependence(work, more, options, expected):
    model = work.write(f"""
        conditions: {{wet: , dry: }}
        components: {{a: {{failure_modes: {{f: }}}}, b: {{failure_modes: {{f: }}}}}}
        hazards: {{H: {{cause: a.f AND b.f AND wet AND NOT dry, asil: D}}}}
        {more}
    """)
    assert run_json("allocate", model, *options)["allocations"][0]["asils"] == expected


def test_with_no_time_the_answer_is_still_valid():
    result = run_json("allocate", FIVE, "--time-limit", "0", "--all")
    asils = {name: LEVELS.index(asil) for name, asil in result["allocations"][0]["asils"].items()}
    assert (asils["F1"], asils["F2"] + asils["F3"] + asils["F4"], result["complete"]) == (4, 4, False)
    assert result["bound"] <= 10120 <= result["allocations"][0]["cost"]


def test_a_common_cause_named_in_gates_ties_components(work):
    part = {"failure_modes": {"f": None}, "gates": {"down": "f OR heat AND f"}}
    model = {
        "components": {"a": part, "b": part},
        "common_causes": {"heat": {}},
        "hazards": {"H": {"cause": "a.down AND b.down", "asil": "D"}},
    }
    assert run_json("allocate", work.write(model, "m.json"))["allocations"][0]["asils"] == {"a": "D", "b": "D"}


OUTSIDE = """
inputs: [bus]
components: {seal: {failure_modes: {leak: 10 FIT}}, spare: {failure_modes: {leak: 10 FIT}}}
common_causes: {rain: {%s}}
hazards: {H: {cause: %s, asil: D}}
"""


@pytest.mark.parametrize("rule", ["at-least", "exact"])
@pytest.mark.parametrize(
    ("rain", "cause", "pins", "expected", "warned"),
    [
        ("probability: 5%", "seal.leak AND rain", [], {"seal": "D"}, False),
        ("probability: 5%", "seal.leak AND Omission-bus", [], {"seal": "D"}, False),
        ("probability: 5%", "seal.leak AND rain OR Omission-bus", [], {"seal": "D"}, True),
        (
            "probability: 5%",
            "seal.leak AND Omission-bus",
            ["--fix", "Omission-bus=A"],
            {"Omission-bus": "A", "seal": "C"},
            False,
        ),
        (
            "probability: 5%, causes: [seal.leak, spare.leak]",
            "seal.leak AND spare.leak",
            [],
            {"seal": "D", "spare": "D"},
            False,
        ),
        ("rate: 1 FIT", "seal.leak AND rain", [], {"rain": "B", "seal": "B"}, True),
    ],
)
def test_an_external_event_takes_no_level(work, rule, rain, cause, pins, expected, warned):
    result = run_json("allocate", work.write(OUTSIDE % (rain, cause)), "--rule", rule, *pins)
    assert result["allocations"][0]["asils"] == expected
    assert any(found["code"] == "W401" for found in result["diagnostics"]) == warned
