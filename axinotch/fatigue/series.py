"""Predicting a table of fatigue tests by every method, and scoring the predictions."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from axinotch.case import Case
from axinotch.columns import Row
from axinotch.errors import InputError, within
from axinotch.estimates.notch_rules import RULES
from axinotch.fatigue import predictions
from axinotch.fatigue.calibration import Solved, calibrate, smooth_curve
from axinotch.fatigue.life import LifeResult, rule_cycle, solved_life
from axinotch.fatigue.settings import METHODS, CriticalDistance, Fatigue, FatigueTest
from axinotch.fatigue.stable_cycle import StableCycle, solve_levels
from axinotch.inputs import as_table
from axinotch.load import Load
from axinotch.materials.material import Material
from axinotch.solving.factors import limit_load
from axinotch.solving.single import Progress
from axinotch.specimens.shapes import Smooth


def predict_tests(material: Material, fatigue: Fatigue, progress: Progress | None = None) -> LifeResult:
    """The lives of `fatigue.tests`. Without a `strain_life` curve, one is fitted to the smooth push-pull tests.

    With `calibrate_on`, the critical-distance method is fitted to the smooth bars and that specimen, in pure tension
    and pure torsion only. Run-outs are never fitted or scored.
    """
    if not fatigue.tests:
        raise InputError("is missing; give a table of tests", "fatigue.tests")
    found, solved = LifeResult(fatigue), _solve_all(material, fatigue, progress)
    found.warnings += sorted({warning for _, cycle in solved for warning in cycle.result.warnings})
    plain = {name for name in fatigue.specimens or {} if isinstance(fatigue.specimen(name), Smooth)}

    def failures(names: set[str], mode: str) -> Solved:
        return [
            (test, cycle) for test, cycle in solved if test.specimen in names and test.mode == mode and not test.runout
        ]

    fitted: list[FatigueTest] = []
    if fatigue.strain_life is None and failures(plain, "axial"):
        with within("fatigue.tests"):
            fatigue = replace(fatigue, strain_life=smooth_curve(failures(plain, "axial"), "axial"))
        fitted = [test for test, _ in failures(plain, "axial")]
        found.calibration["strain_life"] = as_table(fatigue.strain_life)
    predictions.required_curve(fatigue)
    at_distance, calibrated = fatigue, fitted
    if fatigue.calibrate_on:
        groups = {mode: (failures(plain, mode), failures({fatigue.calibrate_on}, mode)) for mode in ("axial", "shear")}
        at_distance, calibrated = _calibrated(fatigue, groups)
        keys = ("critical_distance", "strain_life", "shear_strain_life")
        found.calibration["critical-distance"] = {key: as_table(getattr(at_distance, key)) for key in keys}
    if at_distance.critical_distance is None and "critical-distance" in (fatigue.methods or ()):
        raise InputError("critical-distance needs calibrate_on, or critical_distance in mm", "fatigue.methods")

    for method in fatigue.methods or METHODS[: None if at_distance.critical_distance else -1]:
        settings, used = (at_distance, calibrated) if method == "critical-distance" else (fatigue, fitted)
        for test, cycle in solved:
            row: Row = {"method": method, "specimen": test.specimen}
            row |= {"axial_amplitude": test.axial_amplitude, "shear_amplitude": test.shear_amplitude}
            row |= {"measured_cycles": test.cycles, "runout": test.runout, "notched": test.specimen not in plain}
            predicted = _predict(method, test, cycle, settings)
            row |= {key: predicted.get(key) for key in ("predicted_cycles", "extrapolated")}
            found.rows.append(row | {"used_for_calibration": any(test is other for other in used)})
        found.scores.append(_score(method, found.rows[-len(solved) :]))
    return found


def _solve_all(material: Material, fatigue: Fatigue, progress: Progress | None) -> Solved:
    """One solve for each specimen and ratio of loads, passing through all of its amplitudes."""
    groups: dict[tuple[str, float], list[FatigueTest]] = {}
    for test in fatigue.tests:
        groups.setdefault((test.specimen, round(math.atan2(test.shear_amplitude, test.axial_amplitude), 9)), []).append(
            test
        )
    cycles = {}
    for done, ((name, _), tests) in enumerate(groups.items(), start=1):
        levels = sorted({(test.axial_amplitude, test.shear_amplitude) for test in tests})
        result = solve_levels(Case(fatigue.specimen(name), material, Load(1.0)), np.array(levels))
        for test in tests:
            row = np.eye(len(levels))[levels.index((test.axial_amplitude, test.shear_amplitude))]
            cycles[test] = StableCycle(result, np.array([row, -row]))
        if progress:
            progress(done, len(groups))
    return [(test, cycles[test]) for test in fatigue.tests]


def _calibrated(fatigue: Fatigue, groups: dict[str, tuple[Solved, Solved]]) -> tuple[Fatigue, list[FatigueTest]]:
    needed = {mode for test in fatigue.tests for mode in groups if getattr(test, f"{mode}_amplitude")} | {"axial"}
    found = {}
    for mode in sorted(needed):
        if not all(groups[mode]):
            load = "tension" if mode == "axial" else "torsion"
            raise InputError(
                f"needs failures in pure {load}, of a smooth bar and of that specimen", "fatigue.calibrate_on"
            )
        found[mode] = calibrate(*groups[mode], mode)
    axial, shear = found["axial"], found.get("shear")
    distance = CriticalDistance(axial.distance, shear.distance if shear else None)
    settings = replace(
        fatigue, critical_distance=distance, strain_life=axial.curve, shear_strain_life=shear.curve if shear else None
    )
    return settings, [test for mode in needed for group in groups[mode] for test, _ in group]


def _predict(method: str, test: FatigueTest, cycle: StableCycle, fatigue: Fatigue) -> Row:
    rule, result = fatigue.mean_stress or "none", cycle.result
    if method not in RULES:
        return solved_life(method, cycle, fatigue, rule)
    material, load = result.case.material, np.array([test.axial_amplitude, test.shear_amplitude, 0])
    limit_factor = (
        limit_load(result.case.specimen, material, *load[:2]).factor if RULES[method].needs_limit_factor else None
    )
    tips = rule_cycle(method, material, result.gauge_factors, result.mesh.net, (load, load), limit_factor)
    return (
        predictions.root_strain_life(method, tips, predictions.required_curve(fatigue), rule, material) if tips else {}
    )


def _score(method: str, rows: list[Row]) -> Row:
    """Counts over the notched failures that the method was not fitted to."""
    tested = [row for row in rows if row["notched"] and not row["runout"] and not row["used_for_calibration"]]
    ratios = np.array([(row["predicted_cycles"] or math.inf) / row["measured_cycles"] for row in tested])
    known = ratios[np.isfinite(ratios)].tolist()
    score: Row = {"method": method, "notched_tests": len(tested)}
    score |= {f"within_factor_{factor}": int((np.abs(np.log(ratios)) <= math.log(factor)).sum()) for factor in (2, 3)}
    return score | {"least_ratio": min(known, default=None), "greatest_ratio": max(known, default=None)}
