"""The stable cycle at and below the root: by Masing's rule where the load is proportional, and solved where not."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy

from axinotch.arrays import Floats
from axinotch.case import Case
from axinotch.columns import Columns
from axinotch.errors import InputError
from axinotch.estimates.masing import CYCLE_COLUMNS, proportional_parts
from axinotch.load import Load
from axinotch.materials.backstress_fit import fit_backstresses
from axinotch.result import Result
from axinotch.settings import Output
from axinotch.solving.single import Progress
from axinotch.solving.solve import solve_case

MOST_INSTANTS = 400


@dataclass(frozen=True)
class StableCycle:
    """Each instant of the cycle is a weighted sum (instants, rows) of a result's rows."""

    result: Result
    weights: Floats

    def at_root(self) -> Columns:
        return Columns({name: self.weights @ self.result.root[name] for name in CYCLE_COLUMNS})

    def at_depth(self, depth: float) -> Columns:
        depths = self.result.ligament_depth
        if depth > depths[-1]:
            raise InputError(
                f"{depth:g} mm is deeper than the net section's {depths[-1]:g} mm", "fatigue.critical_distance"
            )
        names = ("stress_axial", "stress_shear", "strain_axial", "strain_shear")
        profiles = np.array([self.weights @ self.result.ligament[name] for name in names])
        return Columns(dict(zip(names, scipy.interpolate.CubicSpline(depths, profiles, axis=2)(depth), strict=True)))


def solve_levels(case: Case, levels: Floats, progress: Progress | None = None) -> Result:
    """First loading through proportional (S, T) levels in rising order, with a row at each.

    The material's curve is taken as the cyclic one. Backstresses act as they do at the tip of a stable loop.
    """
    path = tuple((axial, shear) for axial, shear in levels.tolist())
    load = Load(path=path, steps=1) if len(path) > 1 else Load(*path[0], steps=1)
    return solve_case(replace(case, material=case.material.stabilised(), load=load, output=Output("none")), progress)


def masing_cycle(case: Case, peak: Floats, amplitude: Floats, progress: Progress | None) -> StableCycle:
    """A proportional cycle from two monotonic states. `amplitude` points the same way as `peak`, and is no larger."""
    if np.allclose(peak, amplitude, rtol=1e-9, atol=0):
        return StableCycle(solve_levels(case, peak[None], progress), np.array([[1.0], [-1.0]]))
    return StableCycle(solve_levels(case, np.array([amplitude, peak]), progress), np.array([[0.0, 1.0], [-2.0, 1.0]]))


def peak_and_amplitude(loads: Floats) -> tuple[Floats, Floats] | None:
    """For loads (instants, kinds) on one line through zero: the largest, and half the range in its direction."""
    parts = proportional_parts(loads)
    return parts and (parts[1], parts[1] * np.ptp(parts[0]) / 2)


def solved_cycle(case: Case, progress: Progress | None) -> tuple[StableCycle, list[str]]:
    """The last cycle of a history, repeated until it is stable unless the load says how often."""
    notes, load, material = [], case.load, case.material
    if not material.backstress:
        fit = fit_backstresses(material)
        material = fit.material
        notes.append(
            "The load is not proportional, so the cycle was solved with four backstresses fitted to the material's "
            f"curve (within {100 * fit.tip_error:.1f} % at the loop tips). Out-of-phase hardening is left out."
        )
    if load.repeat == 1:
        load = replace(load, repeat=6, until_stable=load.until_stable or 0.01)
    result = solve_case(replace(case, material=material, load=load, output=Output("none")), progress)
    last = np.flatnonzero(result.root.cycle == result.root.cycle[-1])
    if len(last) > MOST_INSTANTS:
        raise InputError(f"a cycle for fatigue may have at most {MOST_INSTANTS} steps", "load.steps")
    weights = np.zeros((len(last), len(result.root.step)))
    weights[np.arange(len(last)), last] = 1
    return StableCycle(result, weights), notes
