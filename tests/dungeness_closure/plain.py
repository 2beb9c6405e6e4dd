"""The model as a scientist would first write it: NumPy over closures and fleets, one season at a time.

It reads the config's tables for itself, and shares no code with the kernel.
"""

import numpy as np


def linear_model(config, table, revenue_term):
    """By week and fleet: the part that needs no revenue and the numerator of the ratios. By fleet: the slope."""
    fleets = config.fleets.frame
    groups, estimates = fleets["group"].tolist(), table.set_index(["group", "term"])["estimate"].to_dict()

    def term_values(term, missing=0.0):
        return np.array([estimates.get((group, term), missing) for group in groups])

    constant = term_values("constant", np.nan)
    weekly = np.array([term_values(f"week_{week}", np.nan) for week in range(1, 53)])
    fixed = np.where(np.isnan(weekly) & np.isnan(constant), -np.inf, np.nan_to_num(weekly) + np.nan_to_num(constant))
    fixed += term_values("fuel_price") * config.fuel_price
    for tier in set(fleets["tier"]):
        fixed += term_values(f"tier_{tier}") * (fleets["tier"] == tier).to_numpy()
    ratios = np.zeros_like(fixed)
    for row in config.other_fisheries.frame.itertuples():
        effect = term_values(f"ratio_{row.fishery}") * (fleets["group"] == row.group).to_numpy()
        ratios[row.first_week - 1 : row.last_week] += effect * row.revenue * row.share
    return fixed, ratios, term_values(revenue_term)


def logistic(value):
    return 1 / (1 + np.exp(-value))


class PlainModel:
    def __init__(self, config):
        self.config = config
        trips = config.trips.frame
        self.count = linear_model(config, trips[trips["part"] == "count"], "lagged_revenue")
        self.zeros = linear_model(config, trips[trips["part"] == "inflation"], "lagged_revenue")
        self.exits = linear_model(config, config.exit_hazard.frame, "revenue")
        self.fleets = {name: column.to_numpy() for name, column in config.fleets.frame.items()}
        self.prices = np.interp(range(1, 53), config.prices.frame["week"], config.prices.frame["price"])
        spans = list(config.moult_schedule.frame.itertuples())
        unshifted = [min(52, max(1, week - config.moult.shift_weeks)) for week in range(1, 53)]
        self.moult = [
            sum(span.share for span in spans if span.first_week <= week <= span.last_week) for week in unshifted
        ]

    def chain(self, recruitment):
        """One dictionary of totals for each season, the burn-in too."""
        closures = len(self.config.closures)
        state = np.zeros(closures), np.full(closures, self.config.initial_biomass)
        soft = np.zeros((self.config.moult.soft_weeks, closures))  # oldest first
        seasons = []
        with np.errstate(over="ignore"):
            for recruits in recruitment:
                totals, *state, soft = self.season(state[0] + recruits, state[1], soft)
                seasons.append(totals)
        return seasons

    def season(self, sub_legal, legal, soft):
        config, fleets, handling = self.config, self.fleets, self.config.handling_mortality
        closures, natural = np.array(config.closures), config.natural_mortality
        totals = {"start_biomass": legal, "catch": 0, "trips": 0, "profit": 0, "soft_shell_deaths": 0}
        totals["weekly_pots"], totals["weekly_catch"] = [], []
        moulted = np.zeros(len(closures))
        vessels = np.tile(fleets["vessels"], (len(closures), 1))
        revenue = np.zeros_like(vessels)
        for index in range(52):
            week, share = index + 1, self.moult[index]
            hardened, soft = soft[0], np.vstack([soft[1:], share * (sub_legal + legal)])
            sub_legal, legal = sub_legal * (1 - share), legal * (1 - share)
            if week <= config.moult.soft_weeks:
                legal = legal + hardened
            else:
                moulted = moulted + hardened

            floored = np.maximum(revenue, config.revenue_floor)
            count, zeros = (
                fixed[index] + slope * revenue + (ratios[index - 1] / floored if index else 0)
                for fixed, ratios, slope in (self.count, self.zeros)
            )
            trips = np.minimum((1 - logistic(zeros)) * np.exp(count + config.trip_offset), config.most_trips)
            trips = trips * (week < closures)[:, None]
            pots = (vessels * trips * fleets["pots_per_trip"]).sum(axis=1)

            on_legal = handling.legal if week < handling.late_week else handling.legal_late
            fishing = np.outer([handling.sub_legal, on_legal, handling.soft_shell], config.catchability * pots)
            survival = np.exp(-fishing - natural)
            killed = fishing / np.maximum(fishing + natural, 1e-300) * (1 - survival)
            catch = killed[1] * (legal + moulted)
            totals["soft_shell_deaths"] += killed[2] * soft.sum(axis=0)
            sub_legal, soft = sub_legal * survival[0], soft * survival[2]
            legal, moulted = legal * survival[1], moulted * survival[1]

            revenue = self.prices[index] * (catch / np.maximum(pots, 1e-300))[:, None] * trips * fleets["pots_per_trip"]
            cost = trips * (fleets["cost_per_trip"] + config.cost_per_pot * fleets["pots_per_trip"])
            totals["profit"] += vessels * (revenue - cost)
            totals["trips"] += (vessels * trips).sum(axis=1)
            totals["catch"] += catch
            totals["weekly_pots"].append(pots)
            totals["weekly_catch"].append(catch)

            fixed, ratios, slope = self.exits
            hazard = logistic(
                fixed[index] + slope * revenue + ratios[index] / np.maximum(revenue, config.revenue_floor)
            )
            vessels = vessels * (1 - hazard) * (week < fleets["last_week"])
        return totals, sub_legal, legal + moulted, soft
