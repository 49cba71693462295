"""A material's constants, and its curve under monotonic uniaxial load."""

from __future__ import annotations

import functools
import math
from dataclasses import KW_ONLY, field, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, StrictBool

from axinotch.materials.hardening import Hardening, Perfect, RambergOsgood, Tabulated
from axinotch.materials.overlay_parts import OverlayParts, overlay_parts
from axinotch.materials.return_table import ReturnTable
from axinotch.materials.uniform_law import CyclicConstants, Family, uniform_law
from axinotch.plumbing.arrays import ROOT_OF_TINY, Floats
from axinotch.plumbing.errors import InputError
from axinotch.plumbing.inputs import (
    REQUIRED,
    NonNegative,
    Number,
    PositiveStress,
    input_table,
    require,
)

PROOF_STRAIN = 0.002  # the plastic strain at R_p0.2
PoissonsRatio = Annotated[Number, Field(ge=0, le=0.49)]
Metal = Literal["steel", "stainless-steel", "ductile-iron", "aluminium", "titanium"]
Treatment = Literal["structural", "quenched-and-tempered", "case-hardened"]
LARGEST_YIELD_STRAIN = 0.05


@input_table
class Backstress:
    """One Armstrong-Frederick term of kinematic hardening, dα = ⅔·C·dεᵖ − γ·α·dp.

    Parameters
    ----------
    modulus
        C in MPa.
    recall
        γ, which has no unit. At zero the term is linear.
    """

    modulus: PositiveStress
    recall: NonNegative = 0.0

    def memory(self, p: Floats) -> tuple[Floats, Floats]:
        """e^(−γp) and its integral from 0 to p."""
        if self.recall == 0:
            return np.ones_like(p), p
        lost = -np.expm1(-self.recall * p)
        return 1 - lost, lost / self.recall


