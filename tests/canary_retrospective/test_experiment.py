import numpy as np
import pandas as pd
import pytest

import fishsim
from fishsim.core import batches
from fishsim.core.shipped import CONFIGS
from fishsim.core.streams import Streams
from fishsim.experiments.canary_retrospective.experiment import experiment
from fishsim.experiments.canary_retrospective.simulate import draw_chance
from fishsim.verification import verify
from tests.canary_retrospective import SMALL, plain
from tests.support import config_of, refusal
from tools import demonstration_fleet

NAME = "canary_retrospective"
QUICK = {"replicates": 0, "scenarios": ["data_rich"]}


def default(key):
    return getattr(config_of(NAME), key).frame.copy()


def changed(key, where, **values):
    frame = default(key)
    for column, value in values.items():
        frame.loc[frame.eval(where), column] = value
    return {key: frame}


def without(key, where):
    return {key: default(key).query(f"not ({where})")}


def years_of(results, scenario):
    return results.summary["years"].query("scenario == @scenario").set_index("year")


@pytest.fixture(scope="module")
def small(run):
    return run(NAME, SMALL)


@pytest.mark.parametrize("scenario", ["historical", "data_rich", "data_moderate"])
@pytest.mark.parametrize("replicate", [0, 2])
@pytest.mark.slow
def test_whole_loop_equals_the_plain_one(small, scenario, replicate):
    config = config_of(NAME, SMALL)
    chance = draw_chance(config, replicate, Streams(config.seed))
    noise = [dict(enumerate(one, 1981)) for one in (chance.deviations, chance.errors)] if replicate else []
    expected = plain.retrospective(config, scenario, Streams(1).generator("dbsra", replicate).random((20, 4)), *noise)
    ours = small.results["years"].query("replicate == @replicate and scenario == @scenario and year >= 1981")
    np.testing.assert_allclose(ours[expected.columns], expected, rtol=1e-6, atol=1e-9)


def test_real_history(run, shared):
    path = shared("data/canary/assessment_2009.csv")
    assessment = pd.read_csv(path, index_col="year")
    results = run(NAME, QUICK | {"catch_history": str(path)})
    years, checked = years_of(results, "data_rich"), [1980, 1990, 2000]
    historical = years_of(results, "historical")["depletion"]
    assert historical[checked].tolist() == pytest.approx(assessment["depletion"][checked].tolist(), rel=0.05)
    assert years["depletion"][1980] == pytest.approx(assessment["depletion"][1980], abs=0.03)
    assert 1 - years["tac"][1981] / assessment["catch"][1981] == pytest.approx(0.47, abs=0.01)
    assert years["depletion"].min() > 0.25
    assert "The catches of 2007-2008 in catch_history are not used" in " ".join(results.manifest["warnings"])


def test_first_limit_of_an_independent_model_with_other_selectivity(run):
    """A separate model with one fishery gave 0.532 and 1,993 t, which lengths of 42 and 48 cm reproduce."""
    earlier = changed("selectivity", "strategy == 'DT'", length_50=42.0, length_95=48.0)
    earlier["stock.unfished_recruits"] = 3335
    years = years_of(run(NAME, QUICK | earlier | without("strategies", "year > 1981")), "data_rich")
    assert (round(years["depletion"][1980], 3), round(years["tac"][1981])) == (0.532, 1993)


def test_deviations_in_the_history_apply_in_their_own_year(run):
    deviations = {1916: 0.3, 1950: -1.0, 1980: 0.8, 1981: -0.5, 1990: 0.0}
    history = default("catch_history").assign(recruitment_deviation=lambda frame: frame["year"].map(deviations))
    ours = years_of(run(NAME, QUICK | {"catch_history": history}), "data_rich").loc[1981:]
    expected = plain.retrospective(config_of(NAME), "data_rich", None, deviations)
    np.testing.assert_allclose(ours[expected.columns], expected, rtol=1e-6, atol=1e-9)


def test_demonstration_fleet_lands_the_real_means_and_the_canary_history(small):
    groups = small.summary["species_groups"].query("scenario == 'historical'")
    landed = groups.pivot_table("landings", "year", "species_group")
    landed = landed.assign(rockfish=landed["CAN"] + landed["ORF"], groundfish=landed["OOF"] + landed["SHS"])
    for group, means in demonstration_fleet.MEANS.items():
        ours = [landed.loc[list(period), group].mean() for period in demonstration_fleet.PERIODS]
        assert ours == pytest.approx([tonnes for tonnes, _ in means], rel=0.25), group
    np.testing.assert_allclose(landed["CAN"], default("catch_history")["catch"][-26:], rtol=0.01)


