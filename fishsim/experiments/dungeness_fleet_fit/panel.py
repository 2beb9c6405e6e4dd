"""A row for each vessel, season and week, with the weeks of no delivery filled in (section 4.3.2.1)."""

import numpy as np
import pandas as pd

from fishsim.experiments.dungeness_fleet_fit.config import FleetFitConfig
from fishsim.experiments.dungeness_fleet_fit.tickets import VESSEL_SEASON, Records, week_dates
from fishsim.fisheries.dungeness.tables import OTHER_FISHERY_NAMES


class Panels:
    """The arrays have the axes vessel-season, week."""

    def __init__(self, config: FleetFitConfig, records: Records) -> None:
        self.config, self.records, self.weeks = config, records, config.open_weeks
        self.trips = self._by_week(records.crab, VESSEL_SEASON, "trips").fillna(0).to_numpy()
        self.typical_revenue = self._typical_revenue()
        own = self._by_week(records.crab, VESSEL_SEASON, "revenue").to_numpy()
        self.revenue = np.where(self.trips > 0, own, self.typical_revenue)
        landings = dict(list(records.other.groupby("fishery")))
        self.revenue_elsewhere = {
            fishery: self._by_week(landings[fishery], ["season"], "revenue").fillna(0).to_numpy()
            for fishery in OTHER_FISHERY_NAMES
            if fishery in landings
        }
        self.fuel_price = None
        if fuel := config.fuel:
            prices, days = fuel.frame, week_dates(config, records.vessels["season"].to_numpy())
            known = prices["date"].to_numpy("datetime64[D]").astype(float)
            self.fuel_price = np.interp(days.astype(float), known, prices["price"])

    def observed(self, group: str) -> pd.DataFrame:
        """Each vessel from week 1 to its last delivery."""
        rows = self._rows(group, self.revenue[self._members(group)])
        return rows[rows["present"]]

    def typical(self, group: str) -> pd.DataFrame:
        """Each vessel in every week, earning its tier's mean: what section 4.4 predicts from."""
        return self._rows(group, self.typical_revenue[self._members(group)])

    def averaged(self, group: str, revenue: np.ndarray) -> pd.DataFrame:
        """As `typical`, but with a given revenue in each row, and the group's share of each other fishery."""
        return self._rows(group, revenue.reshape(-1, len(self.weeks)), averaged=True)

    def _members(self, group: str) -> np.ndarray:
        return (self.records.vessels["group"] == group).to_numpy()

    def _by_week(self, rows: pd.DataFrame, by: list[str], column: str) -> pd.DataFrame:
        """The mean of the rows that match each vessel-season in `by`; NaN where there are none."""
        means = rows.groupby([*by, "week"])[column].mean().unstack().reindex(columns=self.weeks)
        return self.records.vessels[by].join(means, on=by)[self.weeks].astype(float)

    def _typical_revenue(self) -> np.ndarray:
        """The mean of the tier's vessels that delivered; failing that, of all that did; failing that, last week's."""
        of_tier, of_all = (self._by_week(self.records.crab, by, "revenue") for by in (["season", "tier"], ["season"]))
        return of_tier.fillna(of_all).ffill(axis=1).fillna(0).to_numpy()

    def _rows(self, group: str, revenue: np.ndarray, averaged: bool = False) -> pd.DataFrame:
        chosen = self._members(group)
        vessels = self.records.vessels[chosen]
        opening = np.minimum(vessels["season"].map(self.records.openings), vessels["entry_week"]).to_numpy()
        is_open, exit_week = self.weeks >= opening[:, None], vessels["exit_week"].to_numpy()[:, None]
        columns = {name: vessels[name].to_numpy()[:, None] for name in (*VESSEL_SEASON, "tier")} | {
            "week": self.weeks,
            "open": is_open,
            "present": self.weeks <= exit_week,
            "exit": self.weeks == exit_week,
            "trips": self.trips[chosen],
            "revenue": revenue,
            "lagged_revenue": _lagged(revenue * is_open),
        }
        if self.fuel_price is not None:
            # The simulation has one fuel price, so the week terms must carry its usual course through the season.
            columns["fuel_price"] = (
                self.fuel_price[chosen] - self.fuel_price[chosen].mean(axis=0) + self.fuel_price.mean()
            )
        for fishery, elsewhere in self.revenue_elsewhere.items():
            if not vessels[fishery].any():
                continue
            takes_part = vessels[fishery].mean() if averaged else vessels[fishery].to_numpy()[:, None]
            ratio = elsewhere[chosen] / np.maximum(revenue, self.config.revenue_floor)
            ratio *= takes_part * is_open
            columns |= {f"ratio_{fishery}": ratio, f"lagged_ratio_{fishery}": _lagged(ratio)}
        return pd.DataFrame({name: np.broadcast_to(values, revenue.shape).ravel() for name, values in columns.items()})


def _lagged(values: np.ndarray) -> np.ndarray:
    return np.pad(values[:, :-1], ((0, 0), (1, 0)))
