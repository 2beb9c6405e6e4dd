"""The words and marks that agencies' tables use, and what each tells of a header or a cell."""

import re
import unicodedata

from fishsim.core.columns import Column
from fishsim.tables.units import units_in

NO_TEXT = ("", "NA", "N/A", "n/a", "#N/A")
NO_VALUE = (*NO_TEXT, "na", "NaN", "nan", "NULL", "null")
DASHES = (".", "..", "...", "-", "--", "---", "–", "—", "?")
"""Some agencies write these for nothing, and others for not known."""

# WITHHELD is also given to Arrow, whose expressions cannot look ahead.
_CODES = r"\*+|[cxw]|cd|0 ?c|< ?[\d.,]+|conf\.?|confid[a-z. ]*|withheld|suppressed|redacted|not disclosed"
WITHHELD = rf"(?i)^[(\[]?({_CODES})[)\]]?$"
SEASON = r"^(\d{4}) ?[-/–] ?(\d\d|\d{4})$"

_TOTAL = r"(?i)(^|[^a-z])((sub)?totals?|combined)([^a-z]|$)|^[^a-z0-9]*(all|sum)([^a-z]|$)"

_REMAINDER = re.compile(r"(?i)all[\W_]*(other|else|remaining)")
_FIGURES = re.compile(r"[\W\d]*\d[\W\d]*([eE][-+]?\d+)?")
_YEAR = re.compile(r"(?<![\d.])(1[6-9]\d\d|20\d\d)(?: ?[-/–] ?(\d{4}|\d\d)|\.0)?(?!\d)")
_BESIDE_A_YEAR = {"x", "y", "yr", "year", "p", "prelim", "preliminary", "provisional"}
_RATE_UNIT = re.compile(r"/|%|°|\b(per|share|cm|mm)\b")

# Words of a header that tell what its column holds.
YEAR_WORDS = {"year", "years", "yr", "season", "period"}
AREA_WORDS = {"area", "areas", "subarea", "division", "subdivision", "zone", "region", "ices", "fao", "nafo"}
SPECIES_WORDS = {"species", "spp", "taxon", "stock", "scientific", "common", "afs", "nmfs"}
CODE_WORDS = {"month", "week", "day", "quarter", "date", "code", "id", "tsn"} | YEAR_WORDS | AREA_WORDS
CATCH_WORDS = {"catch", "catches", "landings", "harvest", "removals", "weight"}
RATE_WORDS = {"price", "index", "cpue", "cv", "se", "sd", "mean", "average", "rate", "share", "percent"}
_NO_AMOUNT_WORDS = RATE_WORDS | {"per", "estimate", "coefficient", "intercept", "slope", "deviation"}


def folded(header: str) -> str:
    """'Species Group ', 'species.group' and 'species_group' are one name."""
    lowered = unicodedata.normalize("NFKC", header).casefold()
    return re.sub(r"[\s_.\-\ufeff\u200b]+", "_", lowered).strip("_")


def words_of(header: str) -> list[str]:
    """'LandedWeight_(lb)' has the words landed, weight and lb."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    return re.findall(r"[^\W_]+", spaced.casefold())


def mentions(header: str, words: set[str]) -> bool:
    return not words.isdisjoint(words_of(header))


def is_figure(cell: str) -> bool:
    """Whether a cell is digits with no words, as a number or a date is."""
    return bool(_FIGURES.fullmatch(cell))


def stands_for_a_number(cell: str) -> bool:
    return cell in DASHES or bool(re.match(WITHHELD, cell))


def names_a_total(name: str) -> bool:
    """'Total' and 'All gears' do. 'All other gears' does not."""
    return bool(re.search(_TOTAL, name)) and not _REMAINDER.search(name)


def names_a_grand_total(name: str) -> bool:
    """'Total', 'All gears' and 'Total catch (t)' do. 'Commercial total' is the total of only some."""
    words = plain_words(name)
    return names_a_total(name) and (
        words[:1] == ["all"] or set(words) <= {"grand", "total", "totals", "sum", "combined"}
    )


def plain_words(header: str) -> list[str]:
    """A header's words, less those that only say that it is a catch, or in what unit."""
    return [word for word in words_of(header) if word not in CATCH_WORDS and word != "metric" and not units_in(word)]


def is_season(first: str, second: str) -> bool:
    """Whether the second year, of two digits or four, follows the first."""
    return str(int(first) + 1).endswith(second)


def year_in(header: str) -> tuple[int, str] | None:
    """The year or season that a header names, and its other words: (1991, 'tonnes') for '1991 Tonnes'."""
    match = _YEAR.search(header)
    if match is None or (match[2] and not is_season(match[1], match[2])):
        return None
    others = words_of(f"{header[: match.start()]} {header[match.end() :]}")
    return int(match[1]), " ".join(word for word in others if word not in _BESIDE_A_YEAR)


def holds_years(column: Column) -> bool:
    return column.kind in ("integer", "number", "number_or_date") and mentions(column.name, YEAR_WORDS)


def is_amount(column: Column) -> bool:
    """Whether adding two of a column's values means something: it does for a catch, and not for a price."""
    if column.kind not in ("number", "integer") or not column.adds_up:
        return False
    opening = " ".join(column.description.split()[:2])  # as in 'Mean length of a trip' or 'Survey index'
    is_rate = _RATE_UNIT.search(column.unit) or mentions(column.name, _NO_AMOUNT_WORDS) or mentions(opening, RATE_WORDS)
    is_share = column.maximum is not None and column.maximum <= 1
    is_time = words_of(column.name)[-1:] in (["year"], ["month"], ["week"], ["day"])
    return not (is_rate or is_share or is_time)


def is_unit_header(header: str) -> bool:
    """Whether a column says, row by row, what the unit of the others is."""
    return bool(re.fullmatch(r"((weight|catch)_)?(units?|uom|measure)(_(name|code|of_measure))?", folded(header)))
