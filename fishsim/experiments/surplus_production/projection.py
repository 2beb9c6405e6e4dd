"""The stock's future under constant catches. Every catch meets the same draws and the same process errors."""

import numpy as np
import pandas as pd

from fishsim.experiments.surplus_production.config import Projection
from fishsim.experiments.surplus_production.history import with_ends
from fishsim.fisheries.production.fit import Fit
from fishsim.fisheries.production.kalman import Parameters, Paths, step
from fishsim.fisheries.production.model import fmsy

SHARES_OF_LAST_CATCH = (0, 0.5, 0.75, 1, 1.25, 1.5)
COLLAPSED = 1e-6
"""The depletion at which a stock stays once it has failed to yield its catch."""


def yearly_catches(fit: Fit, settings: Projection) -> np.ndarray:
    if settings.catches != "auto":
        return np.unique(settings.catches)
    per_year, catch = fit.data.periods_per_year, fit.data.catch
    recent = catch[-max(1, round(per_year)) :].mean() or catch.mean()  # the fishery may be closed
    return np.array([float(f"{share * per_year * recent:.3g}") for share in SHARES_OF_LAST_CATCH])


def projection_tables(
    fit: Fit, parameters: Parameters, paths: Paths, settings: Projection, generator: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """The reserve stays as it last was. Axes of the arrays: catch, draw."""
    catches, per_year = yearly_catches(fit, settings), fit.data.periods_per_year
    catch, reserve = catches[:, None] / per_year, bool(fit.data.reserve[-1])
    best_rate = fmsy(parameters.growth(reserve), parameters.shape)
    log_depletion = np.tile(paths.log_depletion[-1], (len(catches), 1))
    standing = np.ones(log_depletion.shape, dtype=bool)
    years, shares_taken = [], []
    for year in range(1, settings.years + 1):
        pressures = []
        for _ in range(round(year * per_year) - round((year - 1) * per_year)):
            depletion = np.exp(log_depletion)
            harvest_rate = np.minimum(catch / (depletion * parameters.carrying_capacity), 1)
            pressures.append(harvest_rate / best_rate)
            following, yielded = step(log_depletion, catch, reserve, parameters)
            standing &= yielded
            shares_taken.append(standing.mean(axis=1))
            following += parameters.process_sd * generator.standard_normal(len(best_rate))
            log_depletion = np.where(standing, following, np.log(COLLAPSED))
        if not pressures:  # periods are longer than a year
            continue
        stock, fishing = depletion / parameters.bmsy_over_k, np.mean(pressures, axis=0)
        columns = {"catch": catches, "years_ahead": year, "f_over_fmsy": np.median(fishing, axis=1)}
        for name, holds in {"green": standing & (stock >= 1) & (fishing <= 1), "collapse": ~standing}.items():
            columns |= {name: holds.mean(axis=1), f"{name}_se": holds.std(axis=1) / np.sqrt(holds.shape[1])}
        years.append(pd.DataFrame(columns | with_ends("b_over_bmsy", stock)))
    options = years[-1].assign(
        mean_catch=catches * np.mean(shares_taken, axis=0), meets_target=years[-1]["green"] >= settings.green_chance
    )
    return {"projections": pd.concat(years).sort_values(["catch", "years_ahead"]), "catch_options": options}
