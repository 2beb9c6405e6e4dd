"""The tables that surplus_production returns."""

from fishsim.fisheries.bayes.diagnostics import interval_columns, posterior_columns
from fishsim.fisheries.periods import PERIOD_COLUMNS
from fishsim.plugin import Column, Decision, Output, with_error

_CATCH = "catch units"
_DRAW = (Column("chain", "Chain, from 0", kind="integer"), Column("draw", "Draw of the chain, from 0", kind="integer"))
_SERIES = Column("series", "The index", kind="text")
_PARAMETER = Column("parameter", "A column of result draws, or q or observation_sd with any [series]", kind="text")
_CONVERGED = Column("converged", "Whether the refit has 100 effective draws", kind="boolean")
_BIOMASS = Column("biomass", "Median biomass at the start of the period", _CATCH)
_STOCK = Column("b_over_bmsy", "Median biomass over that of MSY", heading="B/BMSY", decimals=2)
_FISHING = Column(
    "f_over_fmsy", "Median harvest rate over that of MSY, in the year to then", heading="F/FMSY", decimals=2
)
_ERROR = Column("process_error", "Median log of the next biomass over its prediction")
_MSY = Column("msy", "Median maximum sustainable yield per period", _CATCH, heading="MSY")


def _ends(median: Column) -> tuple[Column, ...]:
    """The 90% interval of a median."""
    return tuple(
        Column(
            f"{median.name}_{end}",
            f"{level} quantile of {median.name}",
            median.unit,
            heading=f"{median.title} {level}",
            decimals=median.decimals,
        )
        for end, level in (("q05", "5%"), ("q95", "95%"))
    )


_OUTLOOK = (
    Column("catch", "The catch that is set, a year", _CATCH, heading="Catch a year"),
    Column("years_ahead", "Years after the last period", kind="integer"),
    _STOCK,
    *_ends(_STOCK),
    _FISHING,
    *with_error(
        Column("green", "Chance that B ≥ B_MSY and F ≤ F_MSY", heading="Chance of green", decimals=2),
        Column(
            "collapse", "Chance that the stock has failed to yield the catch", heading="Chance of collapse", decimals=2
        ),
    ),
)

