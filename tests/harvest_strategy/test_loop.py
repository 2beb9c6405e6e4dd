from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishsim.experiments.harvest_strategy import simulate
from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.experiments.harvest_strategy.finding import rule_words
from fishsim.experiments.harvest_strategy.rule_keys import Rule
from fishsim.experiments.harvest_strategy.summary import summarize
from fishsim.fisheries import control_rules, dbsra
from fishsim.fisheries.catch_curve import CatchCurve
from fishsim.fisheries.stock_inputs import DataModerate
from fishsim.plugin import Streams
from tests.harvest_strategy import plain
from tests.harvest_strategy.direct import WITHOUT_NOISE, refused, results_of, summary_of, years_of
from tests.support import ROOT

CANARY_CATCH = ROOT / "configs" / "data" / "canary_catch.csv"
EVERY_KIND = {
    "f": {"rule": "constant_f", "f": 0.06},
    "fmsy": {"rule": "constant_f", "f_over_fmsy": 1.2, "max_change": 0.1},
    "too_much": {"rule": "constant_catch", "catch": 4000},
    "on_f": {"rule": "ramp", "spr": 0.5, "p_star": 0.4, "sigma": 1, "interval": 3},
    "on_catch": {"rule": "ramp", "spr": 0.4, "cutoff": 0.3, "threshold": 0.5, "applies_to": "catch", "buffer": 0.8},
    "slope": {"rule": "index_slope", "starting_advice": 1500},
    "rb": {"rule": "ices_rb", "interval": 2, "multiplier": 0.95},
}
NOISY = {
    "replicates": 6,
    "years": 30,
    "rules": EVERY_KIND,
    "assessment_error": {"bias": 0.1},
    "implementation_error": {"log_sd": 0.15, "bias": 0.05},
    "risk": {"limit": 0.3, "tolerance": 0.5},
}


@pytest.fixture(scope="module")
def config():
    return HarvestConfig(**NOISY)


@pytest.fixture(scope="module")
def results(config):
    return results_of(config)


@pytest.fixture(scope="module")
def expected(config):
    """Each has the axes replicate, rule, year."""
    runs = [plain.replicate(config, partial(Streams(1).generator, replicate=one)) for one in range(6)]
    return dict(zip(("depletion", "advice", "f", "catch"), np.moveaxis(runs, -1, 0), strict=True))


def test_noisy_loop_matches_the_plain_one(results, expected):
    assert (expected["advice"] == 0).any()
    assert (expected["f"] == 1.5).any()
    for column, values in expected.items():
        np.testing.assert_allclose(results["years"][column], values.ravel(), rtol=2e-6, atol=1e-10, err_msg=column)


@pytest.mark.parametrize(("period", "part"), [("all", slice(30)), ("first_10", slice(10)), ("last_10", slice(20, 30))])
def test_statistics_and_their_errors(config, results, expected, period, part):
    depletion, advice, f, catch = (values[..., part] for values in expected.values())
    at_msy = plain.depletion(plain.equilibrium(plain.F_MSY))
    revenue = 2000 * plain.MSY**0.2 * catch**0.8
    profit = revenue - 0.5 * 2000 * plain.MSY * f / plain.F_MSY
    below = depletion < 0.3
    worst_year = below.mean(axis=0).argmax(axis=1)
    statistics = {
        "mean_catch": catch.mean(axis=2),
        "catch_variability": np.abs(np.diff(catch)).sum(axis=2) / np.maximum(catch.sum(axis=2), 1e-300),
        "above_half_sb_msy": (depletion > at_msy / 2).mean(axis=2),
        "under_fmsy": (f < plain.F_MSY).mean(axis=2),
        "kobe_green": ((f < plain.F_MSY) & (depletion > at_msy)).mean(axis=2),
        "risk_1": below.mean(axis=2),
        "risk_2": below.max(axis=2),
        "risk_3": below[:, range(len(EVERY_KIND)), worst_year],
        "years_closed": (advice == 0).sum(axis=2),
        "years_short": (f == 1.5).sum(axis=2),
        "revenue": revenue.mean(axis=2),
        "profit": profit.mean(axis=2),
        "present_value": (profit / 1.05 ** np.arange(30)[part]).sum(axis=2),
    }
    periods = summarize(config, results).tables["periods"]
    ours = periods[periods["period"] == period]
    for name, values in statistics.items():
        np.testing.assert_allclose(ours[name], values.mean(axis=0), rtol=1e-5, atol=1e-12, err_msg=name)
        errors = values.std(axis=0, ddof=1) / 6**0.5
        np.testing.assert_allclose(ours[f"{name}_se"], errors, rtol=1e-4, atol=1e-12, err_msg=name)


