"""Simulates fish tickets, vessel by vessel, from a config of dungeness_closure: the truth that the fit is tested on.

Usage: python -m tools.dungeness_tickets    rewrites the default tickets and fuel prices of dungeness_fleet_fit
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from fishsim.core.shipped import CONFIGS
from fishsim.core.streams import Streams
from fishsim.experiments.dungeness_closure.config import DungenessConfig
from fishsim.experiments.dungeness_fleet_fit.keys import SIMULATED_PREFIX
from fishsim.fisheries.dungeness.kernel import fish_with_pots
from fishsim.fisheries.dungeness.stock import build_biology, legal_stock
from fishsim.fisheries.dungeness.tables import WEEKS

RECRUITMENT = (56.9e6, 92.63e6, 91.5e6, 62.9e6, 83.4e6, 67.2e6, 73.74e6, 73.74e6)
"""Section 4.5.1's seasons 2008 to 2013, and then its mean season."""
FIRST_SEASON = 2008
DEFAULT_SEASONS = 4
LUCK = 0.3
"""Standard deviation of the log of a landing."""
SPLIT_SHARE = 0.03
"""Trips that are sold to two buyers, and so have two tickets."""


@dataclass(frozen=True)
class Simulated:
    tickets: pd.DataFrame
    fuel_prices: pd.DataFrame
    panel: pd.DataFrame
    """Every vessel-week up to the true exit, with the covariates that the vessel acted on and its Poisson `rate`."""


def simulate_tickets(config: DungenessConfig, recruitment=RECRUITMENT, first_season=FIRST_SEASON) -> Simulated:
    fleet = Fleet(config)
    seasons = [fleet.season(first_season + index, recruits) for index, recruits in enumerate(recruitment)]
    tickets, fuel_prices, panel = (pd.concat(parts, ignore_index=True) for parts in zip(*seasons, strict=True))
    return Simulated(tickets.sort_values(["date", "vessel"], kind="stable", ignore_index=True), fuel_prices, panel)


