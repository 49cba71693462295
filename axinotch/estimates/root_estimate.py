"""A notch rule applied to nominal stresses: into principal axes, through the rule, and back."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from axinotch.arrays import Floats
from axinotch.columns import Columns, concentration_factors, ratio
from axinotch.errors import InputError, suggestion
from axinotch.estimates.curve import equivalent_stress, plastic_strain_at, surface_state
from axinotch.estimates.notch_rules import RULES, ElasticNotch, Nominal, secant_poisson
from axinotch.fem.elastic import Factors
from axinotch.materials.material import Material


def notch_rule(
    method: str,
    material: Material,
    kt: Factors | float,
    axial_stress: ArrayLike = 0.0,
    shear_stress: ArrayLike = 0.0,
    bending_stress: ArrayLike = 0.0,
    *,
    limit_factor: float | None = None,
    bore_ratio: float = 0.0,
) -> Columns:
    """Root values by one notch rule, at nominal stresses that are numbers or arrays.

    A plain number for `kt` serves for every load, with no hoop stress. `limit_factor` is K_p, and `bore_ratio` the
    bore over the net diameter. Values are NaN where the rule needs a nominal strain that the material cannot supply.
    """
    if method not in RULES:
        raise InputError(f"{method!r} is not a notch rule; {suggestion(method, RULES)}", "method")
    rule = RULES[method]
    if rule.needs_limit_factor and not (limit_factor is not None and 1 <= limit_factor < math.inf):
        raise InputError(f"{method} needs K_p, the limit load over the load at first yield: 1 or more", "limit_factor")
    factors = kt if isinstance(kt, Factors) else Factors(kt, 0.0, kt, kt, 0.0)
    loads = np.broadcast_arrays(
        *(np.asarray(load, dtype=float) for load in (axial_stress, shear_stress, bending_stress))
    )
    for name, load in zip(("axial", "shear", "bending"), loads, strict=True):
        if not np.isfinite(load).all():
            raise InputError("should be finite", f"{name}_stress")
        if load.any() and not 0 < (getattr(factors, name) or 0) < math.inf:
            raise InputError(f"needs a positive {name} factor for this load", "kt")
    axial, shear, bending = loads
    nominal = None
    if rule.plastic_nominal:
        axial, shear, bending, nominal = _true_nominal(material, axial, shear, bending, bore_ratio)

    along = factors.axial * axial + (factors.bending or 0) * bending
    hoop = (factors.hoop or 0) * axial + (factors.bending_hoop or 0) * bending
    twist = (factors.shear or 0) * shear
    mean, half_difference = (along + hoop) / 2, (along - hoop) / 2
    radius = np.copysign(np.hypot(half_difference, twist), mean)
    major, minor = mean + radius, mean - radius
    elastic_mises = np.sqrt(major**2 - major * minor + minor**2)
    notch = ElasticNotch(elastic_mises, np.nan_to_num(ratio(minor, major)), nominal, limit_factor or math.nan)
    mises, p, a = rule.estimate(material, notch)

    first = np.copysign(mises / np.sqrt(1 - a + a**2), major)
    cosine, sine = np.nan_to_num(ratio(half_difference, radius), nan=1.0), np.nan_to_num(ratio(twist, radius))
    centre, spread = first * (1 + a) / 2, first * (1 - a) / 2
    stress_axial, stress_hoop, stress_shear = centre + spread * cosine, centre - spread * cosine, spread * sine
    compliance, nu = 1 / material.youngs_modulus + p / np.maximum(mises, 1e-100), secant_poisson(material, mises, p)
    values = {
        "nominal_axial_stress": loads[0],
        "nominal_shear_stress": loads[1],
        **({"nominal_bending_stress": loads[2]} if loads[2].any() else {}),
        "stress_axial": stress_axial,
        "stress_hoop": stress_hoop,
        "stress_shear": stress_shear,
        "strain_axial": compliance * (stress_axial - nu * stress_hoop),
        "strain_hoop": compliance * (stress_hoop - nu * stress_axial),
        "strain_shear": 2 * compliance * (1 + nu) * stress_shear,
        "strain_normal": -compliance * nu * (stress_axial + stress_hoop),
        "stress_mises": mises,
        "plastic_strain": p,
    }
    return Columns(values | concentration_factors(values, material.youngs_modulus, material.shear_modulus))


def _true_nominal(
    material: Material, axial: Floats, shear: Floats, bending: Floats, bore_ratio: float
) -> tuple[Floats, Floats, Floats, Nominal]:
    """Each load's true surface stress in a smooth bar, as if it acted alone, and the state that they make together."""
    twisted, twisted_strain = surface_state(material, math.sqrt(3) * np.abs(shear), "torsion", bore_ratio)
    bent, bent_strain = surface_state(material, np.abs(bending), "bending", bore_ratio)
    shear, bending = np.copysign(twisted / math.sqrt(3), shear), np.copysign(bent, bending)
    stress = equivalent_stress(axial + bending, shear)
    # On a plateau the stress does not fix the strain, but the section's own equilibrium has already done so.
    plastic_strain = np.maximum(
        plastic_strain_at(material, stress * (1 - 1e-12)), np.maximum(twisted_strain, bent_strain)
    )
    product = (axial + bending) ** 2 / material.youngs_modulus + shear**2 / material.shear_modulus
    return axial, shear, bending, Nominal(stress, plastic_strain, product)
