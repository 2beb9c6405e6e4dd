"""Picks from a Report.sso what a projection needs, as one tidy table. Y0 and Y1 are the first and last model years."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from fishsim.core.columns import Column
from fishsim.fisheries.stock_synthesis.blocks import Block, Row, Text, fault
from fishsim.tables.parsed import ParsedFile

MOST_BYTES = 200_000_000
BENCHMARK_YEARS_BEFORE = 3
"""The rows of AGE_SELEX that are labelled Y0 − 3 hold the fishery that the reference points are for."""
_FORECAST_FACTORS = ("sel_nums", "sel*wt", "dead_nums", "dead*wt", "sel*ret*wt")
_CHECKS = {
    "unfished": ("SSB_unfished", "SSB_Unfished"),
    "msy": ("Dead_Catch_MSY", "TotYield_MSY"),
    "spawning_at_msy": ("SSB_MSY",),
    "spawning_at_spr_target": ("SSB_SPR", "SSB_SPRtgt"),
    "catch_at_spr_target": ("Dead_Catch_SPR", "TotYield_SPRtgt"),
}
"""The labels of each in DERIVED_QUANTITIES: 3.30's, and then 3.24's."""


class Value(NamedTuple):
    """A row of the table. An axis that a quantity lacks is 0."""

    quantity: str
    value: float
    year: int = 0
    fleet: int = 0
    sex: int = 0
    age: int = 0


class _Shape(NamedTuple):
    years: range
    forecast: range
    fleets: list[int]
    sexes: range
    ages: int


def parse(content: bytes) -> pd.DataFrame:
    """Reads a report. Raises InputError, with the cause and the line, for one that cannot be used.

    Args:
        content: The bytes of a Report.sso.

    Returns:
        The columns of REPORT, in the file's own units.
    """
    text = Text(content)
    definitions = text.block("DEFINITIONS")
    _refuse_areas_and_seasons(definitions)
    series_block = text.block("TIME_SERIES")
    series, numbers = series_block.rows("area"), text.block("NUMBERS_AT_AGE").rows("area")
    shape = _shape(series, numbers)
    pulse = "pope" in series_block.title.lower() or f"hrate:_{shape.fleets[0]}" in series[0].header
    values = [
        Value("first_year", shape.years[0]),
        Value("last_year", shape.years[-1]),
        Value("pulse", pulse),
        Value("simulated", bool(re.search(r"\n#C\s+Simulated", text.text))),
        *_definitions(text, definitions),
        *_recruitment(text),
        *_checks(text.block("DERIVED_QUANTITIES")),
        *_series(series, shape, pulse),
        *_numbers(numbers, shape),
        *_selectivity(text.block("AGE_SELEX"), shape, has_rates=text.version >= (3, 30)),
        *_biology(text.block("Biology_at_age_in_endyr"), shape),
    ]
    text.require_end()
    return pd.DataFrame(values).astype({"value": float})


def _refuse_areas_and_seasons(definitions: Block) -> None:
    counts = {noun: definitions.labelled(f"N_{noun}") for noun in ("areas", "seasons")}
    several = [f"{row.whole('value')} {noun}" for noun, row in counts.items() if row and row.whole("value") != 1]
    if several:
        raise _out_of_scope(" and ".join(several), definitions.line)


def _out_of_scope(what: str, line: int) -> Exception:
    scope = "only one area and one season, with one growth morph to a sex, can be projected"
    return fault(f"the model has {what}, but {scope}; describe the stock under `stock` instead", line)


def _shape(series: list[Row], numbers: list[Row]) -> _Shape:
    # Version 3.24 does not define its areas, so the rows are looked at too.
    for row in series:
        row.require_whole()
        for column, noun in (("area", "areas"), ("seas", "seasons")):
            if row.whole(column) != 1:
                raise _out_of_scope(f"several {noun}", row.line)
    virgin = [row for row in numbers if row.text("era") == "VIRG" and row.text("beg/mid") == "B"]
    sexes = {row.whole("sex") for row in virgin}
    if len({row.text("morph") for row in virgin}) > len(sexes):
        raise _out_of_scope("more growth morphs than sexes", virgin[-1].line)
    years = [row.whole("yr") for row in series if row.text("era") == "TIME"]
    forecast = [row.whole("yr") for row in series if row.text("era") == "FORE"]
    if not years or sexes not in ({1}, {1, 2}):
        raise fault("TIME_SERIES has no model years, or NUMBERS_AT_AGE no unfished stock; the file is damaged")
    if not forecast:
        raise fault("the model has no forecast year to start from; turn the forecast on in forecast.ss, and run again")
    eras = ["VIRG", "INIT", *["TIME"] * len(years), *["FORE"] * len(series)]
    for year, (row, era) in enumerate(zip(series, eras, strict=False), years[0] - 2):
        if (row.whole("yr"), row.text("era")) != (year, era):
            raise fault(f"the row of {year}, {era}, should be here in TIME_SERIES; the file is damaged", row.line)
    fleets = [int(found[1]) for name in series[0].header if (found := re.fullmatch(r"(?:f|hrate):_([0-9]{1,4})", name))]
    dead = [name for name in series[0].header if name.startswith("dead(b)")]
    if not fleets or dead != [f"dead(b):_{fleet}" for fleet in fleets]:
        raise fault("the header of TIME_SERIES lacks a fleet's catch or F; the file is damaged", series[0].line - 1)
    ages = len(virgin[0].fields) - virgin[0].header["era"] - 1
    if ages < 2:
        raise fault("NUMBERS_AT_AGE has no ages; the file is damaged", virgin[0].line)
    return _Shape(
        range(years[0], years[-1] + 1), range(forecast[0], forecast[-1] + 1), fleets, range(1, len(sexes) + 1), ages
    )


def _definitions(text: Text, definitions: Block) -> Iterator[Value]:
    timing = definitions.labelled("Spawn_timing_in_season")
    if timing is None and text.version >= (3, 30, 12):
        raise fault("DEFINITIONS lacks Spawn_timing_in_season; the file is damaged", definitions.line)
    yield Value("spawning_time", timing.number("value", 0, 1) if timing else 0)
    bycatch, fleet_columns = set(), 0
    for fields in text.lines_after(definitions):
        if fields[0].startswith("Catch_error"):  # 3.24: an error of −1 marks a bycatch fleet
            bycatch |= {fleet for fleet, error in enumerate(fields[1:], 1) if error == "-1"}
        elif len(fields) == fleet_columns and fields[1:2] == ["2"] and fields[0].isdecimal():  # 3.30: so does type 2
            bycatch.add(int(fields[0][:4]))
        elif fields[:2] == ["Fleet", "fleet_type"]:
            fleet_columns = len(fields)
    yield from (Value("bycatch", 1, fleet=fleet) for fleet in bycatch)


def _only(rows: Iterable[Row], what: str) -> Row:
    """Of rows that should be one. A line written twice is harmless, but two that differ leave the value open."""
    found = list(rows)
    if not found:
        raise fault(f"the report lacks {what}; the file is damaged, or this version of it cannot be read")
    if any(row.fields != found[0].fields for row in found):
        raise fault(f"the report gives {what} twice, here and on line {found[0].line}; it is damaged", found[-1].line)
    return found[0]


def _recruitment(text: Text) -> Iterator[Value]:
    parameters = [row for row in text.block("PARAMETERS").rows("num") if len(row.fields) > 3]
    labels = [row.text("label") for row in parameters]
    function = re.search(r"\nSPAWN_RECRUIT[^\n]*Function: *(\d+)", text.text)
    if (function and function[1] != "3") or ("SR_LN(R0)" in labels[:-1] and "SR_BH_steep" not in labels):
        which = f"number {function[1]}" if function and function[1] != "3" else "one with no SR_BH_steep"
        raise fault(f"the model's recruitment curve is {which}, but only number 3, Beverton–Holt, can be projected")

    def parameter(label: str, least: float, most: float) -> float:
        row = _only((row for row in parameters if row.text("label") == label), f"the parameter {label}")
        value = row.number("value", least, most)
        # These rows differ in length, so a lost field shows only in the bounds that should follow the value.
        if not row.number("min", -1e30) <= row.number("max", -1e30) or not row.number("phase", -1e4, 1e4).is_integer():
            raise fault(f"the fields of {label} are out of place; the file is damaged", row.line)
        return value

    yield Value("unfished_recruits", math.exp(parameter("SR_LN(R0)", -20, 50)))
    yield Value("steepness", parameter("SR_BH_steep", 0.2001, 1))
    yield Value("recruitment_sd", parameter("SR_sigmaR", 0, 5))


def _checks(block: Block) -> Iterator[Value]:
    rows, widths = block.rows("label"), set()
    for quantity, labels in _CHECKS.items():
        found = [row for row in rows if row.fields[0] in labels]
        if not found:
            remedy = "turn the benchmarks on in forecast.ss, and run again"
            raise fault(f"DERIVED_QUANTITIES has no {labels[0]} to check the import against; {remedy}", block.line)
        row = _only(found, labels[0])
        # These rows are shorter than their header, so a lost field shows only against each other.
        widths.add(len(row.fields))
        if len(widths) > 1:
            raise fault("the reference points' rows differ in their number of fields; the file is damaged", row.line)
        yield Value(quantity, row.number("value", -1e30))


def _series(series: list[Row], shape: _Shape, pulse: bool) -> Iterator[Value]:
    for row in series[2:]:
        year = row.whole("yr")
        yield Value("biomass", row.number("bio_all", 1e-30), year)
        yield Value("spawning_output", row.number("spawnbio"), year)
        for fleet in shape.fleets:
            yield Value("catch", row.number(f"dead(b):_{fleet}"), year, fleet)
            yield Value("rate", row.number(f"{'hrate' if pulse else 'f'}:_{fleet}"), year, fleet)


def _by_age(quantity: str, row: Row, ages: int, year: int, fleet: int, sex: int) -> Iterator[Value]:
    return (Value(quantity, value, year, fleet, sex, age) for age, value in enumerate(row.by_age(ages)))


def _grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[str, ...], list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.text(column) for column in columns), []).append(row)
    return groups


def _numbers(numbers: list[Row], shape: _Shape) -> Iterator[Value]:
    groups = _grouped(numbers, "beg/mid", "yr", "sex")
    if ("B", str(shape.forecast.stop), "1") in groups:
        raise fault(f"TIME_SERIES lacks {shape.forecast.stop}, which NUMBERS_AT_AGE has; the file is damaged")
    for year in (shape.years[0] - 2, *shape.forecast):
        for sex in shape.sexes:
            row = _only(groups.get(("B", str(year), str(sex)), []), f"the NUMBERS_AT_AGE of sex {sex} in {year}")
            quantity = "numbers" if year in shape.forecast else "unfished_numbers"
            yield from _by_age(quantity, row, shape.ages, year, 0, sex)


def _selectivity(block: Block, shape: _Shape, has_rates: bool) -> Iterator[Value]:
    groups = _grouped(block.rows("factor"), "factor", "fleet", "yr", "sex")
    benchmark, forecast = shape.years[0] - BENCHMARK_YEARS_BEFORE, shape.forecast[0]
    benchmark_factors = ("Asel2", "bodywt", "F") if has_rates else ("Asel2", "bodywt")
    wanted = [(factor, benchmark) for factor in benchmark_factors] + [(name, forecast) for name in _FORECAST_FACTORS]
    for year in (benchmark, forecast):
        row = _only(groups.get(("Fecund", "NA", str(year), "1"), []), f"the row Fecund of {year} in AGE_SELEX")
        yield from _by_age("Fecund", row, shape.ages, year, 0, 1)
    for factor, year in wanted:
        for fleet in shape.fleets:
            for sex in shape.sexes:
                what = f"the row {factor} of fleet {fleet} and sex {sex} in {year}, in AGE_SELEX"
                row = _only(groups.get((factor, str(fleet), str(year), str(sex)), []), what)
                yield from _by_age(factor, row, shape.ages, year, fleet, sex)


def _biology(block: Block, shape: _Shape) -> Iterator[Value]:
    groups = _grouped(block.rows("seas"), "sex", "int_age")
    if len(groups) > len(shape.sexes) * shape.ages:
        raise fault(f"{block.keyword} has more sexes or ages than NUMBERS_AT_AGE; the file is damaged", block.line)
    for sex in shape.sexes:
        for age in range(shape.ages):
            row = _only(groups.get((str(sex), str(age)), []), f"sex {sex} at age {age} in {block.keyword}")
            row.require_whole()
            yield Value("natural_mortality", row.number("m", 1e-6, 20), sex=sex, age=age)
            yield Value("weight", row.number("wt_beg"), sex=sex, age=age)


REPORT = ParsedFile(
    Column("quantity", "What the value is: one of ours, or a factor of the block AGE_SELEX", kind="text"),
    Column("year", "Year; 0 where it has none", kind="integer"),
    Column("fleet", "The report's number of the fleet; 0 where it has none", kind="integer"),
    Column("sex", "1 for females, 2 for males; 0 where it has none", kind="integer"),
    Column("age", "Age; 0 where it has none", "years", kind="integer"),
    Column("value", "As in the report"),
    key=("quantity", "year", "fleet", "sex", "age"),
    parse=parse,
    most_bytes=MOST_BYTES,
)
"""Declares a key that takes a Report.sso. These columns are what a run folder keeps of it."""
