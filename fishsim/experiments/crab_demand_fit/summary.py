"""The finding, and what to beware of."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishsim.experiments.crab_demand_fit.config import DemandConfig
from fishsim.experiments.crab_demand_fit.market import Market
from fishsim.experiments.crab_demand_fit.model import SAME_MAXIMUM
from fishsim.experiments.crab_demand_fit.outputs import LABELS
from fishsim.fisheries.crab_market import SCALE, fit_substitution
from fishsim.plugin import Frames, Summary, View, count, listing, number

_SHORT_SERIES = 60
_RIVAL = 2.0
"""A maximum whose log-likelihood is this close to the best cannot be ruled out."""
_SIMULATED = "The sales are simulated, so this shows that the fit works and says nothing of the real market."
_NEAR_THE_DATA = "It holds only near the usual landings, and does not say how total spending responds."


def summarize(config: DemandConfig, results: Frames) -> Summary:
    market = Market.from_sales(config.data.frame, config.period)
    flexibilities, seasons = results["flexibilities"], results["seasons"]
    for name, quantity_of in (("own_price", flexibilities["price_of"]), ("scale", SCALE)):
        rows = flexibilities[flexibilities["quantity_of"] == quantity_of].set_index(["season", "price_of"])
        estimates = rows[["flexibility", "se"]].set_axis([name, f"{name}_se"], axis=1)
        seasons = seasons.join(estimates, on=["season", "category"])
    equations = results["shares"].groupby("category", sort=False).apply(_goodness_of_fit).reset_index()
    every_start_converged = bool(results["starts"]["converged"].all())
    substitution, substitution_error = fit_substitution(flexibilities)
    return Summary(
        finding=_answer(seasons),
        options="How the prices of five market categories respond to the landings of each, in three seasons.",
        certainty=_certainty(seasons, len(market), every_start_converged),
        limit=_SIMULATED if config.simulated else _NEAR_THE_DATA,
        tables={
            "seasons": seasons,
            "flexibilities": flexibilities,
            "coefficients": results["coefficients"],
            "equations": equations,
        },
        views=[
            View(
                "Change in price over total spending, for 1% more of the category (own price) or of all (scale)",
                "seasons",
                ["season", "category", "share", "own_price", "scale"],
            )
        ],
        headline={
            "periods": len(market),
            "log_likelihood": results["starts"]["log_likelihood"].max(),
            "mean_own_price": np.average(seasons["own_price"], weights=seasons["share"]),
            "mean_scale": seasons["scale"].mean(),
            "substitution": substitution,
            "substitution_se": substitution_error,
        },
        warnings=[*_data_warnings(config, market), *_fit_warnings(seasons, equations, results["starts"], len(market))],
        label="Simulated data" if config.simulated else "",
    )


def _goodness_of_fit(shares: pd.DataFrame) -> pd.Series:
    residual = (shares["share"] - shares["fitted_share"]).to_numpy()
    squares = residual @ residual
    return pd.Series(
        {
            "r_squared": 1 - squares / (len(shares) * shares["share"].var(ddof=0)),
            "residual": np.sqrt(squares / len(shares)),
            "autocorrelation": residual[1:] @ residual[:-1] / (squares or 1),
        }
    )


def _answer(seasons: pd.DataFrame) -> str:
    ordered = seasons.sort_values("own_price")
    low, high = (
        f"{row.own_price:+.2f}% ({LABELS.get(row.category, row.category)} in {row.season})"
        for row in ordered.iloc[[0, -1]].itertuples()
    )
    return f"At the same total spending on crab, 1% more of a category changes its price by between {low} and {high}."


def _certainty(seasons: pd.DataFrame, periods: int, every_start_converged: bool) -> str:
    clear = (seasons["own_price"] < -2 * seasons["own_price_se"]).sum()
    doubt = "" if every_start_converged else " Some starts of the fit did not converge, so a better one may exist."
    return (
        f"Over {count(periods, 'period')}, the price falls by over two standard errors in {clear} of the "
        f"{len(seasons)} pairs of category and season.{doubt}"
    )


def _data_warnings(config: DemandConfig, market: Market) -> Iterator[str]:
    if len(market.unsold):
        yield (
            f"Zero or absent quantities have no logarithm, so the fit leaves out {len(market.unsold):,} of "
            f"{count(len(market) + len(market.unsold), 'period')} ({market.zero_quantities})."
        )
    if config.seed != DemandConfig.model_fields["seed"].default:
        yield "seed is changed, but has no effect: the fit draws no random numbers."
    sales = config.data.frame
    if config.period == "date" and (repeats := sales.duplicated(["date", "category"]).sum()):
        yield (
            f"An earlier date and category come again in {count(repeats, 'row')}. Quantities were added up, and "
            "prices weighted by quantity."
        )
    if copies := sales[sales["quantity"] > 0].duplicated().sum():
        yield f"The data have an exact copy of an earlier row in {count(copies, 'row')}. Each was counted as a sale."
    if len(market) < _SHORT_SERIES:
        yield f"With as few as {len(market)} periods, the standard errors are rough, and probably too small."


def _fit_warnings(seasons: pd.DataFrame, equations: pd.DataFrame, starts: pd.DataFrame, periods: int) -> Iterator[str]:
    if failed := (~starts["converged"]).sum():
        yield (
            f"The fit did not converge from {failed} of its {len(starts)} starting points, and the best of the others "
            "was kept. Raise most_iterations to rule out a better one."
        )
    shortfall = starts["log_likelihood"].max() - starts["log_likelihood"]
    if len(rivals := starts[starts["converged"] & shortfall.between(SAME_MAXIMUM, _RIVAL)]):
        yield (
            "Other coefficients fit these data almost as well, and their flexibilities differ by up to "
            f"{number(rivals['flexibility_gap'].max(), 2)}. The standard errors do not cover that: add periods whose "
            "quantities differ more."
        )
    if len(rising := seasons[seasons["own_price"] > 0]):
        pairs = listing(rising["category"] + " in " + rising["season"])
        yield (
            f"The fitted price rises with its own quantity for {pairs}, which is not how demand behaves. Take care "
            "in using it to compare policies."
        )
    if persistent := equations["category"][equations["autocorrelation"] > 3 / np.sqrt(periods)].tolist():
        yield (
            f"The residuals of {listing(persistent)} persist from one period to the next, so the standard errors are "
            "probably too small."
        )
