"""Fields that pass smoothly through 1 at the edge of a plastic zone, where the plastic strain itself has a kink."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from axinotch.materials.material import Material
from axinotch.materials.state import Response
from axinotch.plumbing.arrays import Floats


class Reading(NamedTuple):
    """What is kept of some points after an increment, until it is recorded. Only a row has a stress and a strain."""

    trial: Floats
    accumulated: Floats
    increment: Floats
    reported: tuple[Floats, Floats] | None

    @classmethod
    def of(cls, response: Response, reported: tuple[Floats, Floats] | None) -> Reading:
        return cls(response.trial, response.state.accumulated, response.increment, reported)


class YieldRatios:
    """Each is a Mises stress plus 3G times a plastic strain, over a flow stress.

    The strain is that of the present spell of yielding: all that of many cycles would rise too steeply to be smoothed.
    `ever` is over the first yield stress, and keeps its highest value. `now` is over the flow stress before the spell.
    """

    def __init__(self, material: Material, components: int) -> None:
        self.material, self._components = material, components
        self._ever: Floats = np.zeros(1)
        self._spell: Floats = np.zeros(1)

    def follow(self, readings: Sequence[Reading]) -> tuple[Floats, Floats]:
        """For the next increments: `ever` (increments, points), and the rows' records (rows, points, columns)."""
        material, size = self.material, self._components
        trial, accumulated, increment = (np.array([reading[part] for reading in readings]) for part in range(3))
        stiffness = 3 * material.shear_modulus
        spell, yielding = np.empty_like(increment), increment > 0
        for index in range(len(readings)):
            self._spell = spell[index] = (self._spell + increment[index]) * yielding[index]
        reach = trial + stiffness * (spell - increment)
        ever = reach / material.yield_stress
        for index in range(len(readings)):
            self._ever = ever[index] = np.maximum(self._ever, ever[index])

        reported = {index: reading.reported for index, reading in enumerate(readings) if reading.reported}
        rows = list(reported)
        records = np.empty((len(rows), 2 * size + 3, ever.shape[1]))  # each column together, as in the solver
        for record, (stress, strain) in zip(records, reported.values(), strict=True):
            record[:size], record[size:-3] = stress.T, strain.T
        accumulated, spell = accumulated[rows], spell[rows]
        records[:, -3], records[:, -2] = accumulated, ever[rows]
        records[:, -1] = reach[rows] / material.elastic_size(np.maximum(accumulated - spell, 0))
        return ever, records.swapaxes(1, 2)
