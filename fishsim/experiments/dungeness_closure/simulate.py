"""A block of replicates: draws their recruitment, fishes them under every closure, and lays them out as tables."""

import numpy as np

from fishsim.experiments.dungeness_closure.config import DungenessConfig
from fishsim.experiments.dungeness_closure.outputs import SEASON, WEEK, WEEK_RANGES
from fishsim.fisheries.dungeness.calibration import Abundance, LandingsModel, abundance_of
from fishsim.fisheries.dungeness.chains import BLOCK, draw_recruitment, run_chains
from fishsim.fisheries.dungeness.comparison import landings_tables
from fishsim.fisheries.dungeness.fishery import Fishery, build_fishery
from fishsim.fisheries.dungeness.landings import usual_season
from fishsim.fisheries.dungeness.means import by_replicate, chain_means, frame, labels
from fishsim.fisheries.dungeness.records import WEEKLY, Records
from fishsim.fisheries.dungeness.stock import LEGAL, SOFT_SHELL, SUB_LEGAL, build_biology, legal_stock
from fishsim.fisheries.dungeness.tables import WEEKS
from fishsim.plugin import Cost, Frames, Streams

SENSITIVITY_SETTINGS = {"replicates": 2, "seasons": 20, "burn_in": 3}
SENSITIVITY_DRAWS = 1024


def tasks(config: DungenessConfig) -> range:
    """The first replicate of each block."""
    return range(0, config.replicates, BLOCK)


def cost(config: DungenessConfig) -> Cost:
    seasons, replicates = config.burn_in + config.seasons, min(BLOCK, config.replicates)
    fleet_seasons = seasons * replicates * len(config.closures) * len(config.fleets.contents)
    values = 6 * fleet_seasons + seasons * replicates * (50 * len(config.closures) + 3 * WEEKS * len(WEEKLY))
    return Cost(seconds=0.01 + 1e-4 * seasons + 4e-7 * fleet_seasons, bytes=8 * values)


def fish_closures(config: DungenessConfig, fishery: Fishery, abundance: Abundance, recruitment: np.ndarray) -> Records:
    """Every closure in every replicate, after the burn-in, with the baseline's weekly course.

    `recruitment` has the axes season (the burn-in first), replicate. The populations are the replicates of the latest
    closure, then those of the one before, and so on.
    """
    latest_first, replicates = config.closures[::-1], recruitment.shape[1]
    still_open = np.array(latest_first) > np.arange(1, WEEKS + 1)[:, None]  # axes: week, closure
    baseline = latest_first.index(config.baseline_week) * replicates
    records = run_chains(
        legal_stock(abundance.initial_biomass, len(latest_first) * replicates),
        build_biology(config, abundance.catchability),
        fishery,
        open_counts=replicates * still_open.sum(axis=1),
        recruitment=np.tile(recruitment, len(latest_first)),
        watched=range(baseline, baseline + replicates),
    )
    return records.after(config.burn_in)


def simulate(config: DungenessConfig, first: int, streams: Streams) -> Frames:
    replicates = range(first, min(first + BLOCK, config.replicates))
    fishery = build_fishery(config)
    abundance = abundance_of(config, fishery)
    recruitment = draw_recruitment(config, abundance.recruitment, replicates, streams)
    records = fish_closures(config, fishery, abundance, recruitment)

    closures, fleets = _by_closure(config, records)
    seasons = {name: closures[name] for name in ("profit", *(column.name for column in SEASON))}
    seasons["recruitment"] = np.broadcast_to(recruitment[config.burn_in :, None], closures["profit"].shape)
    weeks = {column.name: records.weekly[:, :, WEEKLY.index(column.name)] for column in WEEK}
    ranges = {}
    for column in WEEK_RANGES:
        name, _, end = column.name.rpartition("_")
        ranges[column.name] = by_replicate(weeks[name].min(axis=0) if end == "low" else weeks[name].max(axis=0))

    chain, closure = {"replicate": replicates}, {"closure_week": config.closures}
    tables = {
        "seasons": frame(
            labels({**chain, "season": range(1, config.seasons + 1), **closure}),
            {name: by_replicate(values) for name, values in seasons.items()},
        ),
        "closures": frame(labels({**chain, **closure}), chain_means(closures)),
        "fleets": frame(labels({**chain, **closure, "fleet": config.fleet_names}), chain_means(fleets)),
        "weeks": frame(labels({**chain, "week": range(1, WEEKS + 1)}), chain_means(weeks), ranges),
    }
    if first == 0:
        # The closures are of the paper's average season, so that is what the real landings are set beside.
        average = LandingsModel(config, fishery, [usual_season(config.opening_month)], averaged_weeks=0)
        tables |= landings_tables(config, abundance, average.mean_season(abundance)[0])
    return tables


def _by_closure(config: DungenessConfig, records: Records) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """The whole fleet's series, with the axes season, closure, replicate; and the sub-fleets', with fleet third."""
    closure_count, baseline = len(config.closures), config.closures.index(config.baseline_week)

    def unfolded(values: np.ndarray) -> np.ndarray:
        """The populations as two axes: closure, earliest first, and replicate."""
        return values.reshape(*values.shape[:-1], closure_count, -1)[..., ::-1, :]

    def change(values: np.ndarray) -> np.ndarray:
        return values - values[..., baseline : baseline + 1, :]

    profit, start_biomass = unfolded(records.total_profit()), unfolded(records.start_biomass)
    deaths, saved = unfolded(records.deaths), -change(unfolded(records.forgone))
    best = closure_count - 1 - profit[:, ::-1].argmax(axis=1)  # a tie goes to the later closure
    closures = {
        "profit": profit,
        "profit_change": change(profit),
        "share_better": change(profit) > 0,
        "share_best": best[:, None] == np.arange(closure_count)[:, None],
        "start_biomass": start_biomass,
        "catch": deaths[:, LEGAL],
        "trips": unfolded(records.trips),
        "soft_shell_deaths": deaths[:, SOFT_SHELL],
        "sub_legal_deaths": deaths[:, SUB_LEGAL],
        "biomass_gain": change(start_biomass),
        "soft_shell_deaths_avoided": -change(deaths[:, SOFT_SHELL]),
        "from_soft_shell": saved[:, SOFT_SHELL],
        "from_sub_legal": saved[:, SUB_LEGAL],
        "from_legal": change(start_biomass) - saved[:, SOFT_SHELL] - saved[:, SUB_LEGAL],
    }
    fleet_profit = unfolded(records.profit)
    fleet_change = change(fleet_profit)
    fleets = {"profit": fleet_profit, "profit_change": fleet_change, "share_better": fleet_change > 0}
    return closures, {name: values.swapaxes(1, 2) for name, values in fleets.items()}
