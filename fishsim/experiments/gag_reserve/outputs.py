"""The tables that gag_reserve returns."""

from fishsim.fisheries.bayes.diagnostics import interval_columns, posterior_columns
from fishsim.fisheries.periods import PERIOD_COLUMNS
from fishsim.plugin import Column, Output, with_error

_HARVEST = "harvest units"
_PARAMETER = Column("parameter", "A parameter, carrying_capacity, msy or msy_reserve", kind="text")
_NOISY = (
    Column("parameter", "r, msy, a gamma, observation_sd, or season: half the range of its log", kind="text"),
    *interval_columns("the fit that allows for noise"),
    Column("ess", "Effective draws", heading="ESS", decimals=0),
    Column("p_value", "For season, the chance of so large a cycle if there were none", missing=True, decimals=3),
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
    "noisy_fit": Output("The quick fit that allows for noise and seasons; no rows if it failed", *_NOISY),
}
SUMMARIES = {
    "posterior": Output(
        "The posterior, in the data's units",
        _PARAMETER,
        *posterior_columns("; empty for K and MSY, which may have none"),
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
        *PERIOD_COLUMNS,
        *interval_columns("the stock", _HARVEST),
        Column("truth", "The stock behind simulated data", _HARVEST, missing=True),
    ),
    "fit": Output(
        "Each harvest, and its prediction from the period before",
        *PERIOD_COLUMNS,
        Column("harvest", "Observed harvest", _HARVEST),
        Column("effort", "Observed effort", "effort units"),
        *interval_columns("the predicted harvest, with its error", _HARVEST),
        Column("residual", "Harvest less its mean prediction", _HARVEST),
    ),
    "noise_check": Output(
        "The quick fit that allows for noise and seasons, beside the paper's model",
        *_NOISY,
        Column("exact_index", "The median in the paper's model", missing=True, heading="Paper's model"),
        Column("agrees", "Whether the two tell the same story", kind="boolean"),
    ),
    "coverage": Output(
        "How often the 90% interval holds the truth, in a sweep over seed alone",
        _PARAMETER,
        *with_error(Column("coverage", "Share of the simulated data sets", decimals=3)),
    ),
}
HEADLINE = (
    Column("gamma1", "Median factor of the reserve on growth", missing=True, heading="The reserve's factor on growth"),
    Column("gamma1_q05", "5% quantile of gamma1", missing=True, heading="Factor on growth, 5%"),
    Column("gamma1_q95", "95% quantile of gamma1", missing=True, heading="Factor on growth, 95%"),
    Column(
        "gamma2",
        "Median factor of the reserve on catchability",
        missing=True,
        heading="The reserve's factor on catchability",
    ),
    Column("r", "Median intrinsic growth per period", heading="Intrinsic growth"),
    Column("msy", "Median maximum sustainable yield, without the reserve", heading="Maximum sustainable yield"),
    Column("converged", "Whether R-hat and the effective draws pass their limits", kind="boolean"),
)
LABELS = {
    "r": "Growth r",
    "q": "Catchability q",
    "k": "k = r/(qK)",
    "alpha": "Return to effort α",
    "gamma1": "Factor on growth γ₁",
    "gamma2": "Factor on catchability γ₂",
    "sigma": "Error σ",
    "carrying_capacity": "Carrying capacity K",
    "msy": "MSY",
    "msy_reserve": "MSY with the reserve",
    "observation_sd": "Noise in the index",
    "season": "Seasonal swing",
    "gamma1 > 1": "More growth",
    "gamma2 < 1": "Less catchability",
    "simulation.gamma1": "True factor on growth",
    "simulation.gamma2": "True factor on catchability",
    "simulation.sigma": "True error in harvest",
    "simulation.effort_median": "Median effort",
    "simulation.effort_spread": "Spread of effort",
}
