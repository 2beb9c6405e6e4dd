"""The keys and input table of robust_msy."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from fishsim.experiments.robust_msy.observations import (
    CATCHES,
    DATA,
    Survey,
    cv_columns,
    data_problems,
    years_of_ratio_penalty,
)
from fishsim.fisheries.equilibrium import BLUE_CRAB
from fishsim.plugin import (
    Config,
    InputError,
    Problem,
    Range,
    Section,
    Table,
    assumed,
    derived,
    number,
    published,
    refuse,
    section,
    setting,
    shipped,
)

RATIO_YEARS = 10
"""`msy_f_ratio: mean` averages this many last years."""
_SIMULATED = "robust_msy_simulated.csv"
_TABLE_2 = "Huang et al. 2015, Table 2"


def _is_level(level: float) -> float:
    if level and not 0.001 <= level <= 0.9999:
        raise InputError(f"found {number(level)}, but a level is 0 or a share from 0.001 to 0.9999: write 90% as 0.9")
    return level


def _is_ratio(given: Any) -> Any:
    """One message, where the union would give one for each of its members."""
    is_number = isinstance(given, int | float) and 0.01 <= given <= 100
    if not is_number and given not in ("mean", "last_year"):
        raise InputError(f"found {given!r}, but it must be mean, last_year, or a number from 0.01 to 100")
    return given


Level = Annotated[float, AfterValidator(_is_level)]
MsyRatio = Annotated[Literal["mean", "last_year"] | float, BeforeValidator(_is_ratio)]


class FRatio(Section):
    mean: float = assumed(
        1.25,
        "Mean",
        source="chosen to give the published MSY and F_MSY",
        ge=0.01,
        le=100,
        uncertain=Range(low=1, high=1.5),
    )
    sd: float = assumed(0.3, "SD between years", ge=0.001, le=100, uncertain=Range(low=0.15, high=0.45))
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
    f_msy_cv: float | None = setting(
        None,
        "Coefficient of variation of F_MSY, which overfishing_probability needs. The paper gives none",
        gt=0,
        le=10,
    )


class ClosedLoop(Section):
    replicates: int = setting(300, "Projections under each level's F and quota; 0 skips them", ge=0, le=10_000_000)
    years: int = setting(50, "Length of a projection", unit="years", ge=1, le=1000)
    collapse_share: float = assumed(
        0.1,
        "A stock has collapsed if its adult females end below this share of their unfished number",
        gt=0,
        lt=1,
        uncertain=Range(low=0.05, high=0.2),
    )
    highest_f: float = assumed(
        3.0,
        "The hardest that the fleet can fish to take a quota",
        unit="multiples of F_MSY",
        ge=1,
        le=20,
        uncertain=Range(low=2, high=5),
    )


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
_SURVEY_RANGES = {
    "dredge_recruits.sd": Range(low=0.1, high=0.4),
    "dredge_females.catchability": Range(log_sd=0.1, source="the survey may not count every crab once"),
    "dredge_males.catchability": Range(log_sd=0.1, source="the survey may not count every crab once"),
}
_OF_THE_FIT = (
    *("surveys", "data", "catch_sd", "catch_cv_column", "recreational_share", "recruitment_sd"),
    *("f_ratio.sd", "f_ratio.years", "reweight", "starts", "omega_steps", "retrospective_years"),
)


class RobustMsyConfig(Config):
    method: Literal["profile", "lognormal"] = setting(
        "profile", "profile fits the assessment to `data`; lognormal needs only `estimates`"
    )
    precaution: list[Level] = setting(
        [step / 50 for step in range(50)], "Levels of precaution, as shares", min_length=1, max_length=10_000
    )
    focus_precaution: Level = setting(0.9, "The finding is for the level nearest this one")
    focus_only: bool = setting(False, "Solve that level alone, which makes the cells of a large sweep cheaper")
    target_f: float | None = published(
        0.66, "A female F whose precaution to report, or null", source="Discussion", unit="per year", gt=0, le=100
    )

    natural_mortality: float = published(
        BLUE_CRAB.natural_mortality,
        "M, of both stages unless recruits have their own",
        source="Appendix A",
        unit="per year",
        ge=0.01,
        le=5,
        uncertain=Range(low=0.6, mode=0.9, high=1.2, source="a third either way"),
    )
    recruit_natural_mortality: float | None = published(
        None, "M at age 0; null for the same as natural_mortality", source="Appendix A", unit="per year", ge=0.01, le=5
    )
    partial_recruitment: float = published(
        0.6,
        "η, F at age 0 over F at age 1+",
        source="Appendix A",
        ge=0,
        le=1,
        uncertain=Range(
            low=0.3,
            mode=0.6,
            high=0.9,
            origin="derived",
            source="Appendix A: 0.3 is its lower bound, and 90% of recruits reach the fishery within the year",
        ),
    )
    spawning_time: float = published(
        BLUE_CRAB.spawning_time, "κ, the share of the year's mortality before spawning", source="Appendix A", ge=0, le=1
    )
    female_share: float = published(
        BLUE_CRAB.female_share, "Share of recruits that are female", source=_TABLE_2, ge=0.01, le=0.99
    )
    f_ratio: FRatio = section(
        FRatio, "Male F over female F, in years without catch by sex (A13). The lognormal method uses the mean"
    )
    msy_f_ratio: MsyRatio = assumed(
        "mean",
        f"Male F over female F at MSY: a number, mean (of the last {RATIO_YEARS} fitted years), or last_year",
        source="the paper takes last_year, the worst-known number in the fit",
        uncertain=Range(values=["mean", "last_year"]),
    )

    surveys: dict[str, Survey] = assumed(
        _SURVEYS,
        "Survey series, each named as its column in `data`",
        source="the layout and the CV of dredged adults are Appendix A's; the other SDs are ours",
        max_length=100,
        uncertain=_SURVEY_RANGES,
    )
    catch_cv_column: str | None = setting(None, "Column of `data` with each year's CV of catch; it replaces catch_sd")
    data: Annotated[Table, DATA] = assumed(
        shipped(_SIMULATED),
        "Catch and surveys by year; an empty cell is a missing value",
        source="simulated from the published parameters, in the paper's layout",
    )
    catch_sd: float = published(0.1, "Log-scale SD of the catch", source="Appendix A", ge=0.001, le=10)
    recreational_share: float = published(
        0.08,
        "Unreported catch, as a share of the commercial catch",
        source="Appendix A",
        ge=0,
        le=10,
        uncertain=Range(low=0.04, mode=0.08, high=0.16, source="half to double"),
    )
    recruitment_sd: RecruitmentSd = section(RecruitmentSd, "σ_R, the log-scale SD of recruitment, in the fit")
    reweight: bool = setting(False, "Tune the SD of each lognormal survey until it equals that of its residuals")
    starts: int = setting(5, "Starting points of the fit; all but the first are jittered", ge=1, le=1000)
    omega_steps: int = setting(10, "Points on the ω path that cross-checks the curve; 0 skips it", ge=0, le=10_000)
    retrospective_years: int = setting(5, "Years to peel off, one at a time; 0 skips it", ge=0, le=50)

    estimates: Estimates = section(Estimates, "An assessment's results, for the lognormal method")
    closed_loop: ClosedLoop = section(ClosedLoop, "Projections of the stock under the robust F, and under a quota")

    @property
    def focus(self) -> float:
        """The level that the finding is for."""
        return min(sorted(self.precaution), key=lambda level: abs(level - self.focus_precaution))

    @property
    def levels(self) -> list[float]:
        return [self.focus] if self.focus_only else sorted(set(self.precaution))

    def level_nearest(self, precaution: float) -> float:
        return min(self.levels, key=lambda level: abs(level - precaution))

    @property
    def observed(self) -> pd.DataFrame:
        """The rows of `data`. A year with no catch and no survey is the same as a year with no row."""
        frame = self.data.frame
        return frame.dropna(how="all", subset=frame.columns.intersection([*CATCHES, *self.surveys]))

    @property
    def has_absolute_survey(self) -> bool:
        return any(survey.catchability for survey in self.surveys.values())

    @property
    def simulated(self) -> bool:
        """Whether the data are the default table, or a copy of it."""
        try:
            return DATA.read(shipped(_SIMULATED), dict(self)).digest == self.data.digest
        except InputError:  # it lacks a survey of this config
            return False

    def unused_keys(self) -> set[str]:
        return set(self.why_unused())

    def why_unused(self) -> dict[str, str]:
        """The dotted keys that have no effect on this run, each with the reason and the key to use instead."""
        reasons = dict(self._unused_by_fit() if self.method == "profile" else self._unused_by_lognormal())
        if not self.closed_loop.replicates:
            for key in ("years", "collapse_share", "highest_f"):
                reasons[f"closed_loop.{key}"] = "closed_loop.replicates is 0"
        return reasons

    def _unused_by_lognormal(self) -> Iterator[tuple[str, str]]:
        for key in _OF_THE_FIT:
            yield key, "the lognormal method fits nothing; change `estimates`, or set `method: profile`"
        if isinstance(self.msy_f_ratio, str):
            yield "msy_f_ratio", "the lognormal method has no fitted years; give a number, or set f_ratio.mean"
        else:
            yield "f_ratio.mean", "msy_f_ratio is a number, and replaces it"

    def _unused_by_fit(self) -> Iterator[tuple[str, str]]:
        frame = self.observed
        yield "estimates", "the profile method estimates these from `data`; set `method: lognormal` to use them"
        if years_of_ratio_penalty(frame).empty:
            yield "f_ratio", "every year has catch by sex; msy_f_ratio sets the ratio at MSY"
        elif self.f_ratio.years:
            yield from ((key, "f_ratio.years takes it from the fit") for key in ("f_ratio.mean", "f_ratio.sd"))
        if self.recruitment_sd.fixed:
            yield "recruitment_sd.minimum", "recruitment_sd.fixed holds the SD"
        if self.catch_cv_column and frame[self.catch_cv_column].notna().all():
            yield "catch_sd", "catch_cv_column gives every year's CV"
        if all(survey.error == "normal" for survey in self.surveys.values()):
            yield "reweight", "it tunes only surveys with `error: lognormal`"

    @field_validator("natural_mortality", mode="before")
    @classmethod
    def _is_one_rate(cls, given: Any) -> Any:
        if isinstance(given, dict | list):
            raise InputError("give one rate here, for adults, and that of age 0 in recruit_natural_mortality")
        return given

    @field_validator("surveys")
    @classmethod
    def _names_are_free(cls, surveys: dict[str, Survey]) -> dict[str, Survey]:
        taken = [name for name in surveys if name in ("year", *CATCHES)]
        refuse(Problem("is the name of another column of data; rename the survey", name) for name in taken)
        return surveys

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        if self.method == "profile":
            refuse(
                self.data.problem("is named as a column of CVs, but holds other data; give them their own", column=name)
                for name in cv_columns(self.surveys, self.catch_cv_column)
                if name in ("year", *CATCHES, *self.surveys)
            )
            refuse(data_problems(self.data, self.data.frame, self.surveys, self.f_ratio.years))
        return self
