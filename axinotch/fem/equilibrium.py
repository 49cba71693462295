"""The equilibrium equations of one load increment."""

from __future__ import annotations

import math

import numpy as np

from axinotch.fem.coupled_stiffness import CoupledStiffness
from axinotch.fem.harmonics import AnyModel, HarmonicModel
from axinotch.fem.stiffness import Stiffness
from axinotch.materials.material import Material
from axinotch.materials.return_mapping import radial_return
from axinotch.materials.return_table import TABLE_ERROR
from axinotch.materials.state import State
from axinotch.materials.tangent import consistent_tangent
from axinotch.materials.tensors import contract, elasticity
from axinotch.numerics.newton import NoEquilibrium
from axinotch.plumbing.arrays import TINY, Flags, Floats

# Past this a small-strain solution means nothing, and the search for one stops.
LARGEST_STRAIN = 2.0
LEAST_HARDENING = 1e-7  # of Young's modulus, in the tangent only


def elastic_stiffness(model: AnyModel, material: Material) -> Stiffness | CoupledStiffness:
    elastic = elasticity(material.bulk_modulus, material.shear_modulus, model.components)
    return CoupledStiffness(model, elastic) if isinstance(model, HarmonicModel) else Stiffness(model, elastic)


class Equilibrium:
    """Internal force against the load on the end unknowns, less what the end spring takes."""

    def __init__(self, model: AnyModel, material: Material, tolerance: float) -> None:
        self.model, self.material, self.tolerance = model, material, tolerance
        self.stiffness = self._elastic_stiffness()
        self.renews_cheaply = self.stiffness.renews_cheaply
        self.state = State.virgin(material, len(model.volumes), model.components)
        self.load: Floats = np.zeros(len(self.stiffness.spring))
        self.largest_strain = LARGEST_STRAIN
        self.strain_scale = self._work_scale = 0.0
        self.evaluations = 0
        self.exact = tolerance < 10 * TABLE_ERROR  # whether the return's table is too rough
        self._increment: Floats | None = None
        self._to_come = 1.0  # the sum of the corrections still to come, over the latest
        self._yield_strain = material.yield_stress / material.youngs_modulus
        self.begin(self.load)
        self.residual(np.zeros(model.size))

    def _elastic_stiffness(self) -> Stiffness | CoupledStiffness:
        return elastic_stiffness(self.model, self.material)

    def _strains(self, unknowns: Floats) -> Floats:
        return self.model.strains(unknowns)

    def _internal_force(self) -> Floats:
        return self.model.internal_force(self.response.stress)

    def reported(self) -> tuple[Floats, Floats]:
        """The stress and strain to give in a result."""
        return self.response.stress, self.strain

    def begin(self, load: Floats) -> None:
        """Start on a new load. The strain of the first guess will be kept as `first_strain`."""
        self.load, self._guessing, self._change = load, True, 0.0

    def residual(self, unknowns: Floats, multiple: float = 0.0) -> Floats:
        self.strain: Floats = self._line[0] + multiple * self._line[1] if multiple else self._strains(unknowns)
        if self._guessing:
            self.first_strain, self._guessing = self.strain, False
        self.peak_strain = float(np.abs(self.strain).max())
        if not self.peak_strain <= 2 * self.largest_strain:
            raise NoEquilibrium
        self.response = radial_return(self.material, self.strain, self.state, self._increment, exact=self.exact)
        self._increment = self.response.increment
        self.evaluations += 1
        residual = -self._internal_force()
        ends = self.model.ends
        self.end_force = -residual[ends]
        residual[ends] += self.load - self.stiffness.spring @ unknowns[ends]
        return residual

    def factorise(self) -> None:
        self._change, self._to_come = 0.0, 1.0
        self.stiffness.renew(self.response.increment > 0, self._tangent_at)

    def _tangent_at(self, points: Flags) -> Floats:
        tangent = consistent_tangent(
            self.material, self.response, LEAST_HARDENING * self.material.youngs_modulus, points
        )
        if self.material.backstress:  # LDLᵀ takes the symmetric part; the small rest costs an iteration at most
            tangent = 0.5 * (tangent + tangent.transpose(0, 2, 1))
        return tangent

    def solve(self, residual: Floats) -> Floats:
        return self.stiffness.solve(residual)

    def converged(self, correction: Floats, error: float) -> bool:
        """Both the strains and the stresses must be settled, each relative to the largest so far.

        The strain test alone would pass a collapsing bar, whose strains dwarf any correction from a stiff old tangent.
        Such a tangent also makes corrections small long before the error is, so their rate of decay is allowed for.
        """
        if not math.isfinite(error):
            raise NoEquilibrium
        self._error = abs(error) / max(self._work_scale or self._elastic_work(), TINY)
        self._line: tuple[Floats, Floats] = self.strain, self.model.strains(correction)
        before, self._change = self._change, float(np.abs(self._line[1]).max())
        if before:
            rate = min(self._change / before, 0.95)
            self._to_come = rate / (1 - rate)
        left = self._change * max(self._to_come, 0.4 if before else 1.0)
        return self._error <= self.tolerance**2 and left <= self.tolerance * max(self.peak_strain, self.strain_scale)

    def _elastic_work(self) -> float:
        stress = self.response.stress
        return float(contract(stress, stress) @ self.model.volumes) / self.material.youngs_modulus

    def commit(self) -> None:
        """Accept the present point. It counts in the scales of later convergence tests."""
        self.strain_scale = max(self.strain_scale, self.peak_strain)
        self._work_scale = max(self._work_scale, self._elastic_work())

    def longest_step(self) -> float:
        if self._error < 1e-4:  # too little work for a wild step, so spare the strains
            return 1.0
        return min(3 * max(self.peak_strain, self._yield_strain), 0.5 * self.largest_strain) / self._change
