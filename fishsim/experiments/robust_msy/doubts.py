"""Every reason to doubt a result: in full for the warnings, and the gravest in brief for the finding."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from fishsim.experiments.robust_msy.config import RATIO_YEARS, RobustMsyConfig
from fishsim.experiments.robust_msy.finding import INTERVAL, crabs, has_msy, msy_interval
from fishsim.experiments.robust_msy.observations import data_warnings, fished_years, years_by_sex
from fishsim.experiments.robust_msy.yields import NO_YIELD, YieldCurve, percent
from fishsim.plugin import Frames, count, listing

STRONG_RHO = 0.2
PATH_TOLERANCE = 0.005
POOR_FIT = 2.0
"""A series whose errors are this many times its SD is given more weight than it deserves."""
RATIO_EFFECT = 0.1
"""The share of MSY that may hang on the choice of the ratio of male to female F before the run says so."""
WEAK_SCALE = 0.1
"""The CV of mean abundance above which the stock's scale is weakly known."""
_IN_WORDS = {
    "recruits": "recruits",
    "female_adults": "adult females",
    "male_adults": "adult males",
    "f_female": "female F",
    "f_male": "male F",
}


class Doubt(NamedTuple):
    warning: str
    brief: str = ""
    """A clause for the finding, if this is a reason to think the buffer too small."""


def warnings_of(config: RobustMsyConfig, tables: Frames) -> Iterator[str]:
    yield from _idle_keys(config)
    yield from _level_warnings(tables)
    if config.method == "profile":
        yield from data_warnings(config.observed)
    yield from (doubt.warning for doubt in _of_the_fit(config, tables))


def doubts_of(config: RobustMsyConfig, tables: Frames) -> list[str]:
    return [doubt.brief for doubt in _of_the_fit(config, tables) if doubt.brief]


def _idle_keys(config: RobustMsyConfig) -> Iterator[str]:
    """Keys that were changed, and have no effect."""
    defaults = RobustMsyConfig.model_construct()
    for key, reason in config.why_unused().items():
        given, default = (reduce(getattr, key.split("."), one) for one in (config, defaults))
        changed = not config.simulated if key == "data" else given != default
        if changed:
            yield f"{key} has no effect: {reason}."
    fitted = config.surveys if config.method == "profile" else {}
    for name, survey in fitted.items():
        if survey.sd and survey.cv_column and config.observed.dropna(subset=name)[survey.cv_column].notna().all():
            yield f"surveys.{name}.sd has no effect: {survey.cv_column} gives every year's CV."
    if config.focus_precaution not in (config.focus, defaults.focus_precaution):
        yield (
            f"focus_precaution is not among the levels, so the finding is for {percent(config.focus)}; add it to "
            "`precaution`."
        )


def _level_warnings(tables: Frames) -> Iterator[str]:
    points = tables["reference_points"]
    for note, rows in points[points["note"] != ""].groupby("note", sort=False):
        where = "every level of" if len(rows) == len(points) else listing(map(percent, rows["precaution"]), 6)
        what = f"there is {note}" if note == NO_YIELD else note
        yield f"At {where} precaution, {what}."
    if "omega_path" not in tables:
        return
    path = tables["omega_path"]
    lost = path[~path["converged"]]
    if len(lost):
        yield f"The ω path gives no cross-check at {len(lost)} of its {len(path)} points: {lost['note'].iloc[0]}."
    gap = (path["msy_constrained"] / path["msy"] - 1).abs().max()
    if gap > PATH_TOLERANCE:
        yield f"The ω path and the constrained solution differ by up to {gap:.1%}: there is more than one optimum."


def _of_the_fit(config: RobustMsyConfig, tables: Frames) -> Iterator[Doubt]:
    if config.method == "lognormal":
        return
    full = tables["diagnostics"].iloc[0]
    if not full["converged"]:
        return
    if full["note"]:
        yield Doubt(full["note"], "a parameter sits on its bound")
    if full["agreeing_starts"] < config.starts:
        agreeing = f"{full['agreeing_starts']} of {config.starts}"
        yield Doubt(f"Only {agreeing} starting points reached the optimum that is reported.")
    yield from _scale(config, tables)
    if has_msy(tables):
        yield from _ratio(config, tables)
        yield from _swing(config, tables)
    series = tables["series"]
    poor = series.loc[series["residual_sd"] > POOR_FIT * series["sd"], "series"]
    if len(poor):
        yield Doubt(
            f"The errors of {listing(poor)} are over twice the SD given, so the buffer is likely too small.",
            "some data fit far worse than their stated errors",
        )
    yield from _peels(config, tables)


