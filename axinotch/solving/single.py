"""One solve on one mesh."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from axinotch.cases.case import Case
from axinotch.cases.load import History
from axinotch.cases.settings import Output
from axinotch.fem.analysis import Analysis, active_columns
from axinotch.fem.harmonics import needs_whole_length
from axinotch.fem.increments import Stalled
from axinotch.fem.plan import Plan
from axinotch.fem.stable import StableAnalysis
from axinotch.meshing.generate import mesh_specimen
from axinotch.meshing.section import SectionMesh
from axinotch.plumbing.errors import CollapseError, InputError, SolveError
from axinotch.plumbing.notices import Notice
from axinotch.result import Result, nominal_load
from axinotch.solving.cycles import CYCLES_JUDGED, change_to_come
from axinotch.solving.deformation import long_enough
from axinotch.solving.recorder import Recorder
from axinotch.specimens.shapes import Smooth

Progress = Callable[[int, int], None]
MOST_AUTOMATIC_FIELDS = 100
MOST_BENT_FIELDS = 20  # each holds every angle
_SNAPS_BACK = ". The neck may run away faster than the bar unloads, which a shorter [mesh] length prevents"
MOST_FIELD_VALUES = 5_000_000  # kept steps times mesh nodes, about 1 GB


def mesh_for(case: Case, plan: Plan) -> SectionMesh:
    settings = replace(long_enough(case), refinement=min(case.mesh.refinement * plan.refinement, 16))
    if isinstance(case.specimen, Smooth) and needs_whole_length(active_columns(case.load.history().targets)):
        # The ends then keep the bar from warping, so they must be far from its middle.
        settings = replace(settings, length=settings.length or 1.25 * case.specimen.diameter)
    return mesh_specimen(case.specimen, settings, plan.grading)


def _most_fields(case: Case, plan: Plan, mesh: SectionMesh) -> int:
    return MOST_FIELD_VALUES // (len(mesh.points) * (plan.angles if case.load.has_bending else 1))


def fields_fit(case: Case, plan: Plan) -> bool:
    """Whether there is room for the fields that the case keeps."""
    return len(_field_steps(case.output, case.load.history())) <= _most_fields(case, plan, mesh_for(case, plan))


def solve_once(case: Case, plan: Plan, progress: Progress | None = None) -> tuple[Result, tuple[float, ...]]:
    """The result, and the times of the increments that it took."""
    history = case.load.history()
    mesh = mesh_for(case, plan)
    field_steps = _field_steps(case.output, history)
    most = _most_fields(case, plan, mesh)
    if len(field_steps) > most:
        raise InputError(
            f"keeps {len(field_steps):,} steps, and this mesh allows {most:,}; list fewer", "output.fields"
        )
    if case.load.stable:
        analysis: Analysis = StableAnalysis(mesh, case.mesh.order, case.material, case.load, plan)
    else:
        analysis = Analysis(mesh, case.mesh.order, case.material, history, plan)
    recorder = Recorder(case, analysis, field_steps)
    try:
        for increment in analysis.increments():
            recorder.add(increment)
            if increment.time and increment.time.is_integer():
                if progress:
                    progress(int(increment.time), history.rows)
                if case.load.until_stable and _has_settled(
                    recorder, history, int(increment.time), case.load.until_stable
                ):
                    break
    except Stalled:
        raise _failure(analysis, _finished(recorder)) from None
    return _finished(recorder), tuple(recorder.times)


def _finished(recorder: Recorder) -> Result:
    result, analysis = recorder.result(), recorder.analysis
    stiffness = analysis.equations.stiffness
    result.statistics = {
        "unknowns": analysis.model.size,
        "increments": analysis.stepper.increments,
        "evaluations": analysis.equations.evaluations,
        "factorisations": stiffness.factorisations,
        "factorising_seconds": stiffness.factorising_seconds,
    } | ({"harmonics": analysis.plan.harmonics} if result.bent else {})
    if isinstance(analysis, StableAnalysis):
        result.statistics["sweeps"] = analysis.sweeps.count
        if analysis.sweeps.ratchet:
            sweeps = analysis.sweeps
            result.warnings.append(ratchet_notice(sweeps.approach.cycles, sweeps.ratchet, "an average one"))
    return result


def ratchet_notice(cycles: int, shift: float, which: str = "the last") -> Notice:
    """The `shift` is that in one cycle, and `which` says in which."""
    return Notice(
        "The cycle does not close: the bar ratchets, or its mean stresses go on relaxing. The means are those after "
        f"about {cycles} cycles. The mean strain moved by {100 * shift:.2g} % of the amplitude in {which} of them.",
        "ratchets",
    )


def _field_steps(output: Output, history: History) -> set[int]:
    rows = history.rows
    if isinstance(output.fields, tuple):
        if max(output.fields, default=0) > rows:
            raise InputError(f"names step {max(output.fields)}, but the load has {rows}", "output.fields")
        return set(output.fields)
    if output.fields != "auto":
        return {"all": set(range(1, rows + 1)), "last": {rows}, "none": set()}[output.fields]
    # The first and last cycles, thinned if need be but with their turning points, so memory does not grow with cycles.
    shown = np.flatnonzero((history.cycle <= 1) | (history.cycle == history.cycle[-1]))
    turning = np.intersect1d(shown, history.turning_rows)
    most = MOST_BENT_FIELDS if len(history.controls) > 2 else MOST_AUTOMATIC_FIELDS
    if len(shown) > most:
        half = most // 2
        shown = np.union1d(shown[:: -(len(shown) // half + 1)], turning[:: -(len(turning) // half + 1)])
    return set((shown + 1).tolist())


def _has_settled(recorder: Recorder, history: History, row: int, tolerance: float) -> bool:
    cycle = history.cycle[row - 1]
    if cycle < 2 or row == history.rows or history.cycle[row] == cycle:
        return False
    recent = recorder.root(int(np.searchsorted(history.cycle, cycle - CYCLES_JUDGED + 1)))
    return change_to_come(recent, recorder.case.material) <= tolerance


def _failure(analysis: Analysis, result: Result) -> SolveError:
    last = analysis.stepper.last
    axial, shear, *bending = nominal_load(analysis.end_state(last)[0])
    bent = f", bending stress {bending[0]:.4g} MPa" if bending else ""
    reached = (
        f"reached nominal axial stress {axial:.4g} MPa{bent} "
        f"and shear stress {shear:.4g} MPa, "
        f"with {len(result.root.step)} of {analysis.history.rows} steps done"
    )
    imposed = [
        analysis.history.controls[channel] == "displacement" for channel in np.flatnonzero(analysis.targets.any(axis=0))
    ]
    if analysis.plan.finite and not all(imposed):
        force, torque = analysis.end_state(last)[0] * analysis.resultant_per_stress
        peak = " with ".join(f"{value:.6g} {unit}" for value, unit in ((force, "N"), (torque, "N·mm")) if value)
        result.failure = f"the load peaks at {peak}: {reached}. Impose end_displacement or end_twist to go past it"
        return CollapseError(result.failure, result)
    if not analysis.plan.finite and np.abs(last.strain).max() > 0.5 * analysis.equations.largest_strain:
        limit = 100 * analysis.equations.largest_strain
        cause = f"the strain is running away to its limit of {limit:g} %, so the bar has as good as collapsed"
    elif all(imposed):
        result.failure = f"no equilibrium was found: {reached}"
        if analysis.plan.finite:
            result.failure += _SNAPS_BACK
        return SolveError(result.failure, result)
    else:
        cause = "the bar collapses"
    result.failure = f"{cause}: {reached}. Lower the load, or check the hardening"
    return CollapseError(result.failure, result)
