"""e^x in plain arithmetic. Importing this imports numba, so do it late.

A loop that calls the C library's exp takes one value at a time. With this one the compiler takes four or eight, and
gets the same bits however many there are. It agrees with NumPy to 1e-15.
"""

import math

import numpy as np

from fishsim.fisheries.compiled import compiled_step

LARGEST = 700.0
"""Beyond it, e^x counts as infinite and e^−x as zero."""
_ROUNDER = 1.5 * 2**52
"""Adding it rounds a number to a whole one, which then stands in the sum's lowest bits."""
_LOG_2_HEAD, _LOG_2_TAIL = 0.693145751953125, 1.4286068203094173e-06
"""ln 2 in two parts, the first so short that its whole multiples are exact (Cody and Waite)."""
_TAYLOR = tuple(1 / math.factorial(power) for power in range(13))


@compiled_step
def exponentiate(values: np.ndarray, count: int) -> None:
    """Replaces values by their exponentials. Only compiled code can call it.

    Args:
        values: A flat array.
        count: How many of its leading values to replace.
    """
    for index in range(count):
        # e^x = 2^k·e^r, where x = k·ln 2 + r and r is at most ln 2 / 2 in size.
        x = values[index]
        rounded = x * (1 / math.log(2)) + _ROUNDER
        k = rounded - _ROUNDER
        r = x - k * _LOG_2_HEAD - k * _LOG_2_TAIL
        exponent_bits = (np.float64(rounded).view(np.int64) + 1023) << 52
        two_to_the_k = np.int64(exponent_bits).view(np.float64)

        # The series of e^r, in three groups of terms that need not wait for each other (Estrin's scheme).
        square = r * r
        fourth = square * square
        low = (_TAYLOR[1] + _TAYLOR[2] * r) + square * (_TAYLOR[3] + _TAYLOR[4] * r)
        middle = (_TAYLOR[5] + _TAYLOR[6] * r) + square * (_TAYLOR[7] + _TAYLOR[8] * r)
        high = (_TAYLOR[9] + _TAYLOR[10] * r) + square * (_TAYLOR[11] + _TAYLOR[12] * r)
        value = two_to_the_k * (1 + r * (low + fourth * (middle + fourth * high)))
        if x < -LARGEST:
            value = 0.0
        if x > LARGEST:
            value = np.inf
        values[index] = value
