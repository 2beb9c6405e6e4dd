"""The statistics, against closed forms and against SALib on the same draws."""

import numpy as np
import pytest
from scipy.special import ndtri

from fishsim.analysis.methods.decisions import Choice, flips
from fishsim.analysis.methods.indices import first_order, saltelli
from fishsim.analysis.methods.sequence import saltelli_points, sobol_points
from fishsim.core.streams import Streams

ISHIGAMI_FIRST, ISHIGAMI_TOTAL = [0.314, 0.442, 0.0], [0.558, 0.442, 0.244]
PROBLEM = {"num_vars": 3, "names": ["x", "y", "z"], "bounds": [[-np.pi, np.pi]] * 3}


def ishigami(points):
    x, y, z = angles = [(2 * block[:, 0] - 1) * np.pi for block in points]
    return angles, np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)


def normals(inputs, draws, seed=1):
    return [ndtri(block[:, 0]) for block in sobol_points([1] * inputs, draws, Streams(seed))]


@pytest.mark.parametrize("points", [sobol_points, saltelli_points])
def test_more_draws_extend_the_sequence(points):
    for short, long in zip(points([1, 3, 40], 50, Streams(4)), points([1, 3, 40], 300, Streams(4)), strict=True):
        np.testing.assert_array_equal(short, long[: len(short)])


def test_a_wide_table_is_evenly_spread_and_its_estimates_are_independent():
    (block,) = sobol_points([300], 256, Streams(1))
    assert np.diff(np.sort(block, axis=0), axis=0).max() < 2 / 256
    assert np.abs(np.corrcoef(block.T) - np.eye(300)).max() < 5.5 / np.sqrt(256)


@pytest.mark.parametrize("seed", range(5))
def test_first_order_indices_of_ishigami_from_one_sample(seed):
    angles, outcome = ishigami(sobol_points([1] * 3, 512, Streams(seed)))
    estimate = first_order(angles, outcome[:, None])
    assert estimate.value[:, 0] == pytest.approx(ISHIGAMI_FIRST, abs=0.03)
    assert (np.abs(estimate.value[:, 0] - ISHIGAMI_FIRST) < 3 * estimate.error[:, 0] + 0.001).all()
    assert np.median(estimate.error) < 0.04


def test_first_order_indices_agree_with_salib_on_the_same_draws():
    from SALib.analyze import rbd_fast

    angles, outcome = ishigami(sobol_points([1] * 3, 2048, Streams(1)))
    theirs = rbd_fast.analyze(PROBLEM, np.column_stack(angles), outcome, num_resamples=2, seed=1)["S1"]
    assert first_order(angles, outcome[:, None]).value[:, 0] == pytest.approx(theirs, abs=0.02)


def test_saltellis_design_gives_the_closed_form_and_salibs_figures():
    from SALib.analyze import sobol

    _, outcome = ishigami(saltelli_points([1] * 3, 2048, Streams(1)))
    first, total = saltelli(outcome.reshape(2048, 5, 1))
    assert first.value[:, 0] == pytest.approx(ISHIGAMI_FIRST, abs=0.03)
    assert total.value[:, 0] == pytest.approx(ISHIGAMI_TOTAL, abs=0.03)
    theirs = sobol.analyze(PROBLEM, outcome, calc_second_order=False, num_resamples=2, seed=1)
    assert first.value[:, 0] == pytest.approx(np.ravel(theirs["S1"]), abs=1e-9)
    assert total.value[:, 0] == pytest.approx(np.ravel(theirs["ST"]), abs=1e-9)


def test_noise_is_not_taken_for_an_effect():
    """Uncorrected, each input would get its 7 terms' share of 128 draws, which is 0.055."""
    noise = np.random.default_rng(1).normal(size=(128, 200))
    assert first_order(normals(4, 128), noise).value.mean() < 0.02


@pytest.mark.parametrize("width", [5, 60, 400])
def test_a_table_is_one_input_however_many_estimates_it_has(width):
    shares = []
    for seed in range(6):
        table, number, idle = (ndtri(block) for block in sobol_points([width, 1, width], 256, Streams(seed)))
        outcome = table.sum(axis=1) / np.sqrt(width) + 2 * number[:, 0]
        shares.append(first_order([table, number[:, 0], idle], outcome[:, None]).value[:, 0])
    assert np.mean(shares, axis=0) == pytest.approx([0.2, 0.8, 0], abs=0.05)


def test_unordered_values_and_a_constant_outcome():
    number, other = normals(2, 256)
    codes = np.digitize(other, ndtri([1 / 3, 2 / 3]))
    outcomes = np.column_stack([np.array([0, 3, 0])[codes] + number, np.full(256, 0.1)])
    estimate = first_order([codes, number], outcomes)
    assert estimate.value[:, 0] == pytest.approx([2 / 3, 1 / 3], abs=0.02)
    assert np.isnan(estimate.value[:, 1]).all()


def test_value_of_information_has_its_closed_form():
    x, y, idle = normals(3, 512)
    choice = Choice(np.column_stack([np.zeros(512), x + 2 * y]))
    assert choice.probability_best == pytest.approx([0.5, 0.5], abs=0.02)
    assert choice.perfect_information == pytest.approx(0.892, abs=0.01)
    assert choice.information(choice.advantages([x, y, idle])) == pytest.approx([0.399, 0.798, 0], abs=0.01)


def test_an_input_flips_the_choice_where_the_expected_values_cross():
    x, y = normals(2, 512)
    choice = Choice(np.column_stack([np.zeros(512), x**2 - 2.25 + 0.1 * y]))
    advantages = choice.advantages([x, y])
    below, above = flips(x, advantages[0])
    assert (below.low, above.high, below.option, above.option) == (None, None, 1, 1)
    assert (below.high, above.low, above.share) == pytest.approx((-1.5, 1.5, 0.067), abs=0.03)
    assert not list(flips(y, advantages[1]))


def test_ties_share_a_draw_and_an_option_that_breaks_a_constraint_cannot_win():
    values = np.array([[100.0, 120, 100]] * 4)
    allowed = np.array([[1, 1, 1], [1, 0, 1], [1, 0, 0], [0, 0, 0]], bool)
    choice = Choice(values, allowed)
    assert choice.probability_best == pytest.approx([1.5 / 4, 1 / 4, 0.5 / 4])
    assert choice.best == 0
    assert choice.perfect_information == pytest.approx(20 / 4)
