"""The tables that sav_habitat returns."""

from dataclasses import replace

from fishsim.plugin import Column, Output, with_error

_MODEL = Column("model", "essential, facultative, harvest or effort", kind="text")
_VALUED = Column("model", "essential or facultative", kind="text")
_LAG = Column("lag", "Delay between habitat and harvest", "years", "integer")
_YEAR = Column("year", "Year of the harvest", kind="integer")
_N = Column("n", "Years in the fit", kind="integer", heading="Years")
_VERDICT = Column("verdict", "no evidence of an effect, facultative, or consistent with essential", kind="text")
_HARVEST = Column("harvest", "Yearly harvest that one more hectare adds", "lb/ha")
_REVENUE = Column("revenue", "Yearly revenue that one more hectare adds; empty with no prices", "$/ha", missing=True)
_POWER = Column(
    "power",
    "Chance that the test finds a habitat that supplies habitat_share of the carrying capacity",
    heading="Chance of finding a real effect",
    decimals=2,
)


def _p_value(name: str, description: str, heading: str) -> Column:
    return Column(name, f"Two-sided p-value of {description}", heading=heading)


def _with_interval(column: Column) -> list[Column]:
    ends = [
        Column(
            f"{column.name}_{end}",
            f"{end.capitalize()} end of the 95% bootstrap interval; empty where the data set no limit",
            column.unit,
            missing=True,
        )
        for end in ("low", "high")
    ]
    return [column, *ends]


RESULTS = {
    "bootstrap": Output(
        "The coefficients that value a hectare, in each bootstrap replicate",
        Column("replicate", "Bootstrap replicate, from 0", kind="integer"),
        _VALUED,
        _LAG,
        Column("effort_habitat", "d₂, the coefficient of effort × habitat"),
        Column("effort_squared", "d₃, the coefficient of effort squared"),
    ),
    "power": Output(
        "Simulated series in which habitat supplies habitat_share of the carrying capacity",
        Column("replicate", "Replicate, from 0", kind="integer"),
        _LAG,
        Column("detected", "Whether the facultative model's test found the effect", kind="boolean"),
    ),
}
SUMMARIES = {
    "verdicts": Output(
        "Does habitat matter? The facultative model's tests, at the 5% level",
        _LAG,
        _VERDICT,
        _p_value("habitat_p_value", "d₂, the effect of habitat", "Habitat p"),
        _p_value("effort_p_value", "d₁, the catch that needs no habitat", "Effort p"),
        _p_value("essential_p_value", "d₂ if habitat is assumed essential", "Habitat p, if essential"),
        _N,
        *with_error(_POWER),
        *(
            Column(
                f"harvest_{end}",
                f"{end.capitalize()} end of the facultative model's 95% interval for a hectare's harvest, whatever "
                "its signs; empty where the data set no limit",
                "lb/ha",
                missing=True,
                heading=f"A hectare adds {bound}",
            )
            for end, bound in (("low", "at least"), ("high", "at most"))
        ),
        Column(
            "habitat_threshold",
            "−d₁/d₂, the area below which the fishery fails; empty unless habitat has an effect and d₁ is negative",
            "ha",
            missing=True,
        ),
    ),
    "marginal_values": Output(
        "The value of a hectare, averaged over the years, from each fit whose signs give one",
        _VALUED,
        _LAG,
        *_with_interval(_HARVEST),
        *_with_interval(_REVENUE),
    ),
    "totals": Output(
        "What larger changes in habitat are worth, at the value of one hectare",
        _VALUED,
        _LAG,
        Column(
            "change",
            "trend: a year's share of the change from the first fished year to the last; "
            "fitted_trend: the yearly change by least squares over those years; "
            "restoration: from the latest area to the goal",
            kind="text",
        ),
        Column("habitat", "Change in habitat", "ha"),
        Column("harvest", "Change in yearly harvest", "lb"),
        Column("revenue", "Change in yearly revenue; empty with no prices", "$", missing=True),
        Column("habitat_error", "Standard error of the fitted trend; otherwise empty", "ha", missing=True),
    ),
    "coefficients": Output(
        "The four regressions at each lag",
        _MODEL,
        _LAG,
        Column("term", "constant, habitat, effort, effort_habitat or effort_squared", kind="text"),
        Column("estimate", "Coefficient"),
        Column("se", "Its standard error", heading="Standard error"),
        _p_value("p_value", "a t test", "p"),
        Column("r_squared", "R², uncentred where there is no constant", heading="R²", decimals=4),
        _N,
    ),
    "yearly_values": Output("The value of a hectare in each year", _VALUED, _LAG, _YEAR, _HARVEST, _REVENUE),
    "years": Output(
        "The years in each fit, and the harvest that the models give",
        _LAG,
        _YEAR,
        Column("habitat", "Habitat, lag years earlier", "ha"),
        Column("effort", "Fishing effort"),
        Column("harvest", "Landings", "lb"),
        Column("essential_harvest", "Harvest fitted by the essential model", "lb"),
        Column("facultative_harvest", "Harvest fitted by the facultative model", "lb"),
    ),
}
HEADLINE = (
    replace(_VERDICT, description="The verdict at the longest lag"),
    _p_value("habitat_p_value", "the effect of habitat, at the longest lag", "p-value of the effect of habitat"),
    *(
        Column(
            f"{model}_value",
            f"Yearly harvest from a hectare in the {model} model, at the longest lag; empty if its signs give none",
            "lb/ha",
            missing=True,
            heading=f"Harvest from a hectare, {model} model",
        )
        for model in ("facultative", "essential")
    ),
    *with_error(replace(_POWER, description="The test's power, at the longest lag")),
)
LABELS = {
    "effort_habitat": "Effort × habitat",
    "effort_squared": "Effort squared",
    "trend": "Yearly change, first year to last",
    "fitted_trend": "Yearly change, fitted to all years",
    "restoration": "Restoration to the goal",
    "newey_west": "Newey–West",
    "standard_errors": "Kind of standard error",
    "newey_west_years": "Years over which errors persist",
    "habitat_share": "Habitat's share of the carrying capacity",
    "restoration_goal": "Restoration goal",
}
