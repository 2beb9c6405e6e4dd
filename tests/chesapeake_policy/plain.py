"""The chain as the paper tells it: day by day, NumPy over crabs, one policy at a time."""

from datetime import date, datetime, timedelta

import numpy as np

from fishsim.experiments.chesapeake_policy.prices import substitution

CATEGORIES = ("male_1", "male_2", "female", "soft_peeler", "mixed")
DATES = [date(2001, 1, 1) + timedelta(day % 365) for day in range(730)]
SEASON = dict.fromkeys(range(1, 6), "spring") | dict.fromkeys((6, 7, 8), "summer") | dict.fromkeys(range(9, 13), "fall")


def in_season(season):
    """On each day of a life."""
    spans = [] if season == "closed" else [span.split(" – ") for span in season.split(", ")]
    spans = [[datetime.strptime(f"{end} 2001", "%b %d %Y").date() for end in span] for span in spans]
    return [any(first <= today <= last for first, last in spans) for today in DATES]


def limit_on(limit, today):
    if limit == "forbidden":
        return np.inf
    return limit[today >= date(2001, 7, 15)] if isinstance(limit, tuple) else limit


class PlainModel:
    def __init__(self, config, replicate, streams):
        self.config = config
        self.female = np.arange(config.individuals) % 2 == 1
        self.flexibility = config.flexibilities.frame.set_index(["season", "price_of", "quantity_of"])[
            "flexibility"
        ].to_dict()
        self.rho = substitution(config)
        self.grow(replicate, streams)

    def grow(self, replicate, streams):
        """Fills arrays with the axes day and crab. The random numbers are the product's: a row to each moult."""
        growth, size, crab = self.config.growth, self.config.individuals, np.arange(self.config.individuals)
        exponential = streams.generator("moult_timing", replicate).exponential(size=(60, size))
        normal = streams.generator("growth", replicate).normal(size=(60, size))
        uniform = streams.generator("maturity", replicate).random((60, size))
        start = streams.generator("initial_width", replicate).normal(size=size)
        temperature = self.config.water_temperature.frame["temperature"].to_numpy()

        days = 730 + growth.peeler_days
        self.width = np.zeros((days, size))
        self.soft, self.peeler, self.mature = np.zeros((3, days, size), bool)
        width = growth.initial_width * np.exp(growth.initial_width_log_sd * start)
        moults, warmth, mature = np.zeros(size, int), np.zeros(size), np.zeros(size, bool)
        for day in range(days):
            warmth += max(temperature[day % 365] - growth.base_temperature, 0)
            gamma = growth.least_degree_days[0] * growth.least_degree_days[1] ** width
            beta = np.maximum(growth.mean_degree_days[0] * growth.mean_degree_days[1] ** width - gamma, 0)
            moulting = ~mature & (warmth >= gamma + beta * exponential[moults, crab])
            mean = np.where(self.female, growth.female_factor[0] + growth.female_factor[1] * width, growth.male_factor)
            factor = mean + np.where(self.female, growth.female_factor_sd, growth.male_factor_sd) * normal[moults, crab]
            width = np.where(moulting, width * np.maximum(factor, 1), width)
            chance = growth.maturity[0] / (1 + (width / growth.maturity[1]) ** -growth.maturity[2])
            mature |= moulting & self.female & (uniform[moults, crab] < chance)
            moults += moulting
            warmth[moulting] = 0
            self.width[day], self.mature[day] = width, mature
            self.soft[day : day + growth.soft_days] |= moulting
            self.peeler[max(day - growth.peeler_days, 0) : day] |= moulting
        self.peeler &= ~self.soft
        male_grade = np.where(self.width >= self.config.market.male_1_width, 0, 1)
        self.landing = 4 * self.female + np.where(self.soft | self.peeler, 3, np.where(self.female, 2, male_grade))

    def fish(self, regulation):
        """Per recruit of each sex: catch by sex, age, month and grade; deaths and survivors by sex and age."""
        fishing, natural = self.config.nominal_f / 365, self.config.stock.natural_mortality / 365
        killed, lost = 1 - np.exp(-fishing - natural), 1 - np.exp(-natural)
        males_open, females_open = in_season(regulation.male_season), in_season(regulation.female_season)
        low = regulation.mature_female_minimum or 0
        high = np.inf if regulation.mature_female_maximum is None else regulation.mature_female_maximum
        alive = 1 / np.where(self.female, self.female.sum(), (~self.female).sum())
        catch, deaths, survivors = np.zeros((2, 2, 12, 4)), np.zeros((2, 2)), np.zeros((2, 2))
        died = np.zeros_like(alive)
        for day, today in enumerate(DATES):
            age, width = day // 365, self.width[day]
            if males_open[day] or females_open[day]:
                hard = np.where(
                    self.mature[day], (low < width) & (width < high), width > limit_on(regulation.hard_minimum, today)
                )
                legal = np.where(self.peeler[day], width > limit_on(regulation.peeler_minimum, today), hard)
                legal = np.where(self.soft[day], width > limit_on(regulation.soft_minimum, today), legal)
                legal &= np.where(self.female, females_open[day], males_open[day])
                caught = alive * legal * (killed * fishing / (fishing + natural))
                catch[:, age, today.month - 1] += np.bincount(self.landing[day], caught, 8).reshape(2, 4)
                died += alive * np.where(legal, killed * natural / (fishing + natural), lost)
                alive *= np.where(legal, 1 - killed, 1 - lost)
            else:
                died += alive * lost
                alive *= 1 - lost
            if day % 365 == 364:
                deaths[:, age], survivors[:, age] = np.bincount(self.female, died), np.bincount(self.female, alive)
                died[:] = 0
        return catch, deaths, survivors

    def quantity(self, regulation):
        """Equations 1 to 3, and step 2. Axes: month, category."""
        stock, (catch, _, end) = self.config.stock, self.fish(regulation)
        start = np.column_stack([np.ones(2), end[:, 0]])
        young, old = (catch.sum(axis=(2, 3)) * (np.log(start) - np.log(end)) / (start - end)).T
        natural, share = stock.natural_mortality, np.array([1 - stock.female_share, stock.female_share])
        exponent = (1 + stock.spawning_time) * natural + young + stock.spawning_time * old
        spawners = share * np.exp(-exponent) / (1 - np.exp(-natural - old))
        growth = np.log(spawners[1]) + np.log(stock.alpha) + stock.recruitment_sd**2 / 2
        per_recruit = young / (natural + young) * (1 - np.exp(-natural - young))
        per_recruit += old / (natural + old) * np.exp(-natural - young)
        total = max(growth, 0) / (stock.beta * spawners.sum()) * (share @ per_recruit)

        graded, mixed = np.tensordot(share, catch.sum(axis=1), 1), self.config.market.mixed_share
        sold = np.column_stack([graded[:, :3] * (1 - mixed), graded[:, 3], graded[:, :3].sum(axis=1) * mixed])
        return total * sold / sold.sum() if total else 0 * sold

    def outcome(self, regulation, base):
        """Yield, revenue, and the revenue that rests on a clipped ratio."""
        market, quantity, revenue, clipped = self.config.market, self.quantity(regulation), 0, 0
        if market.price_model == "two_stage":
            return quantity.sum(), *self.two_stage_revenue(quantity, base)
        for month in range(12):
            for i, sold in enumerate(CATEGORIES):
                price, stretched = getattr(self.config.base_prices, sold) * market.monthly_factors[month], False
                for j, other in enumerate(CATEGORIES):
                    if i != j and market.price_model == "own_price":
                        continue
                    if base[month, j] == 0:
                        stretched |= quantity[month, j] > 0
                    else:
                        ratio = quantity[month, j] / base[month, j]
                        held = min(max(ratio, 1 / market.clip), market.clip)
                        price *= held ** self.flexibility[SEASON[month + 1], sold, other]
                        stretched |= held != ratio
                revenue += price * quantity[month, i]
                clipped += price * quantity[month, i] * stretched
        return quantity.sum(), revenue, clipped

    def two_stage_revenue(self, quantity, base):
        """Each month's base revenue times Q^(1+φ), with no prices on the way; and the part that has no base."""
        market, revenue, outside = self.config.market, 0, 0
        for month in range(12):
            prices = [getattr(self.config.base_prices, name) * market.monthly_factors[month] for name in CATEGORIES]
            sales = list(zip(prices, quantity[month], base[month], strict=True))
            outside += sum(price * sold for price, sold, usual in sales if not usual)
            if spent := sum(price * usual for price, _, usual in sales):
                terms = [price * usual / spent * (sold / usual) ** self.rho for price, sold, usual in sales if usual]
                revenue += spent * (sum(terms) ** (1 / self.rho)) ** (1 + market.total_flexibility)
        return revenue + outside, outside


def as_regulation(rules):
    """The keys of a regulation, from a row of the table of random policies."""
    return {
        "male_season": rules.male_season,
        "female_season": rules.female_season,
        "hard_minimum": [rules.hard_minimum, rules.hard_minimum + rules.hard_minimum_rise],
        "peeler_minimum": [rules.peeler_minimum, rules.peeler_minimum + rules.peeler_minimum_rise],
        "soft_minimum": rules.soft_minimum,
        "mature_female_minimum": rules.mature_female_minimum or None,
        "mature_female_maximum": None if rules.mature_female_maximum == 250 else rules.mature_female_maximum,
    }
