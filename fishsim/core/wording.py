"""Numbers and lists as people write them, for findings, tables and axes alike."""

import math
import unicodedata
from collections.abc import Iterable

_SCALES = ((1e9, " B"), (1e6, " M"), (1.0, ""))


def number(value: float, digits: int = 4) -> str:
    """A number with thousands separators: 1,235 or 0.01235 or 9.18e-07.

    Args:
        value: The number.
        digits: Significant digits. A whole part is never rounded.
    """
    if value == 0 or not math.isfinite(value):
        return f"{abs(value) if value == 0 else value:g}"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def compact(value: float, digits: int = 3) -> str:
    """Rounded for a sentence: 2.31 M, 367,000 or 0.52.

    Args:
        value: The number.
        digits: Significant digits.
    """
    rounded = float(f"{value:.{digits}g}")
    scale, suffix = next((pair for pair in _SCALES if abs(rounded) >= pair[0]), _SCALES[-1])
    return number(rounded / scale, digits) + suffix


def dollars(value: float, digits: int = 3) -> str:
    """Money, rounded for a sentence: $2.31 M or -$367,000.

    Args:
        value: The amount, in dollars.
        digits: Significant digits.
    """
    return f"{'-' if value < 0 else ''}${compact(abs(value), digits)}"


def listing(items: Iterable[object], most: int = 12) -> str:
    """'a, b and c'. A long list ends in how many more there are.

    Args:
        items: What to list.
        most: How many to name.
    """
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def count(how_many: int, noun: str) -> str:
    """'1 replicate', '2,000 replicates'.

    Args:
        how_many: The count.
        noun: Its singular, whose plural adds an s.
    """
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def visible(text: str) -> str:
    """Users' text with its control characters spelt out, so that it cannot steer a terminal."""
    return "".join(repr(one)[1:-1] if unicodedata.category(one) == "Cc" and one != "\n" else one for one in text)