RESULTS = {
    "draws": Output(
        "The draws of the posterior",
        *_DRAW,
        Column("r", "Intrinsic growth", "per period"),
        Column("carrying_capacity", "Carrying capacity, K", _CATCH),
        Column("msy", "Maximum sustainable yield per period, without any reserve", _CATCH),
        Column("b_over_bmsy", "Biomass at the start of the last period, over that of MSY"),
        Column("f_over_fmsy", "The last year's harvest rate, over that of MSY"),
        Column("gamma1", "The reserve's factor on growth; empty with no reserve", missing=True),
        Column("gamma2", "The reserve's factor on catchability; empty with no reserve", missing=True),
        Column("msy_reserve", "MSY with the reserve; empty with none", _CATCH, missing=True),
        Column("bmsy", "The biomass that gives MSY", _CATCH),
        Column("fmsy", "The harvest rate, catch over biomass, that gives MSY without any reserve", "per period"),
        Column("biomass", "Biomass at the start of the last period", _CATCH),
        Column("depletion", "That biomass over K"),
        Column("bmsy_over_k", "Where production peaks"),
        Column("first_depletion", "The first biomass over K, before its process error"),
        Column("process_sd", "SD of the log of biomass about its prediction", "per period"),
        Column("log_weight", "Log of the exact model's density over the filter's, for this draw's history"),
    ),
    "index_draws": Output(
        "The draws of each index's parameters",
        *_DRAW,
        _SERIES,
        Column("q", "Catchability: the index over biomass"),
        Column("observation_sd", "SD of the index's log, beside its cv and added_cv"),
    ),
    "refits": Output(
        "Each fit to a part of the data, by period",
        Column("check", "retrospective or leave_one_out", kind="text"),
        Column("number", "Years peeled, or the place of the series left out in order of name, from 0", kind="integer"),
        Column("position", "The period's place in order, from 0", kind="integer"),
        _BIOMASS,
        _STOCK,
        *_ends(_STOCK),
        _FISHING,
        _MSY,
        _CONVERGED,
    ),
}
SUMMARIES = {
    "posterior": Output(
        "The posterior of all that is not fixed, in the data's units", _PARAMETER, *posterior_columns()
    ),
    "priors": Output(
        "The priors, and how much the indices add to them",
        _PARAMETER,
        Column("prior", "The prior as it was used", kind="text"),
        *interval_columns("the prior"),
        Column(
            "spread_kept",
            "The posterior's 90% interval over that of the prior and catches alone, in logs; 1 is nothing learnt",
            missing=True,
            decimals=2,
        ),
    ),
    "prior_curves": Output(
        "Each prior's cumulative distribution",
        _PARAMETER,
        Column("value", "A value of the parameter"),
        Column("probability", "The prior's chance of less"),
    ),
    "status": Output(
        "The stock by period",
        *PERIOD_COLUMNS,
        Column("catch", "Catch", _CATCH),
        _BIOMASS,
        *_ends(_BIOMASS),
        _STOCK,
        *_ends(_STOCK),
        _FISHING,
        *_ends(_FISHING),
        _ERROR,
        *_ends(_ERROR),
        Column("truth", "The biomass behind simulated data", _CATCH, missing=True),
    ),
    "kobe": Output(
        "The chance of each quarter of the Kobe plot, in the last period",
        Column("quarter", "green, yellow, orange or red", kind="text"),
        Column("meaning", "The quarter in words", kind="text"),
        *with_error(Column("probability", "Posterior probability", decimals=2)),
    ),
    "production": Output(
        "The production curve, without any reserve",
        Column("biomass", "A share of K, times the median K", _CATCH),
        *interval_columns("surplus production per period at that share", _CATCH),
    ),
    "effects": Output(
        "Did the reserve have an effect?",
        Column("effect", "gamma1 > 1 (more growth) or gamma2 < 1 (less catchability)", kind="text"),
        *with_error(Column("probability", "Posterior probability", decimals=3)),
        Column("prior_probability", "Probability before the data", decimals=3),
        Column("clear", "Whether the 95% interval excludes 1, and the prior allows both sides", kind="boolean"),
    ),
    "fit": Output(
        "Each value of each index, and the model's",
        *PERIOD_COLUMNS,
        _SERIES,
        Column("index", "The observed index"),
        *interval_columns("the fitted index"),
        Column("low", "5% quantile of a new observation"),
        Column("high", "95% quantile of a new observation"),
        Column("residual", "Log of the index over the fitted median"),
    ),
    "residuals": Output(
        "Are each index's residuals random?",
        _SERIES,
        Column("values", "Values of the index", kind="integer"),
        Column("rmse", "Root mean square of the residuals", heading="RMSE", decimals=2),
        Column("runs", "Runs of residuals of one sign", kind="integer"),
        Column("p_value", "Exact chance of so few runs", heading="Runs test p", decimals=3),
        Column("passed", "Whether that is 0.05 or more", kind="boolean"),
    ),
    "retrospective": Output(
        "The stock by period, as each refit sees it",
        Column("peel", "Years removed from the end", kind="integer"),
        *PERIOD_COLUMNS,
        _BIOMASS,
        _STOCK,
        _FISHING,
        _CONVERGED,
    ),
    "mohns_rho": Output(
        "Retrospective bias",
        Column("quantity", "biomass, b_over_bmsy or f_over_fmsy", kind="text"),
        Column("rho", "Mean relative gap of each peel's last estimate", heading="Mohn's rho", missing=True, decimals=2),
        Column("peels", "Peels behind that mean", kind="integer"),
    ),
    "leave_one_out": Output(
        "The last status, without each index in turn",
        Column("left_out", "The index that was left out", kind="text"),
        _STOCK,
        *_ends(_STOCK),
        _FISHING,
        _MSY,
        Column("change", "Relative change in B/B_MSY from the whole fit", decimals=2),
        _CONVERGED,
    ),
    "projections": Output("The stock in the last period of each coming year, under constant catches", *_OUTLOOK),
    "catch_options": Output(
        "The end of each projection",
        *_OUTLOOK,
        Column("mean_catch", "The mean catch a year, which is less than that set if the stock may collapse", _CATCH),
        Column("meets_target", "Whether green reaches projection.green_chance", kind="boolean"),
    ),
    "approximation": Output(
        "The filter's medians, beside those of the exact model by importance sampling",
        _PARAMETER,
        Column("median", "As reported"),
        Column("exact_median", "With each draw weighted to the exact model"),
        Column("effective", "Effective draws behind the exact median", decimals=0),
    ),
    "coverage": Output(
        "How often the 90% interval holds the truth, in a sweep over seed",
        Column("setting", "The values of any other swept keys", kind="text"),
        _PARAMETER,
        *with_error(Column("coverage", "Share of the simulated series", decimals=3)),
    ),
    "detection": Output(
        "How often an effect of the reserve is declared, in a sweep over seed",
        Column("setting", "The values of any other swept keys", kind="text"),
        Column("series", "Simulated series", kind="integer"),
        Column("not_converged", "Those whose fit did not converge; they count in every share", kind="integer"),
        *with_error(
            Column("growth", "Share with a clear change in growth", decimals=3),
            Column("catchability", "Share with a clear change in catchability", decimals=3),
            Column("either", "Share with one or both", decimals=3),
        ),
    ),
}
HEADLINE = (
    Column("b_over_bmsy", "Median in the last period", heading="Biomass over that of MSY"),
    Column("f_over_fmsy", "Median in the last year", heading="Harvest rate over that of MSY"),
    Column("msy", "Median, per period and without any reserve", _CATCH, heading="Maximum sustainable yield"),
    Column("r", "Median", "per period", heading="Intrinsic growth"),
    Column("gamma1", "Median", missing=True, heading="The reserve's factor on growth"),
    Column("gamma2", "Median", missing=True, heading="The reserve's factor on catchability"),
)
DECISION = Decision(table="catch_options", option="catch", value="mean_catch", allowed="meets_target")
LABELS = {
    "r": "Growth r",
    "carrying_capacity": "Carrying capacity K",
    "msy": "MSY",
    "msy_reserve": "MSY with the reserve",
    "b_over_bmsy": "B/BMSY",
    "f_over_fmsy": "F/FMSY",
    "bmsy": "BMSY",
    "fmsy": "FMSY",
    "bmsy_over_k": "BMSY/K",
    "first_depletion": "First biomass over K",
    "gamma1": "Reserve's factor on growth",
    "gamma2": "Reserve's factor on catchability",
    "gamma1 > 1": "More growth",
    "gamma2 < 1": "Less catchability",
    "process_sd": "Process SD",
    "observation_sd": "Observation SD",
    "flat_in_log": "Flat in the log",
    "priors.q": "Prior of catchability",
    "priors.first_depletion": "First biomass over K",
    "auto_priors.r": "Prior median of yearly growth",
    "auto_priors.carrying_capacity": "Prior median of K, in years of catch",
    "auto_priors.process_sd": "Prior scale of process error",
    "auto_priors.observation_sd": "Prior scale of index error",
    "simulation.gamma1": "True factor on growth",
    "simulation.gamma2": "True factor on catchability",
}
