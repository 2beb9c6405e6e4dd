"""The fit from end to end: tickets to groups, groups to models, models to predictions, and the calibration."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishsim.experiments.dungeness_fleet_fit import aggregates
from fishsim.experiments.dungeness_fleet_fit.behaviour import Equation, Terms, TripModel
from fishsim.experiments.dungeness_fleet_fit.calibration import Calibration, calibrate
from fishsim.experiments.dungeness_fleet_fit.config import FleetFitConfig
from fishsim.experiments.dungeness_fleet_fit.group_fits import fit_groups
from fishsim.experiments.dungeness_fleet_fit.pooling import pooled_names
from fishsim.experiments.dungeness_fleet_fit.tickets import Records
from fishsim.fisheries.confidentiality import pool_categories, pooling_warning
from fishsim.plugin import Frames, listing

_FEW_CLUSTERS = 20
_LARGEST_MISS = 0.1
Pieces = Iterator[tuple[str, pd.DataFrame]]
"""Rows for the table of each name."""


def fit_fleet(config: FleetFitConfig) -> Frames:
    pieces = defaultdict(list)
    for name, rows in _pieces(config):
        if len(rows):
            pieces[name].append(rows)
    return {name: pd.concat(rows, ignore_index=True) for name, rows in pieces.items()}


def _warn(*messages: str) -> tuple[str, pd.DataFrame]:
    return "warnings", pd.DataFrame({"warning": messages})


def _pieces(config: FleetFitConfig) -> Pieces:
    panels, fits = fit_groups(config)
    records = panels.records
    yield _warn(*records.warnings)
    predicted, terms = [], {}
    for group, members in records.vessels.groupby("group"):
        exits, trips = fits[group].exits, fits[group].trips
        predicted.append(aggregates.predictions(config, members, fits[group].typical, exits, trips))
        terms[group] = {*exits.terms, *trips.count.terms}
        totals = predicted[-1].sum().rename({"vessels": "vessel_weeks", "predicted_vessels": "predicted_vessel_weeks"})
        yield "groups", pd.DataFrame([{"group": group, "vessels": members["vessel"].nunique(), **totals}])
        yield from _model_tables(group, members, exits, trips)
        yield _warn(*_group_warnings(group, members, exits, trips))
        yield _warn(*_simulation_warnings(group, fits[group].simulated_trips / totals["trips"]))

    weekly = pd.concat(predicted).groupby(["season", "week"]).sum()
    weekly["catch"] = records.crab.groupby(["season", "week"])["pounds"].sum().reindex(weekly.index, fill_value=0)
    pots, catch = (weekly[name].unstack().to_numpy(float) for name in ("pots", "catch"))
    calibration = calibrate(config, records.openings.index.to_numpy(), pots, catch, config.most_iterations)
    weekly["predicted_catch"] = calibration.catch.ravel() if calibration else np.nan
    yield from _calibration_tables(records, weekly, calibration)
    if panels.fuel_price is not None:
        yield "parameters", pd.DataFrame([{"key": "fuel_price", "estimate": panels.fuel_price.mean(), "se": np.nan}])

    by_week = {
        "weeks": list(aggregates.pooled_weeks(config, records, weekly)),
        "survival": list(aggregates.survival_curves(config, records.vessels)),
        "other_fisheries": list(aggregates.other_fisheries(records, terms)),
    }
    yield from ((name, table) for name, tables in by_week.items() for table in tables)
    yield from (("rank_tests", table) for table in aggregates.survival_tests(records.vessels))
    yield "fleets", aggregates.fleets(config, records)
    prices = aggregates.prices(config, records)
    yield "prices", prices
    pooled = [name for name, tables in by_week.items() if any(map(_pools_weeks, tables))]
    if len(prices) < len(config.open_weeks):
        pooled.append("prices")
    yield _warn(*pooling_warning("weeks that share a row in", [f"summary {name}" for name in pooled]))


def _pools_weeks(table: pd.DataFrame) -> bool:
    return bool((table["last_week"] > table["first_week"]).any())


def _rows(terms: Terms | dict[int, tuple[float, float]], name: str = "term") -> pd.DataFrame:
    return pd.DataFrame([(term, *values) for term, values in terms.items()], columns=[name, "estimate", "se"])


def _model_tables(group: str, members: pd.DataFrame, exits: Equation, trips: TripModel) -> Pieces:
    for name in sorted(members["own_group"].unique()):  # a pooled group has the pool's coefficients, not none
        yield "exit_hazard", _rows(exits.terms | exits.delayed).assign(group=name)
        yield "trips", _rows(trips.count.terms).assign(group=name, part="count")
        yield "trips", _rows(trips.inflation.terms | trips.inflation.delayed).assign(group=name, part="inflation")
    for model, equation in {"exit_hazard": exits, "trips": trips.count}.items():
        yield "season_effects", _rows(equation.seasons, "season").assign(group=group, model=model)
        yield (
            "terms",
            pd.DataFrame(equation.selection, columns=["term", "outcome", "p_value"]).assign(group=group, model=model),
        )
    yield "trip_models", pd.DataFrame([{"group": group, **trips.aic, "preferred": pd.Series(trips.aic).idxmin()}])


def _group_warnings(group: str, members: pd.DataFrame, exits: Equation, trips: TripModel) -> Iterator[str]:
    if len(names := sorted(members["own_group"].unique())) > 1:
        yield from pooling_warning(f"under the name {group}, the groups", names)
    tiers = pooled_names("tiers", members.groupby("tier")["fleet_tier"].first())
    portfolios = [f"portfolio {name}" for name in pool_categories(members, "portfolio").query("pooled")["portfolio"]]
    yield from pooling_warning(f"in {group},", dict.fromkeys([*exits.pooled, *trips.count.pooled, *tiers, *portfolios]))
    if members["vessel"].nunique() < _FEW_CLUSTERS:
        yield (
            f"Group {group} has fewer than {_FEW_CLUSTERS} vessels, so its standard errors and its choice of terms are "
            "unreliable. The key groups can join it to another."
        )
    yield from (*exits.warnings, *trips.count.warnings)
    if trips.aic["negative_binomial"] < min(trips.aic["zero_inflated"], trips.aic["poisson"]):
        yield f"For {group} the AIC prefers the negative binomial. The trips table still holds the zero-inflated model."


def _simulation_warnings(group: str, share_of_observed: float) -> Iterator[str]:
    if abs(miss := share_of_observed - 1) > _LARGEST_MISS:
        yield (
            f"Expect dungeness_closure to give {group} roughly {abs(miss):.0%} {'more' if miss > 0 else 'fewer'} trips "
            "than were observed, so read its results for that group with care. The revenue terms are fitted to vessels "
            "that delivered, and it reads them at the mean of all vessels, idle ones too."
        )


def _calibration_tables(records: Records, weekly: pd.DataFrame, calibration: Calibration | None) -> Pieces:
    seasons = weekly.groupby("season")[["catch", "predicted_catch"]].sum(min_count=1)
    seasons = seasons.assign(
        vessels=records.vessels.groupby("season").size(),
        opening_week=records.openings,
        recruitment=np.nan,
        recruitment_se=np.nan,
    )
    if calibration is None:
        yield _warn(
            "The calibration did not converge on one catchability, so it and recruitment are left empty. It needs "
            "catch per pot to fall as a season is fished. The exit and trip models are not affected."
        )
    else:
        known = np.isfinite(calibration.recruitment[:, 1:])
        seasons[["recruitment", "recruitment_se"]] = np.where(known, calibration.recruitment, np.nan)
        rows: list[tuple] = [
            ("catchability", *calibration.catchability),
            ("initial_biomass", *calibration.initial_biomass),
        ]
        # Recruits are caught mostly in the next season, so a last season says little about its own.
        followed = seasons.loc[np.isin(seasons.index + 1, seasons.index), ["recruitment", "recruitment_se"]].dropna()
        if len(followed):
            weakest_first = followed.sort_values("recruitment").to_numpy()
            rows += [("recruitment.low", *weakest_first[0]), ("recruitment.high", *weakest_first[-1])]
        yield "parameters", pd.DataFrame(rows, columns=["key", "estimate", "se"])
        if vague := list(seasons.index[~(seasons["recruitment"] > 2 * seasons["recruitment_se"])]):
            yield _warn(f"The catches say little about recruitment in season {listing(vague)}: it could be zero.")
        if calibration.catchability[0] < 2 * calibration.catchability[1]:
            yield _warn("The catches say little about catchability: it is within two standard errors of zero.")
    yield "seasons", seasons.reset_index()
