"""Catchability and each season's recruitment, from weekly catch and pots pulled (section 4.5.1)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import optimize

from fishsim.fisheries.dungeness.kernel import fish_with_pots
from fishsim.fisheries.dungeness.keys import BiologyKeys
from fishsim.fisheries.dungeness.stock import build_biology, legal_stock
from fishsim.fisheries.dungeness.tables import WEEKS

_SEASON_CAPTURE_RATES = (1e-2, 1.0, 1e2)
"""Catchability × a mean season's pots: the least, the first guess and the most."""


@dataclass(frozen=True)
class Calibration:
    """Each estimate comes with its standard error."""

    catchability: tuple[float, float]
    initial_biomass: tuple[float, float]
    """Legal crab at the first opening."""
    recruitment: np.ndarray
    """Axes: season, (estimate, error)."""
    catch: np.ndarray
    """Axes: season, week."""


def catch_per_pound(config: BiologyKeys, catchability: float, seasons: np.ndarray, pots: np.ndarray) -> np.ndarray:
    """Given the pots, catch is linear in the crab put in. This is the catch from a pound of each source.

    The sources are each season's recruits, and then the legal crab that start each run of consecutive seasons.
    Axes: season, week, source.
    """
    biology = build_biology(config, catchability)
    starts = np.flatnonzero(~np.isin(seasons - 1, seasons))
    sources = np.eye(len(seasons) + len(starts))
    first_legal_crab = dict(zip(starts, sources[len(seasons) :], strict=True))
    pulled = np.zeros((len(seasons), WEEKS, len(sources)))
    pulled[:, : pots.shape[1]] = pots[:, :, None]
    catch = []
    for season in range(len(seasons)):
        if season in first_legal_crab:
            stock = legal_stock(first_legal_crab[season], len(sources))
        catch.append(fish_with_pots(stock, biology, sources[season], 0, pulled[season]))
    return np.array(catch)[:, : pots.shape[1]]


def calibrate(
    config: BiologyKeys, seasons: np.ndarray, pots: np.ndarray, catch: np.ndarray, most_iterations: int = 200
) -> Calibration | None:
    """Least squares on the square root of weekly catch. None if the catches do not settle on one answer.

    `pots` and `catch` have the axes season, week.
    """
    fished, season_pots, season_catch = pots > 0, pots.sum() / len(seasons), catch.sum() / len(seasons)
    observed = np.sqrt(catch[fished] / season_catch)

    @lru_cache(maxsize=4)
    def response(log_rate: float) -> np.ndarray:
        return catch_per_pound(config, np.exp(log_rate) / season_pots, seasons, pots)

    def residuals(unknowns: np.ndarray) -> np.ndarray:
        """The unknowns are the sources, in mean seasons' catches, and then the log of a season's capture rate."""
        return np.sqrt(response(unknowns[-1])[fished] @ unknowns[:-1]) - observed

    least, guess, most = np.log(_SEASON_CAPTURE_RATES)
    sources = response(guess).shape[-1]
    if fished.sum() <= sources + 1:
        return None
    found = optimize.least_squares(
        residuals,
        [*[2.0] * sources, guess],
        bounds=([*[0] * sources, least], [*[np.inf] * sources, most]),
        max_nfev=most_iterations,
        gtol=1e-12,
    )
    inside_bounds = least + 0.01 < found.x[-1] < most - 0.01
    if not (found.success and inside_bounds):
        return None
    errors = _errors(found)
    if errors is None:
        return None
    catchability = np.exp(found.x[-1]) / season_pots
    pounds = season_catch * np.column_stack([found.x, errors])[:-1]
    return Calibration(
        (catchability, catchability * errors[-1]),
        tuple(pounds[len(seasons)]),
        pounds[: len(seasons)],
        response(found.x[-1]) @ pounds[:, 0],
    )


def _errors(found: optimize.OptimizeResult) -> np.ndarray | None:
    """HC3 errors, since busy weeks vary more. NaN for a source that no catch depends on; None if not unique."""
    felt = np.abs(found.jac).max(axis=0) > 1e-9
    if not felt[-1] or np.linalg.matrix_rank(found.jac[:, felt], rtol=1e-7) < felt.sum():
        return None
    influence = np.linalg.pinv(found.jac[:, felt])
    leverage = np.minimum(np.einsum("ij,ji->i", found.jac[:, felt], influence), 0.999)
    errors = np.full(len(felt), np.nan)
    errors[felt] = np.sqrt(influence**2 @ (found.fun / (1 - leverage)) ** 2)
    return errors
