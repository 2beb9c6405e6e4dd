"""Three cohorts of male crab (equations 4.1–4.8), as arrays. Many populations lie side by side, on the last axis."""

from typing import NamedTuple

import numpy as np

from fishsim.fisheries.dungeness.keys import BiologyKeys
from fishsim.fisheries.dungeness.tables import WEEKS, columns_of

SUB_LEGAL, LEGAL, SOFT_SHELL = range(3)


class Biology(NamedTuple):
    natural_mortality: float
    """Per week."""
    catchability: float
    """Per pot pulled."""
    handling_mortality: np.ndarray
    """Share of the captured crab that die. Axes: week, cohort."""
    moult_share: np.ndarray
    """Share of the crab yet to moult that do so. Axis: week."""
    soft_weeks: int


class Stock(NamedTuple):
    """Biomass in pounds. The kernel changes these arrays in place."""

    cohorts: np.ndarray
    """Axes: cohort, population."""
    yet_to_moult: np.ndarray
    """The part of the legal cohort that has not moulted this season. Axis: population."""
    moulted: np.ndarray
    """The soft-shell cohort, by the week in which it moulted. Axes: week, population."""

    def copy(self) -> "Stock":
        """A stock that can be fished without changing this one."""
        return Stock(self.cohorts.copy(), self.yet_to_moult.copy(), self.moulted.copy())


def legal_stock(biomass: float | np.ndarray, populations: int) -> Stock:
    """A stock of legal hard-shell crab alone.

    Args:
        biomass: Pounds in every population, or in each.
        populations: How many are stepped side by side.
    """
    cohorts = np.zeros((3, populations))
    cohorts[LEGAL] = biomass
    return Stock(cohorts, cohorts[LEGAL].copy(), np.zeros((WEEKS, populations)))


def build_biology(config: BiologyKeys, catchability: float) -> Biology:
    """The rates of Table 4.14, week by week.

    Args:
        config: The keys of mortality and the moult.
        catchability: The capture rate, per pot pulled.
    """
    handling = config.handling_mortality
    killed = np.empty((WEEKS, 3))
    killed[:, SUB_LEGAL] = handling.sub_legal
    killed[:, SOFT_SHELL] = handling.soft_shell
    killed[:, LEGAL] = handling.legal
    killed[handling.late_week - 1 :, LEGAL] = handling.legal_late
    return Biology(config.natural_mortality, catchability, killed, _moult_share(config), config.moult.soft_weeks)


def _moult_share(config: BiologyKeys) -> np.ndarray:
    """A shift slides the whole schedule, and the weeks that it uncovers take the share at that end."""
    spans = columns_of(config.moult_schedule)
    shares = np.zeros(WEEKS)
    for first, last, share in zip(spans["first_week"], spans["last_week"], spans["share"], strict=True):
        shares[first - 1 : last] = share
    return shares[np.clip(np.arange(WEEKS) - config.moult.shift_weeks, 0, WEEKS - 1)]
