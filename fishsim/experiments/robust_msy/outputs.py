"""The tables that robust_msy returns."""

from dataclasses import replace

from fishsim.plugin import Column, Output, with_error


def _with_delta_error(column: Column) -> tuple[Column, Column]:
    description = f"Standard error of {column.name}, by the delta method"
    return column, replace(column, name=f"{column.name}_se", description=description, heading="", missing=True)


def _rate(name: str, description: str, heading: str) -> Column:
    return Column(name, description, "per year", heading=heading, decimals=3, missing=True)


def _crabs(name: str, description: str, heading: str = "") -> Column:
    return Column(name, description, "millions", heading=heading, missing=True)


_YEAR = Column("year", "Year", kind="integer")
_LAST_YEAR = Column("last_year", "Last year of the data in this fit", kind="integer")
_PRECAUTION = Column("precaution", "Level of precaution, as a share")
_P_STAR = Column(
    "p_star",
    "(1 − precaution)/2: the chance that the true MSY is below the robust one. It is not the chance of overfishing",
    heading="Chance that MSY is lower",
    decimals=3,
    missing=True,
)
_OVERFISHING = Column(
    "overfishing_probability",
    "Chance that this F is above the true F_MSY, taken as lognormal. The lognormal method needs estimates.f_msy_cv",
    heading="Chance of overfishing",
    decimals=3,
    missing=True,
)
_COLLAPSE = Column(
    "collapse_probability",
    "Share of projections that end with adult females below closed_loop.collapse_share of their unfished number",
    heading="Chance of collapse",
    decimals=3,
    missing=True,
)
_MSY = _crabs("msy", "MSY of the best fit", "MSY")
_ROBUST_MSY = _crabs("msy", "Lowest MSY that the data cannot reject, recreational catch included", "Robust MSY")
_ROBUST_F = _rate("f", "Adult female F, below F_MSY, that sustains the robust MSY in the best fit", "Robust F")
_EXPLOITATION = Column("exploitation_rate", "Share of adult females caught at that F (A4)", decimals=3, missing=True)
_CONVERGED = Column("converged", "Whether a solution was found; if not, the note says why", kind="boolean")
_NOTE = Column("note", "What failed, or what to know about this row", kind="text")
_SERIES = Column("series", "Column of the data", kind="text")

