"""The posterior and what follows from it: the reserve's effects, the stock and the fit."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fishsim.experiments.gag_reserve import model
from fishsim.experiments.gag_reserve.config import GagConfig
from fishsim.experiments.gag_reserve.finding import Reading
from fishsim.experiments.gag_reserve.noise_check import beside
from fishsim.experiments.gag_reserve.series import Series
from fishsim.fisheries.bayes.diagnostics import describe, interval, moments
from fishsim.fisheries.idle_keys import changed_in_vain
from fishsim.plugin import Frames, Streams, Summary, View, count, mean_with_error

MOST_PATHS = 4000
"""Draws behind the bands of the stock and the fit, and the warnings."""
PERIODS_AT_ONCE = 100


def summarize(config: GagConfig, results: Frames) -> Summary:
    frame, series = results["draws"], config.series()
    names = [*config.bounds, "sigma"]
    draws = {name: frame[name].to_numpy().reshape(config.chains, -1) for name in names}
    thinned = {name: values.ravel()[:: math.ceil(values.size / MOST_PATHS)] for name, values in draws.items()}
    thinned = dict.fromkeys(model.PARAMETERS, np.ones_like(thinned["r"])) | thinned
    tables = {
        "posterior": pd.DataFrame(_posterior(config, draws)),
        "priors": pd.DataFrame(
            [(name, *bounds) for name, bounds in config.bounds.items()], columns=["parameter", "low", "high"]
        ).replace(np.inf, np.nan),
        "stock": _stock(series, thinned),
        "fit": _fit(series, thinned, Streams(config.seed).generator("prediction")),
    }
    if config.checks_noise and len(results["noisy_fit"]):
        tables["noise_check"] = beside(results["noisy_fit"], tables["posterior"], config.bounds)
    shown = ["parameter", "median", "q05", "q95", "truth" if config.data is None else "ess", "r_hat"]
    reading = Reading(config, series, thinned, tables)
    views = [View("The posterior" + ("" if reading.converged else " (NOT CONVERGED)"), "posterior", shown)]
    if config.has_reserve:
        tables["effects"] = pd.DataFrame(_effects(config, draws))
        views.append(View("The reserve's effects", "effects", ["effect", "probability", "prior_probability"]))
    if "noise_check" in tables:
        columns = ["parameter", "exact_index", "median", "q05", "q95", "agrees"]
        views.append(View("Allowing for noise and seasons", "noise_check", columns))
    medians = reading.posterior["median"]
    labels = {"Simulated data": config.data is None, "Not converged": not reading.converged}
    return Summary(
        finding=reading.finding(),
        options=reading.options(),
        certainty=reading.certainty(),
        limit=reading.limit(),
        converged=reading.converged,
        tables=tables,
        views=views,
        headline={name: medians.get(name) for name in ("r", "msy", "gamma1", "gamma2")}
        | {f"gamma1_{end}": reading.posterior[end].get("gamma1") for end in ("q05", "q95")}
        | {"converged": reading.converged},
        warnings=[*reading.warnings(), *series.warnings(), *changed_in_vain(config, config.idle_keys())],
        label="; ".join(label for label, applies in labels.items() if applies),
    )


def derived(values: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Carrying capacity and yields, draw by draw."""
    capacity = model.carrying_capacity(values["r"], values["q"], values["k"])
    yield "carrying_capacity", capacity
    yield "msy", model.maximum_sustainable_yield(values["r"], capacity)
    if "gamma1" in values:
        yield "msy_reserve", model.maximum_sustainable_yield(values["r"], capacity, values["gamma1"])


def _posterior(config: GagConfig, draws: Mapping[str, np.ndarray]) -> Iterator[dict[str, Any]]:
    truth = dict(config.simulation) | dict(derived(dict(config.simulation))) if config.data is None else {}
    fixed = config.fixed
    if fixed >= {"r", "q", "k"}:
        fixed |= {"carrying_capacity", "msy"} | ({"msy_reserve"} if "gamma1" in fixed else set())
    for name, values in {**draws, **dict(derived(draws))}.items():
        if name == "sigma" and config.sigma is not None:
            continue
        row = {"parameter": name, "truth": truth.get(name, np.nan)} | describe(values)
        if name in draws:
            row |= moments(values)
        if name in fixed:  # it does not move, and need not
            row |= {"ess": values.size, "ess_tail": values.size, "r_hat": 1.0}
        yield row


