"""Melan's solution: the stress from a point force in a half plane with a free edge."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

Complexes = NDArray[np.complexfloating]
# Kolosov's constant for ν = 0. The stresses of a problem with only tractions do not depend on ν.
KOLOSOV = 3.0


def melan_stress(point: Complexes, source: Complexes, force: Complexes | complex) -> tuple[Complexes, Complexes]:
    """σ_xx + σ_yy and σ_yy − σ_xx + 2i·σ_xy at a point, for a force at a source. The free edge is the real axis.

    Kelvin's potentials are φ₀ = −A·ln(z − z₀) and ψ₀ = κ·Ā·ln(z − z₀) + A·z̄₀/(z − z₀), with A = F/(2π(1 + κ)).
    Adding the images φ₁ = −z·φ̄₀′ − ψ̄₀ and ψ₁ = −φ̄₀ − z·φ₁′ cancels the traction on the edge.
    """
    strength = force / (2 * math.pi * (1 + KOLOSOV))
    conjugate, mirrored = np.conj(strength), np.conj(source)
    direct, image = 1 / (point - source), 1 / (point - mirrored)
    doublet = conjugate * (source - mirrored) * image**2
    image_first = doublet - KOLOSOV * strength * image  # φ₁′
    image_second = (KOLOSOV * strength * image - 2 * doublet) * image  # φ₁″
    first = image_first - strength * direct
    kelvin = (strength * np.conj(point - source) * direct + KOLOSOV * conjugate) * direct
    images = (np.conj(point) - point) * image_second + conjugate * image - image_first
    return 4 * first.real + 0j, 2 * (kelvin + images)
