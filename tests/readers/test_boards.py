"""Blocks, addresses and unstated effects on a board."""

import pytest
from helpers import MODELS, codes, family, run, run_json, sets

import hiphops_py as hh
from hiphops_py.model.board import designators_in

NETLIST = MODELS / "cutoff" / "cutoff.net"
RATED = {"**": {"rate": "10 FIT"}}
BOTH = 'Lost-"Channel A".out AND Lost-"Channel B".out'


def analysis(work, *overlays, **options):
    files = [work.write(overlay, f"{number}.yaml") for number, overlay in enumerate(overlays)]
    return hh.analyze(hh.load(NETLIST, annotations=files, **options))


def fit_of(work, cause, components=(), **more):
    overlays = {"components": RATED}, {"hazards": {"H": cause}, "components": dict(components), **more}
    return analysis(work, *overlays).hazards["H"].metrics.pmhf_fit.rate_sum


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("R1,R2; R3 R1", "R1 R2 R3 R1"),
        ("C108-C111", "C108 C109 C110 C111"),
        ("C8 - 10, D01..D03", "C8 C9 C10 D01 D02 D03"),
        ("+5V-A J1-B", "+5V-A J1-B"),
    ],
)
def test_lists_and_ranges(text, names):
    assert designators_in(text) == names.split()


@pytest.mark.parametrize("text", ["R9-R1", "R1-R999999999"])
def test_a_range_that_falls_or_is_huge(text):
    with pytest.raises(ValueError, match="range"):
        designators_in(text)


def test_an_unstated_mode_fails_its_block_until_it_is_called_safe(work):
    assert fit_of(work, "Lost-Supply.out") == pytest.approx(40)  # C103 is not fitted
    assert fit_of(work, "Lost-Supply.out", {"C101-C102": {"safe": ["failure"]}}) == pytest.approx(20)


def test_the_rest_of_a_rate_is_not_safe(work):
    known = {"U101": {"failure_modes": {"noise": "30%"}, "safe": ["noise"]}}
    assert fit_of(work, "Lost-Supply.out", known) == pytest.approx(37)


def test_a_stated_effect_narrows_the_class(work):
    stated = {"U101": {"effects": {"failure": "High"}}}
    assert fit_of(work, "Lost-Supply.out", stated) == pytest.approx(30)
    assert fit_of(work, "High-Supply.out", stated) == pytest.approx(40)


@pytest.mark.parametrize(
    "overlay",
    [
        {"components": {"channel.kicad_sch/R201-R204, C301, TH201, U301": {"safe": ["failure"]}}},
        {"components": {"channel.kicad_sch": {"components": {"R201-R204 C201 TH201 U201": {"safe": "failure"}}}}},
        {"types": {"channel.kicad_sch": {"components": {"R301-R304 C301 TH301 U301": {"safe": "failure"}}}}},
    ],
)
def test_a_reused_sheet_is_described_once(work, overlay):
    hazard = analysis(work, overlay | {"hazards": {"H": BOTH}}).hazards["H"]
    assert sets(hazard) == {frozenset({"Channel A.Q201.failure", "Channel B.Q301.failure"})}


def test_a_bare_designator_means_one_instance(work):
    result = analysis(work, {"components": {"Q201": {"safe": "failure"}}, "hazards": {"H": "Lost-out"}})
    names = {event.name for event in result.hazards["H"].events}
    assert "Channel B.Q301.failure" in names
    assert "Channel A.Q201.failure" not in names


def test_a_block_is_made_in_every_instance_and_still_fails_its_sheet(work):
    blocks = {"Limit": "R202, R203"}
    assert fit_of(work, 'Lost-"Channel B".Limit.out', blocks=blocks) == pytest.approx(20)
    assert fit_of(work, 'Lost-"Channel B".out', blocks=blocks) == pytest.approx(80)


@pytest.mark.parametrize(
    ("blocks", "words"),
    [
        ({"B": "R1 R201"}, "one sheet"),
        ({"B": "R1", "C": "R1 D1"}, "two blocks"),
        ({"B": "R77"}, "no part `R77`"),
        ({"Supply": "R1"}, "name of a part or a sheet"),
    ],
)
def test_bad_blocks(work, blocks, words):
    with pytest.raises(hh.ModelError, match=words):
        analysis(work, {"blocks": blocks})


