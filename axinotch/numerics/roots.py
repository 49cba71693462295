"""Scalar equations, many at a time, always inside a bracket."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from axinotch.plumbing.arrays import Flags, Floats


def bracketed_newton(
    function: Callable[[Floats], Floats],
    slope: Callable[[], Floats],
    guess: Floats,
    lower: Floats,
    upper: Floats,
    tolerance: Floats | float,
) -> Floats:
    """Roots of a rising function, to |value| ≤ tolerance. `slope` gives its slope where it was last called.

    The last call of `function` is at the roots returned, so a caller may keep what it computed there.
    """
    x = guess
    for iteration in range(200):
        value = function(x)
        settled = np.abs(value) <= tolerance
        if settled.all():
            return x
        lower = np.where(value < 0, x, lower)
        upper = np.where(value > 0, x, upper)
        x = inside_bracket(x - value / slope() * ~settled, lower, upper, iteration, settled)
    raise ArithmeticError("a bracketed root was not found")


def inside_bracket(step: Floats, lower: Floats, upper: Floats, iteration: int, settled: Flags) -> Floats:
    """Newton's step where it can be trusted, and otherwise the middle of the bracket, which may be open above."""
    # Newton can cycle across a kink without leaving the bracket, so late iterations also bisect.
    trusted = (step >= lower) & (step <= upper)
    if iteration >= 6 and iteration % 2 == 0:
        trusted &= np.isinf(upper) | settled
    return step if trusted.all() else np.where(trusted, step, 0.5 * (lower + upper))


def bisect_positive(function: Callable[[Floats], Floats], lower: Floats | float, upper: Floats) -> Floats:
    """Roots of a rising function between positive bounds, by bisecting the logarithm to rounding error."""
    low, high = np.broadcast_arrays(np.log(lower), np.log(upper))
    for _ in range(54):
        middle = 0.5 * (low + high)
        below = function(np.exp(middle)) < 0
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.exp(0.5 * (low + high))