class Fleet:
    def __init__(self, config: DungenessConfig) -> None:
        self.config, self.random = config, Streams(config.seed).generator("tickets")
        fleets = config.fleets.frame
        self.vessels = fleets.loc[fleets.index.repeat(fleets["vessels"].round().astype(int))].reset_index(drop=True)
        self.ids = np.array([f"{SIMULATED_PREFIX}{number + 1:04}" for number in self.vessels.index])
        self.tiers, self.pots = self.vessels["tier"].to_numpy(), self.vessels["pots_per_trip"].to_numpy()
        self.biology = build_biology(config, config.catchability)
        self.stock = legal_stock(config.initial_biomass, 1)
        trips = config.trips.frame
        self.exit_terms = self.terms_by_vessel(config.exit_hazard.frame)
        self.count_terms, self.zero_terms = (
            self.terms_by_vessel(trips[trips["part"] == one]) for one in ("count", "inflation")
        )

    def terms_by_vessel(self, table: pd.DataFrame) -> dict[str, np.ndarray]:
        wide = table.pivot(index="group", columns="term", values="estimate").reindex(self.vessels["group"])
        return {term: values.to_numpy() for term, values in wide.items()}

    def predictor(self, terms: dict[str, np.ndarray], week: int, covariates: dict) -> np.ndarray:
        absent = np.full(len(self.ids), np.nan)
        given = np.array([terms.get(f"week_{week}", absent), terms.get("constant", absent)])
        value = np.where(np.isnan(given).all(axis=0), -np.inf, np.nansum(given, axis=0))
        for term, covariate in (covariates | {f"tier_{tier}": self.tiers == tier for tier in set(self.tiers)}).items():
            value += np.nan_to_num(terms.get(term, absent)) * covariate
        return value

    def luck(self, size: int) -> np.ndarray:
        return self.random.lognormal(-(LUCK**2) / 2, LUCK, size)

    def season(self, season: int, recruits: float) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        config, random, size = self.config, self.random, len(self.ids)
        start = np.datetime64(f"{season - (config.opening_month > 1)}-{config.opening_month:02}-01")
        fuel = (config.fuel_price * np.exp(random.normal(0, 0.1) + random.normal(0, 0.03, WEEKS).cumsum())).round(2)
        others, elsewhere = self.other_fisheries()
        prices = np.interp(np.arange(1, WEEKS + 1), config.prices.frame["week"], config.prices.frame["price"])
        present, revenue, typical = np.ones(size, bool), np.zeros(size), np.zeros(size)
        ratios, landings, panel = {name: np.zeros(size) for name in elsewhere}, [others], []

        for week in range(1, WEEKS + 1):
            lagged = {"lagged_revenue": revenue, "fuel_price": fuel[week - 1]} | ratios
            rate = np.exp(self.predictor(self.count_terms, week, lagged) + config.trip_offset)
            fishes = present & (random.random(size) >= expit(self.predictor(self.zero_terms, week, lagged)))
            trips = np.minimum(random.poisson(rate * fishes), 7)
            pots = trips @ self.pots
            catch = fish_with_pots(self.stock, self.biology, np.array([recruits]), week - 1, np.array([[pots]]))[0, 0]
            if not present.any():
                continue
            crab = self.crab_tickets(trips, catch / max(pots, 1), prices[week - 1], week)
            own = np.bincount(crab["vessel"], crab["revenue"], size)
            typical = self.typical_revenue(own, trips > 0) if trips.any() else typical
            revenue = np.where(trips > 0, own, typical)
            before = {f"lagged_{name}": values for name, values in ratios.items()}
            ratios = {
                name: values[week - 1] / np.maximum(revenue, config.revenue_floor) for name, values in elsewhere.items()
            }
            now = {"revenue": revenue, "fuel_price": fuel[week - 1]} | ratios
            leaves = random.random(size) < expit(self.predictor(self.exit_terms, week, now))
            leaves |= week >= self.vessels["last_week"].to_numpy()
            row = {
                "vessel": self.ids,
                "group": self.vessels["group"],
                "tier": self.tiers,
                "season": season,
                "week": week,
            }
            outcome = {"open": True, "trips": trips, "exit": leaves, "rate": rate}
            panel.append(pd.DataFrame(row | lagged | before | now | outcome)[present])
            landings.append(crab)
            present = present & ~leaves

        tickets = pd.concat(landings, ignore_index=True)
        vessel = tickets["vessel"].to_numpy(int)
        tickets = tickets.assign(
            vessel=self.ids[vessel],
            date=start + tickets["day"].to_numpy(int).astype("timedelta64[D]"),
            tier=self.tiers[vessel],
        )
        tickets = tickets[["vessel", "date", "fishery", "revenue", "pounds", "tier"]].astype(
            {"revenue": int, "pounds": "Int64"}
        )
        midweeks = start + (7 * np.arange(WEEKS) + 3).astype("timedelta64[D]")
        return tickets, pd.DataFrame({"date": midweeks, "price": fuel}), pd.concat(panel)

    def typical_revenue(self, own: np.ndarray, delivered: np.ndarray) -> np.ndarray:
        """A vessel that stayed in port goes by the others of its tier (section 4.3.2.1)."""
        typical = np.full(len(own), own[delivered].mean())
        for tier in set(self.tiers[delivered]):
            typical[self.tiers == tier] = own[delivered & (self.tiers == tier)].mean()
        return typical

    def crab_tickets(self, trips: np.ndarray, catch_per_pot: float, price: float, week: int) -> pd.DataFrame:
        vessel, day = np.nonzero(self.random.random((len(trips), 7)).argsort(axis=1) < trips[:, None])
        tickets = 1 + (self.random.random(len(vessel)) < SPLIT_SHARE)
        pounds = np.repeat(catch_per_pot * self.pots[vessel] * self.luck(len(vessel)) / tickets, tickets)
        pounds[(tickets.cumsum() - 1)[tickets == 2, None] - [0, 1]] *= [0.6, 1.4]
        vessel, day, pounds = np.repeat(vessel, tickets), np.repeat(day, tickets), np.maximum(pounds.round(), 1)
        return pd.DataFrame(
            {
                "vessel": vessel,
                "day": 7 * (week - 1) + day,
                "fishery": "crab",
                "revenue": (price * pounds).round(),
                "pounds": pounds,
            }
        )

    def other_fisheries(self) -> tuple[pd.DataFrame, dict[str, np.ndarray]]:
        """Tickets, and each fishery's mean revenue for its members, with the axes week, vessel.

        A tenth of the members, or four, land in turn each week. One draw decides all of a vessel's fisheries, so that
        the smaller fisheries of a group lie within the larger.
        """
        keenness, rows = self.random.random(len(self.ids)), []
        for span in self.config.other_fisheries.frame.itertuples():
            members = np.flatnonzero((self.vessels["group"] == span.group) & (keenness < span.share))
            days = 7 * np.arange(span.first_week - 1, span.last_week).repeat(
                min(len(members), max(4, len(members) // 10))
            )
            revenue = (span.revenue * self.luck(len(days))).round()
            days += self.random.integers(0, 7, len(days))
            rows.append(
                pd.DataFrame(
                    {"vessel": np.resize(members, len(days)), "day": days, "fishery": span.fishery, "revenue": revenue}
                )
            )
        tickets, elsewhere = pd.concat(rows, ignore_index=True), {}
        for fishery, landed in tickets.groupby("fishery"):
            weekly = landed.groupby(landed["day"] // 7)["revenue"].mean().reindex(range(WEEKS), fill_value=0)
            elsewhere[f"ratio_{fishery}"] = np.outer(weekly, self.vessels.index.isin(landed["vessel"]))
        return tickets, elsewhere


def default_files() -> dict[str, str]:
    simulated = simulate_tickets(DungenessConfig(), RECRUITMENT[:DEFAULT_SEASONS])
    return {
        "dungeness_simulated_tickets.csv": simulated.tickets.to_csv(index=False, lineterminator="\n"),
        "dungeness_simulated_fuel_prices.csv": simulated.fuel_prices.to_csv(index=False, lineterminator="\n"),
    }


if __name__ == "__main__":
    for name, text in default_files().items():
        (CONFIGS / "data" / name).write_text(text, encoding="utf-8", newline="\n")
