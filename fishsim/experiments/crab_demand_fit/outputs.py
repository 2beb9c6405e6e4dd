"""The tables that crab_demand_fit returns."""

from dataclasses import replace

from fishsim.fisheries.crab_market import CATEGORY_LABELS, COEFFICIENTS, FLEXIBILITIES
from fishsim.plugin import Column, Output, with_error


def _flexibility(name: str, description: str) -> tuple[Column, Column]:
    return (
        Column(name, description, "%", decimals=3),
        Column(f"{name}_se", f"Delta-method standard error of {name}", "%", decimals=3),
    )


_SEASON = Column("season", "spring, summer or fall", kind="text")
_CATEGORY = Column("category", "Market category", kind="text")
_PERIODS = Column("periods", "Periods in the fit", kind="integer")
_LOG_LIKELIHOOD = Column("log_likelihood", "Gaussian log-likelihood of the shares", decimals=3)
_TYPICAL = (
    _SEASON,
    _CATEGORY,
    _PERIODS,
    Column("quantity", "Geometric mean of a period's sales, where flexibilities are taken", "lb", decimals=0),
    Column("share", "Fitted share of spending at those quantities", decimals=3),
)
_FLEXIBILITIES = Output("Flexibilities, as chesapeake_policy reads them", *FLEXIBILITIES.columns)
_COEFFICIENTS = Output("Coefficients of the five share equations", *COEFFICIENTS.columns)

RESULTS = {
    "flexibilities": _FLEXIBILITIES,
    "coefficients": _COEFFICIENTS,
    "seasons": Output("A typical period of each season", *_TYPICAL),
    "shares": Output(
        "Shares of spending, observed and fitted",
        Column("period", "Place among the periods in the fit, from 0", kind="integer"),
        _SEASON,
        _CATEGORY,
        Column("share", "Observed share"),
        Column("fitted_share", "Share by equation 4"),
    ),
    "starts": Output(
        "The fit from each starting point; the most likely one is kept",
        Column("start", "Starting value of β, from 0", kind="integer"),
        Column("converged", "Whether it converged", kind="boolean"),
        Column("iterations", "Times that the covariance of the errors was estimated", kind="integer"),
        _LOG_LIKELIHOOD,
        Column("flexibility_gap", "Largest difference between its flexibilities and those of the fit that is kept"),
    ),
}
SUMMARIES = {
    "seasons": Output(
        "Each category in a typical period of each season",
        *_TYPICAL,
        *_flexibility("own_price", "Change in price over total spending for 1% more of this category"),
        *_flexibility("scale", "Change in price over total spending for 1% more of every category"),
    ),
    "flexibilities": _FLEXIBILITIES,
    "coefficients": _COEFFICIENTS,
    "equations": Output(
        "How well each share equation fits",
        _CATEGORY,
        Column("r_squared", "1 less the residuals' share of the variance", heading="R²", decimals=3),
        Column("residual", "Root mean square residual of the share"),
        Column("autocorrelation", "Of the residuals of one period and the next", decimals=2),
    ),
}
HEADLINE = (
    replace(_PERIODS, heading="Periods in the fit"),
    replace(_LOG_LIKELIHOOD, heading="Log-likelihood of the fit"),
    Column(
        "mean_own_price",
        "Own-price flexibility, averaged over seasons and weighted by share",
        "%",
        decimals=3,
        heading="Mean price change for 1% more of a category",
    ),
    Column(
        "mean_scale",
        "Scale flexibility, with no weights, averaged over categories and seasons",
        "%",
        decimals=3,
        heading="Mean price change for 1% more of every category",
    ),
    *with_error(
        Column(
            "substitution",
            "The ρ that chesapeake_policy's two-stage prices take from these flexibilities",
            decimals=2,
            heading="Substitution between categories",
        )
    ),
)
LABELS = CATEGORY_LABELS | {"formulas": "Formulas for the flexibilities", "dropped_equation": "Equation left out"}
