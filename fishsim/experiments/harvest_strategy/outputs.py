"""The tables of harvest_strategy."""

from dataclasses import replace

from fishsim.plugin import Column, Decision, Output, with_error

REPLICATE = Column("replicate", "Replicate, from 0", kind="integer")
NAME = Column("name", "The rule's name in the config", kind="text", heading="Rule")
YEAR = Column("year", "Year", kind="integer")
PERIOD = Column("period", "all, first_10 or last_10 of the years", kind="text")

YEARLY_MEANS = (
    Column("catch", "Catch: all that fishing kills, landed or not", "t"),
    Column("depletion", "Spawning output over the unfished"),
    Column("relative_spawning", "Spawning output over that at MSY"),
    Column("relative_f", "F over F_MSY"),
    Column("profit", "Revenue less cost, not discounted", "$"),
    Column("below_limit", "Chance that depletion is below risk.limit"),
)
WITH_QUANTILES = YEARLY_MEANS[:4]
QUANTILES = {"q05": 0.05, "median": 0.5, "q95": 0.95}

STATISTICS = (
    Column("mean_catch", "Mean catch", "t", heading="Mean catch"),
    Column("catch_variability", "Σ|ΔC|/ΣC: the yearly change in catch, as a share of it", decimals=3),
    Column("mean_depletion", "Mean spawning output over the unfished", decimals=3),
    Column("above_half_sb_msy", "Chance that spawning output is above half of SB_MSY", decimals=3),
    Column("under_fmsy", "Chance that F is at or under F_MSY", heading="Under F_MSY", decimals=3),
    Column("kobe_green", "Chance of both that and at least SB_MSY", heading="Kobe green", decimals=3),
    Column("risk_1", "Chance of being below risk.limit, as a mean over years", heading="Risk, mean", decimals=3),
    Column("risk_2", "Chance of ever being below it", heading="Risk, ever", decimals=3),
    Column("years_closed", "Years with an advice of zero", "years", decimals=2),
    Column("years_short", "Years in which the stock could not give the catch, even at max_f", "years", decimals=2),
    Column("years_failed", "Years in which DB-SRA gave no answer, and the last advice stood", "years", decimals=2),
    Column("revenue", "Mean revenue of a year", "$"),
    Column("profit", "Mean profit of a year", "$"),
    Column("present_value", "Profit, discounted to the projection's first year", "$", heading="Present value"),
)
RISK_3 = Column("risk_3", "Chance of being below it in the worst year", heading="Risk, worst year", decimals=3)
_PERFORMANCE = with_error(*STATISTICS[:8], RISK_3, *STATISTICS[8:])

RESULTS = {
    "replicates": Output("Each replicate's statistics under each rule", REPLICATE, NAME, PERIOD, *STATISTICS),
    "years": Output(
        "Every year of the first `trajectories` replicates",
        REPLICATE,
        NAME,
        YEAR,
        *YEARLY_MEANS[:-1],
        Column("advice", "The rule's advice", "t"),
        Column("landings", "The part of the catch that is landed", "t"),
        Column("f", "F at a selectivity of 1; in a Pope model, the harvest rate", "per year", heading="F"),
        Column("revenue", "Landings times price", "$"),
        Column("below_limit", "Whether depletion is below risk.limit", kind="boolean"),
        Column("short", "Whether the stock could not give the catch that was sought", kind="boolean"),
        Column("advice_failed", "Whether DB-SRA gave no answer", kind="boolean"),
    ),
    "year_sums": Output(
        "Sums over each block of replicates, which give the means by year",
        Column("block", "Block of replicates, from 0", kind="integer"),
        NAME,
        YEAR,
        *(Column(f"{one.name}_sum", f"Sum of {one.name}", one.unit) for one in YEARLY_MEANS),
        *(Column(f"{one.name}_squares", f"Sum of the squares of {one.name}") for one in YEARLY_MEANS),
    ),
}

SUMMARIES = {
    "rules": Output(
        "How each rule does over all the years",
        NAME,
        Column("description", "The rule in words", kind="text", heading="What it does"),
        *_PERFORMANCE,
        *with_error(
            Column("risk", "The risk that is judged: risk.measure, over risk.period", decimals=3),
            Column("behind_best", "Present value less that of the best rule, paired by replicate", "$", missing=True),
        ),
        Column("meets_risk", "Whether that risk is at most risk.tolerance", kind="boolean", heading="Within risk"),
        Column("best", "Whether it earns most of those that do", kind="boolean"),
    ),
    "periods": Output("How each rule does over all, the first ten and the last ten years", NAME, PERIOD, *_PERFORMANCE),
    "years": Output(
        "Means by year, and quantiles of the stored trajectories",
        NAME,
        YEAR,
        *with_error(*YEARLY_MEANS),
        *(
            replace(column, name=f"{column.name}_{suffix}", description=f"{share:.0%} quantile of {column.name}")
            for column in WITH_QUANTILES
            for suffix, share in QUANTILES.items()
        ),
    ),
    "reference_points": Output(
        "Reference points, beside the report's own after an import",
        Column("quantity", "Which reference point", kind="text"),
        Column("value", "Ours", heading="Ours"),
        Column("in_file", "The report's own", missing=True, heading="In the report"),
        Column("difference", "Ours over the report's, less 1", "%", missing=True, decimals=4),
        Column("unit", "Unit of value and in_file", kind="text"),
    ),
    "risk_limit": Output(
        "The risk that was accepted",
        Column("limit", "risk.limit"),
        Column("tolerance", "risk.tolerance"),
        Column("meaning", "risk.measure and risk.period, in words", kind="text"),
    ),
}

HEADLINE = (
    Column("best_rule", "The rule that earns most within the risk, or 'none'", kind="text", heading="Best rule"),
    *with_error(
        Column("present_value", "Its present value", "$", missing=True, heading="Present value of the best rule")
    ),
    Column("least_risk", "The lowest risk of any rule", heading="Lowest risk of any rule", decimals=3),
)

DECISION = Decision(table="rules", option="name", value="present_value", allowed="meets_risk")

LABELS = {
    "at_fmsy": "F at MSY",
    "first_10": "first ten years",
    "last_10": "last ten years",
    "unfished": "unfished spawning output",
    "msy": "MSY",
    "spawning_at_msy": "spawning output at MSY",
    "catch_at_spr_target": "catch at the SPR target",
    "first_spawning_output": "spawning output at the start",
    "last_forecast_catch": "last catch of the forecast",
    "projected_msy": "MSY as projected",
    "projected_spawning_at_msy": "spawning output at MSY as projected",
    "f_msy": "F at MSY",
    "starting_depletion": "depletion at the start",
    "stock.depletion": "depletion at the start",
    "stock.steepness": "steepness",
    "starting_abundance": "true over assessed numbers at the start",
    "recruitment_sd": "variability of recruitment",
    "recruitment_autocorrelation": "autocorrelation of recruitment",
    "assessment_error.log_sd": "assessment error",
    "assessment_error.autocorrelation": "autocorrelation of assessment error",
    "assessment_error.bias": "assessment bias",
    "index_error.log_sd": "error of the index",
    "implementation_error.log_sd": "implementation error",
    "economics.flexibility": "price flexibility",
    "economics.cost_share": "cost over revenue at MSY",
    "discount_rate": "discount rate",
    "interval": "years between advice",
}
