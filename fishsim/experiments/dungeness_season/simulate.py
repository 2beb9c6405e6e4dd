"""A block of replicates: fits the model to the landings, fishes every policy, and lays the seasons out as tables."""

import numpy as np
import pandas as pd

from fishsim.experiments.dungeness_season.config import OREGON_FLEXIBILITY, SeasonConfig
from fishsim.experiments.dungeness_season.outputs import WEEK
from fishsim.experiments.dungeness_season.policy import Schedule
from fishsim.fisheries.dungeness.calibration import Abundance, LandingsModel, abundance_of, modelled_means
from fishsim.fisheries.dungeness.chains import BLOCK, draw_recruitment, run_chains
from fishsim.fisheries.dungeness.comparison import landings_tables
from fishsim.fisheries.dungeness.dates import day_name
from fishsim.fisheries.dungeness.fishery import Fishery, PriceResponse, build_fishery, opening_in, with_pot_limit
from fishsim.fisheries.dungeness.means import chain_means, frame, labels
from fishsim.fisheries.dungeness.records import CATCH, LINES, WEEKLY, Records
from fishsim.fisheries.dungeness.stock import LEGAL, SOFT_SHELL, build_biology, legal_stock
from fishsim.fisheries.dungeness.tables import WEEKS
from fishsim.plugin import Cost, Frames, Streams

SENSITIVITY_SETTINGS = {"replicates": 2, "seasons": 15, "burn_in": 3}
SENSITIVITY_DRAWS = 512


def tasks(config: SeasonConfig) -> range:
    """The first replicate of each block."""
    return range(0, config.replicates, BLOCK)


def cost(config: SeasonConfig) -> Cost:
    policy_seasons = (config.burn_in + config.seasons) * len(config.policies)
    populations, fleets = min(BLOCK, config.replicates), len(config.fleet_names)
    values = policy_seasons * populations * (10 * fleets + 3 * WEEKS * len(WEEKLY))
    return Cost(seconds=0.03 + policy_seasons * (1e-4 + 1e-6 * populations * fleets), bytes=8 * values)


def fishery_under(config: SeasonConfig, average: Fishery, schedule: Schedule) -> Fishery:
    """The race starts in the first open week, even if it is a closed spell that delays it."""
    fishery = opening_in(average, int(schedule.open_weeks.argmax()) + 1, config.averaged_weeks)
    if schedule.pot_limit is None:
        return fishery
    week, share = schedule.pot_limit.week, schedule.pot_share
    return with_pot_limit(fishery, week, share, config.pot_elasticity, config.cost_per_pot)


def fish_policies(
    config: SeasonConfig, average: Fishery, abundance: Abundance, recruitment: np.ndarray, flexibilities: list[float]
) -> dict[str, Records]:
    """Each policy's seasons after the burn-in, with the weekly course at the first flexibility.

    `recruitment` has the axes season (the burn-in first), replicate. The populations are the replicates at the first
    price flexibility, then those at the next. Each policy keeps its own, from season to season.
    """
    biology, replicates = build_biology(config, abundance.catchability), recruitment.shape[1]
    schedules, copies = config.schedules, len(flexibilities)

    def fish(schedule: Schedule, response: PriceResponse | None) -> Records:
        return run_chains(
            legal_stock(abundance.initial_biomass, copies * replicates),
            biology,
            fishery_under(config, average, schedule),
            open_counts=copies * replicates * schedule.open_weeks,
            recruitment=np.tile(recruitment, copies),
            watched=range(replicates),
            response=response,
        )

    reference = fish(schedules[config.reference], None)
    response = PriceResponse(np.repeat(flexibilities, replicates), np.tile(reference.weekly[:, :, CATCH], copies))
    return {
        name: (reference if name == config.reference else fish(schedule, response)).after(config.burn_in)
        for name, schedule in schedules.items()
    }


