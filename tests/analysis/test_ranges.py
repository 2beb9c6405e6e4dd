"""Which inputs are drawn, from what, and which ranges are refused."""

import numpy as np
import pytest
from scipy import stats

from fishsim import InputError
from fishsim.analysis.outcomes import numeric_headline
from fishsim.analysis.outputs import sensitivity_outputs
from fishsim.analysis.sensitivity import Draws, sensitivity_study
from fishsim.runner import registry
from fishsim.runner.configs.request import gather
from fishsim.runner.plan.study import Study
from tests.support import ROOT

DEFAULTS = ["x", "y", "z", "fleets.north.cost"]


def design_of(uncertain=None, overrides=None, draws=8, **keys):
    request = gather({"experiment": "formulas", "uncertain": uncertain or {}} | keys, overrides)
    return Draws(Study(request), draws, "regression")


def keys_of(design):
    return [one.key for one in design.inputs]


def test_default_ranges_are_added_to_replaced_and_removed():
    assert keys_of(design_of()) == DEFAULTS
    design = design_of({"rate": {"sd": 0.1}, "x": {"low": 5, "high": 6}, "z": None})
    assert keys_of(design) == ["x", "y", "fleets.north.cost", "rate"]
    assert design.inputs[0].draws.min() >= 5
    assert keys_of(design_of({"fleets": None})) == ["x", "y", "z"]
    assert keys_of(design_of({"fleets": {"south": {"cost": {"sd": 1}}}})) == [*DEFAULTS, "fleets.south.cost"]


def test_a_key_that_the_user_has_set_keeps_no_default_range():
    design = design_of(overrides={"z": 0.0}, y=1.0, fleets={"north": {"cost": 3}, "west": {"cost": 1}})
    assert keys_of(design) == ["x", "fleets.west.vessels"]
    assert design.ranges.held == ["y", "z", "fleets.north.cost"]


def test_cheaper_settings_give_way_to_the_users():
    assert design_of().ranges.settings == {"replicates": 1}
    assert design_of(replicates=5).ranges.settings == design_of(overrides={"replicates": 2}).ranges.settings == {}


@pytest.mark.parametrize(
    ("spread", "distribution"),
    [
        ({"low": 0.2, "high": 0.6}, stats.uniform(0.2, 0.4)),
        ({"low": 0.2, "mode": 0.3, "high": 0.6}, stats.triang(0.25, 0.2, 0.4)),
        ({"mean": 0.1, "sd": 0.5}, stats.truncnorm(-0.2, 1.8, 0.1, 0.5)),
        ({"sd": 0.1, "high": 0.6}, stats.truncnorm(-5, 1, 0.5, 0.1)),
        ({"median": 0.01, "log_sd": 0.3}, stats.lognorm(0.3, scale=0.01)),
        ({"factor": {"mean": 1, "sd": 1}}, stats.truncnorm(-1, 1, 1, 1)),
    ],
)
def test_draws_follow_their_range_and_are_cut_at_the_keys_bounds(spread, distribution):
    assert stats.kstest(design_of({"rate": spread}, draws=256).inputs[-1].draws, distribution.cdf).statistic < 0.005


def test_whole_numbers_and_values_are_equally_likely():
    uncertain = {"fleets.south.vessels": {"low": 1, "high": 4}, "trouble": {"values": ["none", "empty"]}}
    vessels, trouble = (label.values.to_pylist() for label in design_of(uncertain, draws=64).labels[-2:])
    assert np.bincount(vessels).tolist() == [0, 16, 16, 16, 16]
    assert trouble.count("empty") == 32


def test_a_factor_scales_every_number_that_a_key_holds():
    request = gather({"experiment": "formulas", "uncertain": {"fleets": {"factor": {"values": [2, 2]}}}})
    fleets = sensitivity_study(request, 4).config(0).fleets
    assert [(fleet.cost, fleet.vessels) for fleet in fleets.values()] == [(4, 6), (8, 6)]


