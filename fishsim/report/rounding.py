"""Rounds a figure to what its error supports, for the terminal and the page alike. Stored tables keep every digit."""

import math
from collections.abc import Sequence
from statistics import median

from fishsim.core.wording import number

MOST_DIGITS = 4
_SCALES = ((9, " B"), (6, " M"))


def power_of_ten(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def shared_scale(values: Sequence[float]) -> tuple[int, str]:
    """The power of ten and the suffix in which a column is shown: millions if its typical value is that large."""
    sizes = [abs(value) for value in values if value]
    for power, suffix in _SCALES:
        if sizes and 10**power <= median(sizes) < 1e15 and min(sizes) >= 10 ** (power - 2):
            return power, suffix
    return 0, ""


def last_place(value: float, error: float) -> int:
    """The power of ten of the last digit worth showing: the error's first, or its second if the first is a 1."""
    place = power_of_ten(error)
    if round(error / 10.0**place, 1) < 2:
        place -= 1
    return max(place, power_of_ten(value) - MOST_DIGITS + 1) if value else place


def with_its_error(value: float, error: float, scale: tuple[int, str] = (0, ""), prefix: str = "") -> tuple[str, str]:
    """The texts of a value and of its error, as in "$42.4 M" and "0.3". An error too small to show is left empty."""
    if not error > 0:
        return alone(value, scale, prefix), ""
    power, suffix = scale
    value, error = value / 10**power, error / 10**power
    place = last_place(value, error)
    if not -7 < place < 12:
        digits = max(1, power_of_ten(value) - place + 1) if value else 1
        return signed(f"{value:.{digits}g}", prefix) + suffix, f"{error:.1g}"
    error_text = fixed(error, -place) if round(error, -place) else ""
    return signed(fixed(value, -place), prefix) + suffix, error_text


def alone(value: float, scale: tuple[int, str] = (0, ""), prefix: str = "") -> str:
    """A value with no error, to four digits."""
    power, suffix = scale
    rounded = float(f"{value / 10**power:.{MOST_DIGITS}g}")
    return signed(number(rounded), prefix) + (suffix if rounded else "")


def fixed(value: float, decimals: int) -> str:
    """Negative decimals round to tens, hundreds and so on."""
    rounded = round(value, decimals) + 0.0  # adding zero clears the sign of -0
    return f"{rounded:,.{max(0, decimals)}f}"


def signed(text: str, prefix: str) -> str:
    """-$5, not $-5."""
    return f"-{prefix}{text[1:]}" if text.startswith("-") else prefix + text
