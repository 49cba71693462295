"""Error control for a bent bar, which refines only what is in error: the series, the mesh or the steps."""

from __future__ import annotations

import math
from dataclasses import replace

from axinotch.cases.case import Case
from axinotch.fem.plan import Plan, has_sharp_knee
from axinotch.result import Result
from axinotch.solving.bent_forecast import MOST_HARMONICS, ROOTS, Forecast
from axinotch.solving.bent_tolerance import plan_for_tolerance
from axinotch.solving.bent_trials import MESH_GAIN, Errors, Trial, finer_mesh, unknowns_fit
from axinotch.solving.differences import change_between
from axinotch.solving.rounds import DEFAULT_ACCURACY, HOPELESS, MESH_FACTOR, change_from_coarser, found_weak, warn_unmet
from axinotch.solving.single import Progress, fields_fit
from axinotch.specimens.catalogue import MeshFile

MOST_DEFAULT_EFFORT = 1.2e7  # unknowns times evaluations in the solves that are kept, which is about fifteen seconds


def solve_bent(case: Case, plan: Plan, foreseen: Forecast, progress: Progress | None) -> Result:
    """Solve as foreseen, and again for as long as the error is too large and the work is allowed."""
    tolerance = case.accuracy.tolerance
    goal = tolerance or DEFAULT_ACCURACY
    plan, errors = _first_plan(case, plan, foreseen), Errors()
    if tolerance:
        plan, errors = plan_for_tolerance(case, plan, foreseen, tolerance, progress)
    trial = Trial.solve(case, plan, progress)
    errors, effort = errors._replace(series=_series_error(trial, foreseen, goal)), trial.effort
    # A user's mesh was not graded by us, so it is checked too.
    if not tolerance and (found_weak(case, trial.result) or isinstance(case.specimen, MeshFile)):
        change = change_from_coarser(case, trial.plan.with_mesh_finer(1 / MESH_FACTOR), trial.result)
        errors = errors._replace(mesh=math.inf if change is None else change / (MESH_GAIN - 1))

    while errors.total > goal and (finer := _next_plan(case, trial, errors, goal)):
        if not tolerance and effort + trial.growth_to(case, finer) * trial.effort > MOST_DEFAULT_EFFORT:
            break
        earlier, trial = trial, Trial.solve(case, finer, progress)
        errors, effort = errors._replace(series=_series_error(trial, foreseen, goal)), effort + trial.effort
        if finer.refinement > earlier.plan.refinement:
            errors = errors._replace(mesh=change_between(earlier.result, trial.result) / (MESH_GAIN - 1))

    result, unmet = trial.result, errors.total > goal
    if math.isfinite(errors.total) and (tolerance or unmet):
        result.error_estimate = errors.total
    if unmet:
        warn_unmet(result, tolerance, by_series=errors.series > errors.mesh)
    return result


def _series_error(trial: Trial, foreseen: Forecast, goal: float) -> float:
    """A series that had to stop short of the forecast may be wrong by more than its own swing shows."""
    order = trial.plan.harmonics
    cut_short = order < foreseen.harmonics_for(goal)
    return max(trial.series_error, float(foreseen.errors[order]) if cut_short else 0.0)


def _first_plan(case: Case, plan: Plan, foreseen: Forecast) -> Plan:
    """What is foreseen for the default goal, as far as there is room for the unknowns and the fields that are kept."""
    tolerance = case.accuracy.tolerance
    harmonics = foreseen.harmonics_for(Errors().left_for_series(DEFAULT_ACCURACY))
    plan = replace(plan, harmonics=1).iterated_for(case.mesh.refinement)
    fine_root = replace(plan, grading=replace(plan.grading, root=min(plan.grading.root, foreseen.root)))
    if tolerance and tolerance < DEFAULT_ACCURACY / 2 and _has_a_thin_zone(case, foreseen):
        finer = fine_root.with_mesh_finer(MESH_FACTOR)
        if unknowns_fit(case, replace(finer.aiming_at(tolerance), harmonics=harmonics)):
            fine_root = finer
    plan = (fine_root if fields_fit(case, fine_root.aiming_at(tolerance)) else plan).aiming_at(tolerance)
    plan = replace(plan, harmonics=harmonics)
    while plan.angles > plan.least_angles and not (fields_fit(case, plan) and unknowns_fit(case, plan)):
        plan = replace(plan, harmonics=plan.harmonics - 2)
    return plan


def _has_a_thin_zone(case: Case, foreseen: Forecast) -> bool:
    """It holds few Gauss points, so the root's values scatter by 0.1 % from mesh to mesh, unseen by a short series."""
    return foreseen.contained and foreseen.root == ROOTS[-1] and has_sharp_knee(case.material)


def _next_plan(case: Case, trial: Trial, errors: Errors, goal: float) -> Plan | None:
    """A longer series if that is in error, or else a finer mesh. None if neither is allowed, or would help."""
    plan, allowed, tolerance = trial.plan, errors.left_for_series(goal), case.accuracy.tolerance
    if not tolerance and case.load.cycles > 1:
        return None
    if errors.series > allowed:
        needed = math.ceil(plan.harmonics * math.sqrt(errors.series / allowed) + 1) | 1
        finer = replace(plan, harmonics=min(needed, MOST_HARMONICS)) if plan.harmonics < MOST_HARMONICS else None
    elif tolerance or HOPELESS < errors.mesh * (MESH_GAIN - 1) < math.inf:
        return None  # for a tolerance, the mesh is already as fine as is allowed
    else:
        finer = finer_mesh(case, plan)
    return finer if finer and trial.allows(case, finer) else None
