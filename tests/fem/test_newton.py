import math

import numpy as np
import pytest

from axinotch.numerics.newton import LONGEST_STRIDE, Stride, find_equilibrium

STIFFNESS = np.array([1.0, 3.0, 7.0])


class Springs:
    """Linear springs, with a tangent that is `too_stiff` by a factor until it is renewed."""

    renews_cheaply = False

    def __init__(self, too_stiff):
        self.too_stiff, self.load, self.evaluations = too_stiff, np.ones(3), 0

    def residual(self, unknowns, multiple=0.0):
        self.evaluations += 1
        return self.load - STIFFNESS * unknowns

    def factorise(self):
        self.too_stiff = 1.0

    def solve(self, residual):
        return residual / (self.too_stiff * STIFFNESS)

    def converged(self, correction, error):
        return error < 1e-20

    def longest_step(self):
        return math.inf


def test_the_stride_of_one_load_solves_the_next_in_one_step():
    springs, stride = Springs(1.1), Stride()
    first = find_equilibrium(springs, np.zeros(3), stride)
    assert stride.length == pytest.approx(1.1) and springs.evaluations == 3
    springs.load, springs.evaluations = np.array([2.0, -1, 5]), 0
    assert find_equilibrium(springs, first, stride) == pytest.approx(springs.load / STIFFNESS)
    assert springs.evaluations == 2


@pytest.mark.parametrize(("too_stiff", "length"), [(0.9, 1.0), (1.5, LONGEST_STRIDE), (10, 1.0)])
def test_a_stride_is_bounded_and_ends_with_its_tangent(too_stiff, length):
    stride = Stride()
    assert find_equilibrium(Springs(too_stiff), np.zeros(3), stride) == pytest.approx(1 / STIFFNESS)
    assert stride.length == length
