"""The tables that gag_reserve returns."""

from fishsim.plugin import Column, Output, with_error

_HARVEST = "harvest units"
_PARAMETER = Column("parameter", "A parameter, carrying_capacity, msy or msy_reserve", kind="text")
_TRUTH = Column("truth", "The value behind simulated data", missing=True)
_PERIOD = (
    Column("period", "The data's period; where that is a date, its place in order, from 1"),
    Column("date", "The data's period, where that is a date", kind="date", missing=True),
    Column("reserve", "Whether there is a reserve", kind="boolean"),
)


def _quantiles(what: str, unit: str = "") -> tuple[Column, ...]:
    return (
        Column("q05", f"5% quantile of {what}", unit, heading="5%"),
        Column("median", f"Median of {what}", unit),
        Column("q95", f"95% quantile of {what}", unit, heading="95%"),
    )


RESULTS = {
    "draws": Output(
        "The stored draws, in the data's units",
        Column("chain", "Chain, from 0", kind="integer"),
        Column("draw", "Draw of the chain, from 0", kind="integer"),
        Column("r", "Intrinsic growth", "per period"),
        Column("q", "Catchability"),
        Column("k", "r/(qK), for carrying capacity K"),
        Column("alpha", "Elasticity of harvest to effort"),
        Column("gamma1", "The reserve's factor on growth; empty with no reserve", missing=True),
        Column("gamma2", "The reserve's factor on catchability; empty with no reserve", missing=True),
        Column("sigma", "Standard deviation of the error in harvest", _HARVEST),
    ),
}
SUMMARIES = {
    "posterior": Output(
        "The posterior, in the data's units",
        _PARAMETER,
        *with_error(Column("mean", "Mean; empty for K and MSY, which may have none", missing=True)),
        Column("sd", "Standard deviation; empty for K and MSY", missing=True, heading="SD"),
        *_quantiles("the posterior"),
        Column("ess", "Effective draws in the bulk", heading="ESS", decimals=0),
        Column("ess_tail", "Effective draws at the 5% and 95% quantiles", heading="Tail ESS", decimals=0),
        Column(
            "r_hat", "Rank-normalised split R-hat; empty if no chain moved", missing=True, heading="R-hat", decimals=3
        ),
        _TRUTH,
    ),
    "priors": Output(
        "The uniform priors that were used",
        Column("parameter", "Parameter", kind="text"),
        Column("low", "Lower bound"),
        Column("high", "Upper bound; empty for none", missing=True),
    ),
    "effects": Output(
        "Did the reserve have an effect?",
        Column("effect", "gamma1 > 1 (more growth) or gamma2 < 1 (less catchability)", kind="text"),
        *with_error(Column("probability", "Posterior probability", decimals=3)),
        Column("prior_probability", "Probability before the data; at 0 or 1 they cannot change it", decimals=3),
    ),
    "stock": Output(
        "The stock that harvest and effort imply",
        *_PERIOD,
        *_quantiles("the stock", _HARVEST),
        Column("truth", "The stock behind simulated data", _HARVEST, missing=True),
    ),
    "fit": Output(
        "Each harvest, and its prediction from the period before",
        *_PERIOD,
        Column("harvest", "Observed harvest", _HARVEST),
        Column("effort", "Observed effort", "effort units"),
        *_quantiles("the predicted harvest, with its error", _HARVEST),
        Column("residual", "Harvest less its mean prediction", _HARVEST),
    ),
    "coverage": Output(
        "How often the 90% interval holds the truth, in a sweep over seed alone",
        _PARAMETER,
        *with_error(Column("coverage", "Share of the simulated data sets", decimals=3)),
    ),
}
HEADLINE = (
    Column("gamma1", "Median factor of the reserve on growth", missing=True, heading="gamma1"),
    Column("gamma1_q05", "5% quantile of gamma1", missing=True, heading="gamma1 5%"),
    Column("gamma1_q95", "95% quantile of gamma1", missing=True, heading="gamma1 95%"),
    Column("gamma2", "Median factor of the reserve on catchability", missing=True, heading="gamma2"),
    Column("r", "Median intrinsic growth per period", heading="r"),
    Column("msy", "Median maximum sustainable yield, without the reserve", heading="MSY"),
    Column("converged", "Whether R-hat and the effective draws pass their limits", kind="boolean"),
)
