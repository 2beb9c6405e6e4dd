"""The tables that sum over vessels. Each cell is drawn from three or more."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from fishsim.experiments.dungeness_fleet_fit.behaviour import Equation, TripModel
from fishsim.experiments.dungeness_fleet_fit.config import FleetFitConfig
from fishsim.experiments.dungeness_fleet_fit.pooling import bounds, week_spans
from fishsim.experiments.dungeness_fleet_fit.survival import kaplan_meier, rank_tests
from fishsim.experiments.dungeness_fleet_fit.tickets import Records, has_value, pots_and_costs
from fishsim.fisheries.confidentiality import pool_categories
from fishsim.fisheries.dungeness.tables import OTHER_FISHERY_NAMES


def survival_curves(config: FleetFitConfig, vessels: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for group, members in vessels.groupby("group"):
        exits = members["exit_week"].to_numpy()
        member, week = np.nonzero(exits[:, None] >= config.open_weeks)
        at_risk = pd.DataFrame({"vessel": members["vessel"].to_numpy()[member], "week": week + 1})
        table = bounds(week_spans(at_risk, config.closure_week - 1))
        curve = kaplan_meier(exits, np.ones_like(exits)).reindex(table["last_week"], method="ffill")
        yield table.assign(
            group=group,
            at_risk=[(exits >= first).sum() for first in table["first_week"]],
            survival=curve["survival"].fillna(1).to_numpy(),
            survival_se=curve["survival_se"].fillna(0).to_numpy(),
        )


def survival_tests(vessels: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Table 4.4, between the portfolios of each group, and Table 4.6, between each pair of groups."""

    def tests(rows: pd.DataFrame, labels: pd.Series) -> pd.DataFrame:
        found = rank_tests(rows["exit_week"], np.ones(len(rows)), labels)
        return found.assign(between=", ".join(sorted(labels.unique())))

    for group, members in vessels.groupby("group"):
        pools = pool_categories(members, "portfolio").set_index("portfolio")["pool"]
        if pools.nunique() > 1:
            names = pools.index.to_series().groupby(pools).transform("+".join)
            yield tests(members, members["portfolio"].map(names)).assign(within=group)
    for pair in combinations(sorted(vessels["group"].unique()), 2):
        rows = vessels[vessels["group"].isin(pair)]
        yield tests(rows, rows["group"]).assign(within=None)


def remaining(panel: pd.DataFrame, exits: Equation) -> np.ndarray:
    """For each row of a panel that has every week, the chance that the vessel has not yet left."""
    hazard = special.expit(exits.predict(panel)) * panel["open"].to_numpy()
    staying = 1 - hazard.reshape(-1, panel["week"].nunique())  # axes: vessel-season, week
    stayed_last_week = np.pad(staying[:, :-1], ((0, 0), (1, 0)), constant_values=1)
    return stayed_last_week.cumprod(axis=1).ravel()


def predictions(
    config: FleetFitConfig, vessels: pd.DataFrame, typical: pd.DataFrame, exits: Equation, trips: TripModel
) -> pd.DataFrame:
    """Section 4.4 for one group, by season and week: not yet pooled, so not to be published.

    Trips are predicted for the vessels that were there; pots for those that the hazard model keeps there.
    """
    there = remaining(typical, exits)
    pots = np.repeat(pots_and_costs(config, vessels)["pots_per_trip"].to_numpy(), len(config.open_weeks))
    expected = trips.expected_trips(typical)
    rows = typical[["season", "week", "trips"]].assign(
        vessels=typical["present"],
        pots=typical["trips"] * pots,
        predicted_vessels=there,
        predicted_trips=typical["present"] * expected,
        predicted_pots=there * expected * pots,
    )
    return rows.groupby(["season", "week"]).sum()


def pooled_weeks(config: FleetFitConfig, records: Records, weekly: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Pools by the vessels that landed pounds: with only one of many out, a week's catch would be that vessel's."""
    for season, deliveries in records.crab.groupby("season"):
        firsts = week_spans(deliveries[deliveries["pounds"] > 0], config.closure_week - 1)
        first = firsts.index[0]
        firsts = firsts.reindex(config.open_weeks, fill_value=1)
        if deliveries["week"].min() < max(first, records.openings[season]):  # hides when the first vessel went out
            firsts = firsts.replace(first, 1)
        by_span = weekly.loc[season].groupby(firsts)
        table = by_span.sum(min_count=1).assign(**by_span[["vessels", "predicted_vessels"]].first())
        yield table.join(bounds(firsts)).assign(season=season)


def fleets(config: FleetFitConfig, records: Records) -> pd.DataFrame:
    counts = records.vessels.groupby(["group", "fleet_tier"]).size() / len(records.openings)
    table = pots_and_costs(config, counts.reset_index(name="vessels")).rename(columns={"fleet_tier": "tier"})
    return table.assign(
        fleet=table["group"] + "_" + table["tier"].astype(str),
        cost_per_trip=table.get("cost_per_trip", np.nan),
        last_week=config.closure_week - 1,
    )


def prices(config: FleetFitConfig, records: Records) -> pd.DataFrame:
    landed = records.crab[has_value(records.crab)]
    firsts = week_spans(landed, config.closure_week - 1)
    totals = landed.groupby(landed["week"].map(firsts))[["revenue", "pounds"]].sum()
    return pd.DataFrame({"week": bounds(firsts).mean(axis=1), "price": totals["revenue"] / totals["pounds"]})


def other_fisheries(records: Records, terms: Mapping[str, set[str]]) -> Iterator[pd.DataFrame]:
    """Rows for each fishery whose ratio is among a group's `terms`, and so is drawn from three of its vessels."""
    for fishery in OTHER_FISHERY_NAMES:
        if groups := [group for group in terms if f"ratio_{fishery}" in terms[group]]:
            landings = records.other[records.other["fishery"] == fishery]
            firsts = week_spans(landings, landings["week"].max())
            weekly = landings.groupby(["season", "week"])["revenue"].mean().groupby("week").sum()
            revenue = (weekly / len(records.openings)).reindex(firsts.index, fill_value=0)
            shares = records.vessels.groupby("group")[fishery].mean()
            table = bounds(firsts).assign(fishery=fishery, revenue=revenue.groupby(firsts).mean())
            yield from (table.assign(group=group, share=shares[group]) for group in groups)
