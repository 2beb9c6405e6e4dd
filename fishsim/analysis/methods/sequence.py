"""Evenly spread points of the unit cube. A longer sequence always starts with the shorter one."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import qmc

from fishsim.core.streams import Streams

# Past a few dozen dimensions, some of a short Sobol' sequence's columns move together.
_WIDEST_IN_SEQUENCE = 16
_EDGE = 1e-9


def sobol_points(widths: Sequence[int], draws: int, streams: Streams) -> list[np.ndarray]:
    """For each input, an array (draw, width) of quantiles from one scrambled Sobol' sequence.

    Args:
        widths: How many numbers each input needs: one, or one for each estimate in a table.
        draws: How many points.
        streams: The source of the scrambling.
    """
    taken = [width if width <= _WIDEST_IN_SEQUENCE else 1 for width in widths]
    engine = qmc.Sobol(sum(taken), rng=streams.generator("sensitivity"))
    points = engine.random_base2((draws - 1).bit_length())
    blocks = np.split(points, np.cumsum(taken)[:-1], axis=1)
    for place, width in enumerate(widths):
        if width > _WIDEST_IN_SEQUENCE:
            blocks[place] = _padded(blocks[place], width, streams.generator("sensitivity table", place))
    return [block[:draws].clip(_EDGE, 1 - _EDGE) for block in blocks]


def _padded(column: np.ndarray, width: int, generator: np.random.Generator) -> np.ndarray:
    """Shifted and shuffled copies of one column: a Latin hypercube at every power of two."""
    copies = (column + generator.random(width)) % 1
    start = 2
    while start < len(copies):
        copies[start : 2 * start] = generator.permuted(copies[start : 2 * start], axis=0)
        start *= 2
    return copies


def saltelli_points(widths: Sequence[int], base: int, streams: Streams) -> list[np.ndarray]:
    """Saltelli's design: for each base point, A, then A with each input in turn taken from B, then B.

    Args:
        widths: How many numbers each input needs.
        base: How many base points. Each gives two more points than there are inputs.
        streams: The source of the scrambling.
    """
    inputs = len(widths)
    both = sobol_points([*widths, *widths], base, streams)
    blocks = []
    for place, width in enumerate(widths):
        block = np.repeat(both[place][:, None], inputs + 2, axis=1)  # (base point, its row, width)
        block[:, 1 + place] = block[:, -1] = both[inputs + place]
        blocks.append(block.reshape(-1, width))
    return blocks
