"""Limits, the canary regression and the finding, all from the tables that may be published."""

import pandas as pd

from fishsim.experiments.trawl_fleet_fit.config import TrawlFitConfig
from fishsim.experiments.trawl_fleet_fit.model import limit_table, with_totals
from fishsim.experiments.trawl_fleet_fit.regression import SIGNIFICANCE, Fits, fit_canary_rates
from fishsim.fisheries.trawl_fleet import CANARY, STRATEGY_NAMES, spans
from fishsim.plugin import Frames, Summary, View, compact, count, listing

_SIMULATED = "The tickets are simulated, so these figures only show the method."
_CENSUS = "Trips are counted, not sampled. The fit takes years as independent, so its errors are too small."


def summarize(config: TrawlFitConfig, results: Frames) -> Summary:
    strategies, landings, sub_fleets = (results[name] for name in ("strategies", "landings", "sub_fleets"))
    totals, fits = with_totals(landings, strategies), fit_canary_rates(config, strategies, landings)
    means, years = _mean_trips(strategies, totals), strategies["year"].nunique()
    views = [View("A mean trip of each strategy", "mean_trips", list(means.columns.drop("strategy")))]
    if len(fits.rates):
        columns = ["strategy", "intercept", "slope", "p_value", "years"]
        views.append(View("ln(kg of canary a trip) against ln(biomass in tonnes)", "canary_rates", columns))
    return Summary(
        options="Each trip is given one of six strategies, and vessels that follow the same ones form a sub-fleet.",
        certainty=_SIMULATED if config.tickets is None else _CENSUS,
        limit="Tickets show landings only, and the fit cannot tell a change in the stock from a change in the rules.",
        converged=fits.complete,
        finding=f"{_fleet_finding(sub_fleets, means)} {_canary_finding(fits)}",
        tables={
            "strategies": strategies,
            "landings": landings,
            "sub_fleets": sub_fleets,
            "limits": limit_table(totals, config.limit_factors).assign(demonstration=config.tickets is None),
            "canary_rates": fits.rates,
            "canary_per_trip": fits.points,
            "mean_trips": means,
        },
        views=views,
        headline={
            "trips_per_year": means["trips_per_year"].sum(),
            "capacity": sub_fleets["capacity"].sum() / years,
            "sub_fleets": len(sub_fleets) / years,
            "canary_catch": totals.loc[totals["species_group"] == CANARY, "tonnes"].sum() / years,
            "mean_slope": fits.rates["slope"].mean() if len(fits.rates) else None,
        },
        warnings=[*results["warnings"]["warning"], *fits.warnings],
        label="Simulated tickets" if config.tickets is None else "",
    )


def _mean_trips(strategies: pd.DataFrame, totals: pd.DataFrame) -> pd.DataFrame:
    def total(values: pd.Series, table: pd.DataFrame) -> pd.Series:
        return values.groupby(table["strategy"]).sum()

    trips = total(strategies["trips"], strategies).sort_values(ascending=False, kind="stable")
    canary = 1000 * totals["tonnes"] * (totals["species_group"] == CANARY)
    means = {
        "name": trips.index.map(STRATEGY_NAMES),
        "trips_per_year": trips / strategies["year"].nunique(),
        "revenue_per_trip": total(totals["revenue"], totals) / trips,
        "cost_per_trip": total(strategies["cost_per_trip"] * strategies["trips"], strategies) / trips,
        "canary_per_trip": total(canary, totals) / trips,
    }
    return pd.DataFrame(means, index=trips.index).reset_index()


def _in_words(strategy: str) -> str:
    return STRATEGY_NAMES[strategy].lower().replace("pacific", "Pacific")


def _fleet_finding(sub_fleets: pd.DataFrame, means: pd.DataFrame) -> str:
    sizes = sub_fleets.groupby("year").size()
    first, last = sizes.index[[0, -1]]
    trips = compact(means["trips_per_year"].sum())
    if first == last:
        made = f"In {first} the fleet made {trips} trips"
    else:
        made = f"From {first} to {last} the fleet made {trips} trips a year"
    grouped = (f"{sizes.min()} to " if sizes.nunique() > 1 else "") + count(sizes.max(), "sub-fleet")
    canary = means["canary_per_trip"] * means["trips_per_year"]
    if not canary.any():
        return f"{made}, in {grouped}."
    most = means.loc[canary.idxmax()]
    return (
        f"{made}, in {grouped}; {_in_words(most['strategy'])} trips "
        f"landed {canary.max() / canary.sum():.0%} of its canary."
    )


def _canary_finding(fits: Fits) -> str:
    rates = fits.rates
    if rates.empty:
        return "Canary per trip could not be fitted to biomass."
    rising = rates.loc[(rates["slope"] > 0) & (rates["p_value"] < SIGNIFICANCE), "strategy"]
    period = spans(fits.points.dropna(subset="fitted")["year"])
    if rising.empty:
        return f"Over {period}, in no strategy does canary per trip clearly rise with biomass."
    named = listing(map(_in_words, rising))
    return f"Over {period}, canary per trip rises with biomass in {named} trips, at the 5% level."
