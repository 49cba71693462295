"""The FEM's own curve of a notch, in the form that other fatigue tools take a notch rule."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from axinotch.arrays import Floats
from axinotch.case import Case
from axinotch.columns import Columns
from axinotch.errors import InputError
from axinotch.fem.peak import surface_mises
from axinotch.result import nominal_stresses
from axinotch.settings import Output
from axinotch.solving.solve import solve_case

LEAST_STEPS = 60


class NotchLaw:
    """Root stress and strain against the elastic notch stress, with the methods of a pyLife notch approximation law.

    All three are Mises values: the load and the stress in MPa, and the strain as stress/E plus the plastic strain.
    Ranges follow Masing's rule. A load beyond the one that was solved is refused.

    Parameters
    ----------
    table
        The curve, as `load`, `stress` and `strain` beside the root's own columns.
    """

    ramberg_osgood_relation = None  # pyLife's detector asks for one, and does not use it

    def __init__(self, table: Columns) -> None:
        self.table = table

    def _read(self, wanted: str, given: str, values: ArrayLike) -> Any:
        known, sizes = np.append(0, self.table[given]), np.abs(values)
        if np.max(sizes, initial=0) > known[-1] * (1 + 1e-9):
            raise InputError(f"is beyond the curve, which ends at {known[-1]:.5g}; solve a larger load", given)
        rising = np.append(True, known[1:] > np.maximum.accumulate(known)[:-1])
        curve = scipy.interpolate.PchipInterpolator(known[rising], np.append(0, self.table[wanted])[rising])
        return np.sign(values) * curve(sizes)

    def stress(self, load: ArrayLike, **_: float) -> Any:
        """The stress on first loading."""
        return self._read("stress", "load", load)

    def strain(self, stress: ArrayLike) -> Any:
        """The strain at a stress on first loading."""
        return self._read("strain", "stress", stress)

    def load(self, stress: ArrayLike, **_: float) -> Any:
        """The load at a stress on first loading."""
        return self._read("load", "stress", stress)

    def stress_secondary_branch(self, delta_load: Floats, **_: float) -> Any:
        """The stress range for a range of load."""
        return 2 * self.stress(delta_load / 2)

    def strain_secondary_branch(self, delta_stress: Floats) -> Any:
        """The strain range for a range of stress."""
        return 2 * self.strain(delta_stress / 2)

    def load_secondary_branch(self, delta_stress: Floats, **_: float) -> Any:
        """The range of load for a range of stress."""
        return 2 * self.load(delta_stress / 2)

    def primary(self, load: ArrayLike) -> Floats:
        """Stress and strain (..., 2) on first loading."""
        return np.stack([self._read(name, "load", np.asarray(load)) for name in ("stress", "strain")], axis=-1)

    def secondary(self, delta_load: ArrayLike) -> Floats:
        """Their ranges (..., 2) from a reversal."""
        return 2 * self.primary(np.asarray(delta_load) / 2)


def notch_law(case: Case) -> NotchLaw:
    """Solve a ramp, and return the root's curve as a notch law.

    Parameters
    ----------
    case
        Its material has the cyclic curve, and its load is a ramp to the largest load that will be needed.

    Returns
    -------
    NotchLaw
        pyLife's `FKMNonlinearDetector` takes it as its `notch_approximation_law`.
    """
    if case.load.is_history or "displacement" in case.load.history().controls:
        raise InputError("should be a ramp of stresses or forces, up to the largest load that will be needed", "load")
    material, load = case.material.stabilised(), replace(case.load, steps=max(case.load.steps, LEAST_STEPS))
    result = solve_case(replace(case, material=material, load=load, output=Output("none")))
    root, factors = result.root, result.gauge_factors
    axial, shear, *bent = nominal_stresses(root).T
    bending = (-1 if result.fibre else 1) * bent[0] if bent else 0 * axial
    along = factors.axial * axial + (factors.bending or 0) * bending
    hoop = (factors.hoop or 0) * axial + (factors.bending_hoop or 0) * bending
    elastic = surface_mises(np.column_stack([along, hoop, (factors.shear or 0) * shear]))
    strain = root.stress_mises / material.youngs_modulus + root.plastic_strain
    return NotchLaw(Columns({"load": elastic, "stress": root.stress_mises, "strain": strain, **root}))