@pytest.mark.parametrize(
    ("uncertain", "message"),
    [
        ({"rat": {"sd": 1}}, "uncertain.rat: unknown key 'rat'; did you mean 'rate'?"),
        ({"rat": None}, "did you mean 'rate'?"),
        ({"rate": {"low": 0, "high": 1}}, "0 lies outside what the key allows; keep it above 0 and at most 1"),
        ({"rate": {"mean": 2, "sd": 1}}, "2 lies outside"),
        ({"rate": {"values": [0.5, 3]}}, "3 lies outside"),
        ({"fleets.south.cost": {"low": 1, "high": 11}}, "11 lies outside"),
        ({"fleets.south.vessels": {"low": 1.5, "high": 3}}, "must be whole"),
        ({"rate": {"low": 0.5, "high": 0.2}}, "must be below high"),
        ({"rate": {"low": 0.1}}, "found {low}, but a range is one of"),
        ({"rate": [0.1, 0.2]}, "but a range is one of"),
        ({"rate": {"low": 0.1, "hihg": 0.2}}, "did you mean 'high'?"),
        ({"rate": {"sd": -1}}, "greater than 0"),
        ({"rate": {"low": True, "high": 2}}, "valid number"),
        ({"x": {"log_sd": 1}}, "`median` above zero"),
        ({"x": {"factor": {"low": 1, "high": 2}}}, "a factor changes nothing"),
        ({"trouble": {"low": 1, "high": 2}}, "holds no single number"),
        ({"rate": "standard_errors"}, "for a key that holds a table"),
        ({"terms.weight": {"low": 1, "high": 2}}, "terms.weight: {factor:"),
        ({"terms.wieght": {"factor": {"low": 1, "high": 2}}}, "did you mean 'weight'?"),
        ({"terms.term": {"factor": {"low": 1, "high": 2}}}, "one column of numbers"),
        ({"terms.weight": {"factor": {"low": 1, "high": 30}}}, "keep it a factor from 0 to 25"),
        ({"fleets": {"factor": {"sd": 0.1}}, "fleets.south.cost": {"sd": 1}}, "overlaps the range of fleets"),
        ({"x": None, "y": None, "z": None, "fleets": None}, "no input has a range"),
    ],
)
def test_a_bad_range_is_refused(uncertain, message):
    with pytest.raises(InputError) as caught:
        design_of(uncertain)
    assert message in str(caught.value)


def test_a_sweep_is_refused_and_so_is_a_value_that_the_key_cannot_take():
    with pytest.raises(InputError, match=r"uncertain\.rate: is swept too"):
        design_of({"rate": {"sd": 0.1}}, sweep={"rate": [0.1, 0.2]})
    with pytest.raises(InputError, match="give rate one value with --set"):
        design_of(sweep={"rate": [0.1, 0.2]})
    with pytest.raises(InputError, match="rate: found 'high', but it must be a number"):
        sensitivity_study(gather({"experiment": "formulas", "uncertain": {"rate": {"values": [0.1, "high"]}}}), 8)


@pytest.mark.parametrize("name", registry.names())
def test_every_experiments_default_ranges_are_valid(name):
    """Four cells stand for the rest: every input low, every input high, and the two mixtures that alternate."""
    base = Study(gather(ROOT / "configs" / f"{name}.yaml"))
    assert numeric_headline(base.experiment)
    assert sensitivity_outputs(base.experiment)
    design = Draws(base, 4, "regression")
    assert not design.ranges.held
    assert not design.unused
    assert design.ranges.settings == base.experiment.sensitivity_settings
    for place, one in enumerate(design.inputs):
        if one.width == 1:
            is_high = np.array([[False], [True], [place % 2 == 0], [place % 2 == 1]])
            one.draw(np.where(is_high, 0.999, 0.001))
    assert Study(base.request, design).cells == 4
