"""Following a load through time: prediction, step size, cut-back, and committing the state."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from axinotch.fem.equilibrium import Equilibrium
from axinotch.materials.state import Response
from axinotch.materials.tensors import contract
from axinotch.materials.turning import corrected_for_turning, turning_error
from axinotch.numerics.newton import NoEquilibrium, Stride, find_equilibrium
from axinotch.plumbing.arrays import ROOT_OF_TINY, Floats

# The load is known to be out of reach once a step of this share of the load so far has failed.
SMALLEST_STEP = 2e-4
# A swing of the stress this many times the turning error is what the iteration left, at a very large strain.
NOISE = 30
CORNER = math.cos(math.radians(35))


class Increment(NamedTuple):
    """A converged increment. `smooth` says whether it continued the one before without a corner in the load."""

    time: float
    solution: Floats
    end_force: Floats
    strain: Floats
    response: Response
    smooth: bool


class Stalled(Exception):
    """No equilibrium was found beyond the last increment."""


class Stepper:
    """Solves increments of the end load `load_at(time)`, each short enough to keep its error under `step_error`."""

    def __init__(self, equations: Equilibrium, load_at: Callable[[float], Floats], step_error: float) -> None:
        self.equations, self.load_at, self.step_error = equations, load_at, step_error
        self.elastic = equations.stiffness.unit_responses()
        # Loads are compared by the strain they would cause elastically, which puts force and torque on one scale.
        self.load_scale = np.array([np.abs(equations.model.strains(column)).max() for column in self.elastic.T])
        zero = np.zeros(equations.model.size)
        self.last = Increment(0.0, zero, equations.end_force, equations.strain, equations.response, False)
        self.increments = 0
        self._before = equations.response
        self._missed = np.zeros_like(equations.strain)
        self._trail: list[tuple[float, Floats, Floats]] = [(0.0, zero, load_at(0.0))]
        self._largest_load = 0.0
        self._longest = math.inf
        self._stride = Stride()
        self._least_tolerance = equations.tolerance / 64

    def size(self, load: Floats) -> float:
        return math.hypot(*(load * self.load_scale))

    def advance(self, end: float) -> Iterator[Increment]:
        """Go on to a time, in as many increments as it takes."""
        while self.last.time < end:
            remaining = end - self.last.time
            step = remaining / math.ceil(remaining / min(self._longest, remaining) - 1e-9)
            time = end if step == remaining else self.last.time + step
            load = self.load_at(time)
            shortest = self.size(load - self._trail[-1][2]) <= SMALLEST_STEP * self._largest_load
            try:
                increment = self._solve(time, load)
            except NoEquilibrium:
                if shortest or step < 1e-12 * self.last.time + 1e-40:
                    raise Stalled from None
                self._longest = step / 2
                del self._trail[:-2]  # a parabola through a sudden yield points anywhere
                self._take_elastic_tangent()
                continue
            missed = turning_error(self.last.response, increment.response)
            excess = self._error(increment, missed) / self.step_error
            allowed = step * max(1 / math.sqrt(excess + 1e-9), 0.25)
            self._longest = min(allowed, 2 * self._longest)
            if excess <= 2 or shortest:
                self._longest = max(self._longest, step * shortest)
                self._commit(increment, load, missed)
                yield increment

    def _error(self, increment: Increment, missed: Floats) -> float:
        """The worst of four signs that a step was too long, on one scale. Each falls with the square of the step."""
        equations, response = self.equations, increment.response
        if not response.increment.any():
            return 0.0
        scale = max(equations.peak_strain, equations.strain_scale)
        size, squared = np.sqrt(contract(missed, missed)), contract(increment.strain, increment.strain)
        at_peak = size.max() / scale
        # The fringe of the plastic zone strains little, but there is much of it.
        zone = equations.model.volumes * (response.state.accumulated > 0)
        in_zone = (size @ zone) / (np.maximum(np.sqrt(squared), response.state.accumulated) @ zone)
        # The part of the turning error that the last correction did not foresee swings the stress.
        change = missed - self._missed * increment.smooth
        swing = (
            np.sqrt(contract(change, change)) * 2.5 * equations.material.shear_modulus / (response.trial + ROOT_OF_TINY)
        )
        in_stress = (swing * np.minimum(squared / scale**2, 1)).max()
        # A knee in the response can pass within one step and leave both of its normals alike.
        surprise = np.abs(increment.strain - equations.first_strain).max() / scale
        if in_stress > max(self.step_error, NOISE * at_peak):  # then shorter steps would not help, but iterating will
            equations.tolerance = max(equations.tolerance / 2, self._least_tolerance)
        return float(max(at_peak, in_zone, in_stress, 0.2 * surprise**2))

    def _solve(self, time: float, load: Floats) -> Increment:
        equations, trail = self.equations, self._trail
        smooth = False
        if len(trail) > 1:
            ahead, behind = load - trail[-1][2], trail[-1][2] - trail[-2][2]
            smooth = bool((ahead * behind) @ self.load_scale**2 > CORNER * self.size(ahead) * self.size(behind))
        if smooth:
            equations.state = corrected_for_turning(equations.material, self._before, self.last.response)
        else:
            equations.state = self.last.response.state
            if len(trail) > 1:  # unloading is elastic, and a plastic tangent would overshoot it far
                self._take_elastic_tangent()
        equations.begin(load)
        solution = find_equilibrium(equations, self._predict(trail if smooth else trail[-1:], time, load), self._stride)
        if equations.peak_strain > equations.largest_strain:
            raise NoEquilibrium
        return Increment(time, solution, equations.end_force, equations.strain, equations.response, smooth)

    def _take_elastic_tangent(self) -> None:
        self.equations.stiffness.factorise()
        self._stride = Stride()

    def _commit(self, increment: Increment, load: Floats, missed: Floats) -> None:
        self.equations.commit()
        self._largest_load = max(self._largest_load, self.size(load))
        self._trail = [*self._trail[-2 if increment.smooth else -1 :], (increment.time, increment.solution, load)]
        self._before, self._missed, self.last = self.last.response, missed, increment
        self.increments += 1

    def _predict(self, trail: list[tuple[float, Floats, Floats]], time: float, load: Floats) -> Floats:
        """Extrapolate the last increments, and meet elastically whatever load that leaves over."""
        if len(trail) == 3 and time - trail[2][0] > 3 * (trail[2][0] - trail[0][0]):
            trail = trail[1:]
        times, solutions, loads = zip(*trail, strict=True)
        weights = np.array(
            [math.prod((time - other) / (known - other) for other in times if other != known) for known in times]
        )
        return np.asarray(weights.dot(solutions) + self.elastic.dot(load - weights.dot(loads)))
