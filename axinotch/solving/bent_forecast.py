"""What a bent bar's solve will need, foreseen from its elastic factors and Neuber's rule at every angle round the root.

The strain round the root is a cosine with a bump where the bar yields. The series misses the bump's fine detail, and
misses most where the zone is narrow and the curve has a sharp knee.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from axinotch.cases.case import Case
from axinotch.fem.elastic import elastic_factors
from axinotch.fem.peak import surface_mises
from axinotch.fem.plan import has_sharp_knee
from axinotch.materials.material import Material
from axinotch.meshing.generate import mesh_specimen
from axinotch.plumbing.arrays import Floats, evenly_chosen
from axinotch.solving.differences import sizes_to_judge_by
from axinotch.solving.elastic_load import nominal_stresses, stays_elastic

LEAST_HARMONICS, MOST_HARMONICS = 3, 63
ORDERS = np.arange(MOST_HARMONICS + 1)
ANGLES = 256
MOST_LOADS = 32
# The error swings with the width of the zone, which is only roughly known. So loads near each row's are tried too.
NEARBY = np.array([0.92, 0.96, 1.0, 1.04])
# With no hardening, the rule puts the error of a series up to order n at about this over n².
BY_THE_RULE = 0.3
# The rule cannot see the hoop values, which a deep zone makes swing from order to order if the curve has a sharp knee.
# This bounds them in random cases, each solved with a short series and a long one.
HOOP_SWING = 0.9
# Past this share of the yield stress on the net section, the zone is too deep for a rule of the root alone.
CONTAINED = 0.8
# A thin zone holds few Gauss points, and that can put a tenth of what it adds to the strain in error.
GAIN_THAT_MATTERS = 1.05
ROOTS = (1 / 6, 1 / 12, 1 / 18)  # few, so that similar loads share a mesh


class Forecast(NamedTuple):
    """`errors` are those to expect of the root's values, if the series stops at each of `ORDERS`. They err high."""

    errors: Floats
    root: float  # the size of the elements there, as a share of its radius
    contained: bool
    elastic: bool = False

    def harmonics_for(self, error: float) -> int:
        """The shortest series that is this good, or else the longest. Bending alone has only odd terms."""
        if self.elastic:  # only yielding stirs the higher terms
            return 1
        enough = (self.errors <= error) & (ORDERS >= LEAST_HARMONICS)
        return int(ORDERS[enough].min(initial=MOST_HARMONICS)) | 1


def forecast(case: Case) -> Forecast:
    worst = (HOOP_SWING if has_sharp_knee(case.material) else BY_THE_RULE) / np.maximum(ORDERS, 1) ** 2
    stresses = nominal_stresses(case)
    if stresses is None:  # a movement is imposed
        return Forecast(worst, root=ROOTS[1], contained=False)
    material = case.material
    factors = elastic_factors(mesh_specimen(case.specimen, case.mesh), material.poissons_ratio, case.mesh.order)[0]
    # The (tangential, hoop, shear) stress for a unit of each load, as if all three peaked at one place.
    per_load = np.array(
        [[factors.axial, factors.hoop, 0], [0, 0, factors.shear], [factors.bending, factors.bending_hoop, 0]]
    )
    loads = np.column_stack([np.abs(stresses[:, :2]), np.linalg.norm(stresses[:, 2:], axis=1)])
    nominal = np.hypot(loads[:, 0] + loads[:, 2], np.sqrt(3) * loads[:, 1])
    contained = bool(nominal.max() < CONTAINED * material.proof_stress)

    by_size = np.argsort(surface_mises(loads @ per_load))
    loads = loads[by_size[evenly_chosen(len(loads), MOST_LOADS)]]
    round_the_bar = np.ones((ANGLES, 3))
    round_the_bar[:, 2] = np.cos(2 * np.pi * np.arange(ANGLES) / ANGLES)
    rings = (np.concatenate(np.multiply.outer(NEARBY, loads))[:, None] * round_the_bar) @ per_load
    elastic_mises = surface_mises(rings)
    gain = _strain_gain(material, elastic_mises)
    errors = _truncation_errors(gain * _strains(rings, material.poissons_ratio))
    root = _root_size(elastic_mises[gain[:, 0] > GAIN_THAT_MATTERS, 0] / material.elastic_limit)
    elastic = bool(gain.max() <= 1 + 1e-12) and stays_elastic(case)
    return Forecast(errors if contained else np.maximum(errors, worst), root, contained, elastic)


def _root_size(overstresses: Floats) -> float:
    """Two elements across the thinnest zone. At a depth x, the elastic stress has fallen by about 1 + 2x/ρ."""
    depth = (overstresses.min(initial=np.inf) - 1) / 2
    return next((root for root in ROOTS if root <= depth / 2), ROOTS[-1])


def _strain_gain(material: Material, elastic_mises: Floats) -> Floats:
    """The true strain over the elastic one, which by Neuber's rule is the elastic stress over the true one."""
    plastic = np.append(0.0, np.geomspace(1e-8, 2, 400))
    stress = material.monotonic_stress(plastic)
    elastic = np.sqrt(stress * (stress + material.youngs_modulus * plastic))
    return np.interp(elastic_mises, elastic, elastic / stress)


def _strains(stress: Floats, poissons_ratio: float) -> Floats:
    """The tangential and the shear strain (2, ...), times Young's modulus."""
    return np.array([stress[..., 0] - poissons_ratio * stress[..., 1], 2 * (1 + poissons_ratio) * stress[..., 2]])


def _truncation_errors(rings: Floats) -> Floats:
    """For each order, the worst error at the first angle of any series at least that long."""
    peaks = rings[..., :1]
    misses = np.abs(partial_sums(rings)[..., ORDERS] - peaks) / sizes_to_judge_by(np.abs(peaks))
    return np.maximum.accumulate(misses.max(axis=(0, 1))[::-1])[::-1]


def partial_sums(rings: Floats) -> Floats:
    """Values at even angles (..., angles) to their series at the first angle, summed up to each order (..., orders)."""
    terms = np.fft.rfft(rings).real / rings.shape[-1]
    return 2 * terms.cumsum(axis=-1) - terms[..., :1]