def _effects(config: GagConfig, draws: Mapping[str, np.ndarray]) -> Iterator[dict[str, Any]]:
    for name, sign in (("gamma1", ">"), ("gamma2", "<")):
        low, high = config.bounds[name]
        holds = draws[name] < 1 if sign == "<" else draws[name] > 1
        if name in config.fixed:
            prior = holds.mean()
        else:
            below = np.clip((1 - low) / (high - low), 0, 1)
            prior = below if sign == "<" else 1 - below
        share = moments(holds.astype(float))
        yield {
            "effect": f"{name} {sign} 1",
            "probability": share["mean"],
            "probability_se": share["mean_se"],
            "prior_probability": prior,
        }


def _by_period(series: Series, positions: np.ndarray, band: Callable[[np.ndarray], Mapping[str, Any]]) -> pd.DataFrame:
    """The columns that `band` gives for these periods, a few at a time to bound the memory."""
    pieces = np.array_split(positions, math.ceil(len(positions) / PERIODS_AT_ONCE))
    return pd.concat([pd.DataFrame(band(piece)) for piece in pieces], ignore_index=True).assign(
        period=positions + 1 if series.dated else series.period[positions],
        date=series.period[positions] if series.dated else pd.NaT,
        reserve=series.reserve[positions] > 0,
    )


def _power(series: Series, positions: np.ndarray, draws: Mapping[str, np.ndarray]) -> np.ndarray:
    return model.fishing_power(series.effort[positions], series.reserve[positions], draws["alpha"], draws["gamma2"])


def _stock(series: Series, draws: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """Equation 3, solved for the stock."""

    def band(now: np.ndarray) -> dict[str, Any]:
        truth = np.nan if series.true_stock is None else series.true_stock[now]
        stock = series.harvest[now] / (draws["q"][:, None] * _power(series, now, draws))
        return {"truth": truth} | interval(stock, axis=0)

    return _by_period(series, np.flatnonzero(series.fished), band)


def _fit(series: Series, draws: Mapping[str, np.ndarray], generator: np.random.Generator) -> pd.DataFrame:
    errors = (draws["sigma"] * generator.standard_normal(len(draws["sigma"])))[:, None]

    def band(now: np.ndarray) -> dict[str, Any]:
        before = now - 1
        growth_factor = draws["gamma1"][:, None] ** series.reserve[before]
        terms = model.terms(
            series.harvest[before], _power(series, before, draws), _power(series, now, draws), growth_factor
        )
        predicted = model.next_harvest(terms, *(draws[name][:, None] for name in model.LINEAR))
        harvest = series.harvest[now]
        observed = {"harvest": harvest, "effort": series.effort[now], "residual": harvest - predicted.mean(axis=0)}
        return observed | interval(predicted + errors, axis=0)

    return _by_period(series, np.flatnonzero(series.used) + 1, band)


def compare(summary: Frames, swept_keys: Sequence[str]) -> Summary | None:
    """Each seed simulates other data, so a sweep over seeds shows whether the intervals mean what they say."""
    posterior = summary["posterior"]
    if list(swept_keys) != ["seed"] or posterior["truth"].isna().any():
        return None
    covered = posterior.assign(coverage=posterior["truth"].between(posterior["q05"], posterior["q95"]).astype(float))
    coverage = mean_with_error(covered, ["parameter"], ["coverage"])
    shares = coverage["coverage"]
    failed = int((~summary["cells"]["converged"].astype(bool)).sum())
    return Summary(
        f"Over {posterior['seed'].nunique():,} simulated data sets, the 90% intervals hold the truth "
        f"{shares.mean():.0%} of the time: from {shares.min():.0%} to {shares.max():.0%}, by parameter.",
        {"coverage": coverage},
        [View("How often the 90% interval holds the truth", "coverage", ["parameter", "coverage"])],
        limit=f"{count(failed, 'fit')} did not converge; every fit is counted." if failed else "",
    )
