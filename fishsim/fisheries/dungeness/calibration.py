"""The model's landings by month beside the real ones, and the catchability and recruitment that bring them nearest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fishsim.core.errors import InputError
from fishsim.fisheries.dungeness.chains import run_chains
from fishsim.fisheries.dungeness.config import ModelConfig, Recruitment
from fishsim.fisheries.dungeness.fishery import Fishery, opening_in
from fishsim.fisheries.dungeness.landings import Season, fished_months
from fishsim.fisheries.dungeness.records import CATCH
from fishsim.fisheries.dungeness.stock import LEGAL, build_biology, legal_stock

_SETTLING_SEASONS = 4
_LEGAL_PER_RECRUIT = 1 / 3
"""Pounds of legal crab from which a mean stock starts to settle, for a pound of recruits."""
_FIRST_GUESS = (1.5, 3.5)
"""Catchability × a season's pots, at one trip a vessel-week for 20 weeks; and recruits for a pound landed."""
_WIDEST_FACTOR = 30
"""A catchability this far from the first guess is on its way to zero or infinity."""
_MOST_STEPS = 60
_SMALL = 1e-4
"""In the log of catchability or recruitment: the nudge that measures a slope, and the step that ends the search."""


@dataclass(frozen=True)
class Abundance:
    """How many crab there are, and how readily they are caught: a config's own values, or fitted ones."""

    catchability: float
    """Per pot pulled."""
    recruitment: Recruitment
    initial_biomass: float
    """Pounds of legal crab."""

    @property
    def mean_recruitment(self) -> float:
        return (self.recruitment.low + self.recruitment.high) / 2


