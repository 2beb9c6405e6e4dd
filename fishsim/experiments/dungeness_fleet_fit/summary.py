"""The finding, and what the terminal shows."""

from collections.abc import Iterator

import pandas as pd

from fishsim.experiments.dungeness_fleet_fit.config import FleetFitConfig
from fishsim.experiments.dungeness_fleet_fit.outputs import SUMMARIES
from fishsim.plugin import Frames, Summary, View, compact, count, number


def summarize(config: FleetFitConfig, results: Frames) -> Summary:
    tables = {name: results[name] for name in SUMMARIES}
    weeks, parameters = tables["weeks"], tables["parameters"].set_index("key")
    errors = {
        f"{name}_error": (weeks[f"predicted_{name}"] - weeks[name]).abs().sum() / weeks[name].sum()
        for name in ("vessels", "trips", "pots")
    }
    fit = (
        f"Over {count(len(tables['seasons']), 'season')}, the fitted models miss a week's vessels by "
        f"{errors['vessels_error']:.1%} on average, its trips by {errors['trips_error']:.1%} and its pots by "
        f"{errors['pots_error']:.1%}."
    )
    views = [
        View(
            "Observed and predicted, over all seasons",
            "groups",
            ["group", "vessels", "vessel_weeks", "predicted_vessel_weeks", "trips", "predicted_trips"],
        ),
        View("Calibration", "seasons", ["season", "catch", "predicted_catch", "recruitment"]),
    ]
    if len(parameters):
        views.append(View("Values for keys of dungeness_closure", "parameters", ["key", "estimate", "se"]))
    calibrated = "catchability" in parameters.index
    return Summary(
        finding=f"{fit} {_calibrated(parameters['estimate'])}",
        options=f"Models of weekly exits and trips for {count(len(tables['groups']), 'group')} of vessels.",
        certainty="Those misses are on the seasons that were fitted, so expect larger ones on others.",
        limit="Catchability and recruitment rest on the pots per trip and the natural mortality given."
        if calibrated
        else "",
        converged=calibrated,
        tables=tables,
        views=views,
        headline=errors
        | {
            "catchability": parameters["estimate"].get("catchability"),
            "catchability_se": parameters["se"].get("catchability"),
        },
        warnings=[*_input_warnings(config), *results["warnings"]["warning"]],
        label="Simulated tickets" if config.simulated_tickets else "",
    )


def _calibrated(estimates: pd.Series) -> str:
    if "catchability" not in estimates:
        return "Catchability and recruitment could not be calibrated."
    start = f"The catches imply a catchability of {number(estimates['catchability'], 3)} a pot"
    if "recruitment.low" not in estimates:
        return f"{start}."
    low, high = (compact(estimates[f"recruitment.{end}"]) for end in ("low", "high"))
    return f"{start}, and recruitment of {low if low == high else f'{low} to {high}'} lb."


def _input_warnings(config: FleetFitConfig) -> Iterator[str]:
    if config.seed != FleetFitConfig.model_fields["seed"].default:
        yield "seed has no effect: the fit draws nothing, and the default tickets are a stored file."
    if config.fuel_prices and not config.fuel:
        yield "No fuel term was fitted, since the default fuel prices are simulated. Give your own under fuel_prices."
    if "cost_per_trip" not in config.pots_per_trip.contents:
        yield "pots_per_trip has no column cost_per_trip, so the summary fleets cannot be simulated as it is."
