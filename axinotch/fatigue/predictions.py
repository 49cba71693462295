"""Lives from one stable cycle of stress and strain, by each strain-life method."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from axinotch.arrays import Floats
from axinotch.columns import Columns, Row
from axinotch.errors import InputError
from axinotch.estimates.curve import equivalent_strain, equivalent_stress
from axinotch.fatigue.planes import fatemi_socie
from axinotch.fatigue.settings import Fatigue
from axinotch.fatigue.strain_life import LONGEST_LIFE, MeanStress, StrainLife, life_where
from axinotch.materials.material import Material


def two_tip_cycle(at_peak: Mapping[str, float], amplitude: Mapping[str, float]) -> Columns:
    """The tips of a Masing loop: first loading to the peak, and twice the amplitude's response back from it."""
    return Columns({name: [at_peak[name], at_peak[name] - 2 * amplitude[name]] for name in amplitude})


def _half_longest_chord(axial: Floats, shear: Floats) -> float:
    return float(equivalent_strain(axial[:, None] - axial, shear[:, None] - shear).max() / 2)


def _corrected_life(curve: StrainLife, amplitude: float, cycle: Columns, rule: MeanStress, modulus: float) -> float:
    """Morrow takes the mean axial stress. Smith-Watson-Topper adds it to the amplitude of √(σ² + 3τ²)."""
    mean = float(cycle.stress_axial.max() + cycle.stress_axial.min()) / 2
    if rule == "morrow":
        return curve.morrow_cycles(amplitude, mean, modulus)
    if rule == "smith-watson-topper":
        ranges = (values[:, None] - values for values in (cycle.stress_axial, cycle.stress_shear))
        return curve.smith_watson_topper_cycles(amplitude, float(equivalent_stress(*ranges).max()) / 2 + mean, modulus)
    return curve.cycles(amplitude)


def _row(method: str, cycles: float, curves: list[StrainLife], **details: object) -> Row:
    flags = [curve.extrapolates(cycles) for curve in curves]
    extrapolated = True if any(flags) else None if None in flags else False
    # Past the longest life there is no number worth giving.
    return {
        "method": method,
        "predicted_cycles": cycles if cycles < LONGEST_LIFE else None,
        "extrapolated": extrapolated,
        **details,
    }


def root_strain_life(method: str, cycle: Columns, curve: StrainLife, rule: MeanStress, material: Material) -> Row:
    """The life at the amplitude of √(ε² + γ²/3) at the root."""
    amplitude = _half_longest_chord(cycle.strain_axial, cycle.strain_shear)
    cycles = _corrected_life(curve, amplitude, cycle, rule, material.youngs_modulus)
    mean = float(cycle.stress_axial.max() + cycle.stress_axial.min()) / 2
    return _row(method, cycles, [curve], strain_amplitude=amplitude, mean_stress=mean)


def critical_plane_life(cycle: Columns, curve: StrainLife, settings: Fatigue, material: Material) -> Row:
    """Fatemi-Socie, against the parameter's own value in the fully reversed push-pull test of the same life."""
    k, nu = settings.fatemi_socie_k, material.poissons_ratio
    reference = settings.fatemi_socie_stress or float(material.monotonic_stress(np.array(0.002)))
    damage, plane = fatemi_socie(cycle, k, reference)

    def in_push_pull(cycles: float) -> float:
        elastic, plastic = curve.parts(cycles)
        return ((1 + nu) * elastic + 1.5 * plastic) * (1 + k * material.youngs_modulus * elastic / 2 / reference)

    return _row("fatemi-socie", life_where(in_push_pull, damage), [curve], parameter=damage, plane=plane._asdict())


def critical_distance_life(
    normal: Columns,
    shear: Columns,
    axial_curve: StrainLife,
    shear_curve: StrainLife | None,
    rule: MeanStress,
    material: Material,
) -> Row:
    """`normal` and `shear` are the cycle at the two depths. Life is where (ε/ε_N)² + (γ/γ_N)² reaches 1.

    γ_N is from the shear curve, or is √3·ε_N without one.
    """
    strains = normal.strain_axial, shear.strain_shear

    def equivalent(cycles: float) -> float:
        """The amplitude of axial strain that does the same harm at this life."""
        weight = (
            math.sqrt(3) * axial_curve.strain_amplitude(cycles) / shear_curve.strain_amplitude(cycles)
            if shear_curve
            else 1
        )
        return _half_longest_chord(strains[0], weight * strains[1])

    stresses = Columns({"stress_axial": normal.stress_axial, "stress_shear": shear.stress_shear})
    cycles = life_where(
        lambda cycles: (
            _corrected_life(axial_curve, equivalent(cycles), stresses, rule, material.youngs_modulus) / cycles
        ),
        1.0,
    )
    used = [axial_curve] * bool(np.ptp(strains[0])) + [shear_curve or axial_curve] * bool(np.ptp(strains[1]))
    return _row("critical-distance", cycles, used, strain_amplitude=equivalent(cycles))


def required_curve(settings: Fatigue) -> StrainLife:
    if settings.strain_life is None:
        raise InputError(
            'is missing. Name a bundled curve ("s45c"), or give elastic_coefficient, elastic_exponent, '
            "plastic_coefficient, plastic_exponent and life_in; or add [fatigue.stress_life] for a fatigue limit",
            "fatigue.strain_life",
        )
    return settings.strain_life
