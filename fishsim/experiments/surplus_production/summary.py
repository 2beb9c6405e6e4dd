"""Puts the tables and the finding together, for one fit and for a sweep over simulated series."""

import math
from collections.abc import Sequence

import pandas as pd

from fishsim.experiments.surplus_production import history, posterior
from fishsim.experiments.surplus_production.config import SurplusConfig
from fishsim.experiments.surplus_production.finding import Reading
from fishsim.experiments.surplus_production.outputs import HEADLINE
from fishsim.experiments.surplus_production.projection import projection_tables
from fishsim.plugin import Frames, Streams, Summary, View, count, listing, mean_with_error

MOST_PATHS = 3000
MOST_PATH_VALUES = 1_000_000
"""The bands by period and the projections use an even share of the draws, and fewer for a long series."""
MAIN = ["b_over_bmsy", "f_over_fmsy", "msy", "r", "carrying_capacity", "gamma1", "gamma2"]


def summarize(config: SurplusConfig, results: Frames) -> Summary:
    records, streams = config.records(), Streams(config.seed)
    fit = config.fit(records)
    draws = posterior.gather(fit, results, config.chains)
    most = min(MOST_PATHS, max(200, MOST_PATH_VALUES // len(records.catch)))
    parameters = posterior.parameters_of(fit, draws).take(slice(None, None, math.ceil(draws["r"].size / most)))
    paths = fit.paths(parameters, streams.generator("paths"))

    status = history.status_table(records, fit, parameters, paths)
    for name in history.STATUS:  # the last period has every draw, and so agrees with the posterior to the digit
        for column, value in history.with_ends(name, draws[name].ravel()).items():
            status.loc[status.index[-1], column] = value
    fitted = history.fit_table(records, fit, parameters, paths, streams.generator("prediction"))
    tables = {
        "posterior": posterior.posterior_table(draws, posterior.truth_of(config, records, fit)),
        **posterior.prior_tables(fit, draws, streams.generator("prior")),
        "status": status,
        "kobe": posterior.kobe_table(draws),
        "production": history.production_table(parameters),
        "fit": fitted,
        "residuals": pd.DataFrame(history.residual_rows(fitted)),
        **history.refit_tables(records, fit, results["refits"], status),
        **projection_tables(fit, parameters, paths, config.projection, streams.generator("projection")),
        "approximation": posterior.approximation_table(draws),
    }
    if effects := list(posterior.effect_rows(fit, draws)):
        tables["effects"] = pd.DataFrame(effects)

    reading = Reading(config, records, fit, tables)
    converged = reading.convergence.reached
    labels = {"Simulated data": config.data is None, "Not converged": not converged}
    return Summary(
        finding=reading.finding(),
        options=reading.options(),
        certainty=reading.certainty(),
        limit=reading.limit(),
        tables=tables,
        views=_views(config, tables, converged),
        headline={column.name: reading.posterior["median"].get(column.name) for column in HEADLINE},
        warnings=list(reading.warnings()),
        label="; ".join(label for label, applies in labels.items() if applies),
        converged=converged,
    )


def _views(config: SurplusConfig, tables: Frames, converged: bool) -> list[View]:
    columns = ["parameter", "median", "q05", "q95", "truth" if config.data is None else "ess", "r_hat"]
    ahead = count(config.projection.years, "year")
    shown = [*MAIN, "msy_reserve"]
    views = [
        View("The posterior" + ("" if converged else " (NOT CONVERGED)"), "posterior", columns, {"parameter": shown}),
        View(f"After {ahead} at a constant catch", "catch_options", ["catch", "b_over_bmsy", "green", "collapse"]),
        View("Without each index in turn", "leave_one_out", ["left_out", "b_over_bmsy", "f_over_fmsy", "msy"]),
        View("Are the residuals random?", "residuals", ["series", "values", "rmse", "p_value", "passed"]),
        View("Retrospective bias", "mohns_rho", ["quantity", "rho", "peels"]),
    ]
    return [view for view in views if view.table in tables]


def compare(summary: Frames, swept_keys: Sequence[str]) -> Summary | None:
    """Each seed simulates another series, so a sweep over seeds shows whether the intervals mean what they say."""
    known = summary["posterior"].dropna(subset="truth")
    if "seed" not in swept_keys or known.empty:
        return None
    cells = summary["cells"].set_index("cell")
    others = [key for key in swept_keys if key != "seed"]
    cells["setting"] = [", ".join(f"{key} {row[key]}" for key in others) or "all" for _, row in cells.iterrows()]
    known = known[known["parameter"].isin(MAIN)].join(cells["setting"], on="cell")
    known["coverage"] = known["truth"].between(known["q05"], known["q95"]).astype(float)
    tables = {"coverage": mean_with_error(known, ["setting", "parameter"], ["coverage"])}
    views = [View("How often the 90% interval holds the truth", "coverage", ["setting", "parameter", "coverage"])]
    shares = tables["coverage"].query("parameter in ['r', 'carrying_capacity', 'msy']")["coverage"]
    finding = (
        f"Over {len(cells):,} simulated series, the 90% intervals of growth, carrying capacity and MSY hold the truth "
        f"from {shares.min():.0%} to {shares.max():.0%} of the time."
    )
    if "effects" in summary:
        tables["detection"] = detection = _detection(summary["effects"], cells)
        views.insert(0, View("How often an effect is declared", "detection", ["setting", "growth", "either"]))
        rates = (f"{row.either:.1%}" + (f" ({row.setting})" if others else "") for row in detection.itertuples())
        finding += f" An effect of the reserve is declared in {listing(rates, 4)}."
    failed = int((~cells["converged"].astype(bool)).sum())
    limit = f"{count(failed, 'fit')} did not converge; every fit is counted." if failed else ""
    return Summary(finding, tables, views, limit=limit)


def _detection(effects: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    clear = effects.pivot(index="cell", columns="effect", values="clear")
    clear = clear.reindex(columns=["gamma1 > 1", "gamma2 < 1"]).astype(float).fillna(0)
    clear = clear.set_axis(["growth", "catchability"], axis="columns").assign(either=clear.max(axis="columns"))
    clear = clear.join(cells[["setting", "converged"]])
    counts = clear.groupby("setting")["converged"].agg(series="size", not_converged=lambda passed: int((~passed).sum()))
    return mean_with_error(clear, ["setting"], ["growth", "catchability", "either"]).join(counts, on="setting")
