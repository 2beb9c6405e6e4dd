"""Means over cohorts, ranks, marginal effects, and what changes across a sweep."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy import findings, outputs
from fishsim.experiments.chesapeake_policy.cautions import warnings
from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.outputs import COMPONENTS, OUTCOMES, PRESENT_VALUE, REVENUE, YIELD
from fishsim.experiments.chesapeake_policy.pareto import beats, on_front, points_of
from fishsim.experiments.chesapeake_policy.policies import components, written
from fishsim.experiments.chesapeake_policy.regression import Fit, Surface, evaluation_points
from fishsim.experiments.chesapeake_policy.transition import payback_year
from fishsim.plugin import Column, Frames, Summary, View, in_batches, mean_with_error


def summarize(config: ChesapeakeConfig, results: Frames) -> Summary:
    regulations = _ranked(results, "regulations", "scenario", [*OUTCOMES, PRESENT_VALUE])
    tables = {
        "regulations": regulations,
        "mortality": _means(results, "mortality", outputs.MORTALITY_KEYS, outputs.MORTALITY),
        "market": _means(results, "market", outputs.MARKET_KEYS, outputs.MARKET),
        "growth": _means(results, "growth", outputs.GROWTH_KEYS, outputs.GROWTH),
        "transition": _means(results, "transition", outputs.TRANSITION_KEYS, outputs.TRANSITION),
    }
    for name, outcome in (("yield_rank", YIELD), ("revenue_rank", REVENUE)):
        values = regulations[outcome]
        regulations[name] = values.rank(ascending=False, method="min") if (values > 0).any() else np.nan
    paths = dict(list(tables["transition"].groupby("scenario")))
    in_order = [paths[name] for name in regulations["scenario"]]
    regulations["payback_year"] = [payback_year(path["catch_change"].to_numpy()) for path in in_order]
    regulations["revenue_payback_year"] = [payback_year(path["revenue"].to_numpy() - 100) for path in in_order]
    regulations[["beaten_by", "beaten_by_se"]] = np.nan
    if config.random_policies:
        tables["policies"] = _ranked(results, "policies", "policy", OUTCOMES).merge(results["rules"], on="policy")
        tables |= _regressions(config, results)
        rivals = points_of(tables["policies"])
        share = np.array([beats(rivals, point).mean() for point in points_of(regulations)])
        regulations["beaten_by"] = share
        regulations["beaten_by_se"] = np.sqrt(share * (1 - share) / len(rivals))

    named = regulations.set_index("scenario")
    return Summary(
        finding=findings.answer(config, named, tables["transition"]),
        options=findings.options(config),
        certainty=findings.certainty(config, named),
        limit=findings.limit(config),
        tables=tables,
        views=list(_views(config)),
        headline=_headline(config, named),
        warnings=list(warnings(config, tables)),
        label="Simulated crabs and demand" if config.simulated_demand else "Simulated crabs",
    )


def _views(config: ChesapeakeConfig) -> Iterator[View]:
    shown = ["scenario", YIELD, REVENUE, "payback_year", "present_value"]
    if config.market.price_model != "two_stage":
        shown.append("clipped_share")
    reference, at = findings.label(config.reference), findings.label(config.effects_at)
    yield View(f"Sustainable yield and revenue ({reference} = 100)", "regulations", shown)
    if not config.random_policies:
        return
    for outcome, what in ((YIELD, "yield (millions)"), (REVENUE, "revenue (index)")):
        title = f"Change in {what} for one more day or mm, at {at}"
        yield View(title, "marginal_effects", ["component", "at", "per", "effect", "se"], where={"outcome": outcome})
    yield View(
        "One more closed day for females: lost (span), or made up at the season's end (open days)",
        "season_effects",
        ["length_as", "outcome", "effect", "se"],
        where={"component": "female_closure_days"},
    )


def _headline(config: ChesapeakeConfig, named: pd.DataFrame) -> dict[str, object]:
    headline: dict[str, object] = {
        "highest_yield": findings.leader(named, YIELD),
        "highest_revenue": findings.leader(named, REVENUE),
        "reference_yield": named.loc[config.reference, YIELD],
        "reference_yield_se": named.loc[config.reference, f"{YIELD}_se"],
    }
    for name, column in (("best_revenue", REVENUE), ("best_present_value", "present_value")):
        best = named.sort_values(column, ascending=False, kind="stable").iloc[0]
        headline |= {name: best[column], f"{name}_se": best[f"{column}_se"]}
    return headline


def _means(results: Frames, table: str, keys: Sequence[Column], columns: Sequence[Column]) -> pd.DataFrame:
    return mean_with_error(in_batches(results, table), [key.name for key in keys], [one.name for one in columns])


def _ranked(results: Frames, table: str, key: str, columns: Sequence[Column]) -> pd.DataFrame:
    means = mean_with_error(in_batches(results, table), [key], [column.name for column in columns])
    if means[REVENUE].isna().any():  # those that are left would be compared as if they earned most
        means[[REVENUE, f"{REVENUE}_se"]] = np.nan
    means["pareto_front"] = on_front(points_of(means))
    return means.sort_values(YIELD, ascending=False, kind="stable", ignore_index=True)


def _regressions(config: ChesapeakeConfig, results: Frames) -> dict[str, pd.DataFrame]:
    def cohorts(outcome: str) -> Iterator[np.ndarray]:
        for batch in in_batches(results, "policies", ["replicate", outcome], together="replicate"):
            yield from batch[outcome].to_numpy().reshape(-1, config.random_policies)

    names = [column.name for column in COMPONENTS]
    drawn = results["rules"][names]
    regulation = components(written([config.named[config.effects_at]])).iloc[0]
    points = evaluation_points(drawn, regulation)
    surface = Surface(drawn, points)
    fits = {outcome: surface.fit(cohorts(outcome)) for outcome in (YIELD, REVENUE)}
    labels = {"per": ["mm" if column.unit == "mm" else "day" for column in COMPONENTS], "at": np.diag(points)}
    by_outcome = [
        pd.DataFrame({"component": names, "outcome": outcome, "effect": fit.effect, "se": fit.se} | labels)
        for outcome, fit in fits.items()
    ]
    effects = pd.concat(by_outcome, ignore_index=True)
    regression = {
        "outcome": list(fits),
        "terms": len(surface.terms) - len(surface.dropped),
        "dropped_terms": ", ".join(surface.dropped),
        "r_squared": [fit.r_squared for fit in fits.values()],
    }
    return {
        "marginal_effects": effects,
        "season_effects": _season_effects(effects, fits),
        "regression": pd.DataFrame(regression),
    }


def _season_effects(effects: pd.DataFrame, fits: dict[str, Fit]) -> pd.DataFrame:
    """With closures held fixed, a day of span is an open day. So only the effect of a closed day differs."""
    by_span = effects.loc[effects["per"] == "day", ["component", "outcome", "effect", "se"]].assign(length_as="span")
    by_open_days = by_span.assign(length_as="open_days")
    closures = by_open_days["component"] == "female_closure_days"
    by_open_days.loc[closures, ["effect", "se"]] = [fit.made_up_closure for fit in fits.values()]
    return pd.concat([by_span, by_open_days], ignore_index=True)


def compare(summary: Frames, swept_keys: Sequence[str]) -> Summary:
    """The ranks and signs that a sweep changes."""
    changes = (
        summary["regulations"]
        .groupby("scenario", sort=False, as_index=False)
        .agg(
            best_yield_rank=("yield_rank", "min"),
            worst_yield_rank=("yield_rank", "max"),
            best_revenue_rank=("revenue_rank", "min"),
            worst_revenue_rank=("revenue_rank", "max"),
        )
    )
    changes["revenue_rank_changes"] = changes["best_revenue_rank"] < changes["worst_revenue_rank"]
    tables = {"rank_changes": changes}
    views = [View("Ranks across the sweep (1 is highest)", "rank_changes", list(changes.columns))]
    if "marginal_effects" in summary:
        flipped = tables["sign_changes"] = _sign_changes(summary["marginal_effects"])
        if len(flipped):
            views.append(View("Marginal effects that change sign", "sign_changes", list(flipped.columns)))
    return Summary(
        findings.sweep_answer(tables, swept_keys), tables, views, certainty=findings.unranked(summary["regulations"])
    )


def _sign_changes(effects: pd.DataFrame) -> pd.DataFrame:
    clear = effects["effect"].abs() > 2 * effects["se"]
    signed = effects.assign(sign=np.sign(effects["effect"]).where(clear))
    spans = signed.groupby(["component", "outcome"], sort=False, as_index=False).agg(
        lowest=("effect", "min"), highest=("effect", "max"), signs=("sign", "nunique")
    )
    return spans[spans["signs"] > 1].drop(columns="signs")
