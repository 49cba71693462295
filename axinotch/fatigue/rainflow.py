"""Rainflow counting, as ASTM E1049 defines it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from axinotch.arrays import Floats, Integers
from axinotch.columns import Columns
from axinotch.errors import InputError


class Loops(NamedTuple):
    """Each loop by the indices of its two turning points, and how often it counts."""

    first: Integers
    second: Integers
    counts: Floats


def joined(*parts: Loops) -> Loops:
    return Loops(*map(np.concatenate, zip(*parts, strict=True)))


def turning_points(signal: Floats) -> Integers:
    """The indices of the first point, of every reversal, and of the last. A level stretch counts once."""
    moved = np.flatnonzero(np.append(True, signal[1:] != signal[:-1]))
    rising = np.diff(signal[moved]) > 0
    return moved[np.concatenate([[True], rising[1:] != rising[:-1], [True]])[: len(moved)]]


def count_loops(signal: Floats) -> Loops:
    points, found = turning_points(signal), []
    # A range between two larger ones is a loop whatever else happens, so most of them can be taken out at once.
    while len(points) > 3:
        ranges = np.abs(np.diff(signal[points]))
        inner = 1 + np.flatnonzero((ranges[1:-1] < ranges[:-2]) & (ranges[1:-1] <= ranges[2:]))
        if len(inner) < len(points) / 50:
            break
        found.append(Loops(points[inner], points[inner + 1], np.ones(len(inner))))
        points = np.delete(points, np.append(inner, inner + 1))
    rest = _one_by_one(signal[points].tolist())
    return joined(*found, Loops(points[rest.first], points[rest.second], rest.counts))


def _one_by_one(values: list[float]) -> Loops:
    """The standard's own steps: a range that holds the starting point counts as a half, and so do those left over."""
    stack: list[int] = []
    whole: list[int] = []
    starts: list[int] = []
    for index, value in enumerate(values):
        while len(stack) > 1 and abs(value - values[stack[-1]]) >= abs(values[stack[-1]] - values[stack[-2]]):
            if len(stack) == 2:
                starts.append(stack.pop(0))
            else:
                whole += stack[-2:]
                del stack[-2:]
        stack.append(index)
    pairs, chain = np.array(whole, dtype=int), np.array(starts + stack, dtype=int)
    closed = Loops(pairs[::2], pairs[1::2], np.ones(len(pairs) // 2))
    return joined(closed, Loops(chain[:-1], chain[1:], np.full(len(chain) - 1, 0.5)))


def count_cycles(signal: ArrayLike) -> Columns:
    """Count a signal by the rainflow method of ASTM E1049.

    Parameters
    ----------
    signal
        The samples in order, in any unit.

    Returns
    -------
    Columns
        A row for each loop: its `range` and `mean` in the signal's unit, its `count` (1 or 0.5), and the indices
        `start` and `end` of its turning points.

    Examples
    --------
    >>> an.count_cycles([0, 4, 1, 3, 0]).range.tolist()
    [2.0, 4.0, 4.0]
    """
    values = np.asarray(signal, dtype=float)
    if values.ndim != 1 or not len(values) or not np.isfinite(values).all():
        raise InputError("should be one row of finite numbers", "signal")
    loops = count_loops(values)
    start, end = values[loops.first], values[loops.second]
    shown = {"range": np.abs(end - start), "mean": (start + end) / 2, "count": loops.counts}
    return Columns(shown | {"start": loops.first, "end": loops.second})
