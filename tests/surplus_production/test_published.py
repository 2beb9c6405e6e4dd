"""Published fits to real data, which are not ours to ship."""

import numpy as np
import pytest
from scipy.optimize import minimize

from tests.support import config_of
from tests.surplus_production.published import JABBA, MEYER_MILLAR, NO_REFITS

SURPLUS = {"experiment": "surplus_production"}
KEY = ["carrying_capacity", "r", "msy"]
pytestmark = pytest.mark.slow


@pytest.fixture
def albacore(shared):
    return {"data": str(shared("data/surplus_production/albacore.csv"))} | NO_REFITS


def assert_within(ours, published, shares):
    for value, theirs, share in zip(ours, published, shares, strict=True):
        assert value == pytest.approx(theirs, rel=share)


def test_albacore_as_meyer_and_millar(run, albacore):
    results = run(SURPLUS, albacore | {"priors": MEYER_MILLAR})
    means = results.summary["posterior"].set_index("parameter").loc[KEY, "mean"]
    assert_within(means, [279.8, 0.293, 19.26], [0.05, 0.05, 0.02])
    assert results.finding.startswith("Biomass is 0.6")
    assert "the first catches are already heavy" in results.finding


def test_albacore_without_process_error_peaks_where_polacheck_found(albacore):
    """Theirs is a maximum of the likelihood, and not a median."""
    config = config_of("surplus_production", albacore | {"priors.process_sd": 0})
    fit = config.fit(config.records())
    best = minimize(lambda scores: -fit.log_likelihood(scores[None])[0], [0, 0, 0.4], method="Nelder-Mead").x
    peak = fit.parameters(best[None])
    assert_within(np.ravel([peak.carrying_capacity, peak.r, peak.msy()]), [239.6, 0.328, 19.65], [0.04, 0.04, 0.02])


def test_swordfish_as_jabba(run, shared):
    tables = {"data": "catch", "indices": "indices"}
    paths = {key: str(shared(f"data/surplus_production/swordfish_{name}.csv")) for key, name in tables.items()}
    posterior = run(SURPLUS, paths | JABBA | NO_REFITS).summary["posterior"].set_index("parameter")
    assert_within(posterior.loc[KEY, "median"], [111_469, 0.372, 13_978], [0.1, 0.1, 0.03])
    assert posterior.loc["b_over_bmsy", "median"] == pytest.approx(0.747, abs=0.05)
    assert posterior["ess"].min() > 4000
    assert posterior["r_hat"].max() < 1.01
