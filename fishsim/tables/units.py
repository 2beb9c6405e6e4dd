"""The units that the reader converts between, and the ways that headers spell them."""

import math
import re
from dataclasses import dataclass, replace

_POUND = 0.45359237  # kg, by definition
_SCALES = {"": 1.0, "thousand": 1e3, "million": 1e6}
_BASES = {
    # name: what it measures, its size, and its spellings. The first to match wins, so "short ton" is before "tons".
    "short ton": ("weight", 2000 * _POUND, r"(?:short|us) tons?"),
    "long ton": ("weight", 2240 * _POUND, r"(?:long|imperial) tons?"),
    "t": ("weight", 1000.0, r"t|mt|m ?tons?|(?:metric )?tonnes?|metric tons?|tlw"),
    "tons": ("weight", math.nan, r"tons?"),  # metric, short or long: only the user can say
    "kg": ("weight", 1.0, r"kgs?|kilos?|kilogram(?:me)?s?"),
    "lb": ("weight", _POUND, r"lbs?|pounds?(?! ?nets?)"),
    "$": ("money", 1.0, r"usd|dollars?"),
    "ha": ("area", 1.0, r"ha|hectares?"),
    "acre": ("area", 0.40468564224, r"acres?"),
    "km2": ("area", 100.0, r"km[2²]|sq km"),
    "cm": ("length", 1.0, r"cm|centimet(?:re|er)s?"),
    "mm": ("length", 0.1, r"mm|millimet(?:re|er)s?"),
    "inch": ("length", 2.54, r"inch(?:es)?"),
    "gallon": ("volume", 3.785411784, r"gal|gallons?"),
    "litre": ("volume", 1.0, r"lit(?:re|er)s?"),
    "": ("number", 1.0, r"numbers? of fish|individuals"),
}
_SPELLINGS = "|".join(f"(?P<base{at}>{spellings})" for at, (_, _, spellings) in enumerate(_BASES.values()))
_SCALE = r"(?:thousand|million)"
_BEFORE, _AFTER = rf"(?P<before>{_SCALE}) (?:of )?", rf" (?:in |x )?(?P<after>{_SCALE})\b"
_NAMED = re.compile(rf"\b(?:{_BEFORE})?(?:{_SPELLINGS})\b(?:{_AFTER})?|\b(?P<alone>{_SCALE})\b")
_RESPELT = (
    (r"(?<=\d)[, ](?=000)|['’]", ""),
    (r"\$", " usd "),
    (r"[\W_]+", " "),
    (r"\b(?:x ?)?(?:1000000s?|10 6|millions)(?![0-9])", " million "),
    (r"\b(?:x ?)?(?:1?000s?|10 3|thousands)(?![0-9])", " thousand "),
    (r"\bk(?=(?:t|lbs?)\b)|\bkilo(?=ton)", "thousand "),
    (r"\bm(?=lbs?\b)", "million "),
    (r" +", " "),
)

ALLOWED = "lb, kg, t, short ton, long ton and the like, each perhaps after 'thousand' or 'million'"


@dataclass(frozen=True)
class Unit:
    """A unit such as thousand lb or, with `per`, a rate such as $/kg. With no base, it counts things."""

    base: str
    scale: str = ""
    per: "Unit | None" = None

    def __str__(self) -> str:
        name = f"{self.scale} {self.base}".strip() or "individuals"
        return f"{name}/{self.per}" if self.per else name

    @property
    def measures(self) -> str:
        what = _BASES[self.base][0]
        return f"{what} per {self.per.measures}" if self.per else what

    @property
    def size(self) -> float:
        """NaN for tons that may be of any sort."""
        size = _BASES[self.base][1] * _SCALES[self.scale]
        return size / self.per.size if self.per else size

    def is_like(self, other: "Unit") -> bool:
        return self.measures == other.measures and math.isclose(self.size, other.size)


def parse_unit(text: str) -> Unit | None:
    """The unit that the whole of a text is."""
    units = []
    for part in re.split(r"/| per ", text):
        match = _NAMED.fullmatch(_respelt(part))
        if match is None:
            return None
        units.append(_unit(match))
    if len(units) > 2:
        return None
    return replace(units[0], per=units[1]) if len(units) == 2 else units[0]


def units_in(text: str) -> list[Unit]:
    """Every unit that a header or a title names."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    return [_unit(match) for match in _NAMED.finditer(_respelt(spaced))]


def unit_said(text: str, own: Unit) -> Unit | None:
    """What a header says is the unit of a column whose own unit is `own`. It may measure something else."""
    named = units_in(text)
    if not named:
        return None
    by_measure = {unit.measures: unit for unit in reversed(named)}
    if own.per:  # 'Price per kg' names only half of a rate
        top = replace(own, per=None)
        return replace(by_measure.get(top.measures, top), per=by_measure.get(own.per.measures, own.per))
    said = by_measure.get(own.measures, named[0])
    scale_apart = by_measure.get("number", said).scale  # as in 'Catch (thousands)' or 'Pounds landed (000)'
    if said.measures == "number" and scale_apart:
        return Unit(own.base, scale_apart)
    return replace(said, scale=said.scale or scale_apart)


def _respelt(text: str) -> str:
    text = text.casefold()
    for pattern, replacement in _RESPELT:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _unit(match: re.Match[str]) -> Unit:
    bases = [name for at, name in enumerate(_BASES) if match[f"base{at}"]]
    return Unit(bases[0] if bases else "", match["before"] or match["after"] or match["alone"] or "")
