"""The tables that dbsra returns."""

from dataclasses import replace

from fishsim.plugin import Column, Output, with_error

PRIORS = (
    Column("natural_mortality", "M", "per year"),
    Column("fmsy_over_m", "F_MSY/M", heading="F_MSY/M"),
    Column("bmsy_over_k", "B_MSY/K", heading="B_MSY/K"),
    Column("depletion", "Share of K that is left in depletion_year"),
)
ESTIMATES = tuple(
    replace(column, missing=True)
    for column in (
        Column("ofl", "Overfishing limit for the year after the last catch", "t", heading="Overfishing limit"),
        Column("msy", "Maximum sustainable yield", "t", heading="MSY"),
        Column("k", "Unfished biomass", "t", heading="Unfished biomass, K"),
        Column("bmsy", "Biomass that gives MSY", "t", heading="B_MSY"),
        Column("final_biomass", "Biomass after the last catch", "t"),
    )
)
_OUTCOME = Column("outcome", "accepted, or why not: hit_zero, passed_k or missed_depletion", kind="text")


def _quantiles(prefix: str, what: str, unit: str = "") -> list[Column]:
    points = {"q025": "2.5%", "median": "50%", "q975": "97.5%"}
    return [
        Column(f"{prefix}{name}", f"{point} point of {what}", unit, heading="" if prefix else point)
        for name, point in points.items()
    ]


_LOW, _MEDIAN, _HIGH = _quantiles("", "the accepted draws")

RESULTS = {
    "draws": Output(
        "Every draw; a rejected one has no estimates",
        Column("draw", "Number of the draw, from 0", kind="integer"),
        *PRIORS,
        _OUTCOME,
        Column("rejected_in", "Year at whose start the fault shows", kind="integer", missing=True),
        *ESTIMATES,
    )
}
SUMMARIES = {
    "quantities": Output(
        "Estimates and inputs, over the accepted draws",
        Column("quantity", "A column of the draws: ofl, msy, k and so on", kind="text"),
        Column("unit", "Its unit", kind="text", missing=True),
        _LOW,
        *with_error(_MEDIAN),
        _HIGH,
    ),
    "outcomes": Output(
        "What became of the draws",
        _OUTCOME,
        Column("draws", "Number of draws", kind="integer"),
        Column("share", "Share of all draws", decimals=4),
    ),
    "years": Output(
        "The stock at the start of each year, over the first 10,000 accepted draws",
        Column("year", "Year", kind="integer"),
        Column("catch", "Catch; empty in the year after the last", "t", missing=True),
        *_quantiles("biomass_", "biomass", "t"),
        *_quantiles("depletion_", "biomass over K"),
    ),
}
HEADLINE = (
    *with_error(Column("ofl", "Median overfishing limit", "t", heading="Overfishing limit")),
    *with_error(Column("msy", "Median maximum sustainable yield", "t", heading="Maximum sustainable yield")),
    Column("accepted", "Share of the draws that were accepted", heading="Share of draws accepted", decimals=3),
)
LABELS = {
    "ofl": "Overfishing limit",
    "msy": "Maximum sustainable yield",
    "k": "Unfished biomass",
    "bmsy": "Biomass that gives MSY",
    "final_biomass": "Biomass after the last catch",
    "natural_mortality": "Natural mortality",
    "fmsy_over_m": "F at MSY over natural mortality",
    "bmsy_over_k": "Share of the stock left at MSY",
    "depletion": "Share of the stock left",
    "accepted": "Accepted",
    "hit_zero": "Rejected: the stock ran out",
    "passed_k": "Rejected: it grew past its unfished size",
    "missed_depletion": "Rejected: no allowed size fits",
    "age_at_maturity": "Age at maturity",
    "depletion.mean": "Assumed share of the stock left",
    "natural_mortality.median": "Assumed natural mortality",
    "fmsy_over_m.median": "Assumed F at MSY over natural mortality",
    "bmsy_over_k.mean": "Assumed share of the stock left at MSY",
}
