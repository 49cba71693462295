"""The derivative of the radial return's stress with strain."""

from __future__ import annotations

import numpy as np

from axinotch.arrays import Floats
from axinotch.materials.material import Material
from axinotch.materials.return_mapping import Response
from axinotch.materials.tensors import ROOT_3_2, contract, deviator, elasticity


def consistent_tangent(material: Material, response: Response, least_hardening: float = 0.0) -> Floats:
    """(points, components, components). With a = 3G·Δp/q, and D and η as in the return,

        C = Cᵉ − 2G·a·(I_dev − n⊗n) − (6G²/D)·n⊗n − (2G·√(3/2)·a/D)·η⊥⊗n.

    Only the last term, from recall, is unsymmetric. `least_hardening` keeps C invertible on a yield plateau.
    """
    shear, normal = material.shear_modulus, response.direction
    size = normal.shape[1]
    softening = 3 * shear * response.increment / response.trial
    compliance = (response.increment > 0) / np.maximum(response.resistance, 3 * shear + least_hardening)
    left = (2 * shear * softening - 6 * shear**2 * compliance)[:, None] * normal
    if response.recalled is not None:
        across = response.recalled - contract(response.recalled, normal)[:, None] * normal
        left -= (2 * shear * ROOT_3_2 * softening * compliance)[:, None] * across
    tangent = np.einsum("pi,pj->pij", left, normal)
    tangent -= np.multiply.outer(2 * shear * softening, deviator(size))
    tangent += elasticity(material.bulk_modulus, shear, size)
    return tangent


def first_stiffness(material: Material, response: Response) -> Floats:
    """The tangent's first entry (points,), without the small part from recall: how σ₁₁ changes with ε₁₁."""
    shear, squared = material.shear_modulus, response.direction[:, 0] ** 2
    softening = 6 * shear**2 * response.increment / response.trial
    compliance = 6 * shear**2 * (response.increment > 0) / np.maximum(response.resistance, 3 * shear)
    return material.bulk_modulus + 4 / 3 * shear - softening * (2 / 3 - squared) - compliance * squared