def simulate(config: SeasonConfig, first: int, streams: Streams) -> Frames:
    replicates = range(first, min(first + BLOCK, config.replicates))
    average = build_fishery(config)
    abundance = abundance_of(config, average)
    recruitment = draw_recruitment(config, abundance.recruitment, replicates, streams)
    # The two others show whether a policy's sign rests on the price response.
    flexibilities = list(dict.fromkeys([config.price_flexibility, 0.0, OREGON_FLEXIBILITY]))
    runs = list(fish_policies(config, average, abundance, recruitment, flexibilities).values())
    reference = list(config.policies).index(config.reference)

    def by_policy(arrays: list[np.ndarray], flexibility: float = config.price_flexibility) -> np.ndarray:
        """Axes: season, policy, any others, replicate."""
        start = flexibilities.index(flexibility) * len(replicates)
        return np.stack([values[..., start : start + len(replicates)] for values in arrays], axis=1)

    def change(values: np.ndarray) -> np.ndarray:
        return values - values[:, reference : reference + 1]

    profits = [run.total_profit() for run in runs]
    profit, fleet_profit = by_policy(profits), by_policy([run.profit for run in runs])
    deaths, weekly = by_policy([run.deaths for run in runs]), by_policy([run.weekly for run in runs])
    policies = {
        "profit": profit,
        "profit_change": change(profit),
        "share_better": change(profit) > 0,
        "fixed_price_change": change(by_policy(profits, 0.0)),
        "oregon_price_change": change(by_policy(profits, OREGON_FLEXIBILITY)),
        "catch": deaths[:, :, LEGAL],
        "trips": by_policy([run.trips for run in runs]),
        # Added in order, so that a chain's sum is the same in a block of any size.
        "spring_lines": weekly[:, :, config.spring_week - 1 :, LINES].cumsum(axis=2)[:, :, -1],
        "soft_shell_deaths": deaths[:, :, SOFT_SHELL],
    }
    fleets = {"profit": fleet_profit, "profit_change": change(fleet_profit), "share_better": change(fleet_profit) > 0}
    weeks = {column.name: weekly[:, :, :, WEEKLY.index(column.name)] for column in WEEK}

    keys = {"replicate": replicates, "policy": list(config.policies)}
    tables = {
        "policies": frame(labels(keys), chain_means(policies)),
        "fleets": frame(labels({**keys, "fleet": config.fleet_names}), chain_means(fleets)),
        "weeks": frame(labels({**keys, "week": range(1, WEEKS + 1)}), chain_means(weeks)),
    }
    return tables | (_fit_tables(config, average, abundance) if first == 0 else {})


def _fit_tables(config: SeasonConfig, average: Fishery, abundance: Abundance) -> dict[str, pd.DataFrame]:
    fitted = config.fitted_seasons
    modelled = LandingsModel(config, average, fitted, config.averaged_weeks).mean_season(abundance)
    tables = landings_tables(config, abundance, modelled_means(fitted, modelled))
    if named := [season for season in config.all_seasons if season.name]:
        modelled = LandingsModel(config, average, named, config.averaged_weeks).mean_season(abundance)
        tables["season_fit"] = pd.DataFrame(
            {
                "season": season.name,
                "opened": day_name(season.opening_day, config.opening_month),
                "opening_guessed": season.guessed,
                "fitted": config.calibrate and season in fitted,
                "misplaced_percent": misplaced_percent(season.pounds, pounds),
            }
            for season, pounds in zip(named, modelled, strict=True)
        )
    return tables


def misplaced_percent(observed: np.ndarray, modelled: np.ndarray) -> float:
    """Half the summed gap between two seasons' monthly shares, over the months observed. NaN if either is empty."""
    known = ~np.isnan(observed)
    observed, modelled = observed[known], modelled[known]
    if not (observed.any() and modelled.any()):
        return np.nan
    return 50 * np.abs(observed / observed.sum() - modelled / modelled.sum()).sum()
