"""What a reader of a result should be told."""

from __future__ import annotations

import numpy as np

from axinotch.materials.hardening import Tabulated
from axinotch.result import Result

SMALL_STRAIN = 0.05


def cautions(result: Result) -> list[str]:
    root, material = result.root, result.case.material
    if not len(root.step):
        return []
    found = []
    largest = max(np.abs(result.surface[f"strain_{name}"]).max() for name in ("axial", "hoop", "shear"))
    if largest > SMALL_STRAIN:
        found.append(
            f"The strain reaches {100 * largest:.3g} %, outside the small-strain range of about "
            f"{100 * SMALL_STRAIN:g} %. The change of shape, which this model leaves out, matters there."
        )
    plastic = result.surface.plastic_strain[-1]
    if isinstance(material.hardening, Tabulated) and plastic.max() > material.hardening.plastic_strain[-1]:
        found.append(
            f"The plastic strain reaches {plastic.max():.3g}, past the end of the hardening table at "
            f"{material.hardening.plastic_strain[-1]:.3g}. The stress is held level beyond it."
        )
    allowance = 1.05 * root.plastic_strain[-1] + 0.05 * material.yield_stress / material.youngs_modulus
    if plastic.max() > allowance and not result.mesh.plain:
        r, z = result.mesh.points[result.mesh.surface_nodes[plastic.argmax()]]
        found.append(
            f"The plastic strain is largest away from the gauge at the elastic peak: {plastic.max():.3g} at "
            f"r = {r:.4g}, z = {z:.4g}, against {root.plastic_strain[-1]:.3g} at the gauge."
        )
    innermost = result.ligament.plastic_strain[-1, -1]
    if innermost > allowance:
        where = "at the bore" if result.mesh.net.bore_radius else "on the axis"
        found.append(f"The plastic strain is larger {where}, {innermost:.3g}, than at the gauge on the outer surface.")
    if not material.backstress and plastic.any() and _reverses(result):
        found.append(
            "A purely isotropic law is being cycled. It has no Bauschinger effect and shakes down in a way that real "
            "steel does not; add backstresses (`axinotch fit --backstresses`)."
        )
    if result.failure:
        found.append("The steps just before the solve stopped are sensitive to the mesh, and less accurate than usual.")
    return found


def _reverses(result: Result) -> bool:
    """Whether some part of the load both rises and falls."""
    targets = result.case.load.history().targets[: len(result.root.step)]
    changes = np.diff(targets, axis=0, prepend=0)
    return bool(((changes > 0).any(axis=0) & (changes < 0).any(axis=0)).any())
