"""Quantiles over the accepted draws, and the finding. The draws are read in batches, since there may be millions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishsim.experiments.dbsra.cautions import first_catches_are_heavy, warnings
from fishsim.experiments.dbsra.config import DbsraConfig
from fishsim.experiments.dbsra.outputs import ESTIMATES, PRIORS
from fishsim.experiments.dbsra.simulate import fit_draws
from fishsim.fisheries.dbsra import ACCEPTED, OUTCOMES, Tally
from fishsim.plugin import Frames, Summary, View, compact, count, in_batches, quantiles

POINTS = {"q025": 0.025, "median": 0.5, "q975": 0.975}
MOST_TRAJECTORIES = 10_000
_QUANTITIES = (*ESTIMATES, *PRIORS)


def summarize(config: DbsraConfig, results: Frames) -> Summary:
    tally = Tally()
    for batch in in_batches(results, "draws", ["outcome", "rejected_in"]):
        tally.add(pd.Index(OUTCOMES).get_indexer(batch["outcome"]), batch["rejected_in"].to_numpy(float))
    tally.require_enough_accepted("depletion")
    accepted = int(tally.counts[ACCEPTED])
    quantities = quantities_of(results, accepted)
    ofl, msy = quantities.loc["ofl"], quantities.loc["msy"]
    sample = _first_accepted(results)
    return Summary(
        options=(
            f"The catches of {config.years[0]} to {config.years[-2]} were fitted to each of "
            f"{count(config.draws, 'draw')} of the stock's productivity and of the share that is left."
        ),
        finding=(
            f"The overfishing limit for {config.years[-1]} is {compact(ofl['median'])} t. "
            f"The maximum sustainable yield is {compact(msy['median'])} t a year."
        ),
        certainty=f"In 95% of the draws the limit is from {compact(ofl['q025'], 2)} to {compact(ofl['q975'], 2)} t.",
        limit=_main_limit(config, msy["median"]),
        tables={
            "quantities": quantities.reset_index(names="quantity"),
            "outcomes": pd.DataFrame(
                {"outcome": OUTCOMES, "draws": tally.counts, "share": tally.counts / config.draws}
            ),
            "years": _years(config, sample),
        },
        views=[
            View(f"Over {count(accepted, 'accepted draw')}", "quantities", ["quantity", "unit", *POINTS]),
            View("What became of the draws", "outcomes", ["outcome", "draws", "share"]),
        ],
        headline={
            "ofl": ofl["median"],
            "ofl_se": ofl["median_se"],
            "msy": msy["median"],
            "msy_se": msy["median_se"],
            "accepted": tally.accepted_share,
        },
        warnings=list(warnings(config, tally, quantities, sample)),
    )


def _accepted(results: Frames) -> Iterator[pd.DataFrame]:
    """The accepted draws' quantities, in batches. Only those draws have a K."""
    for batch in in_batches(results, "draws", [column.name for column in _QUANTITIES]):
        yield batch[batch["k"].notna()]


def _first_accepted(results: Frames) -> pd.DataFrame:
    batches = []
    for batch in _accepted(results):
        batches.append(batch)
        if sum(map(len, batches)) >= MOST_TRAJECTORIES:
            break
    return pd.concat(batches)[:MOST_TRAJECTORIES]


def quantities_of(results: Frames, accepted: int) -> pd.DataFrame:
    """Exact quantiles, a row to a quantity. A median's error is from the order statistics of its 95% interval."""
    reach = min(0.5, 1.96 * 0.5 / np.sqrt(accepted))
    *points, low, high = quantiles(
        lambda: (batch.to_numpy(float) for batch in _accepted(results)), [*POINTS.values(), 0.5 - reach, 0.5 + reach]
    )
    table = pd.DataFrame(dict(zip(POINTS, points, strict=True)), [column.name for column in _QUANTITIES])
    table["median_se"] = (high - low) / (2 * 1.96) if accepted >= 4 else np.nan
    table["unit"] = [column.unit or None for column in _QUANTITIES]
    return table


def _years(config: DbsraConfig, sample: pd.DataFrame) -> pd.DataFrame:
    found = fit_draws(config, sample)
    table = {"year": config.years, "catch": [*config.catches, np.nan]}
    for name, series in {"biomass": found.biomass, "depletion": found.depletion}.items():
        points = np.quantile(series, list(POINTS.values()), axis=1)
        table |= {f"{name}_{point}": row for point, row in zip(POINTS, points, strict=True)}
    return pd.DataFrame(table)


def _main_limit(config: DbsraConfig, msy: float) -> str:
    sentences = [
        f"Both figures rest on the assumption that about {100 * config.depletion.mean:.3g}% of the unfished stock was "
        f"left in {config.depleted_in}, which the catches cannot check."
    ]
    if config.borrowed_keys:
        sentences.append("Some assumed inputs are still canary rockfish's, and may not suit this stock.")
    if first_catches_are_heavy(config.catches, msy):
        sentences.append("The history starts at heavy catches, so the stock may not have been unfished then.")
    return " ".join(sentences)
