"""The one task: tickets in, tables out. Nothing that leaves it is drawn from fewer than three vessels."""

from collections.abc import Iterator

import pandas as pd

from fishsim.experiments.trawl_fleet_fit import model
from fishsim.experiments.trawl_fleet_fit.config import TrawlFitConfig
from fishsim.experiments.trawl_fleet_fit.demonstration import simulate_tickets
from fishsim.experiments.trawl_fleet_fit.pooling import pool_species, pool_strategies
from fishsim.experiments.trawl_fleet_fit.tickets import read_tickets
from fishsim.fisheries.confidentiality import pooling_warning
from fishsim.fisheries.trawl_fleet import spans
from fishsim.plugin import Cost, Frames, Streams, listing

_ROWS_A_TRIP = 7
SENSITIVITY_DRAWS = 64


def cost(config: TrawlFitConfig) -> Cost:
    planned = config.simulated_trips.frame
    simulated = _ROWS_A_TRIP * int(planned["trips"][config.keeps(planned["year"])].sum())
    rows = simulated if config.tickets is None else len(config.tickets.rows)
    return Cost(seconds=0.2 + 1e-6 * rows, bytes=1e7 + 170 * rows)


def simulate(config: TrawlFitConfig, task: int, streams: Streams) -> Frames:
    tickets = simulate_tickets(config, streams) if config.tickets is None else config.tickets.frame
    records = pool_species(pool_strategies(read_tickets(config, tickets)))
    strategies = model.strategy_table(records.trips, config.trip_lengths.frame, config.years.frame)
    fished = model.days_fished(records.trips, strategies)
    fleet = {
        "strategies": strategies,
        "landings": model.landing_table(records.catches, strategies),
        "sub_fleets": model.sub_fleet_table(fished, config.capacity_factor),
    }
    warnings = [*records.warnings, *_pooling_warnings(fleet), *_length_warnings(config, fished), *_key_warnings(config)]
    flagged = {name: table.assign(demonstration=config.tickets is None) for name, table in fleet.items()}
    return flagged | {"warnings": pd.DataFrame({"warning": pd.Series(warnings, dtype="str")})}


def _key_warnings(config: TrawlFitConfig) -> Iterator[str]:
    """Keys that were changed to no effect, and codes that match no ticket."""
    fields = TrawlFitConfig.model_fields
    if config.tickets is None:
        if config.gears != fields["gears"].default:
            yield "gears changes nothing unless you give tickets."
        return
    if config.simulated_log_sd != fields["simulated_log_sd"].default:
        yield "simulated_log_sd changes nothing when you give tickets."
    found = {code.casefold() for code in config.tickets.frame["gear"].unique()}
    added = config.gears.by_code().keys() - fields["gears"].default.by_code().keys()
    if unmatched := sorted(added - found):
        yield f"No ticket has the gear {listing(map(repr, unmatched))}, which the key gears lists."


def _pooling_warnings(fleet: Frames) -> Iterator[str]:
    landings, sub_fleets = fleet["landings"], fleet["sub_fleets"]
    averaged = landings[landings["pooled"]].groupby(["strategy", "species_group"])["year"]
    cells = (f"{group} of {code} ({spans(years)})" for (code, group), years in averaged)
    yield from pooling_warning("landings averaged over neighbouring years, for", cells)
    years = sub_fleets.loc[sub_fleets["pooled"], "year"]
    yield from pooling_warning("the smallest sub-fleets, in", [spans(years)] if len(years) else [])


def _length_warnings(config: TrawlFitConfig, fished: pd.DataFrame) -> Iterator[str]:
    lengths = config.trip_lengths.frame
    if "year" in lengths:
        matched = fished[model.YEAR_AND_STRATEGY].drop_duplicates().merge(lengths, how="left")
        filled = matched[matched["trip_days"].isna()].groupby("strategy")["year"]
        if cells := [f"{code} ({spans(years)})" for code, years in filled]:
            yield f"trip_lengths has no row for {listing(cells)}, so the nearest years' lengths were used."
    if (fished.groupby(["year", "vessel"])["days"].sum() > 366).any():
        yield (
            "Trips times their length come to more days than a year has for some vessels, so capacity is too high. "
            "Check trip_lengths, and whether one trip's landings are spread over several days."
        )