def test_shipped_fleet_is_what_its_tool_builds():
    for name, frame in demonstration_fleet.build().items():
        shipped = pd.read_csv(CONFIGS / "data" / f"trawl_fleet_{name}.csv", dtype={"demonstration": str})
        pd.testing.assert_frame_equal(shipped, frame.reset_index(drop=True), check_dtype=False)


def test_results_say_whether_the_fleet_is_a_demonstration(small, run):
    assert small.manifest["label"] == "Demonstration fleet"
    assert "demonstration fleet" in small.manifest["finding"]
    own = {
        key: default(key).drop(columns="demonstration") for key in ("strategies", "landings", "sub_fleets", "limits")
    }
    manifest = run(NAME, QUICK | own).manifest
    assert (manifest["label"], manifest["warnings"]) == ("", [])
    assert "demonstration" not in manifest["finding"]


def test_value_and_risk_by_hand(small):
    years = small.results["years"].query("replicate > 0 and year >= 1981")
    profit, catch, depletion = (years[name].to_numpy().reshape(2, 3, 26) for name in ("profit", "catch", "depletion"))
    value = profit @ 1.05 ** -np.arange(26.0)
    expected = {
        "present_value": value,
        "value_change": value - value[:, :1],
        "risk": (depletion < 0.25).any(axis=2).astype(float),
        "catch_variability": np.abs(np.diff(catch)).mean(axis=2) / catch.mean(axis=2),
    }
    for name, pair in expected.items():
        np.testing.assert_allclose(small.summary["scenarios"][name], pair.mean(axis=0))
        np.testing.assert_allclose(small.summary["scenarios"][f"{name}_se"], abs(pair[0] - pair[1]) / 2, atol=1e-6)


def test_the_finding_gives_the_run_without_error_before_the_replicates(small):
    profit = small.summary["years"].query("year >= 1981")["profit"].to_numpy().reshape(3, 26)
    value, scenarios = profit @ 1.05 ** -np.arange(26.0), small.summary["scenarios"]
    np.testing.assert_allclose(scenarios["value_change_without_error"], value - value[0], atol=1e-3)
    first, second = small.manifest["finding"].split("Of 2 replicates with random recruitment and an assumed assessment")
    assert f"fleet's profit is {1 - value[1] / value[0]:.1%} lower. With DB-SRA, told the true depletion" in first
    assert f"In them profit is {-scenarios['value_change'][1] / value[0]:.1%} lower" in second


def test_the_loss_without_assessment_error_is_that_of_a_run_without_it(small, run):
    exact = run(NAME, SMALL | {"assessment_error.log_sd": 0})
    changes, value = exact.summary["scenarios"]["value_change"], exact.summary["scenarios"]["present_value"][0]
    np.testing.assert_allclose(small.summary["scenarios"]["value_change_without_assessment_error"], changes)
    assert f"With recruitment alone it is {-changes[1] / value:.1%} lower" in small.manifest["finding"]
    assert "assumed" not in exact.manifest["finding"]


def test_summaries_from_many_batches_are_those_of_one(small, monkeypatch):
    config, results = config_of(NAME, SMALL), dict(small.results)
    whole = experiment.summarize(config, results)
    monkeypatch.setattr(batches, "BATCH_ROWS", 30)
    batched = experiment.summarize(config, results)
    for name, table in whole.tables.items():
        pd.testing.assert_frame_equal(batched.tables[name], table, rtol=1e-9, atol=1e-6)
    sampled = results["years"].query("replicate > 0").groupby(["scenario", "year"], sort=False)["depletion"]
    np.testing.assert_allclose(batched.tables["spread"]["q05"], sampled.quantile(0.05))


def test_input_that_goes_unused_is_named(run):
    fleet = without("strategies", "year > 1995") | without(
        "sub_fleets", "year == 1990 and strategies.str.contains('PY')"
    )
    keys = {"data_moderate.fixed_depletion": 0.4, "assessment_error.log_sd": 0.1}
    warnings = " ".join(run(NAME, QUICK | fleet | keys).manifest["warnings"])
    for words in (
        "The catches of 1996-2006 in catch_history are not used",
        "The rows of landings for 1996-2006 are not used",
        "The curves of SR from 2000 in selectivity are not used",
        "No sub-fleet follows PY (1990)",
        "data_moderate change nothing",
        "assessment_error changes nothing",
    ):
        assert words in warnings


def test_forty_ten_without_error_is_never_overfishing(run):
    scenarios = run(NAME, QUICK).summary["scenarios"].set_index("scenario")
    assert scenarios["overfishing"].tolist() == pytest.approx([19 / 26, 0])


def test_a_replicate_depends_on_no_other_replicate_or_scenario(small, run):
    alone = run(NAME, QUICK | {"replicates": 1}).results["years"]
    among = small.results["years"].query("replicate <= 1 and scenario != 'data_moderate'").reset_index(drop=True)
    pd.testing.assert_frame_equal(alone, among, check_exact=True)


