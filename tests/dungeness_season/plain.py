"""One policy's seasons, a week and a rule at a time. It shares no code with the kernel, and takes weeks, not dates."""

import numpy as np
from scipy.optimize import brentq

from tests.dungeness_closure.plain import PlainModel, logistic


def chain(config, recruitment, open_weeks, cut_week=53, share=1.0, reference=None):
    """For each season: profit by fleet, and catch and lines by week. `reference` is the reference policy's chain."""
    model, handling, natural = PlainModel(config), config.handling_mortality, config.natural_mortality
    fleets, opening, seasons = model.fleets, min(open_weeks), []
    sub_legal, legal, soft = 0.0, config.initial_biomass, [0.0] * config.moult.soft_weeks
    for number, recruits in enumerate(recruitment):
        sub_legal, moulted = sub_legal + recruits, 0.0
        vessels, revenue = fleets["vessels"].astype(float), np.zeros(len(fleets["vessels"]))
        totals = {"profit": 0, "catch": np.zeros(52), "lines": np.zeros(52)}
        for index in range(52):
            week, moult = index + 1, model.moult[index]
            hardened, soft = soft[0], [*soft[1:], moult * (sub_legal + legal)]
            sub_legal, legal = sub_legal * (1 - moult), legal * (1 - moult)
            if week <= config.moult.soft_weeks:
                legal += hardened
            else:
                moulted += hardened
            per_pot = config.catchability * (handling.legal if week < handling.late_week else handling.legal_late)

            def catch_per_pot(pots, per_pot=per_pot, biomass=legal + moulted):
                total = per_pot * pots + natural
                return biomass * per_pot * (1 - np.exp(-total)) / total

            pots = 0
            if week in open_weeks:
                race, floored = week - opening, np.maximum(revenue, config.revenue_floor)
                count, zeros = (
                    fixed[race] + slope * revenue + (ratios[index - 1] / floored if race else 0)
                    for fixed, ratios, slope in (model.count, model.zeros)
                )
                fishing = 1 if race < config.averaged_weeks else 1 - logistic(zeros)
                trips = np.minimum(fishing * np.exp(count + config.trip_offset), config.most_trips)
                kept = share if week >= cut_week else 1
                per_trip = fleets["pots_per_trip"] * kept**config.pot_elasticity
                if config.summer_limit and week >= config.summer_limit_week:

                    def allowed(pots, trips=trips, per_trip=per_trip, catch_per_pot=catch_per_pot):
                        return np.minimum(trips, config.summer_limit / (catch_per_pot(pots) * per_trip))

                    pulled = vessels * per_trip
                    trips = allowed(brentq(lambda pots, pulled=pulled: pulled @ allowed(pots) - pots, 0, 1e9))
                pots = vessels @ (trips * per_trip)
                catch, price = pots * catch_per_pot(pots), model.prices[index]
                if reference and catch:
                    price *= (catch / reference[number]["catch"][index]) ** config.price_flexibility
                revenue = price * catch_per_pot(pots) * trips * per_trip
                cost = trips * (fleets["cost_per_trip"] + config.cost_per_pot * per_trip)
                totals["profit"] += vessels * (revenue - cost)
                totals["catch"][index], totals["lines"][index] = catch, kept * vessels @ fleets["tier"]

            sub_legal *= np.exp(-natural - config.catchability * handling.sub_legal * pots)
            soft = [one * np.exp(-natural - config.catchability * handling.soft_shell * pots) for one in soft]
            legal, moulted = (one * np.exp(-natural - per_pot * pots) for one in (legal, moulted))
            if week >= opening:
                fixed, ratios, slope = model.exits
                logit = fixed[index] + slope * revenue + ratios[index] / np.maximum(revenue, config.revenue_floor)
                vessels = vessels * (1 - logistic(logit))
            vessels = vessels * (week < fleets["last_week"])
        legal += moulted
        seasons.append(totals)
    return seasons
