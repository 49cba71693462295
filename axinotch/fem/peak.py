"""Searching the surface for the largest elastic stress."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from axinotch.fem.space import Space
from axinotch.materials.tensors import ROOT_2, all_six
from axinotch.plumbing.arrays import Floats

SAMPLES_PER_EDGE = 6


class Place(NamedTuple):
    """A point of the surface. `angle` is between the surface and the axis there, in degrees: 0 at a groove's root."""

    along: float
    r: float
    z: float
    angle: float


def surface_samples(space: Space) -> Floats:
    return (np.arange(SAMPLES_PER_EDGE * len(space.mesh.boundaries["surface"])) + 0.5) / SAMPLES_PER_EDGE


def surface_stress(strain: Floats, youngs_modulus: float, poissons_ratio: float) -> Floats:
    """Elastic (tangential, hoop, shear) stress (..., 3) from strains in the surface's axes."""
    strain = all_six(strain)
    hoop, tangential, shear = strain[..., 1], strain[..., 2], strain[..., 5]
    parts = [
        tangential + poissons_ratio * hoop,
        hoop + poissons_ratio * tangential,
        (1 - poissons_ratio) * shear / ROOT_2,
    ]
    return youngs_modulus / (1 - poissons_ratio**2) * np.stack(parts, axis=-1)


def surface_mises(stress: Floats) -> Floats:
    tangential, hoop, shear = np.moveaxis(stress, -1, 0)
    return np.sqrt(tangential**2 - tangential * hoop + hoop**2 + 3 * shear**2)


def find_peak(space: Space, values: Floats) -> Place:
    """Where `values`, taken at `surface_samples`, are largest."""
    samples, best = surface_samples(space), int(values.argmax())
    if space.mesh.symmetric and values[0] > (1 - 1e-3) * values[best]:
        along = 0.0
    elif space.mesh.plain:  # the whole length of a smooth bar, whose middle is furthest from its ends
        along = len(space.mesh.boundaries["surface"]) / 2
    else:
        # A peak is flat, so the element noise would move the best sample by degrees. Fit a curve to its top.
        low = np.flatnonzero(values < 0.975 * values[best])
        first = max(min(low[low < best].max(initial=-1) + 1, best - 4), 0)
        last = max(low[low > best].min(initial=len(values)), best + 5)
        knots, distances = space.surface_distances()
        distance = np.interp(samples[first:last], knots, distances)
        fine = np.linspace(distance[0], distance[-1], 401)
        fitted = np.polynomial.Polynomial.fit(distance, values[first:last], 4)(fine)
        # A long, level top has no shape to fit, and any point of it will do.
        trusted = abs(fitted.max() / values[best] - 1) < 2e-3 and last - first < 20 * SAMPLES_PER_EDGE
        along = float(np.interp(fine[fitted.argmax()], distances, knots) if trusted else samples[best])
    sites, tangent = space.surface_sites(np.array([along]))
    r, z = space.tabulate(sites).position[0].tolist()
    z = z if abs(z) > 1e-9 * r else 0.0  # the fit leaves a trace, which would be printed
    angle = math.degrees(math.atan2(abs(tangent[0, 0]), tangent[0, 1])) if along else 0.0
    return Place(along, r, z, angle)