class LandingsModel:
    """Fishes a stock of mean recruitment through each real season's open days.

    Args:
        config: The model's keys.
        fishery: The fleet's average season.
        seasons: The real seasons.
        averaged_weeks: The first weeks whose structural zeros each season's own opening replaces.
    """

    def __init__(self, config: ModelConfig, fishery: Fishery, seasons: Sequence[Season], averaged_weeks: int) -> None:
        self.config, self.seasons = config, seasons
        self.biology = build_biology(config, config.catchability)
        # Seasons that were open in the same weeks are fished once. The longest comes first, and settles the stock.
        calendars = sorted(dict.fromkeys(season.open_weeks for season in seasons), key=sum, reverse=True)
        self.fisheries = {weeks: opening_in(fishery, int(np.argmax(weeks)) + 1, averaged_weeks) for weeks in calendars}

    def pounds(self, catchability: float, recruitment: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The landings, with the axes level, season, month of the season; and each level's settled legal crab.

        Args:
            catchability: Per pot pulled.
            recruitment: Pounds a season. Axis: level.
        """
        biology, levels = self.biology._replace(catchability=catchability), len(recruitment)
        stock = legal_stock(_LEGAL_PER_RECRUIT * recruitment, levels)
        recruits = np.tile(recruitment, (_SETTLING_SEASONS, 1))
        weeks, fishery = next(iter(self.fisheries.items()))
        run_chains(stock, biology, fishery, levels * np.array(weeks), recruits, watched=range(0))
        catch = {
            weeks: run_chains(stock.copy(), biology, fishery, levels * np.array(weeks), recruits[:1]).weekly[
                0, :, CATCH
            ]
            for weeks, fishery in self.fisheries.items()
        }
        by_season = [catch[season.open_weeks].T @ season.weeks_to_months for season in self.seasons]
        return np.stack(by_season, axis=1), stock.cohorts[LEGAL]

    def mean_season(self, abundance: Abundance) -> np.ndarray:
        """Pounds landed at mean recruitment. Axes: season, month of the season."""
        pounds, _ = self.pounds(abundance.catchability, np.array([abundance.mean_recruitment]))
        return pounds[0]


def observed_means(seasons: Sequence[Season]) -> np.ndarray:
    """Mean pounds over the seasons that give each month, or NaN. Axis: month of the season.

    Args:
        seasons: The real seasons.
    """
    observed = np.array([season.pounds for season in seasons])
    return _means(observed, ~np.isnan(observed))


def modelled_means(seasons: Sequence[Season], modelled: np.ndarray) -> np.ndarray:
    """As `observed_means`, for the model. A strong season weighs more in the real means, so it does in these too.

    Args:
        seasons: The real seasons.
        modelled: Pounds. Axes: season, month of the season.
    """
    observed = np.array([season.pounds for season in seasons])
    known = ~np.isnan(observed)
    real_totals, model_totals = observed.sum(axis=1, where=known), modelled.sum(axis=1, where=known)
    if model_totals.all() and real_totals.any():
        strength = (real_totals / real_totals.sum()) / (model_totals / model_totals.sum())
        modelled = modelled * strength[:, None]
    return _means(modelled, known)


def _means(pounds: np.ndarray, known: np.ndarray) -> np.ndarray:
    seasons = known.sum(axis=0)
    return pounds.sum(axis=0, where=known) / np.where(seasons > 0, seasons, np.nan)


def abundance_of(config: ModelConfig, fishery: Fishery) -> Abundance:
    """The config's own catchability and recruitment, or if it says to calibrate, the fitted ones.

    Recruitment is fitted by its mean: the config's range is scaled to it.

    Args:
        config: The model's keys.
        fishery: The fleet's average season. Each real season is fitted with its own opening.

    Raises:
        InputError: No catchability gives the landings' course.
    """
    given = Abundance(config.catchability, config.recruitment, config.initial_biomass)
    if not config.calibrate:
        return given
    model = LandingsModel(config, fishery, config.fitted_seasons, config.averaged_weeks)
    catchability, recruits = _fit(model)
    scale = recruits / given.mean_recruitment
    recruitment = Recruitment(low=scale * config.recruitment.low, high=scale * config.recruitment.high)
    _, settled = model.pounds(catchability, np.array([recruits]))
    return Abundance(catchability, recruitment, float(settled[0]))


def _fit(model: LandingsModel) -> tuple[float, float]:
    """Least Poisson deviance of the monthly means, by Fisher scoring in the logs of the two unknowns.

    It takes about five steps, and less time than importing SciPy's optimizers would.
    """
    observed = observed_means(model.seasons)
    fishery = next(iter(model.fisheries.values()))
    capture_rate, recruits_per_pound = _FIRST_GUESS
    season_pots = 20 * fishery.vessels @ fishery.pots_per_trip[0]
    guess = np.log([capture_rate / season_pots, recruits_per_pound * np.nansum(observed)])

    def means(logs: np.ndarray) -> np.ndarray:
        """At this point, and at a nudge more recruitment. Axes: level, month."""
        modelled, _ = model.pounds(float(np.exp(logs[0])), np.exp(logs[1] + np.array([0, _SMALL])))
        return np.array([modelled_means(model.seasons, level) for level in modelled])

    # A month in which the model cannot fish says nothing about either unknown.
    here = means(guess)
    used = fished_months(model.config.last_week, model.config.opening_month) & (observed > 0) & (here[0] > 0)

    def deviance(modelled: np.ndarray) -> float:
        """Half of it, less a constant."""
        return float(np.sum(modelled[used] - observed[used] * np.log(np.maximum(modelled[used], 1e-300))))

    logs = guess
    for _ in range(_MOST_STEPS if used.sum() > 1 else 0):
        modelled, more_recruits = here[:, used]
        more_catchable = means(logs + np.array([_SMALL, 0]))[0, used]
        slopes = np.column_stack([more_catchable - modelled, more_recruits - modelled]) / _SMALL
        spread = np.sqrt(np.maximum(modelled, 1e-300))
        step = np.linalg.lstsq(slopes / spread[:, None], (observed[used] - modelled) / spread)[0]
        step /= max(1, np.abs(step).max())
        while np.abs(step).max() >= _SMALL and deviance((there := means(logs + step))[0]) > deviance(here[0]):
            step /= 2
        if np.abs(step).max() < _SMALL:
            return float(np.exp(logs[0])), float(np.exp(logs[1]))
        logs, here = logs + step, there
        if abs(logs[0] - guess[0]) > np.log(_WIDEST_FACTOR):
            break
    pace = "slowly" if logs[0] <= guess[0] else "quickly"
    raise InputError(
        model.config.landings.problem(
            f"cannot be fitted: the landings fall more {pace} than any catchability makes this fleet's fall. Check "
            "the months and the opening dates, give tables of your own fleet, or set calibrate: false"
        )
    )
