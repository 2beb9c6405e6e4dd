"""From ticket rows to trips with a strategy each (Table 2.2), added up for each vessel and year."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishsim.experiments.trawl_fleet_fit.config import GEARS, Gears, Thresholds, TrawlFitConfig
from fishsim.fisheries.trawl_fleet import CANARY, GROUP_CODES, STRATEGY_CODES
from fishsim.plugin import listing

_SHORT_YEAR_DAYS = 270


@dataclass(frozen=True)
class Records:
    """Still confidential. Vessels are numbered, so that no id goes further."""

    trips: pd.DataFrame
    """year, strategy, vessel, trips."""
    catches: pd.DataFrame
    """year, strategy, species_group, vessel, kg, revenue."""
    warnings: list[str]


def assign_strategies(gear: np.ndarray, value: np.ndarray, thresholds: Thresholds) -> np.ndarray:
    """Table 2.2, as positions in STRATEGY_CODES. `gear` is a position in GEARS; `value` has axes trip, group."""
    total = value.sum(axis=1)

    def share(*groups: str) -> np.ndarray:
        """Rounded, so that $33 of $100 meets a threshold of 0.33 however the cents add up."""
        return (value[:, [GROUP_CODES.index(group) for group in groups]].sum(axis=1) / total).round(12)

    midwater = gear == GEARS.index("midwater")
    rules = {
        "SH": gear == GEARS.index("shrimp"),
        "PW": midwater & (share("PWH") >= thresholds.whiting),
        "PY": midwater,
        "DT": share("DTS") >= thresholds.dts,
        "SR": share(CANARY, "ORF") > thresholds.rockfish,
    }
    return np.select(list(rules.values()), [STRATEGY_CODES.index(code) for code in rules], STRATEGY_CODES.index("NF"))


def read_tickets(config: TrawlFitConfig, tickets: pd.DataFrame) -> Records:
    """A trip is all that one vessel landed from one gear on one day."""
    lines, warnings = _lines(config, tickets)
    day = lines["day"].to_numpy() - lines["day"].min()
    # Vessel, day and gear are packed into one number, which is much quicker to group by than three columns.
    vessel_day = lines["vessel"].to_numpy() * (day.max() + 1) + day
    trip, _ = pd.factorize(vessel_day * len(GEARS) + lines["gear"].to_numpy())
    # Each line's place in an array with the axes trip, species group.
    cell = trip * len(GROUP_CODES) + lines["species_group"].to_numpy()
    cells = (trip.max() + 1) * len(GROUP_CODES)
    kg, revenue = (np.bincount(cell, lines[name], cells).reshape(-1, len(GROUP_CODES)) for name in ("kg", "revenue"))

    line_of_trip = np.zeros(len(kg), dtype=int)
    line_of_trip[trip] = np.arange(len(trip))
    trips, unpaid = lines.iloc[line_of_trip], revenue.sum(axis=1) == 0
    value = np.where(unpaid[:, None], kg, revenue) if unpaid.any() else revenue
    trips["strategy"] = assign_strategies(trips["gear"].to_numpy(), value, config.thresholds)

    repeated = lines[np.bincount(cell)[cell] > 1]
    warnings += [
        *_about(config, repeated.index, "Rows of one vessel, day, gear and species group were added up, as one trip"),
        *_about(
            config,
            repeated.index[repeated.duplicated()],
            "Some rows repeat another exactly, and were counted again; remove them if they were entered twice",
        ),
        *_about(config, trips.index[unpaid], "Trips with no revenue were given their strategy by weight"),
        *_short_years(trips),
    ]
    return Records(*_by_vessel(trips, kg, revenue), warnings)


def _lines(config: TrawlFitConfig, tickets: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The rows that count, with numbers in place of names. The index is still the position in the tickets."""
    groups, names = pd.factorize(tickets["species_group"])
    lines = tickets.assign(
        vessel=pd.factorize(tickets["vessel"])[0],
        year=tickets["date"].dt.year,
        day=tickets["date"].to_numpy("datetime64[D]").astype(np.int32),
        gear=(Gears() if config.tickets is None else config.gears).of(tickets["gear"]).astype(np.int8),
        species_group=pd.Index(GROUP_CODES).get_indexer(names).astype(np.int8)[groups],
    ).drop(columns="date")
    wanted, weighed = config.keeps(lines["year"]) & (lines["gear"] >= 0), lines["kg"] > 0
    warnings = list(_about(config, lines.index[wanted & ~weighed], "Rows with no weight were left out"))
    return lines[wanted & weighed], warnings


def _by_vessel(trips: pd.DataFrame, kg: np.ndarray, revenue: np.ndarray) -> tuple[pd.DataFrame, pd.DataFrame]:
    grouped = trips.groupby(["year", "strategy", "vessel"])
    counts, member = grouped.size().reset_index(name="trips"), grouped.ngroup().to_numpy()
    counts["strategy"] = pd.Index(STRATEGY_CODES)[counts["strategy"]]
    kg, revenue = (np.stack([np.bincount(member, one) for one in values.T], axis=1) for values in (kg, revenue))
    row, group = np.nonzero(kg)
    catches = counts.iloc[row].drop(columns="trips").reset_index(drop=True)
    return counts, catches.assign(
        species_group=pd.Index(GROUP_CODES)[group], kg=kg[row, group], revenue=revenue[row, group]
    )


def _about(config: TrawlFitConfig, positions: pd.Index, message: str) -> Iterator[str]:
    """A warning that points to a row of the file. It gives no value and no count, which might be one vessel's."""
    if len(positions):
        place = "" if config.tickets is None else f" (see row {config.tickets.rows[positions].min()} of the tickets)"
        yield f"{message}{place}."


def _short_years(trips: pd.DataFrame) -> Iterator[str]:
    days = trips.groupby("year")["day"]
    span = days.max() - days.min()
    if short := span.index[span < _SHORT_YEAR_DAYS].tolist():
        yield (
            f"The tickets of {listing(short)} span less than nine months. If the records start late or end early, "
            "capacity and limits are too low there; first_year and last_year leave a year out."
        )