def test_years_are_means_with_quantiles(config, results, expected):
    years, catch = summarize(config, results).tables["years"], expected["catch"].reshape(6, -1)
    np.testing.assert_allclose(years["catch"], catch.mean(axis=0), rtol=1e-5)
    np.testing.assert_allclose(years["catch_se"], catch.std(axis=0, ddof=1) / 6**0.5, rtol=1e-4)
    np.testing.assert_allclose(years["catch_q95"], np.quantile(catch, 0.95, axis=0), rtol=1e-5)


def test_best_rule_earns_most_within_the_risk_and_shortfalls_are_counted(config, results, expected):
    summary = summarize(config, results)
    rules = summary.tables["rules"].set_index("name")
    within = rules[rules["risk_3"] <= 0.5]
    assert 1 < len(within) < len(rules)
    best = within["present_value"].idxmax()
    assert summary.headline["best_rule"] == best
    assert summary.finding.startswith(f"'{best}' earns most of the {len(within)} rules")
    values = results["replicates"].query("period == 'all'").pivot(index="replicate", columns="name")["present_value"]
    assert rules["behind_best_se"]["f"] == pytest.approx((values["f"] - values[best]).sem())
    short = (expected["f"][:, 2] == 1.5).sum()
    assert any(f"in {short} years under 'too_much'" in one for one in summary.warnings)
    assert "too near the limit" in summary.certainty


def test_blocks_and_stored_trajectories_change_no_replicate_and_no_mean(config, results, monkeypatch):
    monkeypatch.setattr(simulate, "MOST_ROWS", 5 * 30 * len(EVERY_KIND))
    fewer = HarvestConfig(**NOISY, trajectories=2)
    split = results_of(fewer)
    assert split["year_sums"]["block"].nunique() == 2
    pd.testing.assert_frame_equal(split["replicates"], results["replicates"], check_exact=True)
    pd.testing.assert_frame_equal(split["years"], results["years"].query("replicate < 2"), check_exact=True)
    means = [
        summarize(*pair).tables["years"][["depletion", "depletion_se"]] for pair in [(fewer, split), (config, results)]
    ]
    pd.testing.assert_frame_equal(*means, rtol=1e-9)


@pytest.mark.slow
def test_with_no_noise_each_constant_f_settles_at_its_equilibrium_yield():
    rates = [0.02, plain.F_MSY, 0.12]
    rules = {f"{rate}": {"rule": "constant_f", "f": rate} for rate in rates}
    last = years_of(**WITHOUT_NOISE, years=600, rules=rules).query("year == 600")
    np.testing.assert_allclose(last["catch"], [plain.baranov(plain.equilibrium(f), f) for f in rates], rtol=1e-6)
    np.testing.assert_allclose(last["f"], rates, rtol=1e-11)


def test_reference_points_of_canary():
    summary = summary_of(replicates=2, years=1)
    points = summary.tables["reference_points"].set_index("quantity")["value"]
    spawning = plain.SB0 * plain.depletion(plain.equilibrium(plain.F_MSY))
    expected = [plain.SB0, plain.MSY, spawning, plain.F_MSY, 0.4]
    np.testing.assert_allclose(points, expected, rtol=1e-6)
    assert summary.warnings == []


def test_a_catch_history_is_taken_from_the_unfished_stock():
    rates = [0.3, 0.0, 0.1]
    numbers, catches = plain.equilibrium(0), []
    for f in rates:
        catches.append(plain.baranov(numbers, f))
        numbers = plain.older(numbers, f)
        spawning = numbers[0] @ plain.FECUNDITY
        numbers[:, 0] = spawning / (plain.ALPHA + plain.BETA * spawning) / 2
    start = HarvestConfig(
        catch_history=pd.DataFrame({"year": [1990, 1991, 1992], "catch": catches}), starting_abundance=0.8
    ).start()
    assert start.year == 1993
    np.testing.assert_allclose(start.numbers, 0.8 * numbers, rtol=1e-10)


