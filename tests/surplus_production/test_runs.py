import numpy as np
import pandas as pd
import pytest

import fishsim
from tests.support import config_of, refusal
from tests.surplus_production.published import NO_REFITS

SURPLUS = {"experiment": "surplus_production"}
QUICK = NO_REFITS | {"chains": 2, "draws": 1000}
RECORDS = config_of("surplus_production").records()
CATCH = pd.DataFrame({"year": np.arange(1981, 2021), "catch": RECORDS.catch})
INDICES = RECORDS.indices.assign(year=RECORDS.indices["position"] + 1981).drop(columns=["position", "cv"])
ONE = CATCH.assign(index=INDICES["index"][:40])


@pytest.fixture(scope="module")
def default(run):
    return run(SURPLUS, {"retrospective.peels": 2, "chains": 2})


@pytest.mark.slow
def test_default_recovers_its_truth(default):
    posterior = default.summary["posterior"].set_index("parameter").dropna(subset="truth")
    assert ((posterior["mean"] - posterior["truth"]) / posterior["sd"]).abs().max() < 3
    assert default.manifest["label"] == "Simulated data"
    assert "no clear change in growth" in default.finding
    assert not default.manifest["warnings"]


@pytest.mark.slow
def test_summaries_follow_from_the_draws(default):
    draws, summary = default.results["draws"], default.summary
    np.testing.assert_allclose(draws["msy"], draws["r"] * draws["carrying_capacity"] / 4)
    best_rate = draws["r"] * draws["gamma1"] / 2
    np.testing.assert_allclose(draws["f_over_fmsy"], RECORDS.catch[-1] / draws["biomass"] / best_rate)
    yellow = (draws["b_over_bmsy"] < 1) & (draws["f_over_fmsy"] <= 1)
    assert summary["kobe"].set_index("quarter").loc["yellow", "probability"] == pytest.approx(yellow.mean())
    assert summary["fit"]["index"].between(summary["fit"]["low"], summary["fit"]["high"]).mean() > 0.85
    ends, whole = summary["retrospective"].groupby("peel").tail(1), summary["status"]["b_over_bmsy"]
    assert list(ends["period"]) == [39, 38]
    rho = np.mean(ends["b_over_bmsy"].to_numpy() / whole[[38, 37]].to_numpy() - 1)
    assert summary["mohns_rho"].set_index("quantity").loc["b_over_bmsy", "rho"] == pytest.approx(rho)
    assert list(summary["leave_one_out"]["left_out"]) == ["Logbook", "Survey"]


def test_projections_reach_schaefers_equilibrium(run):
    priors = {"r": 0.4, "carrying_capacity": 600, "process_sd": 0}
    settings = {"data": ONE, "priors": priors, "projection": {"catches": [0, 45, 70], "years": 100}}
    options = run(SURPLUS, QUICK | settings).summary["catch_options"]
    assert list(options["b_over_bmsy"]) == pytest.approx([2, 1 + np.sqrt(1 - 45 / 60), 0], abs=1e-3)
    assert list(options["green"]) == [1, 1, 0]
    assert list(options["collapse"]) == [0, 0, 1]


@pytest.mark.slow
def test_units_change_only_the_scale(run):
    settings = QUICK | {"chains": 1, "draws": 300}
    before = run(SURPLUS, settings | {"data": CATCH, "indices": INDICES}).results["draws"]
    factors = INDICES["series"].map({"Logbook": 1e-7, "Survey": 3e4})
    other = {
        "data": CATCH.assign(catch=CATCH["catch"] * 2204.6),
        "indices": INDICES.assign(index=INDICES["index"] * factors),
    }
    after = run(SURPLUS, settings | other).results["draws"]
    for name, scale in {"r": 1, "b_over_bmsy": 1, "f_over_fmsy": 1, "msy": 2204.6, "carrying_capacity": 2204.6}.items():
        np.testing.assert_allclose(after[name], before[name] * scale, rtol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "opening"),
    [({"chains": 1, "draws": 10}, "NOT CONVERGED"), ({"data": ONE.assign(cv=2.0)[:8]}, "MOSTLY THE PRIORS")],
)
def test_a_fit_that_cannot_be_trusted_says_so_first(run, changes, opening):
    assert run(SURPLUS, QUICK | changes).finding.startswith(opening)


def test_priors_that_cannot_yield_the_catch_are_bad_input(run):
    with pytest.raises(fishsim.InputError, match="could hardly ever have yielded the catches"):
        run(SURPLUS, QUICK | {"priors.carrying_capacity": [1, 5]})


def test_effort_months_and_gaps_are_read():
    months = pd.date_range("2015-01-01", periods=40, freq="MS").strftime("%Y%m").astype(int)
    data = pd.DataFrame({"period": months, "catch": np.arange(1.0, 41), "effort": 2.0}).drop(index=12)
    config = config_of("surplus_production", {"data": data, "missing_catch": "interpolate"})
    records = config.records()
    observed = config.fit(records).data
    assert observed.periods_per_year == 12
    assert list(observed.catch) == list(range(1, 41))
    assert list(observed.index) == list(data["catch"] / 2)
    assert "2016-01-01 is unknown" in records.warnings[0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"data": ONE.assign(index=ONE["index"].mask(ONE.index == 3, 0))}, "row 5, column 'index': the index is 0"),
        ({"data": CATCH, "indices": INDICES.assign(index=-INDICES["index"])}, "must be above 0"),
        ({"data": CATCH[1:], "indices": INDICES}, "1981 is outside the periods of catch, 1982 to 2020"),
        ({"data": CATCH[:-1], "indices": INDICES}, "2020 is outside the periods of catch"),
        ({"data": ONE.assign(reserve=1)}, "no period without the reserve"),
        ({"data": ONE.assign(reserve=0)}, "no period with the reserve"),
        ({"data": ONE.assign(reserve=ONE.index > 29, index=ONE["index"][:30])}, "no index has values both with and"),
        ({"data": ONE.drop(index=4)}, "no catch for 1985"),
        ({"data": pd.concat([ONE, ONE[:1]])}, "1981 comes twice"),
        ({"data": CATCH}, "there is no index"),
        ({"indices": INDICES}, "indices need the catches too"),
        ({"leave_out": ["survey"]}, "did you mean 'Survey'?"),
        ({"priors.known_q": {"Trawl": 1}}, "there is no series 'Trawl'"),
        ({"priors.r": [1, 0.5]}, "with 0 <= low < high"),
        ({"bmsy_over_k": 1.2}, "from 0.05 to 0.95"),
    ],
)
def test_bad_input_is_refused(changes, words):
    assert words in refusal(SURPLUS, changes)


def test_an_empty_cv_among_given_ones_is_warned_of():
    def warnings(cv):
        return config_of("surplus_production", {"data": ONE.assign(cv=cv)}).records().warnings

    (warning,) = warnings([None] + [0.2] * (len(ONE) - 1))
    assert warning.startswith("Index has no cv for 1981.")
    assert warnings(0.2) == []


@pytest.mark.slow
def test_sensitivity_explains_the_status_since_the_gap_between_two_catches_is_fixed(tmp_path):
    found = fishsim.sensitivity(SURPLUS, {"draws": 500}, draws=16, out=tmp_path, jobs=1, report=False)
    assert set(found.summary["leading_inputs"]["outcome"]) == {"b_over_bmsy"}