def test_blocks_need_a_board(work):
    assert "netlist" in str(work.errors({"blocks": {"B": "R1"}}))


def test_a_block_that_no_hazard_reads_is_not_analysed(work):
    result = analysis(work, {"hazards": {"H": BOTH}})
    assert "W411" in codes(result)
    assert {row.event: row.analysed for row in result.fmea}["Supply.U101.failure"] is False


@pytest.mark.parametrize("assumed", [False, True])
@pytest.mark.parametrize(
    ("stated", "is_unread"),
    [
        ({"effects": {"failure": "Lost"}}, True),
        ({"deviations": {"Lost-out": "failure"}}, True),
        ({"safe": "failure"}, False),
    ],
)
def test_only_calling_its_modes_safe_settles_a_block_that_is_not_read(work, stated, is_unread, assumed):
    components = {"R1 D1 J1 F101 C101 C102": {"safe": "failure"}, "U101": stated}
    result = analysis(work, {"hazards": {"H": BOTH}, "components": components}, assume_failures=assumed)
    assert ("W411" in codes(result)) == is_unread


def test_another_class_of_a_block_that_is_read_is_analysed(work):
    overlay = {"hazards": {"H": "Lost-out"}, "components": {"U101": {"effects": {"failure": "High"}}}}
    assert "W411" not in codes(analysis(work, overlay))


def test_an_unstated_mode_is_never_said_to_be_safe(work):
    assert "W203" not in codes(analysis(work, {"hazards": {"H": "Supply.U101.failure"}}))


@pytest.mark.parametrize(("pattern", "fit"), [("Supply.C*", 220), ("Supply.*", 400), ("Supply.Filter.*", 130)])
def test_a_block_hides_no_part_from_a_wildcard(work, pattern, fit):
    raised = {pattern: {"rate": "100 FIT"}}
    assert fit_of(work, "Lost-Supply.out", raised, blocks={"Filter": "C101"}) == pytest.approx(fit)


def test_parts_that_share_a_stamp_do_not_share_annotations(work):
    parts = hh.load(NETLIST).board.parts
    netlist = work.write(NETLIST.read_text().replace(parts["Q201"].stamp, parts["R201"].stamp), "copied.net")
    overlay = work.write({"components": {"channel.kicad_sch/R201": {"safe": "failure"}}, "hazards": {"H": BOTH}})
    result = hh.analyze(hh.load(netlist, annotations=[overlay]))
    assert "Channel B.Q301.failure" in {event.name for event in result.hazards["H"].events}
    assert "W401" in codes(result)


def test_with_assumed_failures_each_block_is_a_hazard(work):
    result = analysis(work, {"blocks": {"Lamp": "R1 D1"}}, assume_failures=True)
    assert set(result.hazards) == {f"Loss of {name}" for name in ("cutoff", "Lamp", "Supply", "Channel A", "Channel B")}
    assert result.hazards["Loss of Lamp"].cut_sets.count == 2
    assert {row.part for row in result.fmeda(result.hazards["Loss of Lamp"])} == {"Lamp.D1", "Lamp.R1"}
    assert result.hazards["Loss of Lamp"].probability is None  # no catalogue: unquantified, and never 0


@pytest.mark.parametrize(
    "modes", [{"open": "60%", "cracked": {"probability": 0}}, {"open": "60%", "failure": "10%"}, {"failure": "1 FIT"}]
)
def test_no_other_mode_hides_the_rest_of_a_rate(work, modes):
    overlay = {"components": RATED}, {"components": {"R1": {"failure_modes": modes}}, "hazards": {"H": "Lost-R1.out"}}
    assert analysis(work, *overlay).hazards["H"].probability == pytest.approx(1e-4, rel=1e-3)


@pytest.mark.parametrize("fresh", [{}, {"replace": True}])
def test_the_unstated_modes_of_an_alternative_fail_the_block(work, fresh):
    cheap = {"cost": 1, "rate": "900 FIT", "failure_modes": {"burnt": "50%", "short": "10%"}, **fresh}
    part = {
        "rate": "10 FIT",
        "cost": 2,
        "failure_modes": {"open": "20%", "short": "80%"},
        "alternatives": {"cheap": cheap},
    }
    overlay = work.write({"components": {"R1": part}, "hazards": {"H": "Lost-R1.out"}})
    run("convert", NETLIST, "-a", overlay, "-o", "converted.yaml")
    for model in ([NETLIST, "-a", overlay], ["converted.yaml"]):
        assert "8.9596e-03" in run("optimize", *model).stdout  # 1 - exp(-900 FIT x 10,000 h)


