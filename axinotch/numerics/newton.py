"""Newton's method with a line search, reusing each factorisation through BFGS updates while that pays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from axinotch.plumbing.arrays import Floats

MOST_ITERATIONS = 80
# The tangent is renewed after this many updates, or when an iteration leaves over this share of the squared error.
MOST_UPDATES, WORTHWHILE_RATE = 20, 0.8
LONGEST_STRIDE = 1.2  # more overshoots in the part that is still elastic, and leaves a larger error
LAST_STRIDE = 1.3  # with an old tangent, the corrections that are not made would mostly go the way of the last one


class NoEquilibrium(ArithmeticError):
    """The iteration failed. A smaller load step may succeed."""


class Equations(Protocol):
    """Equilibrium equations that remember the point of the last `residual` call."""

    renews_cheaply: bool  # whether a new tangent costs so little that every iteration should have one

    def residual(self, unknowns: Floats, multiple: float = 0.0) -> Floats:
        """External minus internal force. The point may be that `multiple` of the correction shown to `converged`."""

    def factorise(self) -> None: ...

    def solve(self, residual: Floats) -> Floats:
        """Apply the inverse of the tangent last factorised."""

    def converged(self, correction: Floats, error: float) -> bool:
        """Whether to stop. `error` is the work of the residual on the correction."""

    def longest_step(self) -> float:
        """The largest sensible multiple of the correction last shown to `converged`."""


@dataclass
class Stride:
    """By how much to lengthen what the elastic tangent gives. It is too stiff, so its corrections fall short.

    A plastic tangent errs both ways, so it gets none.
    """

    length: float = 1.0
    longest: float = LONGEST_STRIDE


def find_equilibrium(equations: Equations, guess: Floats, stride: Stride | None = None) -> Floats:
    """Solve residual = 0. The equations are left evaluated within their tolerance of the answer.

    A `stride` is learnt at the first iteration, and serves the next load too for as long as the tangent is kept.
    """
    stride = stride or Stride()
    unknowns, residual = guess, equations.residual(guess)
    updates: list[tuple[Floats, Floats, float]] = []
    previous_error = float("inf")
    for iteration in range(MOST_ITERATIONS):
        if equations.renews_cheaply:
            equations.factorise()
            updates.clear()
        correction = _correction(equations, residual, updates, stride.length)
        error = float(correction @ residual)
        if equations.converged(correction, error):
            return unknowns + (LAST_STRIDE if updates else 1.0) * correction
        stale = not 0 < error < WORTHWHILE_RATE * previous_error or len(updates) >= MOST_UPDATES
        if stale and not (equations.renews_cheaply and error > 0):
            equations.factorise()
            updates.clear()
            stride.length = stride.longest = 1.0
            correction = equations.solve(residual)
            error = float(correction @ residual)
            if equations.converged(correction, error):
                return unknowns + correction
            if not error > 0:
                raise NoEquilibrium
        length, new_residual = _line_search(equations, unknowns, correction, error)
        step, change = length * correction, residual - new_residual
        curvature = float(step @ change)
        if curvature > 1e-3 * length * error:
            updates.append((step, change, 1 / curvature))
            if iteration == 0 and not equations.renews_cheaply:
                stride.length = min(max(stride.length * length**2 * error / curvature, 1.0), stride.longest)
        unknowns, residual, previous_error = unknowns + step, new_residual, error
    raise NoEquilibrium


def _correction(
    equations: Equations, residual: Floats, updates: list[tuple[Floats, Floats, float]], scale: float
) -> Floats:
    """The two-loop BFGS recursion around the factorised tangent, whose answer is multiplied by `scale`."""
    weights = []
    for step, change, inverse_curvature in reversed(updates):
        weights.append(inverse_curvature * float(step @ residual))
        residual = residual - weights[-1] * change
    correction = scale * equations.solve(residual)
    for (step, change, inverse_curvature), weight in zip(updates, reversed(weights), strict=True):
        correction = correction + (weight - inverse_curvature * float(change @ correction)) * step
    return correction


def _line_search(equations: Equations, start: Floats, direction: Floats, slope: float) -> tuple[float, Floats]:
    """Step to near the least energy along a direction. On a yield plateau Newton's own length means nothing."""
    length = min(1.0, equations.longest_step())
    residual = equations.residual(start + length * direction, length)
    here = float(residual @ direction)
    if here > -0.5 * slope:
        return length, residual
    low, at_low, high, at_high = 0.0, slope, length, here
    for _ in range(40):
        share = min(max(at_low / (at_low - at_high), 0.1), 0.9)
        length = low + share * (high - low)
        residual = equations.residual(start + length * direction, length)
        here = float(residual @ direction)
        if abs(here) <= 0.5 * slope:
            return length, residual
        if here > 0:
            low, at_low = length, here
        else:
            high, at_high = length, here
    raise NoEquilibrium
