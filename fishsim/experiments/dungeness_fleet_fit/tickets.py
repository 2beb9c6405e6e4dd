"""Turns fish tickets into trips, and vessels into groups (sections 4.3.1.1 and 4.3.2)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishsim.experiments.dungeness_fleet_fit.keys import FleetFitKeys
from fishsim.fisheries.confidentiality import MINIMUM_VESSELS, is_thin, pool_categories, pool_neighbours
from fishsim.fisheries.dungeness.tables import OTHER_FISHERY_NAMES, WEEKS
from fishsim.plugin import InputError, Problem, listing, refuse

PORTFOLIOS = {
    "shrimple": ["shrimp", "limited_entry"],
    "shrimp": ["shrimp"],
    "le": ["limited_entry"],
    "oasalmon": ["open_access", "salmon"],
    "oatuna": ["open_access", "tuna"],
    "oa": ["open_access"],
    "salmon": ["salmon"],
    "tuna": ["tuna"],
    "crab": [],
}
"""Table 4.3. A vessel's season belongs to the first portfolio whose fisheries it all landed in."""

VESSEL_SEASON = ["vessel", "season"]
_EARLY_END_WEEKS = 4


@dataclass(frozen=True)
class Records:
    """Confidential: nothing here may reach a result unless it is summed over three vessels. Ids are numbered anew."""

    vessels: pd.DataFrame
    """A row for each vessel and season: tier, entry_week, exit_week, whether it was in each other fishery, portfolio
    and own_group; and group and fleet_tier, which are pooled."""
    crab: pd.DataFrame
    """A row for each vessel, season and week with a delivery: tier, trips, revenue and pounds."""
    other: pd.DataFrame
    """A row for each vessel, season, week and other fishery with revenue, from the opening on: revenue.

    Only the fisheries of three vessels or more."""
    openings: pd.Series
    """By season, the week by which three vessels had delivered."""
    warnings: list[str]


def read_tickets(config: FleetFitKeys) -> Records:
    tickets = _dated(config)
    is_crab = tickets["fishery"] == "crab"
    _refuse_gaps(config, tickets[is_crab])
    in_season = tickets[is_crab & (tickets["week"] < config.closure_week)]
    sellers = in_season[has_value(in_season)].groupby("season")["vessel"].nunique()
    crab = in_season[in_season["season"].isin(sellers.index[sellers >= MINIMUM_VESSELS])].astype({"tier": "int64"})
    if crab.empty:
        message = (
            "no season has crab revenue and pounds from three vessels or more, so nothing can be published. Crab "
            f"tickets are those whose fishery is {' or '.join(config.fisheries.crab)}; list your own code under "
            "fisheries.crab"
        )
        raise InputError(Problem(message, "tickets"))

    weekly = crab.groupby([*VESSEL_SEASON, "week"], as_index=False).agg(
        trips=("date", "nunique"), revenue=("revenue", "sum"), pounds=("pounds", "sum")
    )
    vessels = weekly.groupby(VESSEL_SEASON)["week"].agg(entry_week="min", exit_week="max")
    vessels["tier"] = _commonest_tiers(crab)
    landings = tickets[~is_crab].groupby([*VESSEL_SEASON, "week", "fishery"], as_index=False)["revenue"].sum()
    other = landings.merge(vessels.index.to_frame(index=False))
    for fishery in OTHER_FISHERY_NAMES:
        members = pd.MultiIndex.from_frame(other.loc[other["fishery"] == fishery, VESSEL_SEASON])
        vessels[fishery] = vessels.index.isin(members)
    vessels = _grouped(config, vessels.reset_index())
    openings = vessels.groupby("season")["entry_week"].agg(lambda weeks: np.sort(weeks)[MINIMUM_VESSELS - 1])

    warnings = [*_ticket_warnings(config, tickets, crab), *_season_warnings(config, vessels, openings)]
    if len(in_season) < is_crab.sum():
        warnings.append(f"Crab tickets from week {config.closure_week} on are after the closure, and are left out.")
    if len(crab) < len(in_season):
        warnings.append("Crab tickets of seasons with fewer than three vessels are left out: look for mistyped dates.")
    if len(other) < len(landings):
        warnings.append("Tickets of a vessel that landed no crab in that season are left out.")
    other = other[(other["revenue"] > 0) & (other["week"] >= other["season"].map(openings))]
    thin = is_thin(other, ["fishery"])
    if names := sorted(other.loc[thin, "fishery"].unique()):
        warnings.append(f"No revenue ratio is fitted for {listing(names)}: it would rest on fewer than three vessels.")
    return Records(vessels, weekly.merge(vessels[[*VESSEL_SEASON, "tier"]]), other[~thin], openings, warnings)


def _commonest_tiers(crab: pd.DataFrame) -> pd.Series:
    """By vessel and season. A tie goes to the lower tier."""
    tickets = crab.groupby([*VESSEL_SEASON, "tier"]).size().reset_index(name="tickets")
    most_first = tickets.sort_values("tickets", ascending=False, kind="stable")
    return most_first.drop_duplicates(VESSEL_SEASON).set_index(VESSEL_SEASON)["tier"]


def has_value(crab: pd.DataFrame) -> pd.Series:
    """A vessel that adds nothing to a sum hides nobody in it, so only these rows count towards the three."""
    return (crab["revenue"] > 0) & (crab["pounds"] > 0)


