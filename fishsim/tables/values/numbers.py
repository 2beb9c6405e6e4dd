"""Reads numbers as people and spreadsheets write them: 1234.5, $1,234.50, 1.234,5 €, (12) or 1.2e3."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.table_source import DecimalMark
from fishsim.tables.cells import Cells, matching
from fishsim.tables.grid import Grid
from fishsim.tables.vocabulary import NO_VALUE

_GAPS = " '’\xa0\u2009\u202f"
_SPACE = "[ \xa0\u2009\u202f]*"
_CURRENCY = "(?:(?:US|CA|C|AU|A|NZ)?[$]|[€£¥]|USD|CAD|EUR|GBP)"
_SIGNS = "-+−–"
_AROUND_DIGITS = f"$€£¥ABCDEGNPRSUZ(){_SIGNS}{_GAPS}"
_MARKS: dict[DecimalMark, str] = {"point": ".", "comma": ","}
_OTHER: dict[DecimalMark, DecimalMark] = {"point": "comma", "comma": "point"}
_GROUPERS: dict[DecimalMark, str] = {"point": f",{_GAPS}", "comma": f".{_GAPS}"}


def _pattern(mark: DecimalMark) -> str:
    point, sign = f"[{_MARKS[mark]}]", f"[{_SIGNS}]"
    groups = rf"(?:[{_MARKS[_OTHER[mark]]}]\d{{3}})+|(?:[{_GAPS}]\d{{3}})+"
    grouped = rf"[1-9]\d{{0,2}}(?:{groups})(?:{point}\d*)?"
    digits = rf"(?:{grouped}|(?:\d+(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?)"
    money = f"{_CURRENCY}{_SPACE}"
    amount = f"(?:{money}{digits}|{digits}(?:{_SPACE}{_CURRENCY})?)"
    return rf"^(?:{sign}?{amount}|{money}{sign}{digits}|\({amount}\)|{money}\({digits}\))$"


_PATTERNS = {mark: _pattern(mark) for mark in _MARKS}


@dataclass(frozen=True)
class Marks:
    """What is known of a file's decimal mark."""

    given: DecimalMark | None
    trust_point: bool
    """Whether 1.234 is a fraction, in a column that does not show it."""
    commas_part_thousands: Callable[[], bool]
    """Whether the rest of the file shows that 1,234 is no fraction. It is asked only if a column leaves that open."""


def marks_of(columns: Sequence[Cells], whole: Grid, given: DecimalMark | None) -> Marks:
    """`columns` are those of numbers that are read, and `whole` is the grid before any row was left out."""
    trust_point = given is None and _weigh_marks(columns, whole.point_is_usual)
    return Marks(given, trust_point, partial(_commas_part_thousands, whole))


def _commas_part_thousands(grid: Grid) -> bool:
    """Whether some column of numbers has one like 1,104,168 or 1,234.5, and none needs a decimal comma."""
    shown = False
    for place in grid.places:
        cells = grid.cells([place])
        if cells.is_numeric or cells.is_dated:
            continue
        with_commas = _written(cells).filter(matching(_written(cells), "[,.]"))
        as_point, as_comma = (matching(with_commas, _PATTERNS[mark]) for mark in _MARKS)
        if (as_comma & ~as_point).any():
            return False
        shown = shown or bool((as_point & ~as_comma & matching(with_commas, ",")).any())
    return shown


def _weigh_marks(columns: Sequence[Cells], usual: bool) -> bool:
    """Whether this file's 1.234 is a fraction, in a column that does not show it.

    One slip, as in 24,25 for 24,251, would settle the mark of its whole column, and make it 1,000 times too small. So
    each column's evidence is held against that of the others.
    """
    texts = [(cells, _written(cells)) for cells in columns if not (cells.is_numeric or cells.is_dated)]
    doubtful = (cells for cells, text in texts if matching(text, r",|\.\d{3}\.").any())
    if usual and all(_mark_shown(_fits(cells)) != "comma" for cells in doubtful):
        return True
    fits = [_fits(cells) for cells, _ in texts]
    shown = [_mark_shown(one) for one in fits]
    for (cells, text), fit, mark in zip(texts, fits, shown, strict=True):
        if mark is None:
            continue
        other = _OTHER[mark]
        either = fit[mark] & fit[other]
        witnesses = cells.rows[fit[mark] & ~fit[other]]
        has_one_witness = len(witnesses) == 1 and shown.count(mark) == 1
        if other in shown:
            doubt = f"row {witnesses[0]} suggests a decimal {mark}, while another column has a decimal {other}"
            cells.refuse(either & matching(text, "[.,]"), partial(_either_mark, doubt), most=1)
        elif has_one_witness and (either & matching(text, f"[{_MARKS[mark]}]")).sum() >= 5:
            cells.note(
                f"was read with a decimal {mark} because of row {witnesses[0]} alone. If that row has a slip, the "
                "others are 1,000 times too small; `decimal` in the table's options settles it"
            )
    return "comma" not in shown and "point" in shown