@pytest.fixture(scope="module")
def fishery():
    return HarvestConfig().start().fishery


@settings(max_examples=30)
@given(st.floats(1e-12, 4.99), st.integers(0, 2**32 - 1))
def test_catch_curve_is_baranovs_and_its_inverse(fishery, rate, seed):
    numbers = fishery.biology.unfished * np.random.default_rng(seed).lognormal(0, 2, (1, 2, 41))
    curve, catch = CatchCurve.per_fish(fishery, fishery.weight).of(numbers), plain.baranov(numbers[0], rate)
    assert curve.catch(rate)[0] == pytest.approx(catch, rel=1e-11)
    assert curve.catch_of_one(0, rate) == pytest.approx(catch, rel=1e-11)
    assert curve.rate_for(np.array([catch]), 5.0)[0] == pytest.approx(rate, rel=1e-9)
    assert curve.rate_for(np.array([catch]), rate / 2)[0] == rate / 2


def test_one_sex_and_two_fleets_by_hand():
    fleets = {"a": {"length_50": 30, "length_95": 35, "share": 3}, "b": {"length_50": 44, "length_95": 49}}
    start = HarvestConfig(
        stock={"sexes": 1, "natural_mortality": 0.2, "depletion": 1, "fleets": fleets}, rules={"f": EVERY_KIND["f"]}
    ).start()
    small = 1 / (1 + 19 ** ((30 - plain.LENGTH[0]) / 5))
    np.testing.assert_allclose(start.fishery.selectivity, [0.75 * small + 0.25 * plain.SELECTIVITY[0]])
    np.testing.assert_allclose(start.numbers[0, :-1], plain.R0 * np.exp(-0.2 * np.arange(40)))


def test_a_stock_that_is_wiped_out_gives_numbers_and_no_nan():
    stock = {"natural_mortality": 1.0, "fleets": {"all": {"length_50": 0, "length_95": 0.1}}}
    rules = {"all": {"rule": "constant_catch", "catch": 1e9}, "slope": {"rule": "index_slope", "starting_advice": 1e9}}
    years = years_of(replicates=1, years=300, max_f=5, stock=stock, rules=rules)
    assert years["depletion"].iloc[299] < 1e-200
    assert np.isfinite(years.select_dtypes("number")).all(axis=None)


@pytest.mark.slow
def test_dbsra_advises_the_median_limit_from_the_catches_so_far():
    rules = {"d": {"rule": "dbsra", "buffer": 0.75}}
    years = years_of(**WITHOUT_NOISE, years=2, rules=rules, catch_history=CANARY_CATCH, dbsra={"draws": 30})
    mortality = np.average(plain.NATURAL[0], weights=plain.per_recruit(0)[0] * plain.FECUNDITY)
    priors = DataModerate(draws=30, natural_mortality={"median": mortality}, age_at_maturity=8)
    catches = np.append(pd.read_csv(CANARY_CATCH)["catch"], years["catch"][0])
    found = priors.rule(Streams(1).generator("dbsra")).fit(catches, years["depletion"][1])
    assert years["advice"][1] == pytest.approx(0.75 * np.median(found.ofl[found.outcome == dbsra.ACCEPTED]))


@pytest.mark.slow
def test_where_dbsra_has_no_answer_the_last_advice_stands_and_is_counted(monkeypatch):
    monkeypatch.setattr(dbsra, "LEAST_ACCEPTED", 1.1)
    summary = summary_of(replicates=2, years=2, rules={"d": {"rule": "dbsra"}}, dbsra={"draws": 10})
    assert not summary.converged
    assert any("nearly all its draws in 4 years under 'd', of 4" in warning for warning in summary.warnings)
    assert summary.tables["rules"]["mean_catch"][0] == pytest.approx(HarvestConfig().start().past_catches[-1])