def season_starts(config: FleetFitKeys, seasons: np.ndarray) -> np.ndarray:
    """A season is named for the year in which it ends."""
    opening_years = seasons.astype(np.int64) - (1 if config.opening_month > 1 else 0)
    months_since_1970 = 12 * (opening_years - 1970) + config.opening_month - 1
    return months_since_1970.astype("datetime64[M]").astype("datetime64[D]")


def week_dates(config: FleetFitKeys, seasons: np.ndarray) -> np.ndarray:
    """The middle day of each open week. Axes: season, week."""
    return season_starts(config, seasons)[:, None] + (7 * config.open_weeks - 4).astype("timedelta64[D]")


def pots_and_costs(config: FleetFitKeys, rows: pd.DataFrame) -> pd.DataFrame:
    """Adds the columns of the table pots_per_trip to rows that have a group and a fleet_tier."""
    table = config.pots_per_trip.frame.rename(columns={"tier": "fleet_tier"})
    return rows.merge(table, how="left", on=[name for name in ("group", "fleet_tier") if name in table])


def _dated(config: FleetFitKeys) -> pd.DataFrame:
    tickets = config.tickets.frame
    days, calendar = tickets["date"].to_numpy("datetime64[D]"), tickets["date"].dt
    ends_next_year = (calendar.month >= config.opening_month) & (config.opening_month > 1)
    seasons = (calendar.year + ends_next_year).to_numpy(np.int64)
    return tickets.assign(
        vessel=pd.factorize(tickets["vessel"])[0],
        date=days,
        season=seasons,
        week=np.minimum((days - season_starts(config, seasons)).astype(np.int64) // 7 + 1, WEEKS),
        code=tickets["fishery"],
        fishery=tickets["fishery"].str.casefold().map(config.fisheries.by_code()).fillna("other"),
    )


def _refuse_gaps(config: FleetFitKeys, crab: pd.DataFrame) -> None:
    gaps = {column: crab.index[crab[column].isna()] for column in ("pounds", "tier")}
    refuse(
        config.tickets.problem(f"is empty on a crab ticket ({len(rows):,} in all); fill it in", rows[0], column)
        for column, rows in gaps.items()
        if len(rows)
    )


def _grouped(config: FleetFitKeys, vessels: pd.DataFrame) -> pd.DataFrame:
    fits = [vessels[needed].all(axis=1) for needed in PORTFOLIOS.values()]
    vessels["portfolio"] = np.select(fits, list(PORTFOLIOS), "")
    vessels["own_group"] = vessels["portfolio"].map(dict(config.groups))
    vessels["group"] = vessels["own_group"].map(pool_categories(vessels, "own_group").set_index("own_group")["pool"])
    tiers = pool_neighbours(vessels, "tier", ["group"])[["group", "tier", "pool"]]
    return vessels.merge(tiers.rename(columns={"pool": "fleet_tier"}), how="left")


def _ticket_warnings(config: FleetFitKeys, tickets: pd.DataFrame, crab: pd.DataFrame) -> Iterator[str]:
    """None gives a count, which could be that of a single vessel."""
    unlisted = tickets[(tickets["fishery"] == "other") & (tickets["code"].str.casefold() != "other")]
    if len(unlisted):
        thin = is_thin(unlisted, ["code"])
        codes = sorted(unlisted.loc[~thin, "code"].unique())
        if thin.any():
            codes.append("codes of one or two vessels")
        yield f"These are not under the key fisheries, so they count as 'other': {listing(codes)}."
    if unmatched := config.fisheries.unmatched(tickets["code"].unique()):
        yield f"No ticket has these codes of the key fisheries, so check their spelling: {listing(unmatched)}."
    ids = pd.Series(config.tickets.contents["vessel"].unique())
    if ids.str.casefold().str.lstrip("0").duplicated().any():
        yield (
            "Some vessel ids differ only in leading zeros or letter case, and count as different vessels. "
            "A spreadsheet may have dropped the zeros."
        )
    if config.tickets.contents.duplicated().any():
        yield "Some tickets are alike in every column. Each adds its revenue and pounds: remove any that are copies."
    if (crab.groupby(VESSEL_SEASON)["tier"].nunique() > 1).any():
        yield "Where a vessel's tier changes within a season, the one on most of its crab tickets is used."
    if not has_value(crab).all():
        yield "Some crab tickets have no revenue or no pounds. They still count as trips."


def _season_warnings(config: FleetFitKeys, vessels: pd.DataFrame, openings: pd.Series) -> Iterator[str]:
    if late := [f"{season} (week {week})" for season, week in openings.items() if week > 1]:
        yield (
            f"Opened late: season {listing(late)}. The models are fitted to the open weeks. Their tables then allow "
            "for the closed ones, and so describe an average season, delays included."
        )
    ends = vessels.groupby("season")["exit_week"].agg(lambda weeks: np.sort(weeks)[-MINIMUM_VESSELS])
    early_ends = ends[ends < config.closure_week - _EARLY_END_WEEKS]
    if early := [f"{season} (week {week})" for season, week in early_ends.items()]:
        yield (
            f"Fishing all but ends well before the closure in season {listing(early)}. Every last delivery counts as "
            "a choice to leave, so remove a season whose tickets are incomplete."
        )
