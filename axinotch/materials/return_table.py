"""The radial return with isotropic hardening alone, solved beforehand for every trial stress."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from axinotch.plumbing.arrays import Floats, Integers

# The straight pieces between the knots stay within this share of a smooth flow stress, and a table's are exact.
TABLE_ERROR = 2e-5
CELL = 0.002  # in the logarithm of the reach
MOST_KINKS_IN_A_CELL = 2  # past which a search is quicker


class ReturnTable:
    """The plastic strain p at which `stiffness`·p plus the flow stress comes to a given reach.

    The knots are evenly spaced in the logarithm of the reach, so that a point's piece is found with no search. The
    curve's own `kinks` are knots too.
    """

    def __init__(self, flow_stress: Callable[[Floats], Floats], kinks: Floats, stiffness: float) -> None:
        strains = np.unique(np.concatenate([[0.0], np.geomspace(1e-12, 1e3, 3000), kinks]))
        reaches = stiffness * strains + flow_stress(strains)
        self._first = math.log(reaches[0])
        edges = reaches[0] * np.exp(np.arange(0, math.log(reaches[-1] / reaches[0]), CELL))
        knots = np.union1d(edges, reaches[strains.searchsorted(kinks)])
        at_knots = np.interp(knots, reaches, strains)
        self._ends = np.append(knots[1:-1], np.inf)
        self._slopes = np.diff(at_knots) / np.diff(knots)
        self._offsets = at_knots[:-1] - self._slopes * knots[:-1]
        self._first_piece = self._ends.searchsorted(edges, side="right")
        self._kinks_in_a_cell = int(np.diff(self._first_piece, append=len(self._ends)).max()) - 1

    def __call__(self, reach: Floats) -> tuple[Floats, Floats]:
        """p, which is negative short of first yield, and its slope with the reach."""
        piece = self._piece(reach)
        slope = self._slopes.take(piece)
        return self._offsets.take(piece) + slope * reach, slope

    def _piece(self, reach: Floats) -> Integers:
        if self._kinks_in_a_cell > MOST_KINKS_IN_A_CELL:
            return self._ends.searchsorted(reach)
        cell = ((np.log(reach) - self._first) * (1 / CELL)).astype(np.intp)
        piece = self._first_piece.take(cell, mode="clip")
        for _ in range(self._kinks_in_a_cell):
            piece += reach > self._ends.take(piece)
        return piece