def read_numbers(cells: Cells, marks: Marks) -> np.ndarray:
    """NaN for each cell that is empty or refused."""
    if cells.is_numeric:
        # By way of text, so that a 32-bit 0.1 is 0.1.
        numbers = _cast(cells.values if cells.values.type == pa.float64() else cells.values.cast(pa.string()))
    elif cells.stored_numbers is not None and cells.stored_numbers.any():
        numbers = _parse(cells, _written(cells), marks)
        has_fractions = (numbers > np.floor(numbers)).any()
        stored = _cast(cells.text.filter(cells.stored_numbers))
        numbers[cells.stored_numbers] = stored
        if has_fractions and (stored == np.floor(stored)).all() and (np.abs(stored) >= 1000).any():
            cells.note("holds its fractions as text, so a spreadsheet may have taken others for thousands; check them")
    else:
        numbers = _parse(cells, cells.text, marks)
    cells.refuse(np.isinf(numbers), "it must be a finite number")
    return np.where(np.isfinite(numbers), numbers + 0.0, np.nan)  # adding zero turns -0.0 into 0.0


def _written(cells: Cells) -> pa.Array:
    """The text, without the cells that the file holds as numbers."""
    return cells.text if cells.stored_numbers is None else pc.if_else(cells.stored_numbers, "", cells.text)


def _cast(values: pa.Array) -> np.ndarray:
    return values.cast(pa.float64()).to_numpy(zero_copy_only=False)


def _parse(cells: Cells, text: pa.Array, marks: Marks) -> np.ndarray:
    given, trust_point = marks.given, marks.trust_point
    filled = ~cells.among(NO_VALUE)
    if cells.stored_numbers is not None:
        filled &= ~cells.stored_numbers
    numbers = np.full(len(text), np.nan)
    if given == "point" or (given is None and trust_point):
        with suppress(pa.ArrowInvalid):  # the usual case: nothing but plain numbers
            numbers[filled] = _cast(text if filled.all() else text.filter(filled))
            return numbers
    fits = _fits(cells)
    mark = given or _mark_shown(fits)
    if mark is None:
        mark = "point"
        either = fits["point"] & matching(text, "," if trust_point else "[.,]")
        if either.any() and not marks.commas_part_thousands():
            cells.refuse(either, partial(_either_mark, "nothing in the file settles it"), most=1)
    why = f"the table's options say `decimal: {mark}`" if given else f"other rows have a decimal {mark}"
    cells.refuse(fits[_OTHER[mark]] & ~fits[mark], f"{why}; write every number the same way")
    cells.refuse(filled & ~fits[mark], _a_number)
    amounts = text.filter(fits[mark])
    held = _bytes(amounts)
    if sum(sign.encode() in held for sign in "$€£¥") > 1:
        cells.note("has amounts in more than one currency, and none was converted")
    numbers[fits[mark]] = _values(amounts, mark)
    return numbers


def _fits(cells: Cells) -> dict[DecimalMark, np.ndarray]:
    """For each decimal mark, the cells that are numbers under it."""
    if not cells.fits:
        cells.fits = {mark: matching(_written(cells), pattern) for mark, pattern in _PATTERNS.items()}
    return cells.fits


def _mark_shown(fits: dict[DecimalMark, np.ndarray]) -> DecimalMark | None:
    """The mark that the most cells need, if any cell needs one."""
    points = (fits["point"] & ~fits["comma"]).sum()
    commas = (fits["comma"] & ~fits["point"]).sum()
    if points == commas == 0:
        return None
    return "point" if points >= commas else "comma"


def _bytes(text: pa.Array) -> bytes:
    """All the cells run together, which is far quicker to search."""
    return text.buffers()[2].to_pybytes() if len(text) else b""


def _values(text: pa.Array, mark: DecimalMark) -> np.ndarray:
    negative = matching(text, r"^[^\d]*[-−–(]")
    digits = pc.utf8_trim(text, _AROUND_DIGITS)
    held = _bytes(digits)
    for grouper in _GROUPERS[mark]:
        if grouper.encode() in held:
            digits = pc.replace_substring(digits, grouper, "")
    if mark == "comma":
        digits = pc.replace_substring(digits, ",", ".")
    return np.where(negative, -1.0, 1.0) * _cast(digits)


def _either_mark(doubt: str, value: str) -> str:
    whole = re.sub("[.,]", "", value) or "a number of thousands"
    return (
        f"that may be {whole} or a fraction, and {doubt}; "
        "add `decimal: point` (as in 1,234.5) or `decimal: comma` (as in 1.234,5) to the table's options"
    )


def _a_number(value: str) -> str:
    if value.endswith("%"):
        return "it must be a number with no % sign: write 25% as 0.25 where the column is a share"
    if re.fullmatch(r"#[A-Z/0]+[!?]", value):
        return "it must be a number; mend the formula that gave this error"
    return "it must be a number" + (", in plain digits with no unit or remark" if re.search(r"\d", value) else "")
