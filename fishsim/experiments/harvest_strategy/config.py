"""The keys and inputs of harvest_strategy."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import model_validator

from fishsim.experiments.harvest_strategy.rule_keys import Rule
from fishsim.experiments.harvest_strategy.start import Start, from_life_history, from_report, rule_problems
from fishsim.experiments.harvest_strategy.stock_keys import CATCH_HISTORY, Stock
from fishsim.fisheries.dbsra_inputs import Lognormal, gap_problems
from fishsim.fisheries.fishery import MOST_FISHING
from fishsim.fisheries.stock_inputs import AssessmentError, DataModerate
from fishsim.fisheries.stock_synthesis.report import REPORT
from fishsim.plugin import (
    Config,
    Problem,
    PythonCode,
    Range,
    Section,
    Table,
    assumed,
    published,
    refuse,
    section,
    setting,
    suggestion,
)

Period = Literal["all", "first_10", "last_10"]
Measure = Literal["risk_1", "risk_2", "risk_3"]


class Estimation(AssessmentError):
    bias: float = assumed(0.0, "Mean of estimated over true biomass, less 1", ge=-0.99, le=10)


class SurveyError(Section):
    log_sd: float = assumed(0.2, "Standard deviation of the log of the index, given the biomass", ge=0, le=2)


class ImplementationError(Section):
    log_sd: float = assumed(0.0, "Standard deviation of the log of catch over advice", ge=0, le=2)
    bias: float = assumed(0.0, "Mean of catch over advice, less 1", ge=-0.99, le=10)


class Risk(Section):
    limit: float = assumed(
        0.25, "Depletion that the stock should stay above", source="the west coast rule for rockfish", gt=0, lt=1
    )
    tolerance: float = assumed(0.05, "Greatest chance of being below it that is accepted", source="ICES's", ge=0, le=1)
    measure: Measure = assumed(
        "risk_3", "That chance: risk_1 in the mean year, risk_2 ever, risk_3 in the worst year", source="ICES's"
    )
    period: Period = assumed("all", "The years that count: all, first_10 or last_10")


class Economics(Section):
    price: float = assumed(2.0, "Price when the catch is MSY", unit="$/kg", ge=0, le=1e6)
    flexibility: float = assumed(
        0.2, "Fall in price, in per cent, for 1% more landed", uncertain=Range(low=0, high=0.5), ge=0, lt=1
    )
    cost_per_f: float | None = assumed(
        None, "Cost of a year at F = 1; null follows cost_share", unit="$", ge=0, le=1e18
    )
    cost_share: float = assumed(
        0.5, "Cost over revenue, when the stock is held at MSY", uncertain=Range(low=0.2, high=0.8), ge=0, le=10
    )


class Dbsra(DataModerate):
    draws: int = setting(100, "Draws of DB-SRA for each advice", ge=10, le=10**6)
    age_at_maturity: int | None = assumed(  # type: ignore[assignment]
        None, "Lag of production; null is the stock's own age at maturity", unit="years", ge=0, le=100
    )
    natural_mortality: Lognormal | None = assumed(  # type: ignore[assignment]
        None, "Prior of M; null centres it on the stock's own, with a log_sd of 0.4", unit="per year"
    )


_STOCK_RANGES = {
    "depletion": Range(low=0.3, high=0.5, source="about the error of an assessment"),
    "steepness": Range(low=0.35, high=0.72, source="seldom well estimated"),
}


class HarvestConfig(Config):
    replicates: int = setting(1000, "Futures simulated, the same ones for every rule", ge=1, le=10**8)
    years: int = setting(50, "Years projected", unit="years", ge=1, le=1000)
    trajectories: int = setting(
        1000, "Replicates whose every year is stored, and which give the quantiles by year", ge=1, le=10**5
    )

    rules: dict[str, Rule] = assumed(
        {
            "at_fmsy": Rule(rule="constant_f", f_over_fmsy=1),
            "council": Rule(rule="ramp", spr=0.5, p_star=0.45),
            "cautious": Rule(rule="constant_f", f_over_fmsy=0.5),
            "quota": Rule(rule="constant_catch", catch_over_msy=0.6),
            "index": Rule(rule="index_slope"),
        },
        "The rules to compare, by name",
        min_length=1,
        max_length=100,
    )
    own_rules: Annotated[Table, PythonCode()] | None = assumed(
        None, "Your own rules' functions: a Python file, or a list such as [package.module:name]"
    )
    interval: int = assumed(1, "Years between advice", unit="years", ge=1, le=100)
    risk: Risk = section(Risk, "The risk that a rule must keep within")
    economics: Economics = section(Economics, "Revenue and cost")
    discount_rate: float = published(
        0.05, "Discounts profit to the first year", source="section 2.3.3", unit="per year", ge=0, le=1
    )

    stock_synthesis: Annotated[Table, REPORT] | None = assumed(
        None, "A Report.sso of Stock Synthesis 3.24 or 3.30, in place of stock"
    )
    first_year: int | None = assumed(
        None, "With a report: the forecast year to start from; null is the first. Otherwise only a label", ge=0, le=9999
    )
    stock: Stock = section(Stock, "A stock by its life history; these are canary rockfish", uncertain=_STOCK_RANGES)
    catch_history: Annotated[Table, CATCH_HISTORY] | None = assumed(
        None, "Catches that are taken from the unfished stock, in place of stock.depletion"
    )
    starting_abundance: float = assumed(
        1.0,
        "True numbers at the start, over those that the report or the catch history gives",
        uncertain=Range(log_sd=0.25, source="about the error of an assessment"),
        ge=0.01,
        le=100,
    )

    recruitment_sd: float | None = assumed(
        None,
        "σR; null is the stock's own",
        uncertain=Range(low=0.3, high=0.9, source="the span of most groundfish assessments"),
        ge=0,
        le=2,
    )
    recruitment_autocorrelation: float = assumed(
        0.4, "Correlation of log recruitment from one year to the next", uncertain=Range(low=0, high=0.7), gt=-1, lt=1
    )
    assessment_error: Estimation = section(
        Estimation,
        "Error in the stock that the rules see",
        uncertain={"bias": Range(low=-0.2, high=0.2)},
    )
    index_error: SurveyError = section(
        SurveyError, "Error in the yearly index of total biomass", uncertain={"log_sd": Range(low=0.1, high=0.4)}
    )
    implementation_error: ImplementationError = section(
        ImplementationError, "How the catch strays from the advice", uncertain={"log_sd": Range(low=0, high=0.2)}
    )
    max_f: float = assumed(1.5, "The most that the fleets can fish", unit="per year", gt=0, le=MOST_FISHING)
    dbsra: Dbsra = section(Dbsra, "The priors of the rule dbsra")

    @property
    def has_past(self) -> bool:
        """Whether past catches are given. If not, the stock starts at the equilibrium of stock.depletion."""
        return self.stock_synthesis is not None or self.catch_history is not None

    def start(self) -> Start:
        """The stock, as the projection finds it."""
        if self.stock_synthesis is not None:
            start = from_report(self.stock_synthesis, self.first_year)
        else:
            start = from_life_history(self.stock, self.catch_history, self.first_year)
        return start.adjusted(self.starting_abundance if self.has_past else 1, self.recruitment_sd)

    def unused_keys(self) -> set[str]:
        unused = {f"rules.{name}.{key}" for name, rule in self.rules.items() for key in rule.unused_keys()}
        unused |= {f"stock.{key}" for key in self.stock.unused_keys()}
        return unused | {key for key, reason in self.reasons_unused().items() if reason}

    def reasons_unused(self) -> dict[str, str]:
        """For each key that others can override: why it has no effect on this run, or else nothing."""
        kinds = {rule.rule for rule in self.rules.values()}
        has_report, has_history = self.stock_synthesis is not None, self.catch_history is not None
        overridden = {
            "stock": (has_report, "stock_synthesis gives the stock"),
            "catch_history": (has_report, "stock_synthesis gives the catches"),
            "stock.depletion": (has_history, "catch_history sets the depletion"),
            "starting_abundance": (not self.has_past, "stock.depletion sets the numbers at the start"),
            "stock.recruitment_sd": (self.recruitment_sd is not None, "recruitment_sd is set"),
            "stock.male": (self.stock.sexes == 1, "stock.sexes is 1"),
            "economics.cost_share": (self.economics.cost_per_f is not None, "economics.cost_per_f is set"),
            "own_rules": ("function" not in kinds, "no rule names a function of it"),
            "interval": (all(rule.interval for rule in self.rules.values()), "every rule has its own"),
            "dbsra": ("dbsra" not in kinds, "no rule is dbsra"),
            "index_error": (not kinds & {"index_slope", "ices_rb", "function"}, "no rule uses the index"),
            "assessment_error": (not kinds & {"constant_f", "ramp", "dbsra", "function"}, "no rule uses an assessment"),
        }
        for key in self.stock.unused_keys():
            if key.endswith("_mortality"):
                overridden[f"stock.{key}"] = (True, "stock.natural_mortality is set")
        return {key: reason if holds else "" for key, (holds, reason) in overridden.items()}

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        refuse(self._input_problems())
        start = self.start()
        refuse(problem for name, rule in self.rules.items() for problem in rule_problems(start, name, rule))
        return self

    def _input_problems(self) -> Iterator[Problem]:
        if self.catch_history is not None:
            yield from gap_problems(self.catch_history)
        defined = [] if self.own_rules is None else PythonCode.names(self.own_rules)
        for name, rule in self.rules.items():
            if rule.function is None or rule.function in defined:
                continue
            remedy = suggestion(rule.function, defined) if defined else "give the Python file that has it as own_rules"
            yield Problem(f"own_rules defines no function '{rule.function}'; {remedy}", f"rules.{name}.function")