def _scale(config: RobustMsyConfig, tables: Frames) -> Iterator[Doubt]:
    adults, error = tables["estimates"].set_index("quantity").loc["mean_adults", ["estimate", "estimate_se"]]
    precision = f"the mean number of adults, {crabs(adults)}, has a CV of {error / adults:.0%}"
    brief = "the scale of the stock is weakly known"
    if not config.has_absolute_survey:
        yield Doubt(
            f"No survey is absolute, so the scale of the stock is weakly known. Within the model {precision}, but it "
            "rests on natural_mortality and on catchability that never changed. Such fits tend to find too few crabs, "
            "and so too high an F and F_MSY. Sweep natural_mortality, or give one survey a known catchability.",
            f"{brief} from relative indices alone",
        )
    elif error / adults > WEAK_SCALE:
        yield Doubt(f"The absolute surveys leave the scale of the stock weakly known: {precision}.", brief)


def _ratio(config: RobustMsyConfig, tables: Frames) -> Iterator[Doubt]:
    """Whether MSY's ratio of male to female F is that of the recent fishery, and whether the data show it."""
    best = tables["estimates"].set_index("quantity")["estimate"]
    years, by_sex = fished_years(config.observed), years_by_sex(config.observed)
    last = years[-1]
    if config.msy_f_ratio == "last_year":
        recent, described = (last - 5, last - 1), "the five years before"
        basis = "" if last in by_sex else ", which leans on f_ratio for want of catch by sex"
        chosen = f"{last}'s ratio of male to female F, {best['f_ratio']:.2f}{basis}"
    else:
        recent, described = (last - 4, last), "the last five years"
        chosen = f"a ratio of male to female F of {best['f_ratio']:.2f}"
    status = tables["status"][tables["status"]["year"].between(*recent)]
    usual = (status["f_male"] / status["f_female"]).median()

    def msy_at(f_ratio: float) -> float:
        curve = YieldCurve.of(config, best["alpha"], best["beta"], best["recruitment_sd"], f_ratio)
        return np.nan if curve.failure else curve.msy

    if abs(msy_at(usual) / best["msy"] - 1) > RATIO_EFFECT:
        would_be = crabs(msy_at(usual), 3)
        yield Doubt(f"MSY is for {chosen}. At {usual:.2f}, the median of {described}, it would be {would_be} crabs.")
    if config.msy_f_ratio == "mean" and years[-RATIO_YEARS:].intersection(by_sex).empty:
        assumed = best["f_ratio_mean"]
        warning = (
            f"None of the last {RATIO_YEARS} years has catch by sex, so MSY's ratio of male to female F, "
            f"{best['f_ratio']:.2f}, rests on the surveys and on f_ratio. Sweep msy_f_ratio."
        )
        if abs(msy_at(assumed) / best["msy"] - 1) > RATIO_EFFECT:
            warning += f" At f_ratio's mean, {assumed:.2f}, MSY would be {crabs(msy_at(assumed), 3)} crabs."
        yield Doubt(warning, "no recent catch by sex shows the ratio of male to female F")


def _swing(config: RobustMsyConfig, tables: Frames) -> Iterator[Doubt]:
    """Whether peeling off years takes MSY outside its own interval."""
    low, high = msy_interval(tables)
    found = tables["diagnostics"]["msy"].dropna()
    if found.between(low, high).all():
        return
    swing = f"MSY moves from {crabs(found.min(), 3)} to {crabs(found.max(), 3)} as years are peeled off"
    remedy = " It follows each last year's ratio of male to female F: try `msy_f_ratio: mean`."
    yield Doubt(
        f"{swing}, beyond its own {percent(INTERVAL)} interval of {crabs(low)} to {crabs(high)}."
        + (remedy if config.msy_f_ratio == "last_year" else ""),
        swing,
    )


def _peels(config: RobustMsyConfig, tables: Frames) -> Iterator[Doubt]:
    full, *peels = tables["diagnostics"].itertuples()
    for peel in peels:
        if not peel.converged:
            yield Doubt(f"The fit that ends in {peel.last_year} failed, and is not in Mohn's rho: {peel.note}.")
    cautioned = [peel.last_year for peel in peels if peel.converged and peel.note]
    if cautioned and not full.note:
        yield Doubt(f"A parameter is on a bound in the fit that ends in {listing(cautioned)}: see the diagnostics.")
    unbounded = [peel.last_year for peel in peels if peel.converged and np.isnan(peel.msy)]
    if unbounded and has_msy(tables):
        yield Doubt(
            f"The fit that ends in {listing(unbounded)} has no MSY: its data set no limit to the yield.",
            "with fewer years the data give no MSY",
        )
    if len(peels) < config.retrospective_years:
        yield Doubt(f"The data allow a retrospective of only {count(len(peels), 'year')}.")
    if "mohns_rho" not in tables:
        return
    strong = tables["mohns_rho"].query(f"abs(rho) > {STRONG_RHO}")
    if len(strong):
        values = listing(f"{row.rho:+.2f} for {_IN_WORDS[row.quantity]}" for row in strong.itertuples())
        yield Doubt(
            f"The retrospective pattern is strong: Mohn's rho is {values}. The model then understates its "
            "uncertainty, and Wilberg et al. advise against this method.",
            "the estimates drift as years are added",
        )