def test_rules_by_hand():
    assert control_rules.index_slope(np.exp(0.1 * np.arange(5)), 0.4) == pytest.approx(1.04)
    assert control_rules.index_slope(np.exp(-9.0 * np.arange(5)), 0.4) == 0
    index = np.array([[1, 1, 1, 3, 3], [1, 1, 1, 1, 1], [2, 2, 2, 1.5, 0.35]])
    assert control_rules.ices_rb(index, 0.5) == pytest.approx([1.2, 0.7, 0.4625 * 0.5 * 0.5])
    assert control_rules.limit_change(np.array([9.0, 0, 9]), np.array([2.0, 2, 0]), 0.5) == pytest.approx([3, 1, 9])


def test_finding_when_no_rule_is_safe_enough():
    summary = summary_of(replicates=3, years=3, stock={"depletion": 0.1})
    assert summary.finding.startswith("No rule keeps within the accepted risk: all have a risk of 100%")
    assert summary.headline["best_rule"] == "none"
    assert any("set risk.period to last_10" in warning for warning in summary.warnings)


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"catch_history": CANARY_CATCH, "stock": {"depletion": 0.5}}, "stock.depletion has no effect"),
        ({"stock": {"natural_mortality": 0.1, "male": {"old_mortality": 0.2}}}, "old_mortality has no effect"),
        ({"starting_abundance": 2}, "starting_abundance has no effect, since stock.depletion"),
        ({"dbsra": {"draws": 20}}, "dbsra has no effect, since no rule is dbsra"),
        ({"stock": {"female": {"asymptotic_length": 90}}}, "keeps canary's female.growth_rate"),
    ],
)
def test_a_key_that_may_not_do_what_was_meant_is_warned_of(keys, warning):
    assert any(warning in one for one in summary_of(replicates=2, years=1, **keys).warnings)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"rules": {"a": {"rule": "constant_f"}}}, "needs exactly one of f, spr, f_over_fmsy, but found none"),
        ({"rules": {"a": {"rule": "constant_f", "f": 0.1, "spr": 0.4}}}, "found f and spr"),
        ({"rules": {"a": {"rule": "constant_f", "f": 0.1, "p_star": 0.4}}}, "rules.a.p_star: has no effect"),
        ({"rules": {"a": {"rule": "ramp", "f": 0.1, "sigma": 1}}}, "no effect without p_star"),
        ({"rules": {"a": {"rule": "ramp", "f": 0.1, "buffer": 0.5, "p_star": 0.4}}}, "p_star sets the buffer too"),
        ({"rules": {"a": {"rule": "ramp", "f": 0.1, "cutoff": 0.5}}}, "is not below threshold"),
        ({"rules": {"a": {"rule": "ramp", "spr": 0.001}}}, "rules.a.spr: no F leaves so little"),
        ({"rules": {"a": {"rule": "constant_f", "f_over_fmsy": 99}}}, "cannot be fished above 5"),
        ({"stock": {"depletion": 1}}, "rules.index.starting_advice: this rule scales the last catch, which was zero"),
        ({"stock": {"depletion": 1}, "rules": {"a": {"rule": "dbsra"}}}, "DB-SRA needs past catches"),
        ({"stock": {"age_at_maturity": 1}}, "stock.first_spawning_age"),
        ({"stock": {"fleets": {"a": {"length_50": 200, "length_95": 210}}}}, "they select almost nothing"),
        ({"stock": {"unfished_recruits": 300}, "catch_history": CANARY_CATCH}, "raise stock.unfished_recruits"),
    ],
)
def test_bad_input_is_refused_before_computing(keys, message):
    assert message in refused(**keys)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"rule": "constant_f", "f_over_fmsy": 0.5}, "Fishes at 0.5 times the F of MSY"),
        ({"rule": "constant_catch", "catch": 1200}, "Takes 1,200 t every year"),
        ({"rule": "ramp", "f": 0.1, "p_star": 0.4}, "Fishes at an F of 0.1, with a buffer, and less below 40%"),
        ({"rule": "dbsra"}, "Takes DB-SRA's limit"),
    ],
)
def test_a_rule_is_put_in_words(keys, words):
    assert rule_words(Rule(**keys)).startswith(words)