@input_table
class Material:
    """Isotropic elasticity and von Mises plasticity, with isotropic, Chaboche or Masing hardening.

    Parameters
    ----------
    youngs_modulus
        E in MPa.
    poissons_ratio
        ν.
    yield_stress
        σ_y in MPa. A table that starts at zero plastic strain supplies it.
    hardening
        `Perfect`, `Linear`, `RambergOsgood`, `Voce` or `Tabulated`.
    backstress
        Terms of kinematic hardening.
    estimate
        `"steel"`, `"aluminium"` or `"titanium"`, to estimate the cyclic curve by the uniform material law.
    tensile_strength
        R_m in MPa, for that estimate and for fatigue.
    masing
        Whether the curve is a cyclic one, which hardens kinematically so that Masing's rule holds.
    metal
        `"steel"`, `"stainless-steel"`, `"ductile-iron"`, `"aluminium"` (wrought) or `"titanium"`. An estimate sets it.
    treatment
        Of a steel: `"structural"`, `"quenched-and-tempered"` or `"case-hardened"`.
    yield_strength
        R_p0.2 or R_e of a tension test, in MPa. It does not change the curve, which starts at `yield_stress`.

    Examples
    --------
    >>> steel = an.Material("206 GPa", 0.3, 300, an.Linear(modulus=5000))
    >>> steel.proof_stress
    310.0
    >>> estimated = an.Material(estimate="steel", tensile_strength=600)
    """

    youngs_modulus: PositiveStress = REQUIRED
    poissons_ratio: PoissonsRatio = 0.3
    yield_stress: PositiveStress = REQUIRED
    hardening: Hardening = field(default_factory=Perfect)
    backstress: tuple[Backstress, ...] = ()
    _: KW_ONLY
    estimate: Family | None = None
    tensile_strength: PositiveStress | None = None
    masing: StrictBool | None = None
    metal: Metal | None = None
    treatment: Treatment | None = None
    yield_strength: PositiveStress | None = None

    def _holds_an_estimate(self, constants: CyclicConstants) -> bool:
        """Whether the curve is this estimate's at some tensile strength, as `dataclasses.replace` hands it on."""
        if not isinstance(self.hardening, RambergOsgood) or self.hardening.exponent != constants.exponent:
            return False
        earlier = constants._replace(strength_coefficient=self.hardening.strength_coefficient)
        return self.yield_stress == earlier.yield_stress

    def _fill_from_estimate(self, family: Family) -> None:
        require(self, "tensile_strength")
        modulus = None if math.isnan(self.youngs_modulus) else self.youngs_modulus
        constants = uniform_law(family, self.tensile_strength or 0.0, modulus)
        hardening = RambergOsgood(constants.strength_coefficient, constants.exponent)
        if self.metal not in (None, family):
            raise InputError(f"is {self.metal!r}, but the estimate is for {family}; keep one of them", "metal")
        estimated_before = self._holds_an_estimate(constants)
        if self.backstress or not (estimated_before or self.hardening in (Perfect(), hardening)):
            raise InputError(
                "supplies the hardening, and the one given is not that of this tensile_strength; give one or the "
                "other. For the strain-life curve alone, put "
                'strain_life = { estimate = "steel", tensile_strength = ... } in [fatigue]',
                "estimate",
            )
        object.__setattr__(self, "hardening", hardening)
        object.__setattr__(self, "youngs_modulus", constants.youngs_modulus)
        object.__setattr__(self, "metal", family)
        if estimated_before or math.isnan(self.yield_stress):
            object.__setattr__(self, "yield_stress", constants.yield_stress)

    def _check_description(self) -> None:
        if self.treatment and self.metal != "steel":
            raise InputError('is used only with metal = "steel"', "treatment")
        if self.yield_strength and self.tensile_strength and self.yield_strength > self.tensile_strength:
            raise InputError(
                f"is {self.yield_strength:g} MPa, above the tensile_strength of {self.tensile_strength:g}; give both",
                "yield_strength",
            )

    def __post_init__(self) -> None:
        if self.estimate:
            self._fill_from_estimate(self.estimate)
        elif self.tensile_strength and math.isnan(self.youngs_modulus):
            raise InputError(
                'gives no curve by itself; add estimate = "steel", "aluminium" or "titanium", or youngs_modulus and '
                "yield_stress",
                "tensile_strength",
            )
        self._check_description()
        if self.masing and self.backstress:
            raise InputError("makes the curve harden kinematically, as backstress does; keep one of them", "masing")
        require(self, "youngs_modulus")
        if isinstance(self.hardening, Tabulated):
            strain, stress = self.hardening.plastic_strain[0], self.hardening.stress[0]
            if strain == 0 and (math.isnan(self.yield_stress) or math.isclose(stress, self.yield_stress, rel_tol=1e-6)):
                object.__setattr__(self, "yield_stress", stress)
            elif stress < self.yield_stress or strain == 0:
                raise InputError(
                    f"is {self.yield_stress:g}, but the hardening table starts at {stress:g}; make them agree",
                    "yield_stress",
                )
        if self.yield_strength and math.isnan(self.yield_stress):
            raise InputError("is missing; the curve starts there, and yield_strength does not set it", "yield_stress")
        require(self, "yield_stress")
        strength = self.hardening.strength_coefficient if isinstance(self.hardening, RambergOsgood) else 0.0
        if self.yield_stress > LARGEST_YIELD_STRAIN * self.youngs_modulus or strength > 2 * self.youngs_modulus:
            raise InputError(
                f"{self.youngs_modulus:g} is too small beside the strength of this material; "
                f"if it is in GPa, write {1000 * self.youngs_modulus:g} (MPa)",
                "youngs_modulus",
            )
        if 0 < strength < self.yield_stress:
            raise InputError(
                "is below yield_stress, so it would never act; give it in MPa", "hardening.strength_coefficient"
            )
        if self.yield_stress < 1e-6 * self.youngs_modulus and not strength:
            raise InputError("is over a million times yield_stress; give both in MPa", "youngs_modulus")

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poissons_ratio))

    @property
    def bulk_modulus(self) -> float:
        return self.youngs_modulus / (3 * (1 - 2 * self.poissons_ratio))

    @property
    def elastic_limit(self) -> float:
        """The yield stress, or where a Ramberg-Osgood curve with a negligible one starts to flow."""
        return max(self.yield_stress, float(self.flow(np.zeros(1))[0][0]))

    @property
    def proof_stress(self) -> float:
        """The stress in a tension test at 0.2 % of plastic strain."""
        return float(self.monotonic_stress(np.array(PROOF_STRAIN)))

    @property
    def yields_gradually(self) -> bool:
        """Whether plastic strain starts so far below the proof stress that "yield" could mislead."""
        return self.elastic_limit < 0.7 * self.proof_stress

    def flow(self, p: Floats) -> tuple[Floats, Floats]:
        """The stress that the hardening law gives, and its slope with p."""
        return self.hardening.flow(self.yield_stress, p)

    def elastic_size(self, p: Floats) -> Floats:
        """The size of the yield surface. That of a Masing material moves, and does not grow."""
        return np.full_like(p, self.elastic_limit) if self.masing else self.flow(p)[0]

    @functools.cached_property
    def parts(self) -> OverlayParts:
        """Those that follow this curve as a Masing material."""
        kinks = self.hardening.kinks(self.yield_stress)
        p = np.unique(np.concatenate([[0.0], np.geomspace(1e-8, 4, 4000), kinks[kinks > 1e-8]]).round(12))
        return overlay_parts(p, self.flow(p)[0], self.youngs_modulus, self.shear_modulus)

    @functools.cached_property
    def moduli(self) -> Floats:
        """Each backstress's C."""
        return np.array([term.modulus for term in self.backstress])

    @functools.cached_property
    def recalls(self) -> Floats:
        """Each backstress's γ, as a column. A linear term has one too small to matter, which spares it a branch."""
        return np.array([[max(term.recall, ROOT_OF_TINY)] for term in self.backstress])

    def memory(self, p: Floats) -> tuple[Floats, Floats]:
        """For all the backstresses (terms, points): e^(−γp), and the stress C·(1 − e^(−γp))/γ that each gains."""
        lost = np.expm1(-self.recalls * p)
        return 1 + lost, -self.moduli[:, None] / self.recalls * lost

    def monotonic_stress(self, p: Floats) -> Floats:
        """The stress in a tension test at plastic strain p, backstresses included."""
        return self.flow(p)[0] + sum(term.modulus * term.memory(p)[1] for term in self.backstress)

    def monotonic_work(self, p: Floats) -> Floats:
        """The plastic work per volume in a tension test."""
        work = self.hardening.work(self.yield_stress, p)
        for term in self.backstress:
            work = work + term.modulus * ((p - term.memory(p)[1]) / term.recall if term.recall else p**2 / 2)
        return work

    def with_curve(
        self, yield_stress: float, hardening: Hardening, backstress: tuple[Backstress, ...] = ()
    ) -> Material:
        """The same metal, with its elasticity and strengths, on another plastic curve."""
        return replace(
            self, yield_stress=yield_stress, hardening=hardening, backstress=backstress, estimate=None, masing=None
        )

    def has_curve_of(self, other: Material) -> bool:
        """Whether both answer a rising load alike, whatever else is stated about them."""
        keys = ("youngs_modulus", "poissons_ratio", "yield_stress", "hardening", "backstress")
        return all(getattr(self, key) == getattr(other, key) for key in keys)

    def saturated(self) -> Material | None:
        """The material once its isotropic hardening has run out; None if it never does."""
        size = self.flow(np.array([1e3, 2e3]))[0].tolist()
        if size[1] > 1.001 * size[0]:
            return None
        return self.with_curve(size[0], Perfect(), self.backstress)

    def stabilised(self) -> Material:
        """The material whose monotonic curve joins the tips of this one's stable loops, with isotropic hardening.

        A backstress peaks at (C/γ)·tanh(γ·a) at plastic amplitude a, and the isotropic part is then fully hardened.
        """
        if not self.backstress:
            return replace(self, masing=None) if self.masing is not None else self
        p = np.append(0.0, np.geomspace(1e-7, 2.0, 600))
        if (saturated := self.saturated()) is None:
            raise InputError(
                "hardens without end when cycled, so it has no stable loop; use perfect or voce", "material.hardening"
            )
        peaks = (
            term.modulus * (np.tanh(term.recall * p) / term.recall if term.recall else p) for term in self.backstress
        )
        curve = Tabulated(tuple(p), tuple(saturated.yield_stress + sum(peaks, 0 * p)))
        return self.with_curve(curve.stress[0], curve)

    @functools.cached_property
    def return_table(self) -> ReturnTable:
        """The radial return of the isotropic hardening, for a reach of the trial stress plus 3G·p."""
        return ReturnTable(lambda p: self.flow(p)[0], self.hardening.kinks(self.yield_stress), 3 * self.shear_modulus)
