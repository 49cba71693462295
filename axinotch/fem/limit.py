"""The limit load of a perfectly plastic bar."""

from __future__ import annotations

import functools
import math

import numpy as np

from axinotch.errors import SolveError
from axinotch.fem.analysis import SPRING_RATIO, elastic_peak, model_for
from axinotch.fem.equilibrium import Equilibrium
from axinotch.fem.increments import Stalled, Stepper
from axinotch.fem.space import Space
from axinotch.materials.material import Material
from axinotch.meshing.section import SectionMesh


@functools.lru_cache(maxsize=32)
def limit_factors(mesh: SectionMesh, poissons_ratio: float, axial: float, shear: float) -> tuple[float, float]:
    """The multiples of nominal stresses (axial, shear) at first yield and at collapse, for a unit yield stress.

    The displacement on which the load works is doubled until the load stops rising. A spring imposes it along the
    load's own direction, which keeps force and torque in proportion.
    """
    material, nominal = Material(1000.0, poissons_ratio, 1.0), np.array([axial, shear])
    model = model_for(Space(mesh, 3), nominal != 0)
    load = (nominal * [mesh.net.area, mesh.net.torsion_modulus])[nominal != 0]
    equations = Equilibrium(model, material, 1e-3)
    equations.largest_strain = math.inf
    elastic = equations.stiffness.unit_responses() @ load
    first_yield = 1 / float(elastic_peak(model, material, elastic[None])[1][0])
    ratio = math.sqrt(SPRING_RATIO)  # milder, since this spring is not diagonal and would cost accuracy
    equations.stiffness.spring = ratio * np.outer(load, load) / (load @ elastic[model.ends])
    equations.stiffness.factorise()
    nominal_yield = 1 / math.sqrt(axial**2 + 3 * shear**2)
    stepper = Stepper(equations, lambda time: time * ratio * nominal_yield * load, step_error=math.inf)
    carried = 0.0
    try:
        for time in 2.0 ** np.arange(-1, 12):
            *_, increment = stepper.advance(time)
            before, carried = carried, float(increment.end_force[0] / load[0])
            if carried < 1.001 * before:
                return first_yield, max(carried, first_yield)
    except Stalled:
        pass
    raise SolveError("the limit load could not be found; give the limit-load factor K_p instead")