def test_other_catch_comes_off_the_fleets_limit_and_out_of_the_stock(run):
    results = run(NAME, QUICK | changed("catch_history", "year == 1981", other_catch=2500.0))
    canary = results.summary["species_groups"].query("year == 1981 and species_group == 'CAN'")
    assert canary["landings"].tolist() == pytest.approx([3532 - 2500, 0])
    assert results.summary["years"].query("year == 1981")["catch"].tolist() == pytest.approx([3532, 2500])
    assert "Under data_rich, other_catch alone is above the limit in 1981." in results.manifest["warnings"][1]


@pytest.mark.slow
def test_one_year_with_no_limits_or_rates_runs_and_draws(run):
    empty = {key: default(key)[:0] for key in ("limits", "canary_rates")}
    results = run(NAME, QUICK | empty | without("strategies", "year > 1981"), report=True)
    assert results.summary["species_groups"]["limit"].notna().sum() == 2
    assert results.summary["scenarios"]["catch_variability"].tolist() == [0, 0]


def test_a_fleet_that_cannot_take_the_history_is_named(run):
    warnings = run(NAME, QUICK | changed("catch_history", "year == 2003", catch=500.0)).manifest["warnings"]
    assert "In 2003 the historical scenario takes under 90%" in warnings[1]


def test_a_replicate_that_runs_out_of_fish_is_kept_and_named(run):
    results = run(NAME, {"scenarios": [], "replicates": 3, "stock.recruitment_sd": 2, "stock.unfished_recruits": 3000})
    years = results.results["years"].query("replicate > 0")
    cut = years[years["catch_cut"]]
    assert len(years) == 3 * 26
    assert (cut["catch"] <= 0.8 * cut["tac"] + 1e-6).all()
    assert (
        f"in {cut['replicate'].nunique()} of 3 replicates, first in {cut['year'].min()}"
        in results.manifest["warnings"][1]
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            lambda: changed("catch_history", "year == 1950", catch=9e4),
            r"row 36.*90,000 t in 1950 is more than the stock",
        ),
        (
            lambda: changed("catch_history", "year == 1990", catch=9e4),
            r"row 76.*90,000 t in 1990 is more than the stock",
        ),
        (lambda: {"stock.unfished_recruits": 2400}, r"t in 19[89]\d is more than the stock"),
        (lambda: changed("canary_rates", "strategy == 'SR'", slope=90.0), r"SR would catch .* a trip in 1981"),
        (lambda: {"data_rich.spawning_per_recruit": 0.01}, "no F leaves only 0.01"),
        (
            lambda: {
                "scenarios": ["data_moderate"],
                "data_moderate": {"natural_mortality": {"median": 2, "log_sd": 0}, "draws": 20},
            },
            r"DB-SRA for 1981, 20 of 20 draws were rejected: .*rose above K",
        ),
    ],
)
def test_input_that_proves_unusable(run, changes, message):
    with pytest.raises(fishsim.InputError, match=message):
        run(NAME, QUICK | changes())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (lambda: without("catch_history", "1950 <= year <= 1960"), "row 36, column 'year': no catch for 1950 to 1960"),
        (lambda: without("catch_history", "year > 2000"), "to 2000, but the fleet fishes from 1981 to 2006"),
        (lambda: without("catch_history", "year < 1981"), "no catch before 1981"),
        (lambda: changed("catch_history", "year == 2000", other_catch=96.0), "96 t is more than the year's catch"),
        (lambda: without("strategies", "year == 1990"), "has no rows for 1990"),
        (lambda: without("limits", "year == 1990"), "has no rows for 1990"),
        (lambda: without("strategies", "year == 1990 and strategy == 'PY'"), "no row in strategies for 1990"),
        (lambda: without("landings", "year == 1990 and strategy == 'PY'"), "PY has no rows in landings for 1990"),
        (
            lambda: changed("sub_fleets", "year == 1981 and sub_fleet == 'DT'", strategies="DT+XX"),
            "row 2, column 'strategies': sub-fleet 'DT' has the unknown strategy 'XX' in 1981",
        ),
        (lambda: changed("limits", "species_group == 'OOF' and year == 1981", species_group="CAN"), "remove this row"),
        (lambda: without("selectivity", "strategy == 'NF'"), "has no row for NF"),
        (lambda: changed("selectivity", "strategy == 'NF'", length_95=30.0), "30 is not above length_50 (34)"),
        (lambda: {"data_rich.cutoff": 0.5}, "0.5 is not below threshold"),
    ],
)
def test_bad_input(changes, message):
    assert message in refusal(NAME, changes())


@pytest.mark.slow
def test_no_claim_fails():
    assert [verdict.claim for verdict in verify(NAME, jobs=1) if verdict.status == "failed"] == []
