"""Quantiles over the accepted draws, and the finding."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishsim.experiments.dbsra.config import DbsraConfig
from fishsim.experiments.dbsra.outputs import ESTIMATES, PRIORS
from fishsim.fisheries.dbsra import ACCEPTED, OUTCOMES, Productivity, project, rejections, require_enough_accepted
from fishsim.plugin import Frames, Summary, View, compact, count

POINTS = {"q025": 0.025, "median": 0.5, "q975": 0.975}
MOST_TRAJECTORIES = 10_000
_NOTABLE_REJECTION = 0.2
_FEW_DRAWS = 200
_WIDE_RANGE = 100


def median_error(values: np.ndarray) -> float:
    """From the order statistics that bound the median's 95% interval, which assume no distribution."""
    if len(values) < 4:
        return np.nan
    reach = 1.96 * 0.5 / np.sqrt(len(values))
    low, high = np.quantile(values, [0.5 - reach, 0.5 + reach])
    return (high - low) / (2 * 1.96)


def summarize(config: DbsraConfig, results: Frames) -> Summary:
    draws = results["draws"]
    outcome, year = pd.Index(OUTCOMES).get_indexer(draws["outcome"]), draws["rejected_in"].to_numpy(float)
    require_enough_accepted(outcome, year, "depletion")
    accepted, counts = draws[outcome == ACCEPTED], np.bincount(outcome, minlength=len(OUTCOMES))

    columns = (*ESTIMATES, *PRIORS)
    values = accepted[[column.name for column in columns]]
    quantities = values.quantile(list(POINTS.values())).set_axis(list(POINTS)).T
    quantities["median_se"] = [median_error(values[name].to_numpy()) for name in values]
    quantities["unit"] = [column.unit or None for column in columns]
    ofl, msy = quantities.loc["ofl"], quantities.loc["msy"]
    return Summary(
        finding=(
            f"The overfishing limit for {config.years[-1]} is {compact(ofl['median'])} t (95% of draws: "
            f"{compact(ofl['q025'])} to {compact(ofl['q975'])} t), and the maximum sustainable yield "
            f"{compact(msy['median'])} t. Both rest on the prior that about {100 * config.depletion.mean:.3g}% of the "
            f"unfished stock was left in {config.depleted_in}."
        ),
        tables={
            "quantities": quantities.reset_index(names="quantity"),
            "outcomes": pd.DataFrame({"outcome": OUTCOMES, "draws": counts, "share": counts / len(draws)}),
            "years": _years(config, accepted[:MOST_TRAJECTORIES]),
        },
        views=[
            View(f"Over {count(len(accepted), 'accepted draw')}", "quantities", ["quantity", "unit", *POINTS]),
            View("What became of the draws", "outcomes", ["outcome", "draws", "share"]),
        ],
        headline={
            "ofl": ofl["median"],
            "ofl_se": ofl["median_se"],
            "msy": msy["median"],
            "msy_se": msy["median_se"],
            "accepted": len(accepted) / len(draws),
        },
        warnings=list(_warnings(config, outcome, year, ofl)),
    )


def _years(config: DbsraConfig, accepted: pd.DataFrame) -> pd.DataFrame:
    catches, k = config.catch_history.frame["catch"].to_numpy(), accepted["k"].to_numpy()
    productivity = Productivity(*(accepted[column.name].to_numpy() for column in PRIORS[:3]))
    depletion = project(productivity.curve, 1 / k, catches, config.age_at_maturity)
    table = {"year": config.years, "catch": [*catches, np.nan]}
    for name, series in {"biomass": depletion * k, "depletion": depletion}.items():
        points = np.quantile(series, list(POINTS.values()), axis=1)
        table |= {f"{name}_{point}": row for point, row in zip(POINTS, points, strict=True)}
    return pd.DataFrame(table)


def _warnings(config: DbsraConfig, outcome: np.ndarray, year: np.ndarray, ofl: pd.Series) -> Iterator[str]:
    if ofl["q975"] > _WIDE_RANGE * ofl["q025"]:
        yield (
            f"The overfishing limit's 95% range spans a factor of over {_WIDE_RANGE}, so it is no basis for a limit. "
            "Check depletion: near 1, the catches say almost nothing about the size of the stock, and in an early "
            "depletion_year it says little about what is left now."
        )
    if np.mean(outcome != ACCEPTED) > _NOTABLE_REJECTION:
        yield f"{rejections(outcome, year)}. The accepted draws may differ much from the priors."
    if (accepted := int(np.sum(outcome == ACCEPTED))) < _FEW_DRAWS:
        yield f"With {count(accepted, 'accepted draw')}, the 2.5% and 97.5% points are unreliable: raise draws."
    if config.depleted_in - config.years[0] <= config.age_at_maturity + 1:
        yield (
            f"Production lags {count(config.age_at_maturity, 'year')}, so there is none before {config.depleted_in}: "
            "K is just the catch over the share of the stock that is gone."
        )
