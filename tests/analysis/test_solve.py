"""`fishsim solve`, from the config to the report."""

from pathlib import Path

import pytest

import fishsim
from fishsim.analysis import solve as solving
from tests.support import assert_same_tables, invoke

QUICK = {"jobs": 1, "report": False}


@pytest.mark.slow
def test_a_break_even_with_its_tries_and_report():
    line = ["solve", "formulas", "--set", "y=0.4", "--for", "x=-2:2", "--until", "options.gain[name=act]=0"]
    done = invoke(*line, "--out", "even")
    assert done.returncode == 0
    assert "when x is -0.8" in done.stdout
    results = fishsim.load("even")
    assert results.summary["solution"][["key", "value", "outcome"]].to_numpy().tolist() == [["x", -0.8, 0]]
    assert results.summary["cells"]["x"].tolist() == [-2, 2, -0.8]
    assert Path("even/figures/search.png").exists()
    assert not list(Path("even").glob(".tries*"))
    assert invoke(*line, "--out", "even").stdout == done.stdout
    assert "holds another run" in invoke(*line, "--seed", 2, "--out", "even").stderr


@pytest.mark.slow
def test_a_plugin_of_release_1_has_its_maximum_at_half_the_growth_rate():
    keys = {"noise": 0, "replicates": 2}
    results = fishsim.solve("logistic", keys, for_={"harvest_rate": (0, 1)}, maximize="catch", **QUICK)
    assert results.summary["solution"][["value", "outcome"]].iloc[0].tolist() == pytest.approx([0.2, 0.1], abs=1e-3)
    assert len(results.summary["cells"]) <= 15


@pytest.mark.slow
def test_the_values_error_is_the_outcomes_over_its_slope():
    results = fishsim.solve("logistic", {"replicates": 8}, for_="harvest_rate=0:0.15", until="catch=0.075", **QUICK)
    solution = results.summary["solution"].iloc[0]
    assert solution["value"] == pytest.approx(0.1, abs=0.005)
    assert solution["value_se"] == pytest.approx(solution["outcome_se"] / 0.5, rel=0.1)  # the slope is 1 - 2h/r
    assert len(results.summary["cells"]) <= 15


def test_a_stepped_outcome_gives_the_two_values_either_side():
    results = fishsim.solve("formulas", for_="fleets.south.vessels=1:5", until="costs=20", **QUICK)
    assert results.summary["solution"][["value", "outcome"]].to_numpy().tolist() == [[3, 18], [4, 22]]


def test_no_crossing_gives_both_ends_and_exits_1():
    done = invoke(
        "solve", "formulas", "--for", "fleets.south.vessels=1:2", "--until", "costs=99", "--no-report", "--out", "no"
    )
    assert done.returncode == 1
    assert "It is 10 at 1 and 14 at 2" in " ".join(done.stdout.split())
    assert fishsim.load("no").summary["solution"].empty


def test_a_stopped_search_goes_on_from_its_saved_tries(monkeypatch):
    goal = {"for_": "x=-1:3", "until": "options.gain[name=act]=0.5"} | QUICK
    whole = fishsim.solve("formulas", out="unstopped", **goal)
    with monkeypatch.context() as patch:
        patch.setattr(solving, "summary_of", lambda *arguments: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            fishsim.solve("formulas", out="stopped", **goal)
    monkeypatch.setattr("fishsim.runner.backends.choice.Backend.compute", lambda *arguments: 1 / 0)
    assert_same_tables(fishsim.solve("formulas", out="stopped", **goal), whole)


def test_a_try_that_fails_stops_the_search():
    with pytest.raises(fishsim.RunError, match="x=3 failed: x is too large"):
        fishsim.solve("formulas", {"trouble": "fails"}, for_="x=0:3", until="ishigami=0.1", **QUICK)
    with pytest.raises(fishsim.RunError, match="ishigami has no value at x=3"):
        fishsim.solve("formulas", {"trouble": "empty"}, for_="x=0:3", until="ishigami=0.1", **QUICK)


@pytest.mark.parametrize(
    ("span", "until", "message"),
    [
        ("rat=0.1:1", "costs=1", "did you mean 'rate'?"),
        ("rate=0.1:2", "costs=1", "2 lies outside what the key allows"),
        ("rate=0.5:0.1", "costs=1", "must be below the high end"),
        ("rate=0.5", "costs=1", "KEY=LOW:HIGH"),
        ("rate=a:1", "costs=1", "found 'a' where a number is needed"),
        ("trouble=0:1", "costs=1", "holds no single number"),
        ("x=0:1", "cost=1", "did you mean 'costs'?"),
        ("x=0:1", "options.gain[name=act]", "OUTCOME=TARGET"),
        ("x=0:1", "costs=nan", "where a number is needed"),
        ("x=0:1", "option.gain=1", "did you mean 'options'?"),
        ("x=0:1", "options.gain[nam=act]=1", "did you mean 'name'?"),
        ("x=0:1", "options.gain=1", "picks 2 rows; pick one, with [name=wait]"),
        ("x=0:1", "options.gain[name=go]=1", "picks no row: none has name=go, and that column holds wait and act"),
    ],
)
def test_bad_input_is_refused_and_leaves_no_folder(span, until, message):
    done = invoke("solve", "formulas", "--for", span, "--until", until, "--out", "refused")
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert not Path("refused").exists()


def test_a_swept_key_cannot_be_searched():
    with pytest.raises(fishsim.InputError, match="x is swept too"):
        fishsim.solve({"experiment": "formulas", "sweep": {"x": [1, 2]}}, for_="x=0:1", maximize="costs")
