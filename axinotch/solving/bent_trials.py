"""One solve of a bent bar in a search for accuracy: its errors, and what a finer one would cost."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from axinotch.cases.case import Case
from axinotch.fem.plan import Plan
from axinotch.result import Result
from axinotch.solving.bent_forecast import partial_sums
from axinotch.solving.differences import sizes_to_judge_by
from axinotch.solving.rounds import DEFAULT_ACCURACY, MOST_WORK, mesh_at_limit, mesh_factor
from axinotch.solving.single import Progress, fields_fit, mesh_for, solve_once

# By how many times a round cuts the error of the mesh, and halving cuts that of the steps.
MESH_GAIN, STEP_GAIN = 3, 4
# The series' error falls as 1/n², so it swings four times as far at half the order. The swing is not always caught.
SWING_OVER_ERROR = 3
USUAL_ERROR = 0.0015  # of the default mesh, and of the default steps, where they are not measured
MOST_UNKNOWNS = 600_000  # about 3 GB


class Errors(NamedTuple):
    """Relative, in the root's values. One that is not known is infinite."""

    series: float = 0.0
    mesh: float = USUAL_ERROR
    steps: float = USUAL_ERROR

    @property
    def total(self) -> float:
        """They peak at different rows and have any sign, so they add as squares."""
        return math.hypot(*self)

    def left_for_series(self, goal: float) -> float:
        """Where the others leave nothing, there is no use in a series far better than they are."""
        others = min(math.hypot(self.mesh, self.steps), DEFAULT_ACCURACY)
        return math.sqrt(max(goal**2 - others**2, others**2 / 4))


class Trial(NamedTuple):
    plan: Plan  # with the times that the increments took
    result: Result

    @classmethod
    def solve(cls, case: Case, plan: Plan, progress: Progress | None) -> Trial:
        result, times = solve_once(case, plan, progress)
        return cls(replace(plan, times=times), result)

    @property
    def effort(self) -> float:
        return self.result.statistics["unknowns"] * self.result.statistics["evaluations"]

    @property
    def series_error(self) -> float:
        """From how far the root's strains still swing as the upper half of the series is added."""
        result, highest = self.result, self.plan.harmonics
        rings = np.array([result.circumference[f"strain_{part}"] for part in ("axial", "hoop", "shear")])
        fibres = result.angles.searchsorted([0, 90, 180, 270] if "curvature_2" in result.root else [result.fibre])
        sums = np.stack([partial_sums(np.roll(rings, -fibre, axis=-1)) for fibre in fibres], axis=2)
        swings = np.abs(sums[..., max(highest // 2, 1) : highest + 1] - sums[..., highest, None]).max(axis=(2, 3))
        sizes = np.maximum.accumulate(np.abs(rings[..., fibres]).max(axis=2), axis=1)
        return float((swings / sizes_to_judge_by(sizes)).max()) / SWING_OVER_ERROR

    def growth_to(self, case: Case, plan: Plan) -> float:
        """About how many times as many unknowns another plan has."""
        by_mesh = len(mesh_for(case, plan).triangles) / len(mesh_for(case, self.plan).triangles)
        return by_mesh * (plan.harmonics + 1) / (self.plan.harmonics + 1)

    def allows(self, case: Case, plan: Plan) -> bool:
        """Whether another plan is within the limits on work and memory, to judge by this one."""
        unknowns = self.result.statistics["unknowns"] * self.growth_to(case, plan)
        return unknowns <= MOST_UNKNOWNS and unknowns * len(plan.times) <= MOST_WORK and fields_fit(case, plan)


def unknowns_fit(case: Case, plan: Plan) -> bool:
    """Roughly, before any solve. Bending alone has every other term, and each further load doubles them."""
    loads = int(case.load.history().targets.any(axis=0).sum())
    terms = (plan.harmonics + 1) / 2 * 2 ** (loads - 1)
    nodes = len(mesh_for(case, plan).triangles) * case.mesh.order**2 / 2
    return bool(3 * nodes * terms <= MOST_UNKNOWNS)


def finer_mesh(case: Case, plan: Plan) -> Plan | None:
    if mesh_at_limit(case, plan, len(mesh_for(case, plan).triangles)):
        return None
    return plan.with_mesh_finer(mesh_factor(case))
