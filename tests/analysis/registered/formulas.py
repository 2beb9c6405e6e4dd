"""Formulas whose indices and values of information are known."""

import math
from typing import Annotated

import pandas as pd

from fishsim import plugin
from fishsim.plugin import Column, Output, Range, assumed

TERMS = plugin.TableSpec(
    Column("term", "Name", kind="text"),
    Column("estimate", "Estimate"),
    Column("se", "Its error", missing=True),
    Column("weight", "Weight", minimum=0, maximum=100),
    key=("term",),
)
ANGLE = Range(low=-math.pi, high=math.pi, origin="published", source="Ishigami and Homma 1990")
OPTIONS = Output("Options", Column("name", "Option", kind="text"), Column("gain", "Gain", "$"))
HEADLINE = tuple(Column(name, name, missing=True) for name in ("ishigami", "terms_total", "weights", "costs"))


class Fleet(plugin.Section):
    cost: float = plugin.required("Cost", ge=0, le=10)
    vessels: int = assumed(3, "Vessels", ge=1, le=9, uncertain=Range(low=2, high=4))


class Formulas(plugin.Config):
    replicates: int = plugin.setting(2, "Tasks", ge=1)
    x: float = assumed(0.0, "First angle", uncertain=ANGLE)
    y: float = assumed(0.0, "Second angle", uncertain=ANGLE)
    z: float = assumed(0.0, "Third angle", uncertain=ANGLE)
    rate: float = assumed(0.5, "A share", gt=0, le=1)
    trouble: str = assumed("none", "What goes wrong when x is above 2: fails, unconverged, empty or none")
    terms: Annotated[plugin.Table, TERMS] = assumed(plugin.shipped("terms.csv", __file__), "Coefficients")
    fleets: dict[str, Fleet] = assumed(
        {"north": Fleet(cost=2), "south": Fleet(cost=4)},
        "Fleets",
        uncertain={"north.cost": Range(log_sd=0.2), "north.vessels": None, "south.vessels": None},
    )


def simulate(config, task, streams):
    if config.trouble == "fails" and config.x > 2:
        raise plugin.RunError("x is too large")
    return {}


def summarize(config, results):
    x, y, z, terms = config.x, config.y, config.z, config.terms.frame
    trouble = config.trouble if x > 2 else "none"
    headline = {
        "ishigami": None if trouble == "empty" else math.sin(x) * (1 + 0.1 * z**4) + 7 * math.sin(y) ** 2,
        "terms_total": terms["estimate"].sum(),
        "weights": terms["weight"].sum(),
        "costs": sum(fleet.cost * fleet.vessels for fleet in config.fleets.values()),
    }
    options = pd.DataFrame({"name": ["wait", "act"], "gain": [0, x + 2 * y]})
    return plugin.Summary("Computed.", {"options": options}, headline=headline, converged=trouble != "unconverged")


experiment = plugin.Experiment(
    title="Formulas",
    citation="Ishigami and Homma 1990.",
    config=Formulas,
    tasks=lambda config: range(config.replicates),
    simulate=simulate,
    results={},
    summarize=summarize,
    summaries={"options": OPTIONS},
    headline=HEADLINE,
    decision=plugin.Decision(table="options", option="name", value="gain"),
    sensitivity_settings={"replicates": 1},
)
