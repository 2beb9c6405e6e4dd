"""What a reader must be warned of."""

from collections.abc import Iterator
from functools import reduce

import pandas as pd

from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.experiments.harvest_strategy.outputs import LABELS
from fishsim.experiments.harvest_strategy.start import STEADY_YEARS, Start
from fishsim.experiments.harvest_strategy.stock_keys import Stock
from fishsim.plugin import count, listing, number

MOST_GAP = 0.01
_OF_A_SPECIES = (
    "female.asymptotic_length",
    "female.growth_rate",
    "male.asymptotic_length",
    "age_at_maturity",
    "weight_coefficient",
)
"""Keys that a user changes for another species, and seldom to explore canary."""
_ALSO_NEEDED = ("unfished_recruits", "steepness", "maturity_slope", "female.old_mortality", "fleets", "depletion")


def import_gaps(start: Start) -> list[str]:
    return [
        f"{LABELS[name]} is {number(ours)} against {number(theirs)}"
        for name, (ours, theirs) in start.checks.items()
        if not abs(ours - theirs) <= MOST_GAP * abs(theirs)
    ]


def cautions(config: HarvestConfig, start: Start, rules: pd.DataFrame) -> Iterator[str]:
    yield from _of_the_import(start)
    yield from _of_the_keys(config)
    yield from _of_the_species(config)
    yield from _of_the_stock(config, start)
    if short := _counts(config, rules, "years_short"):
        yield (
            f"The stock could not give the catch {short}. The fleets then fished at max_f ({number(config.max_f)}), "
            "paid for that, and took what they could."
        )
    if failed := _counts(config, rules, "years_failed"):
        yield f"DB-SRA rejected nearly all its draws {failed}. The last advice stood. Check the priors under dbsra."
    if config.replicates == 1:
        yield "One replicate gives no standard errors."


def _counts(config: HarvestConfig, rules: pd.DataFrame, column: str) -> str:
    """How often something happened under each rule, in words, or nothing if it never did."""
    totals = zip(rules["name"], (rules[column] * config.replicates).round().astype(int), strict=True)
    times = listing(f"in {count(total, 'year')} under '{name}'" for name, total in totals if total)
    return f"{times}, of {config.replicates * config.years:,} simulated for each rule" if times else ""


def _of_the_import(start: Start) -> Iterator[str]:
    if gaps := import_gaps(start):
        yield (
            f"The import differs from the report by more than {MOST_GAP:.0%}: our {listing(gaps)}. The report's MSY "
            "may be a proxy (see MSY in forecast.ss), or the model may have what is not read, such as bycatch fleets, "
            "sex change, or biology that varies with time. Do not use this run until you know which."
        )
    if start.bycatch_fleets:
        fleets = listing(start.bycatch_fleets)
        yield (
            f"The report has {count(len(start.bycatch_fleets), 'bycatch fleet')} ({fleets}). Here bycatch keeps its "
            "share of F and counts in the catch, where the assessment may hold its F fixed and leave it out."
        )


def _of_the_keys(config: HarvestConfig) -> Iterator[str]:
    for key, reason in config.reasons_unused().items():
        first, *inner = key.split(".")
        default = reduce(getattr, inner, HarvestConfig.model_fields[first].default)
        if reason and _at(config, key) != default:
            yield f"{key} has no effect, since {reason}."


def _of_the_species(config: HarvestConfig) -> Iterator[str]:
    unused, canary = config.unused_keys(), Stock()
    kept, is_another_species = [], False
    for key in (*_OF_A_SPECIES, *_ALSO_NEEDED):
        section = key.partition(".")[0]
        if unused & {"stock", f"stock.{section}", f"stock.{key}"}:
            continue
        if _at(config.stock, key) == _at(canary, key):
            kept.append(key)
        elif key in _OF_A_SPECIES:
            is_another_species = True
    if kept and is_another_species:
        yield f"The stock is not canary, but keeps canary's {listing(kept)}. If it is another species, set those too."


def _of_the_stock(config: HarvestConfig, start: Start) -> Iterator[str]:
    fishery, risk = start.fishery, config.risk
    depletion = float(fishery.biology.depletion(start.numbers))
    if depletion < risk.limit and risk.period != "last_10":
        yield (
            f"The stock starts below risk.limit ({number(risk.limit)}), which no rule can undo at once. To judge the "
            "rules by how they rebuild it, set risk.period to last_10."
        )
    if fishery.rate_at_msy > 0.999 * fishery.highest_rate:
        yield "Yield rises with F without end on this stock, so F_MSY is only the highest F tried. Do not rely on it."
    elif start.at_msy.depletion < risk.limit:
        at_msy = number(float(start.at_msy.depletion), 3)
        yield f"Fishing at F_MSY holds this stock at a depletion of {at_msy}, below risk.limit ({number(risk.limit)})."
    if not config.has_past and any(rule.rule == "dbsra" for rule in config.rules.values()):
        yield f"With no catch_history, DB-SRA is given {STEADY_YEARS} years of the catch that holds stock.depletion."


def _at(section: object, key: str) -> object:
    return reduce(getattr, key.split("."), section)
