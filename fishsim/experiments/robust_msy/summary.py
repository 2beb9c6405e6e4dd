"""The finding, Mohn's rho, and every reason to doubt the result."""

from collections.abc import Iterator
from math import nan

import pandas as pd

from fishsim.experiments.robust_msy.checks import data_warnings, last_catch_year, years_by_sex
from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.outputs import RESULTS, STATUS
from fishsim.experiments.robust_msy.yields import NO_YIELD, YieldCurve, percent
from fishsim.plugin import Frames, Summary, View, compact, count, listing

STRONG_RHO = 0.2
PATH_TOLERANCE = 0.005
POOR_FIT = 2.0
"""A series whose errors are this many times its SD is given more weight than it deserves."""
RATIO_EFFECT = 0.1
"""The share of MSY that may hang on the last year's ratio of male to female F before the run says so."""
_SHOWN_LEVELS = (0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 1)


def mohns_rho(status: pd.DataFrame, retrospective: pd.DataFrame) -> pd.DataFrame:
    """The mean over peels of (peel − full)/full, in each peel's last year."""
    names = [column.name for column in STATUS]
    tips = retrospective[retrospective["year"] == retrospective["last_year"]].set_index("year")[names]
    rho = (tips / status.set_index("year").loc[tips.index, names] - 1).mean()
    return pd.DataFrame({"quantity": names, "rho": rho.to_numpy(), "peels": len(tips)})


def summarize(config: RobustMsyConfig, results: Frames) -> Summary:
    tables = {name: frame for name in RESULTS if len(frame := results[name])}
    profiled = config.method == "profile"
    failed = profiled and not tables["diagnostics"]["converged"].iloc[0]
    if "retrospective" in tables and not failed:
        tables["mohns_rho"] = mohns_rho(tables["status"], tables["retrospective"])
    best = tables["estimates"].set_index("quantity")["estimate"]
    focus = tables["reference_points"].set_index("precaution").loc[config.level_nearest(config.focus_precaution)]
    without = 0 if focus["note"] == NO_YIELD else nan
    labels = {"Simulated data": profiled and config.simulated, "Failed fit": failed}
    return Summary(
        finding=_finding(best, focus, tables),
        tables=tables,
        views=list(_views(config, tables)),
        headline={
            "msy": best.get("msy", without),
            "f_msy": best.get("f_msy", without),
            "robust_msy": focus["msy"],
            "robust_f": focus["f"],
        },
        warnings=[*_level_warnings(tables), *(_fit_warnings(config, tables) if profiled else ())],
        label="; ".join(label for label, applies in labels.items() if applies),
    )


def _finding(best: pd.Series, focus: pd.Series, tables: Frames) -> str:
    if "msy" not in best:
        if focus["note"] == NO_YIELD:
            return (
                "There is no positive MSY at any level of precaution: this stock cannot replace itself even unfished."
            )
        return f"There are no reference points, because {focus['note']}."
    finding = f"MSY is {_crabs(best['msy'])} a year, at an F of {compact(best['f_msy'])}."
    level = f"At {percent(focus.name)} precaution"
    if not focus["converged"]:
        finding += f" {level} there is no result: {focus['note']}."
    elif focus["msy"] == 0:
        finding += f" {level} there is {NO_YIELD}."
    elif focus.name:
        finding += (
            f" {level} the robust MSY is {_crabs(focus['msy'])}, {focus['buffer']:.0%} less, and the F that yields it "
            f"is {compact(focus['f'])}."
        )
    for row in tables["target"].itertuples() if "target" in tables else ():
        if pd.isna(row.precaution):
            finding += f" The target F of {row.f:g} has no level of precaution: {row.note}."
        else:
            implied = "under 1%" if row.precaution < 0.01 else f"{row.precaution:.0%}"
            implied = "over 99%" if row.precaution > 0.99 else implied
            finding += f" The target F of {row.f:g} amounts to {implied} precaution."
    return finding


def _crabs(millions: float) -> str:
    return f"{compact(millions * 1e6)} crabs".replace(" M ", " million ").replace(" B ", " billion ")


