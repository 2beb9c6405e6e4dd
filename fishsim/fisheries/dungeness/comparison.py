"""What both simulations show of their landings beside the real ones: tables, warnings and a figure."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishsim.core.columns import Column, Output
from fishsim.core.experiment import Frames, View
from fishsim.core.plots import BLACK, BLUE, Plot
from fishsim.core.wording import listing
from fishsim.fisheries.dungeness.calibration import Abundance, observed_means
from fishsim.fisheries.dungeness.config import ModelConfig
from fishsim.fisheries.dungeness.dates import MONTHS, day_name
from fishsim.fisheries.dungeness.landings import fished_months

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GOOD_FACTOR = 1.6
"""A month that the fitted model misses by more than this gets a warning."""

OUTPUTS = {
    "landings": Output(
        "Real and modelled landings in a mean season",
        Column("month", "Month of the calendar, 1 to 12", kind="integer"),
        Column("observed", "Mean of the table landings", "lb", decimals=0),
        Column("modelled", "The model's, at mean recruitment", "lb", decimals=0),
    ),
    "calibration": Output(
        "Values fitted to the landings, if calibrate is true",
        Column("catchability", "Capture rate, given the pots per trip", "per pot pulled"),
        Column("recruitment_low", "Lowest recruitment", "lb", decimals=0, heading="Lowest recruitment"),
        Column("recruitment_high", "Highest recruitment", "lb", decimals=0, heading="Highest recruitment"),
    ),
}
LANDINGS_VIEW = View("Landings by month of the calendar", "landings", ["month", "observed", "modelled"])


def landings_tables(config: ModelConfig, abundance: Abundance, modelled: np.ndarray) -> dict[str, pd.DataFrame]:
    """The tables of `OUTPUTS`.

    Args:
        config: Holds the real landings.
        abundance: What the run uses.
        modelled: The model's mean pounds. Axis: month of the season.
    """
    observed = observed_means(config.fitted_seasons)
    (places,) = np.nonzero(~np.isnan(observed))
    months = (places + config.opening_month - 1) % 12 + 1
    tables = {"landings": pd.DataFrame({"month": months, "observed": observed[places], "modelled": modelled[places]})}
    if config.calibrate:
        tables["calibration"] = pd.DataFrame(
            {
                "catchability": [abundance.catchability],
                "recruitment_low": [abundance.recruitment.low],
                "recruitment_high": [abundance.recruitment.high],
            }
        )
    return tables


def stored_tables(config: ModelConfig, results: Frames) -> dict[str, pd.DataFrame]:
    """Those tables again, from the run's results, to be its summaries.

    Args:
        config: Says whether there was a calibration.
        results: The run's result tables.
    """
    return {name: results[name] for name in OUTPUTS if name == "landings" or config.calibrate}


def months_compared(config: ModelConfig, landings: pd.DataFrame) -> dict[int, tuple[float, float]]:
    """Observed and modelled pounds by calendar month, where both the real fleet and the model's fish.

    Args:
        config: Gives the model's season.
        landings: The summary of that name.
    """
    fished = fished_months(config.last_week, config.opening_month)
    rows = zip(*(landings[name].tolist() for name in ("month", "observed", "modelled")), strict=True)
    return {
        month: (observed, modelled)
        for month, observed, modelled in rows
        if observed > 0 and fished[(month - config.opening_month) % 12]
    }


def miss(observed: float, modelled: float) -> float:
    """The factor, 1 or more, between an `observed` and a `modelled` weight. Infinite if the model lands none."""
    return max(observed / modelled, modelled / observed) if modelled else np.inf


def times(ratio: float) -> str:
    """A ratio for a sentence: "1.0 times" or "0.64 times"."""
    return f"{ratio:,.1f} times" if ratio >= 0.95 else f"{ratio:.2f} times"


def landings_warnings(config: ModelConfig, landings: pd.DataFrame) -> Iterator[str]:
    """What a calibration had to guess or leave out, and where it fits badly.

    Args:
        config: Holds the real landings.
        landings: The summary of that name.
    """
    if not config.calibrate:
        return
    compared = months_compared(config, landings)
    # It gives no figure, so that the cells of a sweep share one warning.
    if any(miss(*pounds) > GOOD_FACTOR for pounds in compared.values()):
        yield (
            f"Even when calibrated, the model misses a month's landings by more than a factor of {GOOD_FACTOR}: see "
            "the summary landings. A rule that acts in that month is mispriced by about as much. Check the opening "
            "dates, summer_limit, moult.shift_weeks and the fleet's tables."
        )
    landed = landings["month"][landings["observed"] > 0].tolist()
    if outside := [MONTHS[month - 1] for month in landed if month not in compared]:
        yield f"The landings of {listing(outside)} are left out of the fit: the model's fleet does not fish then."
    guessed = [
        f"{season.name} {day_name(season.opening_day, config.opening_month)}".strip()
        for season in config.fitted_seasons
        if season.guessed
    ]
    if guessed:
        yield (
            f"These openings were guessed from the landings: {listing(guessed)}. A late opening that is missed passes "
            "for a low catchability, so give the dates in the column opened."
        )
    if config.changed("landings") and (kept := [key for key in ("fleets", "prices") if not config.changed(key)]):
        yield (
            f"The landings are your own, but {listing(kept)} still describe Oregon in 2008-2014. For another state or "
            "other years, give your own, and check summer_limit: dollars and lines rest on them."
        )


def landings_plot(summary: Frames) -> Plot:
    """The figure of the summary landings.

    Args:
        summary: The run's summary tables.
    """
    fitted = "was fitted to these months" if "calibration" in summary else "was not fitted to them"
    return Plot(
        "landings",
        "Modelled beside real landings",
        f"A mean season. The model {fitted}. The scale is logarithmic, so equal gaps are equal factors, and a month "
        "with no landings has no point.",
        partial(_draw_landings, summary["landings"]),
        3.2,
    )


def _draw_landings(landings: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    places = np.arange(len(landings))
    styles = {"observed": ("Real", "o", BLACK, -0.08), "modelled": ("Model", "D", BLUE, 0.08)}
    for column, (label, marker, colour, offset) in styles.items():
        pounds = landings[column].where(landings[column] >= 1)
        axes.plot(places + offset, pounds, marker=marker, linestyle="", color=colour, label=label)
    if (landings[list(styles)] >= 1).any(axis=None):
        formatter = axes.yaxis.get_major_formatter()
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(formatter)
        axes.minorticks_off()
    axes.set_xticks(places, [MONTHS[month - 1][:3] for month in landings["month"]])
    axes.set_ylabel("Landings (lb a month)")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
