"""The attributes that docs/python.md gives to each result. Add to them; never remove one."""

from pathlib import Path

from helpers import MODELS, VALVE

import hiphops_py as hh

ADDED = Path(__file__).parent / "format_1_additions"


def assert_offers(result, tables, promised):
    promised = [(result, "diagnostics table table_names to_dict"), *promised]
    assert [name for owner, names in promised for name in names.split() if not hasattr(owner, name)] == []
    for name, columns in tables.items():
        assert set(columns.split()) <= set(result.table(name)[0]), name


def test_analyze():
    result = hh.analyze(ADDED / "temporal.yaml")
    hazard = result.hazards["Before"]
    assert_offers(
        result,
        {"cut_sets": "hazard sequences", "fmea": "event hazard", "fmeda": "component", "importance": "hazard"},
        [
            (hazard, "open_warnings unavailability"),
            (hazard.metrics, "detected_fit perceived_fit"),
            (next(iter(hazard.cut_sets)), "sequences sequence_count"),
            (hh.analyze(ADDED / "evidence.yaml").diagnostics[0], "accepted"),
        ],
    )


def test_diff():
    result = hh.diff(MODELS / "one_ecu.yaml", MODELS / "two_ecus.yaml")
    [change] = result.hazards.values()
    assert_offers(
        result,
        {
            "hazards": "hazard status gained lost complete",
            "events": "hazard change",
            "cut_sets": "hazard change",
            "figures": "hazard figure old new",
        },
        [
            (result, "different hazards moved parts new_warnings to_markdown"),
            (change, "status new_single_points vanished_single_points new_causes vanished_causes"),
            (change, "complete gained lost reordered moved"),
            (change.gained, "count listed"),
        ],
    )
    board = hh.load(ADDED / "board.net", [ADDED / "board.safety.yaml"], catalog=[ADDED / "board.catalog.yaml"])
    result = hh.diff(board, board)
    assert_offers(result, {}, [(result.parts, "came went renumbered changed")])


def test_explain():
    result = hh.explain(VALVE, ["R71.closed", "harsh"])
    hazard = result.hazards["ValveStuckClosed"]
    assert_offers(
        result,
        {"hazards": "hazard occurs", "steps": "hazard kind name from rule"},
        [
            (result, "injected occurring hazards stops"),
            (hazard, "occurs path stops impossible"),
            (hazard.path[0], "name causes rule"),
        ],
    )


def test_verify():
    result = hh.verify(ADDED / "pumps.dft", samples=10)
    checks = result.hazards["Plant"]
    assert_offers(
        result,
        {"hazards": "hazard problems"},
        [
            (result, "agrees hazards"),
            (checks, "problems cut_sets singles pairs random_sets classes sets_are_bound probability"),
            (checks.probability, "outcome"),
        ],
    )


def test_allocate():
    result = hh.allocate(MODELS / "five_functions.yaml")
    assert_offers(
        result,
        {"allocations": "rank cost element asil notation"},
        [(result, "allocations optimal bound complete write"), (result.allocations[0], "cost asils notation")],
    )


def test_explore():
    result = hh.explore(MODELS / "five_parts.yaml", max_overhead="15%")
    assert_offers(
        result,
        {"choices": "", "weak_points": "", "curve": ""},
        [
            (result, "feasible proved optimal choices overhead overhead_share overhead_needed weak_points write"),
            (result.weak_points[0], "hazard events gaps must_protect"),
        ],
    )


def test_optimize():
    result = hh.optimize(MODELS / "cooling_options.yaml")
    assert_offers(
        result,
        {"front": "cost choices.pump probabilities.NoCooling"},
        [
            (result, "front complete method objectives space evaluated write"),
            (result.front[0], "choices schedules cost weight probabilities figures"),
        ],
    )


def test_budget():
    result = hh.budget(MODELS / "two_ecus.yaml")
    assert_offers(
        result,
        {"modes": "event order rate", "hazards": "hazard pmhf_fit limit_fit met"},
        [(result, "meets_target rates modes pmhf write"), (result.pmhf["LossOfControl"], "limit value met")],
    )


def test_redundancy():
    result = hh.redundancy(["sensors:2oo3:10 FIT"])
    figures = "name reliability unreliability failure_rate mttf crossing beats_reference"
    assert_offers(
        result,
        {"architectures": f"{figures} stages.sensors"},
        [(result, "time architectures write"), (result.architectures[0], figures)],
    )


def test_risk(work):
    trace = work.write("time,operation,address\n0,write,0\n1,read,0\n", "trace.csv")
    result = hh.risk(MODELS / "soc_campaign.csv", error_rate=1e-6, trace=trace, words=2)
    assert_offers(
        result,
        {"components": "", "shares": "", "modes": ""},
        [
            (result, "failure_rate failure_rate_interval sil sil_at_upper_bound components trace write"),
            (
                result.components[0],
                "name injections shares intervals error_rate failure_rate failure_rate_interval rpn",
            ),
            (result.trace, "probability accesses reads words_touched words"),
        ],
    )
