"""The warnings of canary_retrospective: input that went unused, and catches that could not be taken as given."""

from collections import defaultdict
from collections.abc import Iterator

import pandas as pd

from fishsim.experiments.canary_retrospective.config import BASELINE, CanaryConfig
from fishsim.fisheries.trawl_fleet import spans, unused_rows
from fishsim.plugin import Frames, count, in_batches, listing

ROUNDING = 1e-6
_SHORTFALL = 0.9
"""The historical scenario is said to fall short where it takes less than this share of the recorded catch."""


def demonstration_tables(config: CanaryConfig) -> list[str]:
    frames = {key: table.frame for key, table in config.tables().items()}
    return [key for key, frame in frames.items() if "demonstration" in frame and frame["demonstration"].any()]


def warnings(config: CanaryConfig, results: Frames, plain: pd.DataFrame) -> Iterator[str]:
    """`plain` is the years of the run without added error."""
    if made_up := demonstration_tables(config):
        yield (
            f"The fleet is a made-up demonstration (in {listing(made_up)}), so trips, profits and shadow prices "
            "illustrate the method and estimate nothing. trawl_fleet_fit builds these tables from your own tickets."
        )
    if config.replicates == 1:
        yield "One replicate gives no standard errors."
    yield from _catch_warnings(plain)
    yield from _cut_warnings(config, results)
    yield from _unused_years(config)
    yield from unused_rows(config.strategies, config.landings, config.sub_fleets, config.limits)
    yield from _unused_keys(config)


def _catch_warnings(plain: pd.DataFrame) -> Iterator[str]:
    baseline = plain[plain["scenario"] == BASELINE]
    short = baseline["year"][baseline["catch"] < _SHORTFALL * baseline["tac"]]
    if len(short):
        yield (
            f"In {listing(short)} the historical scenario takes under {_SHORTFALL:.0%} of the recorded catch, so its "
            "stock is larger than the real one was. The fleet's tables do not match catch_history: if the rest was "
            "caught outside the fleet, give it as other_catch."
        )
    above_limit = plain["catch"] > (1 + ROUNDING) * plain["tac"] + ROUNDING
    for scenario, over in plain[above_limit].groupby("scenario"):
        yield (
            f"Under {scenario}, other_catch alone is above the limit in {listing(over['year'])}. It is taken all the "
            "same, so in those years the rule does not hold the catch."
        )


def _cut_warnings(config: CanaryConfig, results: Frames) -> Iterator[str]:
    replicates: dict[str, int] = defaultdict(int)
    first_year: dict[str, int] = defaultdict(lambda: config.fleet_years[-1])
    for batch in in_batches(results, "years", ["replicate", "scenario", "year", "catch_cut"], together="replicate"):
        for scenario, cut in batch[batch["catch_cut"]].groupby("scenario", sort=False):
            replicates[scenario] += cut["replicate"].nunique()
            first_year[scenario] = min(first_year[scenario], cut["year"].min())
    for scenario, how_many in replicates.items():
        yield (
            f"Under {scenario}, the stock could not give the catch in {how_many:,} of "
            f"{count(config.replicates, 'replicate')}, first in {first_year[scenario]}. The catch was cut to what it "
            "could give, and those replicates count in every mean."
        )


def _unused_years(config: CanaryConfig) -> Iterator[str]:
    last = config.fleet_years[-1]
    years = config.catch_history.frame["year"]
    if (years > last).any():
        yield (
            f"The catches of {spans(years[years > last])} in catch_history are not used: the run ends with the fleet's "
            f"last year, {last}. To go on, add those years to strategies, landings, sub_fleets and limits."
        )
    curves = config.selectivity.frame
    # A strategy's first curve holds before its year too.
    late = curves[(curves["first_year"] > last) & curves["strategy"].duplicated()]
    if len(late):
        named = listing(f"{row.strategy} from {row.first_year}" for row in late.itertuples())
        yield f"The curves of {named} in selectivity are not used: the run ends in {last}."


def _unused_keys(config: CanaryConfig) -> Iterator[str]:
    """Keys that were changed to no effect."""
    defaults = {key: field.default for key, field in CanaryConfig.model_fields.items()}
    unused = config.unused_keys()
    if "data_moderate" in unused and config.data_moderate != defaults["data_moderate"]:
        yield "The keys under data_moderate change nothing unless scenarios has data_moderate."
    if "data_rich.cutoff" in unused and config.data_rich.cutoff != defaults["data_rich"].cutoff:
        yield "data_rich.cutoff changes nothing unless scenarios has data_rich."
    if "assessment_error" in unused and config.assessment_error != defaults["assessment_error"]:
        yield (
            "assessment_error changes nothing here. It needs replicates above 0, and a rule that sees the stock: "
            "data_rich, or data_moderate with no fixed_depletion."
        )
