"""The stabilised cycle, found directly.

A sweep takes the strains of a whole cycle, and marches each point that can yield from its virgin state onto that cycle
and a few times round it. The plastic strains of the last round are then put to the elastic stiffness, which gives the
strains for the next sweep. Anderson's method speeds that up.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from axinotch.fem.equilibrium import LARGEST_STRAIN
from axinotch.fem.periodic import Periodic
from axinotch.materials.material import Material
from axinotch.materials.return_mapping import radial_return
from axinotch.materials.state import Response, State
from axinotch.materials.turning import corrected_for_turning
from axinotch.numerics.anderson import Anderson
from axinotch.plumbing.arrays import TINY, Flags, Floats, Integers

NEAR_YIELD = 0.85  # of the elastic limit; stress moves to such points once others yield
MOST_SWEEPS, PATIENCE = 80, 15  # the search also ends if the residual has not halved in so many sweeps
LEAST_DEPTH, MOST_DEPTH, MOST_KEPT_VALUES = 4, 16, 4e7  # of the sweeps that Anderson's method mixes
SWEEPS_TO_EXTRAPOLATE = 2  # until then a step is only the residual, and may be a tenth of the error
LEAST_ROUNDS, MOST_ROUNDS = 3, 27  # the rough ones, in which the mean stresses relax
CLOSED = 2e-3  # the change of any stress in one cycle, over the largest amplitude
SAME_AMPLITUDE, CREPT = 0.01, 0.02  # changes of the amplitudes and of the mean strains, on the same scale
ROUGHLY = 5  # times the tolerance, while the zone and the rounds are still being chosen
# Where a mean stress has relaxed to nothing, it no longer fixes the mean strain, which then settles last.
MEAN_ALLOWANCE = 10


class Unsettled(Exception):
    """The sweeps found no stable cycle."""


@dataclass(frozen=True)
class Approach:
    """The way onto a cycle: so many `rounds` through its `rough` instants, and then twice through them all.

    `smooth` says whether the step to each instant goes on from the one before without a corner.
    """

    rough: Integers
    smooth: Flags
    rounds: int = LEAST_ROUNDS

    @property
    def cycles(self) -> int:
        return self.rounds + 2

    def before(self) -> Iterator[tuple[int, bool]]:
        """Each instant before the last round, and whether the step to it is smooth."""
        yield from ((instant, False) for instant in [int(self.rough[-1]), *self.rough.tolist() * self.rounds])
        yield from enumerate([False, *self.smooth[1:].tolist()])


class Marcher:
    """Takes material points from strain to strain, as the stepper does."""

    def __init__(self, material: Material, points: int, components: int) -> None:
        self.material = material
        zero = np.zeros((components, points)).T
        self.response = self._before = radial_return(material, zero, State.virgin(material, points, components))

    def step(self, strain: Floats, smooth: bool) -> Response:
        last = self.response
        state = corrected_for_turning(self.material, self._before, last) if smooth else last.state
        self._before, self.response = last, radial_return(self.material, strain, state, last.increment)
        return self.response


class Round(NamedTuple):
    """The last round: its strains and plastic strains, and how far it is from closing."""

    strain: Floats
    plastic: Floats
    gap: float

    @property
    def amplitudes(self) -> Floats:
        return np.ptp(self.strain, axis=0) / 2

    def at(self, points: Integers) -> Round:
        return Round(self.strain[..., points], self.plastic[..., points], self.gap)


def _marched(material: Material, strain: Floats, approach: Approach) -> Round:
    marcher = Marcher(material, strain.shape[2], strain.shape[1])
    round_ends = []
    for instant, smooth in approach.before():
        response = marcher.step(strain[instant].T, smooth)
        if instant == len(strain) - 1:
            round_ends.append(response.stress)
    plastic, stress = np.empty_like(strain), np.empty_like(strain)
    for instant, smooth in enumerate(approach.smooth.tolist()):
        response = marcher.step(strain[instant].T, smooth)
        plastic[instant], stress[instant] = response.state.plastic_strain.T, response.stress.T
    # The last two rough rounds are compared, since the change to fine steps is no drift.
    drift = np.abs(round_ends[-2] - round_ends[-3]).max()
    return Round(strain, plastic, float(drift / (np.ptp(stress, axis=0).max() / 2 + TINY)))


class Sweeps:
    """After `settle`, the cycle's `solutions` are stable. `ratchet` is then zero, or how far the mean strains moved
    in an average cycle of the approach, as a share of the largest amplitude."""

    def __init__(self, cycle: Periodic, material: Material, approach: Approach, tolerance: float) -> None:
        self.cycle, self.material, self.approach, self.tolerance = cycle, material, approach, tolerance
        self.count, self.ratchet = 0, 0.0
        self._points: Integers = np.zeros(0, dtype=int)
        self._plastic: Floats = np.zeros((cycle.instants, cycle.model.components, 0))

    def settle(self) -> None:
        if not self._widen():
            return
        early, early_points = self._on_a_whole_zone(ROUGHLY * self.tolerance), self._points
        if early.gap > CLOSED:
            # Parts of the material relax at all rates, so the drift falls about as the square of the rounds.
            rounds = math.ceil(LEAST_ROUNDS * math.sqrt(2 * early.gap / CLOSED))
            self.approach = replace(self.approach, rounds=min(rounds, MOST_ROUNDS))
        last = self._on_a_whole_zone(self.tolerance)
        if last.gap > CLOSED and self.approach.rounds < MOST_ROUNDS:
            self.approach = replace(self.approach, rounds=MOST_ROUNDS)
            last = self._on_a_whole_zone(self.tolerance)
        if self.approach.rounds > LEAST_ROUNDS:
            self._judge(early, last.at(np.searchsorted(self._points, early_points)))

    def _judge(self, early: Round, last: Round) -> None:
        """A cycle that does not close, or that creeps on, will do if only its means move."""
        size = last.amplitudes.max()
        shift = np.abs(last.strain.mean(axis=0) - early.strain.mean(axis=0)).max() / size
        creeps = shift > CREPT and any(term.recall for term in self.material.backstress)
        if last.gap <= CLOSED and not creeps:
            return
        if np.abs(last.amplitudes - early.amplitudes).max() > SAME_AMPLITUDE * size:
            raise Unsettled("its amplitudes go on changing")
        self.ratchet = float(shift / (self.approach.rounds - LEAST_ROUNDS))

    def _widen(self) -> bool:
        """Adds the points that are near yield, if any point outside the zone is past it."""
        ratios = self.cycle.peaks() / self.material.elastic_limit
        ratios[self._points] = 0
        if ratios.max() <= 1:
            return False
        points = np.union1d(self._points, np.flatnonzero(ratios > NEAR_YIELD))
        plastic = np.zeros((*self._plastic.shape[:2], len(points)))
        plastic[..., np.searchsorted(points, self._points)] = self._plastic
        self._points, self._plastic = points, plastic
        self.cycle.choose(points)
        return True

    def _on_a_whole_zone(self, tolerance: float) -> Round:
        last = self._converged(tolerance)
        while self._widen():
            last = self._converged(tolerance)
        return last

    def _converged(self, tolerance: float) -> Round:
        """A slow iteration has small residuals long before it is done, so its extrapolated step must be small too."""
        depth = min(int(MOST_KEPT_VALUES / self._plastic.size), MOST_DEPTH)
        if depth < LEAST_DEPTH:
            raise Unsettled("its plastic zone is too large to hold at every instant")
        mixer = Anderson(self._plastic.size, depth)
        residuals: list[float] = []
        for sweep in range(MOST_SWEEPS):
            strain = self.cycle.strains(self._plastic)
            if not np.abs(strain).max() < LARGEST_STRAIN:
                break
            last, guess = _marched(self.material, strain, self.approach), self._plastic
            self._plastic = mixer.next(guess, last.plastic)
            self.count += 1
            step = self._plastic - guess
            mean_step = step.mean(axis=0)
            residuals.append(float(np.abs(last.plastic - guess).max()))
            moved = max(residuals[-1], np.abs(step - mean_step).max(), np.abs(mean_step).max() / MEAN_ALLOWANCE)
            trust = 1 if sweep >= SWEEPS_TO_EXTRAPOLATE else 0.1
            if moved <= trust * tolerance * last.amplitudes.max():
                self.cycle.strains(self._plastic)
                return last
            if sweep >= PATIENCE and min(residuals[-PATIENCE:]) > min(residuals[:-PATIENCE]) / 2:
                break
        raise Unsettled("the sweeps did not settle")