STATUS = (
    _crabs("recruits", "Age-0 crabs at the start of the year"),
    _crabs("female_adults", "Age-1+ females at the start of the year", "Adult females"),
    _crabs("male_adults", "Age-1+ males at the start of the year", "Adult males"),
    _rate("f_female", "Fishing mortality of adult females", "Female F"),
    _rate("f_male", "Fishing mortality of adult males", "Male F"),
)
RESULTS = {
    "reference_points": Output(
        "Robust MSY and F by level of precaution",
        _PRECAUTION,
        _ROBUST_MSY,
        _ROBUST_F,
        _EXPLOITATION,
        _CONVERGED,
        _P_STAR,
        _OVERFISHING,
        Column("buffer", "Share by which the robust MSY is below the best fit's", decimals=3, missing=True),
        Column("likelihood_ratio", "Least likelihood that the level admits, over the best fit's", decimals=3),
        _crabs("msy_lognormal", "Robust MSY if MSY were lognormal, from its CV", "Lognormal MSY"),
        _rate("f_lognormal", "The F that sustains msy_lognormal", "Lognormal F"),
        _NOTE,
    ),
    "target": Output(
        "The precaution that the target F implies",
        _rate("f", "The target F", "Target F"),
        _EXPLOITATION,
        _crabs("catch", "Sustainable yield at that F, in the best fit"),
        Column("precaution", "The level whose robust F is the target", decimals=3, missing=True),
        _P_STAR,
        _OVERFISHING,
        _NOTE,
    ),
    "closed_loop": Output(
        "The stock projected under each level's advice",
        _PRECAUTION,
        Column("rule", "f holds the robust F; quota takes the robust MSY every year", kind="text"),
        *with_error(_crabs("mean_catch", "Yearly catch, over all years and projections"), _COLLAPSE),
    ),
    "estimates": Output(
        "Parameters and reference points of the best fit",
        Column(
            "quantity",
            "alpha, beta (per million), recruitment_sd, f_ratio (at MSY), f_ratio_mean and f_ratio_sd (of the "
            "penalty), mean_adults (millions, over all years), msy (millions), f_msy (per year), "
            "exploitation_rate_msy or female_adults_msy (millions)",
            kind="text",
        ),
        *_with_delta_error(Column("estimate", "Its value")),
    ),
    "yield_curves": Output(
        "Sustainable yield under the best fit, and under the pessimistic parameters of a few levels",
        _PRECAUTION,
        _rate("f", "Fishing mortality of adult females", "F"),
        _crabs("catch", "Sustainable yield"),
    ),
    "status": Output(
        "The stock by year",
        _YEAR,
        *(part for column in STATUS for part in _with_delta_error(column)),
        Column("relative_f", "f_female over F_MSY", heading="F/F_MSY", decimals=2, missing=True),
        Column("relative_females", "female_adults over their equilibrium at F_MSY", decimals=2, missing=True),
    ),
    "fits": Output(
        "Each observation beside the best fit",
        _SERIES,
        _YEAR,
        Column("observed", "The value in the data"),
        Column("expected", "The model's value, in the same unit"),
        Column("residual", "Observed against expected, in SDs", decimals=2),
    ),
    "series": Output(
        "How well each series is fitted",
        _SERIES,
        Column("observations", "Years with a value", kind="integer"),
        Column("catchability", "Index per million crabs; for a catch, the share that is reported"),
        Column(
            "sd",
            "Log-scale SD or CV, after any reweighting; of yearly ones, the root mean square",
            heading="SD",
            decimals=3,
        ),
        Column("residual_sd", "Root mean square of the errors, on the same scale", heading="Residual SD", decimals=3),
    ),
    "diagnostics": Output(
        "The fit to all the data, then each fit of the retrospective",
        _LAST_YEAR,
        _CONVERGED,
        _MSY,
        Column(
            "f_ratio",
            "Male over female F at MSY, as msy_f_ratio chooses it",
            heading="F ratio",
            decimals=2,
            missing=True,
        ),
        Column("negative_log_likelihood", "The objective, without constants", decimals=3, missing=True),
        Column("largest_gradient", "Over the parameters that are not on a bound", missing=True),
        Column("positive_definite", "Whether the Hessian is, over the same parameters", kind="boolean"),
        Column("agreeing_starts", "Starting points that reached this optimum", kind="integer"),
        _NOTE,
    ),
    "omega_path": Output(
        "The paper's path over ω (equation 7), beside the constrained solution",
        Column("omega", "Weight on MSY against the log-likelihood", "per million", heading="ω"),
        replace(_PRECAUTION, description="The level that the likelihood ratio gives", missing=True),
        _crabs("msy", "MSY at this ω", "MSY"),
        _crabs("msy_constrained", "Robust MSY at the same level, solved directly", "Constrained MSY"),
        _CONVERGED,
        _NOTE,
    ),
    "retrospective": Output("The stock by year, in each converged fit to fewer years", _LAST_YEAR, _YEAR, *STATUS),
}
SUMMARIES = RESULTS | {
    "mohns_rho": Output(
        "Retrospective bias",
        Column("quantity", "Column of the status table", kind="text"),
        Column(
            "rho",
            "Mean relative difference of a shortened fit's last year from the full fit's value for that year",
            heading="Mohn's rho",
            decimals=3,
        ),
        Column("peels", "Shortened fits that converged, and so are in the mean", kind="integer"),
    )
}
HEADLINE = (
    replace(_MSY, heading="Maximum sustainable yield"),
    _rate("f_msy", "F_MSY of the best fit", "Fishing mortality at MSY"),
    replace(_ROBUST_MSY, name="robust_msy", description="Robust MSY at the level nearest focus_precaution"),
    _rate("robust_f", "Robust F at that level", "Robust fishing mortality"),
    *with_error(
        replace(
            _COLLAPSE,
            name="quota_collapse_probability",
            description="Chance of collapse with that robust MSY as a fixed quota",
            heading="Chance of collapse under a quota",
        )
    ),
)
LABELS = {
    "f": "Constant robust F",
    "quota": "Robust MSY as a quota",
    "alpha": "Ricker α",
    "beta": "Ricker β",
    "recruitment_sd": "SD of recruitment",
    "f_ratio": "Male over female F at MSY",
    "f_ratio_mean": "Mean of the F ratio's penalty",
    "f_ratio_sd": "SD of the F ratio's penalty",
    "mean_adults": "Mean number of adults",
    "msy": "MSY",
    "f_msy": "F at MSY",
    "robust_msy": "Robust MSY",
    "robust_f": "Robust F",
    "quota_collapse_probability": "Chance of collapse under a quota",
    "recruits": "Recruits",
    "exploitation_rate_msy": "Exploitation rate at MSY",
    "female_adults_msy": "Adult females at MSY",
    "female_adults": "Adult females",
    "male_adults": "Adult males",
    "f_female": "Female F",
    "f_male": "Male F",
    "catch_female": "Catch of females",
    "catch_male": "Catch of males",
    **{
        f"{survey}_{group}": f"{place} {group}"
        for survey, place in {"dredge": "Dredge,", "maryland": "Maryland,", "virginia": "Virginia,"}.items()
        for group in ("recruits", "females", "males")
    },
    "last_year": "Last year",
    "natural_mortality": "Natural mortality",
    "recruit_natural_mortality": "Natural mortality of recruits",
    "partial_recruitment": "Recruits' share of adult F",
    "recreational_share": "Unreported share of catch",
    "msy_f_ratio": "Male over female F at MSY",
    "f_ratio.mean": "Usual male over female F",
    "f_ratio.sd": "SD of male over female F",
    "estimates.msy_cv": "CV of MSY",
    "surveys.dredge_recruits.sd": "CV of dredged recruits",
    "surveys.dredge_females.catchability": "Dredge's catchability of females",
    "surveys.dredge_males.catchability": "Dredge's catchability of males",
    "closed_loop.collapse_share": "Threshold of collapse",
    "closed_loop.highest_f": "Fleet's highest F",
}
