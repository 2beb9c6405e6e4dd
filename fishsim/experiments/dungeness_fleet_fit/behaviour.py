"""One group's exit hazard (4.12) and trips (4.22), fitted to its panel and written as dungeness_closure reads them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import special

from fishsim.experiments.dungeness_fleet_fit import estimators
from fishsim.experiments.dungeness_fleet_fit.config import FleetFitConfig
from fishsim.experiments.dungeness_fleet_fit.estimators import INFLATION, Fit, Regression
from fishsim.experiments.dungeness_fleet_fit.pooling import pooled_names, runs, spans, week_spans
from fishsim.fisheries.confidentiality import MINIMUM_VESSELS
from fishsim.fisheries.dungeness.tables import TRIP_OFFSET
from fishsim.plugin import RunError, listing

CERTAIN = 20.0
"""Stands for an infinite logit: the probability is 1 to eight decimals."""

Terms = dict[str, tuple[float, float]]
"""Estimate and standard error, by term."""


@dataclass
class Equation:
    """A linear predictor, and what its fit had to decide."""

    covariates: dict[str, str]
    """The panel's column for each term."""
    terms: Terms = field(default_factory=dict)
    """For a week that is open."""
    delayed: Terms = field(default_factory=dict)
    """What replaces them in the simulation's tables, whose one season stands for the late openings too."""
    seasons: dict[int, tuple[float, float]] = field(default_factory=dict)
    """Effects that sum to zero, so that `terms` alone describe an average season."""
    selection: list[tuple[str, str, float]] = field(default_factory=list)
    """Each candidate term, its outcome and its p-value."""
    pooled: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def predict(self, panel: pd.DataFrame) -> np.ndarray:
        """As in the simulation, a week with neither a term nor a constant gets −∞."""
        estimates = {term: estimate for term, (estimate, _) in self.terms.items()}
        estimates |= {f"season_{season}": effect for season, (effect, _) in self.seasons.items()}

        def effects(column: str, otherwise: float = 0) -> np.ndarray:
            places, levels = pd.factorize(panel[column].to_numpy())
            return np.array([estimates.get(f"{column}_{level}", otherwise) for level in levels], float)[places]

        no_term = 0 if "constant" in estimates else -np.inf
        value = effects("week", no_term) + effects("tier") + estimates.get("constant", 0)
        value += effects("season")
        return value + sum(estimates.get(term, 0) * panel[name].to_numpy() for term, name in self.covariates.items())


@dataclass(frozen=True)
class TripModel:
    count: Equation
    inflation: Equation
    aic: dict[str, float]

    def expected_trips(self, panel: pd.DataFrame) -> np.ndarray:
        """4.22, up to one trip a day."""
        rate = np.exp(np.minimum(self.count.predict(panel) + TRIP_OFFSET, 100))
        return np.minimum(special.expit(-self.inflation.predict(panel)) * rate, 7) * panel["open"].to_numpy()


