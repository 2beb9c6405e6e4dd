"""Single-period problems, as dicts of the arguments of `allocate_effort`."""

import numpy as np

from fishsim.experiments.baranov_nash.fishery import build_fishery
from tests.support import config_of

CHASE = {
    "weeks": 2,
    "methods": ["sole_owner", "nash"],
    "areas": ["east", "west"],
    "species": {
        "fish": {"price": 100, "natural_mortality": 0, "biomass": [9000, 9000]},
        "bycatch": {"price": 0, "natural_mortality": 0, "biomass": [1000, 1000]},
    },
    "fleets": {
        "low": {
            "catchability": {"fish": 0.003, "bycatch": 0.006},
            "cost": [60, 60],
            "effort_limit": 200,
            "catch_limit": {"bycatch": 500},
        },
        "high": {"catchability": {"fish": 0.002, "bycatch": 0.009}, "cost": [70, 60], "effort_limit": 100},
    },
}
"""One fleet follows the other, which thins out its bycatch, and the other moves away: their replies go in a circle."""


def first_week(overrides=None):
    fishery = build_fishery(config_of("baranov_nash", overrides))
    names = ("biomass", "natural_mortality", "price", "catchability", "cost", "effort_limit", "catch_limit")
    return {name: getattr(fishery, name) for name in names} | {"closed": fishery.closed(1)}


def random_problem(seed, fleets=None, catch_limits=True):
    """Has, by chance, every kind of limit, closures, areas that do not pay, and zeros wherever they are allowed."""
    draw = np.random.default_rng(seed)
    fleets, areas, species = fleets or draw.integers(2, 5), draw.integers(1, 6), draw.integers(1, 4)

    def sometimes(chance, values, otherwise):
        return np.where(draw.random(np.shape(values)) < chance, values, otherwise)

    biomass = sometimes(0.9, 10 ** draw.uniform(3.5, 5, (areas, species)), 0)
    price = sometimes(0.9, 10 ** draw.uniform(1, 2.5, species), 0)
    catchability = sometimes(0.85, 10 ** (draw.uniform(-4, -2) + draw.uniform(-0.5, 0.5, (fleets, species))), 0)
    usual_catch = 70 * catchability * biomass.mean(axis=0) + 1
    return {
        "biomass": biomass,
        "natural_mortality": draw.uniform(0, 0.3, (areas, species)) * (draw.random() < 0.7),
        "price": price,
        "catchability": catchability,
        "cost": (usual_catch @ price / 70 + 1)[:, None] * 10 ** draw.uniform(-1.5, 0.2, (fleets, areas)),
        "effort_limit": sometimes(0.7, 10 ** draw.uniform(1, 2.7, fleets), np.inf),
        "catch_limit": sometimes(
            0.4 * catch_limits, usual_catch * 10 ** draw.uniform(-1, 0.5, usual_catch.shape), np.inf
        ),
        "closed": draw.random((fleets, areas)) < 0.1,
    }


def harsh_problem(seed):
    """Spans many orders of magnitude, with stocks fished almost out. Every third has identical fleets."""
    draw = np.random.default_rng(seed)
    fleets, areas, species = draw.integers(1, 9), draw.integers(1, 12), draw.integers(1, 4)

    def limits(chance, shape, lowest, highest):
        return np.where(draw.random(shape) < chance, 10 ** draw.uniform(lowest, highest, shape), np.inf)

    biomass = 10 ** draw.uniform(0, 7, (areas, species))
    catchability = 10 ** draw.uniform(-6, -1, (fleets, species))
    price = 10 ** draw.uniform(0, 4, species)
    cost = 10 ** draw.uniform(-1, 4, (fleets, areas))
    if seed % 3 == 0:
        catchability[:], cost[:] = catchability[0], cost[0]
    return {
        "biomass": biomass,
        "catchability": catchability,
        "price": price,
        "cost": cost,
        "natural_mortality": draw.uniform(0, 0.5, (areas, species)) * (draw.random() < 0.7),
        "effort_limit": limits(0.5, fleets, 0, 4),
        "catch_limit": biomass.sum(axis=0) * limits(0.5 * (seed % 2), (fleets, species), -4, 0),
        "closed": draw.random((fleets, areas)) < 0.1,
    }


def large_problem(areas, fleets=20, species=5):
    draw = np.random.default_rng(1)
    return {
        "biomass": draw.uniform(1e4, 6e4, (areas, species)),
        "natural_mortality": np.full((areas, species), 0.004),
        "price": draw.uniform(100, 400, species),
        "catchability": draw.uniform(1e-4, 4e-4, (fleets, species)),
        "cost": draw.uniform(100, 1000, (fleets, areas)),
        "effort_limit": draw.uniform(0.35, 1.4, fleets) * areas,
        "catch_limit": np.full((fleets, species), np.inf),
        "closed": np.zeros((fleets, areas), bool),
    }
