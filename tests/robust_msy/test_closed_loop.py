"""The projections, against a plain one of a single stock and against the equilibrium."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from fishsim.experiments.robust_msy import closed_loop
from fishsim.experiments.robust_msy.config import ClosedLoop, RobustMsyConfig
from fishsim.experiments.robust_msy.reference import by_lognormal
from fishsim.experiments.robust_msy.yields import YieldCurve
from fishsim.fisheries.equilibrium import BLUE_CRAB
from fishsim.plugin import Streams
from tests.robust_msy.plain import baranov

SHARES = np.array([0.52, 0.48])
START = np.array([900 * SHARES, [170, 130]])


def plain_projection(noise, f, quota=None):
    """Mean catch and the last adult females, with an M of 1.1 for recruits and a male F of 1.25 times the female."""
    (recruits, adults), catches = START, []

    def catch(female_f, recruits, adults):
        by_sex = female_f * np.array([1, 1.25])
        return (baranov(by_sex, 0.9) * adults + baranov(0.6 * by_sex, 1.1) * recruits).sum()

    for deviation in noise:
        fished = f
        if quota and catch(f, recruits, adults) > quota:
            fished = brentq(lambda tried, *stock: catch(tried, *stock) - quota, 0, f, (recruits, adults))
        catches.append(catch(fished, recruits, adults))
        by_sex = fished * np.array([1, 1.25])
        spawners = adults * np.exp(-0.37 * (0.9 + by_sex))
        adults = adults * np.exp(-0.9 - by_sex) + recruits * np.exp(-1.1 - 0.6 * by_sex)
        recruits = SHARES * 26.673 * spawners[0] * np.exp(-0.0052 * spawners.sum() + 0.339 * deviation)
    return np.mean(catches), adults[0]


def projected(**keys):
    config = RobustMsyConfig(**{"method": "lognormal", "precaution": [0, 0.5, 0.9]} | keys)
    return by_lognormal(config, Streams(1))


@pytest.mark.parametrize(("f", "quota", "some_collapse"), [(0.6, None, False), (3, 270, True)])
def test_projection_equals_the_plain_one(f, quota, some_collapse):
    noise = np.random.default_rng(1).standard_normal((40, 12))
    curve = YieldCurve(replace(BLUE_CRAB, recruit_natural_mortality=1.1), 0.6, np.full(12, 1.25))
    projection = closed_loop.Projection(curve, np.repeat(START[:, :, None], 12, axis=2), noise, ClosedLoop())
    (catch,), (collapsed,) = projection.run(np.array([f]), quota and np.array([quota]))
    plain_catch, females = np.transpose([plain_projection(one, f, quota) for one in noise.T])
    assert catch == pytest.approx(plain_catch, rel=1e-4)
    assert collapsed.tolist() == (females < 0.1 * curve.at(0.0).female_adults).tolist()
    assert (collapsed.any(), collapsed.all()) == (some_collapse, False)


def test_without_chance_both_rules_take_the_sustainable_yield():
    tables = projected(estimates={"recruitment_sd": 0, "msy_cv": 0}, closed_loop={"replicates": 2})
    assert tables["closed_loop"]["mean_catch"].to_numpy() == pytest.approx(tables["reference_points"]["msy"][0], 1e-4)
    assert not tables["closed_loop"]["collapse_probability"].any()


def test_constant_f_is_safe_where_the_same_yield_as_a_quota_is_not():
    risk = projected()["closed_loop"].pivot(index="precaution", columns="rule", values="collapse_probability")
    assert (risk["f"] == 0).all()
    assert risk["quota"][0] > risk["quota"][0.5] > 0.5 > risk["quota"][0.9] > 0.2


def test_batches_and_other_levels_change_no_number(monkeypatch):
    together = projected(closed_loop={"replicates": 20})["closed_loop"].query("precaution == 0.9")
    monkeypatch.setattr(closed_loop, "_PROJECTIONS_AT_ONCE", 7)
    alone = projected(closed_loop={"replicates": 20}, focus_only=True)["closed_loop"]
    pd.testing.assert_frame_equal(alone, together.reset_index(drop=True), rtol=1e-4)


def test_level_with_no_result_keeps_its_rows_and_one_with_no_yield_catches_nothing():
    config = RobustMsyConfig(method="lognormal", closed_loop={"replicates": 3})
    curve = YieldCurve(BLUE_CRAB, 0.6, 1.25)
    points = pd.DataFrame({"precaution": [0.5, 0.9], "f": [np.nan, 0], "msy": [np.nan, 0], "converged": [False, True]})
    tables = closed_loop.closed_loop(config, closed_loop.Belief.at_msy(curve, 0.3), curve.f_msy, points, Streams(1))
    outcomes = tables["closed_loop"][["mean_catch", "collapse_probability"]]
    np.testing.assert_array_equal(outcomes, [[np.nan, np.nan]] * 2 + [[0, 0]] * 2)