class Design:
    """The columns of a regression: a dummy for each span of weeks, and the candidate terms."""

    def __init__(self, equation: Equation, rows: pd.DataFrame, weeks: pd.Series) -> None:
        self.equation, self.weeks = equation, weeks
        self.tiers, self.seasons = spans(rows, "tier"), spans(rows, "season")
        week, tier, season = rows["week"].map(weeks), rows["tier"].map(self.tiers), rows["season"].map(self.seasons)
        base_season, *later_seasons = self.seasons.unique()
        blocks = {f"tier_{one}": {f"tier_{one}": tier == one} for one in self.tiers.unique()[1:]}
        if later_seasons:
            blocks["season"] = {
                f"season_{one}": 1.0 * (season == one) - (season == base_season) for one in later_seasons
            }
        equation.pooled += [*pooled_names("tiers", self.tiers), *pooled_names("seasons", self.seasons)]
        for term, column in equation.covariates.items():
            vessels = rows.loc[rows[column] != 0, "vessel"].nunique()
            if vessels >= MINIMUM_VESSELS:
                blocks[term] = {term: rows[column]}
            elif vessels:
                equation.pooled.append(f"the vessels behind {term}, with the rest")
        self.candidates = {name: list(block) for name, block in blocks.items()}
        dummies = {f"week_{one}": week == one for one in np.unique(week)}
        self.frame = pd.DataFrame(
            dummies | {name: values for block in blocks.values() for name, values in block.items()}
        )

    def estimate(self, regression: Regression, start: pd.Series, config: FleetFitConfig, name: str) -> Fit:
        """Chooses the terms, and writes them into the equation. Each cell of a pool gets the pool's estimate."""
        fit, p_values = estimators.select_terms(regression, self.candidates, config.significance, start)
        if not fit.converged:
            raise RunError(
                f"The {name} did not converge in {config.most_iterations} iterations, so no tables were written. "
                "Raise most_iterations, join this group to another under groups, or look for extreme revenues."
            )
        equation = self.equation
        columns = {
            f"{kind}_{one}": f"{kind}_{first}"
            for kind, firsts in (("week", self.weeks), ("tier", self.tiers))
            for one, first in firsts.items()
        } | {term: term for term in equation.covariates}
        equation.terms |= {term: fit.combined({one: 1}) for term, one in columns.items() if one in fit.estimates}
        if (later := self.candidates.get("season")) and later[0] in fit.estimates:
            for season, first in self.seasons.items():
                own = f"season_{first}"
                equation.seasons[season] = fit.combined({own: 1} if own in later else dict.fromkeys(later, -1))
        for term, block in self.candidates.items():
            left_out = "dropped" if term in p_values else "not estimable"
            outcome = "kept" if block[0] in fit.estimates else left_out
            equation.selection.append((term, outcome, p_values.get(term, np.nan)))
        if lost := [term for term in self.candidates if term not in p_values]:
            equation.warnings.append(f"The {name} leaves out {listing(lost)}: the data give no single finite estimate.")
        return fit


def _covariates(panel: pd.DataFrame, lag: str) -> dict[str, str]:
    covariates = {f"{lag}revenue": f"{lag}revenue"}
    if "fuel_price" in panel:
        covariates["fuel_price"] = "fuel_price"
    return covariates | {name: lag + name for name in panel if name.startswith("ratio_")}


def _closed_shares(panel: pd.DataFrame) -> pd.Series:
    """By week, the share of the vessels whose season had not yet opened."""
    return (~panel["open"]).groupby(panel["week"]).mean()


def fit_exits(panel: pd.DataFrame, config: FleetFitConfig, group: str) -> Equation:
    """No vessel can make its last delivery before the season opens, so those weeks are not at risk."""
    rows, equation = panel[panel["open"]], Equation(_covariates(panel, ""))
    weeks = week_spans(rows, config.closure_week - 1)
    equation.pooled += pooled_names("weeks", weeks)
    span = rows["week"].map(weeks)
    hazard = rows["exit"].groupby(span).mean()
    uncertain = hazard[(hazard > 0) & (hazard < 1)]
    if len(uncertain):
        rows = rows[span.isin(uncertain.index)]
        design = Design(equation, rows, weeks)
        regression = estimators.logit(rows["exit"], design.frame, rows["vessel"].to_numpy(), config.most_iterations)
        design.estimate(regression, special.logit(uncertain).add_prefix("week_"), config, f"exit model of {group}")
    equation.terms |= {f"week_{week}": (CERTAIN, np.nan) for week in weeks.index[weeks.map(hazard) == 1]}
    for week, share in _closed_shares(panel).items():
        if share and (term := f"week_{week}") in equation.terms:  # scales the week's observed hazard by 1 − share
            (estimate, error), when_open = equation.terms[term], hazard[weeks[week]]
            average, fitted = np.clip(special.logit([when_open * (1 - share), when_open]), -CERTAIN, CERTAIN)
            equation.delayed[term] = estimate + average - fitted, error
    equation.warnings += _empty_weeks(equation, config, f"No vessel of {group} left", "nobody leaves then")
    return equation