def _views(config: RobustMsyConfig, tables: Frames) -> Iterator[View]:
    levels = config.levels
    if len(levels) > 25:
        levels = sorted(set(map(config.level_nearest, (*_SHOWN_LEVELS, config.focus_precaution))))
    columns = ["precaution", "p_star", "msy", "f", "exploitation_rate"]
    if config.method == "lognormal":
        yield View("Reference points, if MSY is lognormal", "reference_points", columns, {"precaution": levels})
        return
    columns += ["msy_lognormal", "converged"]
    yield View("Reference points, by profile likelihood", "reference_points", columns, {"precaution": levels})
    checks = ["last_year", "converged", "msy", "f_ratio", "largest_gradient", "positive_definite", "agreeing_starts"]
    yield View(
        "The fit, and the fits to fewer years" if len(tables["diagnostics"]) > 1 else "The fit", "diagnostics", checks
    )
    if "mohns_rho" in tables:
        yield View("Retrospective bias", "mohns_rho", ["quantity", "rho", "peels"])


def _level_warnings(tables: Frames) -> Iterator[str]:
    points = tables["reference_points"]
    for note, rows in points[points["note"] != ""].groupby("note", sort=False):
        where = "every level of" if len(rows) == len(points) else listing(map(percent, rows["precaution"]), 6)
        yield f"At {where} precaution, {'there is ' if note == NO_YIELD else ''}{note}."
    if "omega_path" in tables:
        path = tables["omega_path"]
        if len(lost := path[~path["converged"]]):
            yield f"The ω path gives no cross-check at {len(lost)} of its {len(path)} points: {lost['note'].iloc[0]}."
        if (gap := (path["msy_constrained"] / path["msy"] - 1).abs().max()) > PATH_TOLERANCE:
            yield f"The ω path and the constrained solution differ by up to {gap:.1%}: there is more than one optimum."


def _ratio_warning(config: RobustMsyConfig, tables: Frames) -> Iterator[str]:
    best, frame = tables["estimates"].set_index("quantity")["estimate"], config.data.frame
    if "msy" not in best:
        return
    last = last_catch_year(frame)
    before = tables["status"].set_index("year").loc[last - 5 : last - 1]
    usual = (before["f_male"] / before["f_female"]).median()
    curve = YieldCurve.of(config, best["alpha"], best["beta"], best["recruitment_sd"], usual)
    if not curve.failure and abs(curve.msy / best["msy"] - 1) > RATIO_EFFECT:
        basis = "" if last in years_by_sex(frame) else ", which leans on f_ratio for want of catch by sex"
        yield (
            f"MSY is for {last}'s ratio of male to female F, {best['f_ratio']:.2f}{basis}. At {usual:.2f}, the median "
            f"of the five years before, it would be {_crabs(curve.msy)}."
        )


def _fit_warnings(config: RobustMsyConfig, tables: Frames) -> Iterator[str]:
    full, *peels = tables["diagnostics"].itertuples()
    yield from data_warnings(config.data.frame)
    if not full.converged:
        return
    if full.note:
        yield full.note
    if full.agreeing_starts < config.starts:
        yield f"Only {full.agreeing_starts} of {config.starts} starting points reached the optimum that is reported."
    yield from _ratio_warning(config, tables)
    series = tables["series"]
    if len(poor := series.loc[series["residual_sd"] > POOR_FIT * series["sd"], "series"]):
        yield f"The errors of {listing(poor)} are over twice the SD given, so the buffer is likely too small."
    for peel in peels:
        if not peel.converged:
            yield f"The fit that ends in {peel.last_year} failed, and is not in Mohn's rho: {peel.note}."
    if cautioned := [peel.last_year for peel in peels if peel.converged and peel.note and not full.note]:
        yield f"A parameter is on a bound in the fit that ends in {listing(cautioned)}: see the diagnostics."
    if len(peels) < config.retrospective_years:
        yield f"The data allow a retrospective of only {count(len(peels), 'year')}."
    if "mohns_rho" in tables and len(strong := tables["mohns_rho"].query(f"abs(rho) > {STRONG_RHO}")):
        values = listing(f"{row.rho:+.2f} for {row.quantity}" for row in strong.itertuples())
        yield (
            f"The retrospective pattern is strong: Mohn's rho is {values}. The model then understates its "
            "uncertainty, and Wilberg et al. advise against this method."
        )
