"""The keys and input table of robust_msy."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from fishsim.experiments.robust_msy.checks import CATCHES, data_problems, years_of_ratio_penalty
from fishsim.fisheries.equilibrium import BLUE_CRAB
from fishsim.plugin import (
    Column,
    Config,
    InputError,
    Problem,
    Section,
    Table,
    TableSpec,
    assumed,
    derived,
    number,
    published,
    refuse,
    required,
    section,
    setting,
    shipped,
)

_SIMULATED = "robust_msy_simulated.csv"
_TABLE_2 = "Huang et al. 2015, Table 2"


def _is_level(level: float) -> float:
    if level and not 0.001 <= level <= 0.9999:
        raise InputError(f"found {number(level)}, but a level is 0 or a share from 0.001 to 0.9999: write 90% as 0.9")
    return level


Level = Annotated[float, AfterValidator(_is_level)]


def _series(name: str, description: str, unit: str = "", required: bool = True) -> Column:
    return Column(name, description, unit, missing=True, required=required, minimum=0, maximum=1e15)


def _survey_columns(earlier: Mapping[str, Any]) -> Iterator[Column]:
    if earlier.get("method") != "lognormal":
        yield from (_series(name, "Survey index") for name in earlier.get("surveys", ()))


DATA = TableSpec(
    Column("year", "Year. Each of `surveys` has a column too, under its name", kind="integer", minimum=0, maximum=9999),
    _series("catch", "Commercial catch of both sexes", "millions", required=False),
    _series("catch_female", "Commercial catch of females", "millions", required=False),
    _series("catch_male", "Commercial catch of males", "millions", required=False),
    key=("year",),
    more_columns=_survey_columns,
)


class Survey(Section):
    stage: Literal["recruits", "adults"] = required("recruits (age 0) or adults (age 1+)")
    sex: Literal["both", "female", "male"] = assumed("both", "both, female or male")
    error: Literal["lognormal", "normal"] = assumed("lognormal", "lognormal (A10), or normal with a constant CV (A11)")
    sd: float = required("Log-scale SD, or the CV of a normal error", ge=0.001, le=10)
    catchability: float | None = assumed(None, "Index per million crabs; null estimates it (A8, A9)", ge=1e-12, le=1e12)
    timing: float = assumed(
        0.0,
        "τ, the share of the year's mortality before the survey. Above 0, adults include that year's recruits (A7), "
        "and recruits are next year's",
        ge=0,
        le=1,
    )


class FRatio(Section):
    mean: float = assumed(1.25, "Mean", source="chosen to give the published MSY and F_MSY", ge=0.01, le=100)
    sd: float = assumed(0.3, "SD between years", ge=0.001, le=100)
    years: Annotated[list[int], Field(min_length=2, max_length=2)] | None = assumed(
        None, "First and last year from whose fitted F to take the mean and SD instead; the paper uses [1994, 2006]"
    )


class RecruitmentSd(Section):
    fixed: float | None = assumed(None, "A value to hold it at; null estimates it", ge=0.01, le=3)
    minimum: float = assumed(0.1, "Lower bound of the estimate, which has a false optimum at zero", ge=0.01, le=2)


class Estimates(Section):
    alpha: float = published(
        BLUE_CRAB.alpha, "Ricker α", source=_TABLE_2, unit="recruits per female spawner", ge=1e-6, le=1e9
    )
    beta: float = derived(
        BLUE_CRAB.beta, "Ricker β", source=f"{_TABLE_2}, read as per ten million", unit="per million", ge=1e-12, le=1e6
    )
    recruitment_sd: float = published(
        BLUE_CRAB.recruitment_sd, "Log-scale SD of recruitment", source=_TABLE_2, ge=0, le=3
    )
    msy_cv: float = published(0.31, "Coefficient of variation of MSY", source="Results", ge=0, le=10)


_SURVEYS = {
    "dredge_recruits": Survey(stage="recruits", error="normal", sd=0.2),
    "dredge_females": Survey(stage="adults", sex="female", error="normal", sd=0.1, catchability=1),
    "dredge_males": Survey(stage="adults", sex="male", error="normal", sd=0.1, catchability=1),
    "maryland_recruits": Survey(stage="recruits", sd=0.3, timing=0.67),
    "maryland_females": Survey(stage="adults", sex="female", sd=0.3, timing=0.67),
    "maryland_males": Survey(stage="adults", sex="male", sd=0.3, timing=0.67),
    "virginia_recruits": Survey(stage="recruits", sd=0.3),
    "virginia_females": Survey(stage="adults", sex="female", sd=0.3),
    "virginia_males": Survey(stage="adults", sex="male", sd=0.3),
}
_OF_THE_FIT = {
    *("surveys", "data", "catch_sd", "recreational_share", "recruitment_sd", "f_ratio.sd", "f_ratio.years"),
    *("reweight", "starts", "omega_steps", "retrospective_years", "seed"),
}


class RobustMsyConfig(Config):
    method: Literal["profile", "lognormal"] = setting(
        "profile", "profile fits the assessment to `data`; lognormal needs only `estimates`"
    )
    precaution: list[Level] = setting(
        [step / 50 for step in range(50)], "Levels of precaution, as shares", min_length=1, max_length=10_000
    )
    focus_precaution: Level = setting(0.9, "The finding is for the level nearest this one")
    target_f: float | None = published(
        0.66, "A female F whose precaution to report, or null", source="Discussion", unit="per year", gt=0, le=100
    )

    natural_mortality: float = published(
        BLUE_CRAB.natural_mortality, "M", source="Appendix A", unit="per year", ge=0.01, le=5
    )
    partial_recruitment: float = published(0.6, "η, F at age 0 over F at age 1+", source="Appendix A", ge=0, le=1)
    spawning_time: float = published(
        BLUE_CRAB.spawning_time, "κ, the share of the year's mortality before spawning", source="Appendix A", ge=0, le=1
    )
    female_share: float = published(
        BLUE_CRAB.female_share, "Share of recruits that are female", source=_TABLE_2, ge=0.01, le=0.99
    )
    f_ratio: FRatio = section(
        FRatio, "Male F over female F, in years without catch by sex (A13). The lognormal method uses the mean"
    )

    surveys: dict[str, Survey] = assumed(
        _SURVEYS,
        "Survey series, each named as its column in `data`",
        source="the layout and the CV of dredged adults are Appendix A's; the other SDs are ours",
        max_length=100,
    )
    data: Annotated[Table, DATA] = assumed(
        shipped(_SIMULATED),
        "Catch and surveys by year; an empty cell is a missing value",
        source="simulated from the published parameters, in the paper's layout",
    )
    catch_sd: float = published(0.1, "Log-scale SD of the catch", source="Appendix A", ge=0.001, le=10)
    recreational_share: float = published(
        0.08, "Unreported catch, as a share of the commercial catch", source="Appendix A", ge=0, le=10
    )
    recruitment_sd: RecruitmentSd = section(RecruitmentSd, "σ_R, the log-scale SD of recruitment, in the fit")
    reweight: bool = setting(False, "Tune the SD of each lognormal survey until it equals that of its residuals")
    starts: int = setting(5, "Starting points of the fit; all but the first are jittered", ge=1, le=1000)
    omega_steps: int = setting(10, "Points on the ω path that cross-checks the curve; 0 skips it", ge=0, le=10_000)
    retrospective_years: int = setting(5, "Years to peel off, one at a time; 0 skips it", ge=0, le=50)

    estimates: Estimates = section(Estimates, "An assessment's results, for the lognormal method")

    @property
    def levels(self) -> list[float]:
        return sorted(set(self.precaution))

    def level_nearest(self, precaution: float) -> float:
        return min(self.levels, key=lambda level: abs(level - precaution))

    @property
    def simulated(self) -> bool:
        """Whether the data are the default table, or a copy of it."""
        try:
            return DATA.read(shipped(_SIMULATED), dict(self)).digest == self.data.digest
        except InputError:  # it lacks a survey of this config
            return False

    def unused_keys(self) -> set[str]:
        if self.method == "lognormal":
            return _OF_THE_FIT
        replaced = {"f_ratio.mean", "f_ratio.sd"} if self.f_ratio.years else set()
        if years_of_ratio_penalty(self.data.frame).empty:
            replaced = {"f_ratio"}
        return {"estimates", *replaced, *(["recruitment_sd.minimum"] if self.recruitment_sd.fixed else [])}

    @field_validator("surveys")
    @classmethod
    def _names_are_free(cls, surveys: dict[str, Survey]) -> dict[str, Survey]:
        taken = [name for name in surveys if name in ("year", *CATCHES)]
        refuse(Problem("is the name of another column of data; rename the survey", name) for name in taken)
        return surveys

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        if self.method == "profile":
            refuse(data_problems(self, self.data.frame))
        return self