def fit_trips(panel: pd.DataFrame, config: FleetFitConfig, group: str) -> TripModel:
    """Closed weeks are not fitted: with no trips and no revenue, they would pass for an effect of revenue."""
    closed, panel = _closed_shares(panel), panel[panel["open"]]
    equation, weeks = Equation(_covariates(panel, "lagged_")), week_spans(panel, config.closure_week - 1)
    equation.pooled += pooled_names("weeks", weeks)
    span = panel["week"].map(weeks)
    means = panel["trips"].groupby(span).mean().loc[lambda mean: mean > 0]
    rows = panel[span.isin(means.index)]
    design, start = Design(equation, rows, weeks), np.log(means).add_prefix("week_")

    # The last span always has the constant, so that there is one to estimate.
    early = [week for week in means.index[:-1] if week <= config.inflation_weeks]
    cells = {f"week_{week}": span[rows.index] == week for week in early}
    inflation = pd.DataFrame(cells | {"constant": ~span[rows.index].isin(early)})
    vessels, limit = rows["vessel"].to_numpy(), config.most_iterations
    regression = estimators.zero_inflated_poisson(rows["trips"], design.frame, inflation, vessels, limit)
    few_zeros = pd.Series(-2.0, INFLATION + inflation.columns)
    fit = design.estimate(regression, pd.concat([start, few_zeros]), config, f"trip model of {group}")
    equation.terms |= {
        term: (estimate - TRIP_OFFSET, se)
        for term, (estimate, se) in equation.terms.items()
        if term.startswith("week_")
    }
    equation.warnings += _empty_weeks(equation, config, f"No vessel of {group} fished", "nobody fishes then")

    kept = design.frame[[name for name in design.frame if name in fit.estimates]]
    plain = estimators.poisson(rows["trips"], kept, None, limit).fit(start=start)
    rivals = {
        "poisson": plain,
        "negative_binomial": estimators.negative_binomial(rows["trips"], kept, plain.estimates, limit),
    }
    aic = {name: one.aic if one.converged else np.nan for name, one in (rivals | {"zero_inflated": fit}).items()}
    if failed := [name for name, one in rivals.items() if not one.converged]:
        equation.warnings.append(f"For the trips of {group}, {listing(failed)} did not converge, and has no AIC.")
    weeks = weeks[weeks.isin(means.index)]
    when_open = dict(_inflation_terms(fit, weeks, closed=0 * closed))
    average = dict(_inflation_terms(fit, weeks, closed))
    return TripModel(equation, Equation({}, when_open, average), aic)


def _inflation_terms(fit: Fit, weeks: pd.Series, closed: pd.Series) -> Iterator[tuple[str, tuple[float, float]]]:
    """From a logit for each span to Table 4.11's constant and differences. No structural zeros at all is −CERTAIN.

    In a week that was closed to a share c of the vessels, θ becomes c + (1 − c)·θ.
    """

    def level(name: str) -> tuple[float, float]:
        estimate, error = fit.combined({name: 1})
        runs_to_minus_infinity = np.isnan(error) and estimate < 0
        return (-CERTAIN if runs_to_minus_infinity else estimate), error

    later = f"{INFLATION}constant"
    constant, _ = level(later)
    yield "constant", level(later)
    for week, first in weeks.items():
        own, share = f"{INFLATION}week_{first}", closed.get(week, 0)
        if own not in fit.estimates:
            own = later
        if own == later and not share:
            continue
        logit, slope = level(own)[0], 1
        if share:
            fitted = special.expit(logit)
            zeros = share + (1 - share) * fitted
            logit, slope = min(special.logit(zeros), CERTAIN), fitted / zeros
        # The delta method, on those of the two logits that have an error.
        weights = {own: slope} if fit.is_finite([own]) or not share else {}
        if fit.is_finite([later]):
            weights[later] = weights.get(later, 0) - 1
        yield f"week_{week}", (logit - constant, fit.combined(weights)[1] if weights else np.nan)


def _empty_weeks(equation: Equation, config: FleetFitConfig, what: str, effect: str) -> list[str]:
    empty = runs(week for week in config.open_weeks if f"week_{week}" not in equation.terms)
    if not empty:
        return []
    return [f"{what} in week {listing(empty, 30)}. Such a week has no term: in a simulation, {effect}."]
