"""Means over cohorts, ranks, marginal effects, and what changes across a sweep."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy import outputs
from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.findings import finding, leader, sweep_finding, warnings
from fishsim.experiments.chesapeake_policy.outputs import COMPONENTS, OUTCOMES, REVENUE, YIELD
from fishsim.experiments.chesapeake_policy.pareto import beats, on_front, points_of
from fishsim.experiments.chesapeake_policy.policies import components, written
from fishsim.experiments.chesapeake_policy.regression import Surface, evaluation_points
from fishsim.plugin import Column, Frames, Summary, View, mean_with_error


def summarize(config: ChesapeakeConfig, results: Frames) -> Summary:
    def means(table: str, keys: Sequence[Column], columns: Sequence[Column]) -> pd.DataFrame:
        return mean_with_error(results[table], [key.name for key in keys], [column.name for column in columns])

    regulations = _ranked(results["regulations"], "scenario")
    tables = {
        "regulations": regulations,
        "mortality": means("mortality", outputs.MORTALITY_KEYS, outputs.MORTALITY),
        "market": means("market", outputs.MARKET_KEYS, outputs.MARKET),
        "growth": means("growth", outputs.GROWTH_KEYS, outputs.GROWTH),
    }
    for name, outcome in (("yield_rank", YIELD), ("revenue_rank", REVENUE)):
        values = regulations[outcome]
        regulations[name] = values.rank(ascending=False, method="min") if (values > 0).any() else np.nan
    regulations[["beaten_by", "beaten_by_se"]] = np.nan
    shown = ["scenario", YIELD, REVENUE, "clipped_share", "pareto_front"]
    views = []
    if config.random_policies:
        tables["policies"] = _ranked(results["policies"], "policy").merge(results["rules"], on="policy")
        tables |= _regressions(config, results)
        rivals = points_of(tables["policies"])
        share = np.array([beats(rivals, point).mean() for point in points_of(regulations)])
        regulations["beaten_by"], regulations["beaten_by_se"] = share, np.sqrt(share * (1 - share) / len(rivals))
        shown.append("beaten_by")
        views = [
            View(
                f"Change in {what} for one more day or mm, at {config.effects_at}",
                "marginal_effects",
                ["component", "at", "per", "effect", "se"],
                where={"outcome": outcome},
            )
            for outcome, what in ((YIELD, "yield (millions)"), (REVENUE, "revenue (index)"))
        ]

    reference = regulations.set_index("scenario").loc[config.reference]
    return Summary(
        finding=finding(config, regulations),
        tables=tables,
        views=[View(f"Sustainable yield and revenue ({config.reference} = 100)", "regulations", shown), *views],
        headline={
            "highest_yield": leader(regulations, YIELD),
            "highest_revenue": leader(regulations, REVENUE),
            "reference_yield": reference[YIELD],
            "reference_yield_se": reference[f"{YIELD}_se"],
        },
        warnings=list(warnings(config, tables)),
        label="Simulated crabs and demand" if config.simulated_demand else "Simulated crabs",
    )


def _ranked(replicates: pd.DataFrame, key: str) -> pd.DataFrame:
    means = mean_with_error(replicates, [key], [column.name for column in OUTCOMES])
    if means[REVENUE].isna().any():  # those that are left would be compared as if they earned most
        means[[REVENUE, f"{REVENUE}_se"]] = np.nan
    means["pareto_front"] = on_front(points_of(means))
    return means.sort_values(YIELD, ascending=False, kind="stable", ignore_index=True)


def _regressions(config: ChesapeakeConfig, results: Frames) -> dict[str, pd.DataFrame]:
    names = [column.name for column in COMPONENTS]
    drawn = results["rules"][names]
    points = evaluation_points(drawn, components(written([config.named[config.effects_at]])).iloc[0])
    surface = Surface(drawn, points)
    fits = {
        outcome: surface.fit(results["policies"][outcome].to_numpy().reshape(config.replicates, -1))
        for outcome in (YIELD, REVENUE)
    }
    labels = {"per": ["mm" if column.unit == "mm" else "day" for column in COMPONENTS], "at": np.diag(points)}
    effects = [
        pd.DataFrame({"component": names, "outcome": outcome, "effect": fit.effect, "se": fit.se} | labels)
        for outcome, fit in fits.items()
    ]
    regression = {
        "outcome": list(fits),
        "terms": len(surface.terms) - len(surface.dropped),
        "dropped_terms": ", ".join(surface.dropped),
        "r_squared": [fit.r_squared for fit in fits.values()],
    }
    return {"marginal_effects": pd.concat(effects, ignore_index=True), "regression": pd.DataFrame(regression)}


def compare(summary: Frames, swept_keys: Sequence[str]) -> Summary:
    """The ranks and signs that a sweep changes."""
    ranks = summary["regulations"].groupby("scenario", sort=False, as_index=False)
    extremes = {
        f"{end}_{rank}": (rank, pick)
        for rank in ("yield_rank", "revenue_rank")
        for end, pick in (("best", "min"), ("worst", "max"))
    }
    changes = ranks.agg(**extremes)
    changes["revenue_rank_changes"] = changes["best_revenue_rank"] < changes["worst_revenue_rank"]
    tables = {"rank_changes": changes}
    views = [View("Ranks across the sweep (1 is highest)", "rank_changes", list(changes.columns))]
    if "marginal_effects" in summary:
        effects = summary["marginal_effects"]
        effects = effects.assign(sign=np.sign(effects["effect"]).where(effects["effect"].abs() > 2 * effects["se"]))
        spans = effects.groupby(["component", "outcome"], sort=False, as_index=False).agg(
            lowest=("effect", "min"), highest=("effect", "max"), signs=("sign", "nunique")
        )
        flipped = tables["sign_changes"] = spans[spans.pop("signs") > 1]
        if len(flipped):
            views.append(View("Marginal effects that change sign", "sign_changes", list(flipped.columns)))
    return Summary(sweep_finding(tables, swept_keys), tables, views)
