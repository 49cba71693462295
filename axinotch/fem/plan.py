"""How finely to solve: the mesh, the step size and the iteration."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from axinotch.cases.load import Load
from axinotch.materials.material import Material
from axinotch.meshing.sizing import Grading


@dataclass(frozen=True)
class Plan:
    grading: Grading = Grading()  # noqa: RUF009 - frozen
    refinement: float = 1.0
    step_error: float = 6e-4
    iteration_error: float = 4e-4
    least_increments: int = 10  # over the span of the largest load
    times: tuple[float, ...] = ()  # at which increments must end, besides the rows
    survey: tuple[float, ...] | None = None  # the depths at which to read the whole surface, if it is wanted
    harmonics: int = 7  # in bending, the highest order of the series round the bar
    least_angles: int = 24
    finite: bool = False

    @property
    def angles(self) -> int:
        """Three to each harmonic keep the plastic stresses from being mistaken for one another."""
        return max(self.least_angles, 8 * math.ceil(3 * (self.harmonics + 1) / 8))

    def aiming_at(self, tolerance: float | None, finer_root: bool = False) -> Plan:
        """A start from which one round usually meets a tolerance. Small root elements gain the most for their cost.

        With `finer_root` they are halved whatever the tolerance: just after yield the zone is thinner than they are.
        """
        gain = min(max(4e-3 / tolerance, 1), 4) ** 0.5 if tolerance else 1.0
        grading = replace(self.grading, root=self.grading.root / (2 if finer_root else gain))
        return replace(self, grading=grading, step_error=self.step_error / gain**0.5)

    def iterated_for(self, refinement: float) -> Plan:
        """A user refines to get nearer the answer, so what the iteration leaves must fall with the mesh's error."""
        return replace(self, iteration_error=self.iteration_error / min(max(refinement, 1) ** 2, 3))

    def with_mesh_finer(self, mesh_factor: float) -> Plan:
        """The root shrinks twice over: it is cheap, and just after yield the zone is thinner than an element."""
        grading = replace(self.grading, root=self.grading.root / mesh_factor)
        return replace(self, grading=grading, refinement=self.refinement * mesh_factor)

    def finer(self, mesh_factor: float, times: tuple[float, ...], times_halved: bool) -> Plan:
        """Finer in every way at once."""
        error = max(self.iteration_error / mesh_factor**3, 1e-8) if times_halved else self.iteration_error
        harmonics = self.harmonics + (4 if mesh_factor > 1 else -2)
        return replace(self.with_mesh_finer(mesh_factor), times=times, iteration_error=error, harmonics=harmonics)


# For work that needs no better than 1 %.
ROUGH = Plan(Grading(1 / 5, 0.6, 0.5, 0.5), step_error=5e-3, iteration_error=2e-3, least_increments=4, harmonics=5)
# A plain bar is cheap, and on a yield plateau the least error in its stress is a large one in its strain.
PLAIN_BAR = Plan(Grading(ligament=0.25), iteration_error=1e-7, least_angles=96)
# Without hardening, nothing smooths the strain. It gathers in slip bands in tension, and in torsion in a thin wedge
# along the ligament, which needs small elements all the way in.
WEAK_IN_TENSION = Plan(Grading(1 / 10, 0.42, 0.33, 0.27), step_error=4e-4, iteration_error=5e-5, harmonics=9)
WEAK_IN_TORSION = replace(WEAK_IN_TENSION, grading=Grading(1 / 24, 0.42, 0.1, 0.06))
# A neck draws the elements on the axis out along it, so they start small all the way in.
FINITE = Plan(
    Grading(1 / 6, 0.36, 0.12, 0.14, True), step_error=2e-3, iteration_error=3e-4, least_increments=16, finite=True
)


def halved(times: tuple[float, ...]) -> tuple[float, ...]:
    """The ends of the increments, if each of these is cut in two."""
    ends = np.array([0.0, *times])
    return tuple(np.union1d(ends[1:], (ends[1:] + ends[:-1]) / 2).tolist())


def hardens_weakly(material: Material, plastic_strain: float = 0.0, gain: float = 0.08) -> bool:
    """Whether the stress gains under this share over some eightfold range of plastic strain, up to that given."""
    yield_strain = material.yield_stress / material.youngs_modulus
    first = max(yield_strain, 5e-4)
    starts = np.geomspace(first, max(first, plastic_strain / 4), 12)
    return bool((material.monotonic_stress(8 * starts) < (1 + gain) * material.monotonic_stress(starts)).any())


def has_sharp_knee(material: Material) -> bool:
    """The less a material hardens, the more sharply strain varies round a bent bar."""
    return hardens_weakly(material, gain=0.3)


def for_bending(plan: Plan, material: Material, load: Load) -> Plan:
    """For a rotating or a stable cycle."""
    targets = load.history().targets
    if has_sharp_knee(material):
        return replace(plan, harmonics=9)
    if load.sine and load.sine.rotating:  # the zone travels round the bar, which evens it out
        return replace(plan, harmonics=5, step_error=1.5e-3, iteration_error=min(1e-3, 2.5 * plan.iteration_error))
    # Where bending yields the bar after torsion has, the shear stress left in the zone is a small difference.
    return replace(plan, harmonics=9) if load.is_history and targets[:, 1].any() else plan
