"""Puts a run's summary together, with Mohn's rho."""

from collections.abc import Iterator
from math import nan

import pandas as pd

from fishsim.experiments.robust_msy import finding
from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.doubts import doubts_of, warnings_of
from fishsim.experiments.robust_msy.outputs import RESULTS, STATUS
from fishsim.experiments.robust_msy.yields import NO_YIELD
from fishsim.plugin import Frames, Summary, View

_SHOWN_LEVELS = (0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 1)
_PROJECTED_LEVELS = (0, 0.5, 1)


def mohns_rho(status: pd.DataFrame, retrospective: pd.DataFrame) -> pd.DataFrame:
    """The mean over peels of (peel − full)/full, in each peel's last year."""
    names = [column.name for column in STATUS]
    tips = retrospective[retrospective["year"] == retrospective["last_year"]].set_index("year")[names]
    full = status.set_index("year").loc[tips.index, names]
    rho = (tips / full - 1).mean()
    return pd.DataFrame({"quantity": names, "rho": rho.to_numpy(), "peels": len(tips)})


def summarize(config: RobustMsyConfig, results: Frames) -> Summary:
    tables = {name: results[name] for name in RESULTS if len(results[name])}
    fitted = config.method == "profile"
    failed = fitted and not tables["diagnostics"]["converged"].iloc[0]
    if "retrospective" in tables and not failed:
        tables["mohns_rho"] = mohns_rho(tables["status"], tables["retrospective"])
    # One label at most, so that a sweep, which joins those of its cells, repeats none.
    label = "Failed fit" if failed else ""
    if fitted and config.simulated:
        label = "Simulated data"
    return Summary(
        finding=finding.answer(config, tables),
        options=finding.options(config),
        certainty=finding.certainty(config, tables),
        limit=finding.limit(config, tables, doubts_of(config, tables)),
        tables=tables,
        views=list(_views(config, tables)),
        headline=_headline(config, tables),
        warnings=list(warnings_of(config, tables)),
        label=label,
        converged=_converged(tables),
    )


def _converged(tables: Frames) -> bool:
    """Every level and every fit. A peel with too few years to be tried has no likelihood, and is no failure."""
    if not tables["reference_points"]["converged"].all():
        return False
    if "diagnostics" not in tables:
        return True
    return bool(tables["diagnostics"].dropna(subset="negative_log_likelihood")["converged"].all())


def _headline(config: RobustMsyConfig, tables: Frames) -> dict[str, float]:
    best = tables["estimates"].set_index("quantity")["estimate"]
    focus = tables["reference_points"].set_index("precaution").loc[config.focus]
    without_msy = 0 if focus["note"] == NO_YIELD else nan
    risk, error = nan, nan
    if "closed_loop" in tables:
        quota = tables["closed_loop"].set_index(["precaution", "rule"]).loc[config.focus, "quota"]
        risk, error = quota["collapse_probability"], quota["collapse_probability_se"]
    return {
        "msy": best.get("msy", without_msy),
        "f_msy": best.get("f_msy", without_msy),
        "robust_msy": focus["msy"],
        "robust_f": focus["f"],
        "quota_collapse_probability": risk,
        "quota_collapse_probability_se": error,
    }


def _views(config: RobustMsyConfig, tables: Frames) -> Iterator[View]:
    def nearest(*levels: float) -> list[float]:
        return sorted({config.focus, *map(config.level_nearest, levels)})

    points = tables["reference_points"]
    columns = ["precaution", "msy", "f", "exploitation_rate", "p_star"]
    if not points["converged"].all():
        columns.append("converged")
    elif points["overfishing_probability"].notna().any():
        columns.append("overfishing_probability")
    basis = "by profile likelihood" if config.method == "profile" else "if MSY is lognormal"
    shown = config.levels if len(config.levels) <= 25 else nearest(*_SHOWN_LEVELS)
    yield View(f"Reference points, {basis}", "reference_points", columns, {"precaution": shown})
    if "closed_loop" in tables:
        yield View(
            "The stock projected under the robust F, and under the robust MSY as a quota",
            "closed_loop",
            ["precaution", "rule", "mean_catch", "collapse_probability"],
            {"precaution": nearest(*_PROJECTED_LEVELS)},
        )
    if "diagnostics" in tables:
        title = "The fit, and the fits to fewer years" if len(tables["diagnostics"]) > 1 else "The fit"
        checks = ["converged", "msy", "f_ratio", "largest_gradient", "positive_definite", "agreeing_starts"]
        yield View(title, "diagnostics", ["last_year", *checks])
    if "mohns_rho" in tables:
        yield View("Retrospective bias", "mohns_rho", ["quantity", "rho", "peels"])