@pytest.mark.parametrize("options", [[], ["--assume-failures"]])
def test_a_converted_board_has_the_same_gaps_and_caveats(work, options):
    stated = {"D1": {"effects": {"open": "Lost", "short": []}}, "J1": {"effects": {"open": []}}}
    goal = work.write({"hazards": {"H": "R1.open"}, "components": stated})
    board = [NETLIST, "--catalog", MODELS / "cutoff" / "rates.yaml", "-a", goal, *options]
    run("convert", *board, "-o", "converted.yaml")
    before, after = run_json("analyze", *board), run_json("analyze", "converted.yaml")
    assert after["fmea"] == before["fmea"]
    if not options:
        assert sum(not row["analysed"] for row in after["fmea"]) == 61 - 3  # all but `R1.open` and the two `[]`
    assert after["assumed_failures"] == bool(options)
    assert {"W411", "N407"} <= {found["code"] for found in after["diagnostics"]}
    later = work.write({"components": {"R1": {"safe": ["short"]}}, "hazards": {"H": "Lost-R1.out"}}, "later.yaml")
    assert sets(hh.analyze(hh.load("converted.yaml", [later])).hazards["H"]) == family("R1.open, R1.drift")


def test_a_converted_first_fmea_still_says_that_it_is_assumed(work):
    run("convert", MODELS / "brake_by_wire.slx", "--assume-failures", "-o", "converted.yaml")
    assert run_json("analyze", "converted.yaml")["assumed_failures"]


def test_a_bom_converts_with_its_catalogue(work):
    bom = work.write("Reference,Value\nR1,10k\n", "bom.csv")
    rates = work.write({"types": {"resistor": {"letters": ["R"], "rate": "7 FIT"}}}, "rates.yaml")
    run("convert", bom, "--catalog", rates, "-o", "converted.yaml")
    goal = work.write({"hazards": {"H": "Lost-out"}}, "goal.yaml")
    assert hh.analyze(hh.load("converted.yaml", [goal])).hazards["H"].metrics.single_point_fit == pytest.approx(7)


@pytest.mark.parametrize("test", [{"inject": ["D1.open"], "never_causes": ["H"]}, {"lacks_event": "D1.open"}])
@pytest.mark.parametrize(("safe", "status"), [([], 1), (["open"], 0)])
def test_no_test_passes_because_a_mode_is_not_analysed(work, test, safe, status):
    work.write({"hazards": {"H": "R1.open"}, "components": {"D1": {"safe": safe}}}, "goal.yaml")
    board = {"model": str(NETLIST), "catalog": [str(MODELS / "cutoff" / "rates.yaml")], "annotations": ["goal.yaml"]}
    assert run("test", work.write({**board, "tests": [test]}, "board.test.yaml")).exit_code == status


@pytest.mark.parametrize("name", ["fmeda.csv", "analysis.xlsx"])
def test_what_is_not_analysed_stays_so_when_the_fmeda_stands_alone(work, name):
    analysis(work, {"hazards": {"H": "R1.open"}}, catalog=[MODELS / "cutoff" / "rates.yaml"]).write(
        "out", formats="csv,xlsx"
    )
    alone = run_json("analyze", f"out/{name}")
    assert [row["event"] for row in alone["fmea"] if row["analysed"]] == ["R1.open"]
    assert "W311" in {found["code"] for found in alone["diagnostics"]}


def test_a_common_cause_of_what_is_not_analysed_is_not_safe(work):
    goal = {"common_causes": {"heat": {"rate": "5 FIT", "causes": ["D1.failure"]}}, "hazards": {"H": "Lost-R1.out"}}
    analysis(work, {"components": RATED}, goal).write("out", formats="csv")
    for name in ("fmea.csv", "fmeda.csv"):
        [row] = [line for line in (work.folder / "out" / name).read_text().splitlines() if ",heat," in line]
        assert "not analysed" in row
