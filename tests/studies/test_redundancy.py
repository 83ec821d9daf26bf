import math

import pytest
from helpers import run, run_json
from scipy.integrate import quad, solve_ivp


def ranked(*arguments):
    return {own["name"]: own for own in run_json("redundancy", *arguments)["architectures"]}


def binomial(kind, unit):
    m, n = map(int, kind.split("oo"))
    return sum(math.comb(n, k) * unit**k * (1 - unit) ** (n - k) for k in range(m, n + 1))


def test_every_architecture_up_to_four_by_four():
    found = ranked("--stage", "sensors:1..4:1e-8", "--stage", "mcus:1..4:1e-8", "--time", "1e8")
    assert (len(found), next(iter(found))) == (100, "1oo4/1oo4")
    for name, own in found.items():

        def reliability(t, name=name):
            return math.prod(binomial(kind, math.exp(-t)) for kind in name.split("/"))

        assert own["reliability"] == pytest.approx(reliability(1), abs=1e-13)
        assert own["mttf"] == pytest.approx(1e8 * quad(reliability, 0, 60)[0], rel=1e-8)
    listed = {
        "1oo1/1oo1": 0.135335,
        "2oo3/2oo3": 0.093900,
        "2oo3/2oo4": 0.143613,
        "2oo3/3oo4": 0.044188,
        "1oo2/2oo4": 0.281396,
    }
    assert {name: found[name]["reliability"] for name in listed} == pytest.approx(listed, abs=5e-7)
    assert found["2oo3/2oo3"]["crossing"] == pytest.approx(1e8 * math.log(2), rel=1e-6)
    assert (found["1oo2/1oo2"]["crossing"], found["2oo3/2oo3"]["beats_reference"]) == (None, False)
    assert set(ranked("--stage", "s:1..4:1e-8", "--voting")) == {"2oo3", "2oo4", "3oo4"}


def test_tiny_probabilities_keep_their_digits():
    own = ranked("--stage", "s:1oo4:1FIT", "--time", "100")["1oo4"]
    assert (own["unreliability"], own["failure_rate"]) == pytest.approx(
        (math.expm1(-1e-7) ** 4, 4e-9 * 1e-21), rel=1e-6, abs=0
    )


@pytest.mark.parametrize(("rate", "repair", "time"), [(1e-3, 0.1, 1e4), (1e-9, 0.5, 1e5)])
def test_repair_against_the_chain_solved_by_hand(rate, repair, time):
    """1oo2: the roots of s² + (3λ + μ)s + 2λ² give R, and the MTTF is (3λ + μ) / 2λ²."""
    own = ranked("--stage", f"s:1oo2:{rate}", "--repair-time", 1 / repair, "--time", time)["1oo2"]
    b, c = 3 * rate + repair, 2 * rate**2
    fast = -(b + math.sqrt(b * b - 4 * c)) / 2
    slow = c / fast
    expected = (slow * math.expm1(fast * time) - fast * math.expm1(slow * time)) / (fast - slow)
    assert (own["unreliability"], own["mttf"]) == pytest.approx((expected, b / c), rel=1e-9, abs=0)


def test_ageing_with_repair_against_an_ode_solver():
    def slopes(t, p):
        rate = 2 * 1e-4**2 * t
        return [-2 * rate * p[0] + p[1] / 100, 2 * rate * p[0] - (rate + 1 / 100) * p[1], rate * p[1]]

    own = ranked("--stage", "s:1oo2:1e-4", "--repair-time", "100", "--shape", "2", "--time", "1e4")["1oo2"]
    assert own["unreliability"] == pytest.approx(
        solve_ivp(slopes, (0, 1e4), [1, 0, 0], rtol=1e-10, atol=1e-14).y[2, -1], rel=1e-4
    )


@pytest.mark.parametrize(
    "more", [[], ["--beta", "10%"], ["--coverage", "a b=0.9"], ["--shape", "0.6", "--beta", "5%", "--coverage", "99%"]]
)
def test_the_written_model_gives_the_same_probability(work, more):
    [own] = ranked("--stage", "a b:2oo3:2e-5", "--stage", "c:2oo4:3e-5", *more, "-o", "m.yaml").values()
    result = run_json("analyze", "m.yaml")
    assert (result["hazards"][0]["probability"], result["diagnostics"]) == (
        pytest.approx(own["unreliability"], rel=1e-11),
        [],
    )


def test_m_above_n_is_named():
    result = run("redundancy", "--stage", "s:4oo3:1e-8")
    assert (result.exit_code, "stage `s:4oo3:1e-8`: M (4) is greater than N (3)" in result.stderr) == (2, True)
