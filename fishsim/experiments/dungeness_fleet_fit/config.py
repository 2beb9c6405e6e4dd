"""The config of dungeness_fleet_fit: its keys, checked against what the tickets hold."""

from collections.abc import Iterator
from typing import Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from fishsim.experiments.dungeness_fleet_fit.keys import FleetFitKeys
from fishsim.experiments.dungeness_fleet_fit.tickets import Records, pots_and_costs, read_tickets, week_dates
from fishsim.fisheries.dungeness.tables import span_problems
from fishsim.plugin import Problem, listing, refuse

_FUEL_REACH_DAYS = 45


class FleetFitConfig(FleetFitKeys):
    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        refuse(span_problems(self.moult_schedule, []))
        records = read_tickets(self)
        refuse([*self._pot_problems(records), *self._fuel_problems(records)])
        return self

    def _pot_problems(self, records: Records) -> Iterator[Problem]:
        fleets = pots_and_costs(self, records.vessels[["group", "fleet_tier"]].drop_duplicates())
        lacking = fleets[fleets["pots_per_trip"].isna()]
        if names := [f"{row.group} at tier {row.fleet_tier}" for row in lacking.itertuples()]:
            yield Problem(f"has no row for {listing(names)}, which the tickets hold; add one for each", "pots_per_trip")

    def _fuel_problems(self, records: Records) -> Iterator[Problem]:
        if not (fuel := self.fuel):
            return
        dates = fuel.frame["date"].to_numpy("datetime64[D]")
        weeks = week_dates(self, records.openings.index.to_numpy())
        reach = np.timedelta64(_FUEL_REACH_DAYS, "D")
        uncovered = np.searchsorted(dates, weeks - reach) == np.searchsorted(dates, weeks + reach, "right")
        if uncovered.any():
            yield Problem(
                f"has no price within {_FUEL_REACH_DAYS} days of {pd.Timestamp(weeks[uncovered][0]):%Y-%m-%d}; give "
                "prices that cover every season of the tickets, or null to fit no fuel term",
                "fuel_prices",
            )
