"""The tables that robust_msy returns."""

from dataclasses import replace

from fishsim.plugin import Column, Output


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
    "p_star", "The matching probability of overfishing, (1 − precaution)/2", heading="P*", decimals=3, missing=True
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
        _NOTE,
    ),
    "estimates": Output(
        "Parameters and reference points of the best fit",
        Column(
            "quantity",
            "alpha, beta (per million), recruitment_sd, f_ratio (in the last year), f_ratio_mean and f_ratio_sd (of "
            "the penalty), msy (millions), f_msy (per year), exploitation_rate_msy or female_adults_msy (millions)",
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
        Column("sd", "Log-scale SD or CV in the fit, after any reweighting", heading="SD", decimals=3),
        Column("residual_sd", "Root mean square of the errors, on the same scale", heading="Residual SD", decimals=3),
    ),
    "diagnostics": Output(
        "The fit to all the data, then each fit of the retrospective",
        _LAST_YEAR,
        _CONVERGED,
        _MSY,
        Column(
            "f_ratio",
            "Male over female F in the last year, which MSY holds",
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
    _MSY,
    _rate("f_msy", "F_MSY of the best fit", "F_MSY"),
    replace(_ROBUST_MSY, name="robust_msy", description="Robust MSY at the level nearest focus_precaution"),
    replace(_ROBUST_F, name="robust_f", description="Robust F at that level"),
)
