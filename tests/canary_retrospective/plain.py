"""The retrospective with Table 2.1 typed in, general solvers and DB-SRA a draw at a time: oracle and baseline."""

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import brentq, fsolve, linprog

from tests.dbsra.plain import solve

RECRUITS = 3181.24
AGE = np.arange(41.0)
LENGTH = np.maximum(0, [60 * (1 - np.exp(-0.131 * (AGE - 0.102))), 52 * (1 - np.exp(-0.17 * (AGE - 0.202)))])
WEIGHT = 1.6e-5 * LENGTH**3.03
NATURAL = np.array([0.06 + 0.037 * np.clip((AGE - 6) / 9, 0, 1), np.full(41, 0.06)])
MATURE = 1 / (1 + np.exp(-0.25 * (AGE - 8)))


def selectivity(strategy, year):
    if strategy == "SH":
        alpha, gamma = np.array([[2.0], [2.1]]), np.array([[0.2], [0.14]])
        return np.exp(gamma * alpha * (5 - AGE)) / (1 - gamma * (1 - np.exp(alpha * (5 - AGE))))
    half, most, last = (34, 39, 0.3) if strategy == "NF" else (44, 49, 1)
    if strategy == "SR" and year >= 1995:
        half, most, last = (41, 46, 0.7) if year < 2000 else (36, 40, 0.55)
    fall = np.clip((LENGTH - most - 3) / (60 - most - 3), 0, 1)
    return (1 - (1 - last) * fall) / (1 + 19 ** ((half - LENGTH) / (most - half)))


def equilibrium(fishing):
    numbers, survival = np.full((2, 41), RECRUITS / 2), np.exp(-NATURAL - fishing)
    for age in range(1, 41):
        numbers[:, age] = numbers[:, age - 1] * survival[:, age - 1]
    numbers[:, 40] /= 1 - survival[:, 40]
    return numbers


def spawners(numbers):
    return (numbers[0] * WEIGHT[0] * MATURE)[2:].sum()


def baranov(numbers, own, every):
    return (numbers * WEIGHT * own / (NATURAL + every) * (1 - np.exp(-NATURAL - every))).sum()


def take(numbers, catches, year):
    """F at age for these catches by strategy."""
    curves = np.array([selectivity(strategy, year) for strategy in catches])

    def errors(rates):
        own = rates[:, None, None] * curves
        return [
            baranov(numbers, one, own.sum(axis=0)) - catch for one, catch in zip(own, catches.values(), strict=True)
        ]

    return np.tensordot(fsolve(errors, np.zeros(len(curves)), xtol=1e-10), curves, 1)


def fish(config, year, canary_limit, biomass=None):
    """Profit, canary by strategy and canary's shadow price."""
    tables = (config.strategies, config.landings, config.sub_fleets, config.limits)
    strategies, landings, fleets, limits = (table.frame[table.frame["year"] == year] for table in tables)
    kg = {(row.strategy, row.species_group): row.kg_per_trip for row in landings.itertuples()}
    for row in config.canary_rates.frame.itertuples() if biomass else ():
        kg[row.strategy, "CAN"] = np.exp(row.intercept) * biomass**row.slope
    profit = {row.strategy: -row.cost_per_trip for row in strategies.itertuples()}
    for row in landings.itertuples():
        profit[row.strategy] += row.price * kg[row.strategy, row.species_group]
    days = dict(zip(strategies["strategy"], strategies["trip_days"], strict=True))
    choices = [(row.sub_fleet, code) for row in fleets.itertuples() for code in row.strategies.split("+")]
    use = [[kg.get((code, group), 0) for _, code in choices] for group in ["CAN", *limits["species_group"]]]
    use += [[days[code] * (fleet == name) for fleet, code in choices] for name in fleets["sub_fleet"]]
    most = [1000 * canary_limit, *(1000 * limits["limit"]), *fleets["capacity"]]
    best = linprog([-profit[code] for _, code in choices], use, most)
    canary = dict.fromkeys(days, 0.0)
    for (_, code), trips in zip(choices, best.x, strict=True):
        canary[code] += trips * kg[code, "CAN"] / 1000
    return -best.fun, canary, -best.ineqlin.marginals[0]


def overfishing_limit(catches, status, uniform):
    def beta(mean, sd):
        size = mean * (1 - mean) / sd**2 - 1
        return mean * size, (1 - mean) * size

    draws = (
        stats.lognorm.ppf(uniform[:, 0], 0.4, scale=0.06),
        stats.lognorm.ppf(uniform[:, 1], 0.2, scale=0.8),
        stats.beta.ppf(uniform[:, 2], *beta(0.4, 0.05)),
        stats.beta.ppf(uniform[:, 3], *beta(status, 0.1)),
    )
    solved = (solve(*draw, catches, 8) for draw in np.transpose(draws).tolist())
    return np.median([ofl for _, ofl, outcome in solved if outcome == "accepted"])


def retrospective(config, scenario, uniform, deviations=None, errors=None):
    """Rows for 1981 to 2006. `deviations` and `errors` are by year, and `uniform` has four numbers to a draw."""
    numbers, reference, catches, rows = equilibrium(0), selectivity("DT", 0), [], []
    unfished = spawners(numbers)
    target = reference * brentq(lambda rate: spawners(equilibrium(rate * reference)) / unfished - 0.5, 0, 1)
    for year, recorded in config.catch_history.frame[["year", "catch"]].itertuples(index=False):
        spawning = spawners(numbers)
        recruits = 4 * 0.511 * RECRUITS * spawning / (unfished * (1 - 0.511) + (5 * 0.511 - 1) * spawning)
        numbers[:, 0] = recruits / 2 * (np.exp(deviations[year] - 0.125) if year in (deviations or {}) else 1)
        taken = {"DT": recorded}
        if year >= 1981:
            seen = numbers * (errors or {}).get(year, 1)
            status, tac = spawners(seen) / unfished, recorded
            if scenario == "data_rich":
                tac = baranov(seen, target, target) * (1 if status >= 0.4 else 0.4 / status * (status - 0.1) / 0.3)
            elif scenario == "data_moderate":
                tac = overfishing_limit(catches, min(status, 0.95), uniform)
            biomass = None if scenario == "historical" else (numbers * WEIGHT).sum()
            profit, taken, price = fish(config, year, tac, biomass)
            rows.append((spawning, tac, sum(taken.values()), profit, price))
        catches.append(float(sum(taken.values())))
        alive = numbers * np.exp(-NATURAL - take(numbers, taken, year))
        numbers = np.column_stack([np.zeros(2), alive[:, :39], alive[:, 39] + alive[:, 40]])
    return pd.DataFrame(rows, columns=["spawning_biomass", "tac", "catch", "profit", "shadow_price"])
