"""Predicting a table of fatigue tests by every method, and scoring the predictions."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from axinotch.case import Case
from axinotch.columns import Row
from axinotch.errors import InputError, within
from axinotch.fatigue import cautions
from axinotch.fatigue.assessment import assess, barred_methods
from axinotch.fatigue.calibration import TRIED_DEPTHS, Solved, calibrate, smooth_curve
from axinotch.fatigue.damage import measure_of, required_curve
from axinotch.fatigue.life import LifeResult, fatigue_case, with_known_curve
from axinotch.fatigue.loading import in_stresses, sine_cycle
from axinotch.fatigue.plane_model import fit_plane_model
from axinotch.fatigue.settings import CYCLE_KEYS, METHODS, CriticalDistance, Fatigue, FatigueTest
from axinotch.fatigue.solved_cycles import SolvedCycle, solve_cycles
from axinotch.fatigue.stress_life import fatigue_limit
from axinotch.inputs import as_table
from axinotch.load_values import LOADS, mean_at_ratio
from axinotch.materials.material import Material
from axinotch.meshing.generate import mesh_specimen
from axinotch.notices import collecting, notify
from axinotch.settings import MeshSettings
from axinotch.solving.single import Progress
from axinotch.specimens.shapes import Smooth

_PREDICTED = ("predicted_cycles", "extrapolated")
_PLACE = ("place", "r", "z", "fibre")


def predict_tests(
    material: Material,
    fatigue: Fatigue,
    progress: Progress | None = None,
    *,
    mesh: MeshSettings | None = None,
    tolerance: float | None = None,
) -> LifeResult:
    """Predict every test in a table by every method, and score the methods.

    Without a `strain_life` curve, one is fitted to the smooth push-pull tests. With `calibrate_on`, the
    critical-distance method is fitted to the smooth bars and that specimen, in fully reversed tension and torsion
    alone. Run-outs are never fitted or scored.

    Parameters
    ----------
    material
        A material with the cyclic stress-strain curve.
    fatigue
        Settings with `tests`, and the `specimens` that they name.
    progress
        This is called with the steps done and their total.
    mesh
        Changes to the usual mesh.
    tolerance
        Refine until the estimated relative error of the root values is below this. By default the aim is 0.005.

    Returns
    -------
    LifeResult
        A row with the life in cycles for each test and method, with `scores` and `calibration`.
    """
    if not fatigue.tests:
        raise InputError("is missing; give a table of tests", "fatigue.tests")
    with collecting() as notices:
        found = _Series(material, fatigue, mesh, tolerance).predict(progress)
    found.warnings[:0] = notices
    return found


def smooth_failures(fatigue: Fatigue, mode: str) -> list[FatigueTest]:
    return _failures(
        fatigue, {name for name in fatigue.specimens or {} if isinstance(fatigue.specimen(name), Smooth)}, mode
    )


def _failures(fatigue: Fatigue, names: set[str], mode: str) -> list[FatigueTest]:
    """Those under one fully reversed load, which alone may be fitted."""
    tests = (test for test in fatigue.tests if test.specimen in names and not test.runout)
    return [test for test in tests if test.mode == mode and test.fully_reversed]


def _with_shared_keys(fatigue: Fatigue) -> Fatigue:
    """A mean or a phase in [fatigue] serves for every test, unless the table has its own."""
    tests = fatigue.tests
    nets = {name: mesh_specimen(fatigue.specimen(name)).net for name in {test.specimen for test in tests}}
    if fatigue.ratio is not None and not all(test.fully_reversed for test in tests):
        notify("fatigue.ratio is not used, since the tests have their own means.")
    elif (ratio := fatigue.ratio) is not None:
        means = (
            {f"{load}_mean": mean_at_ratio(getattr(test, f"{load}_amplitude"), ratio) for load in LOADS}
            for test in tests
        )
        tests = tuple(replace(test, **mean) for test, mean in zip(tests, means, strict=True))  # type: ignore[arg-type]
    if fatigue.rotating:
        tests = tuple(replace(test, rotating=True) for test in tests)
    for key in CYCLE_KEYS:
        if not (value := getattr(fatigue, key)):
            continue
        if key.endswith("amplitude"):
            raise InputError(
                "is given beside a table of tests, which has its own; remove one of them", f"fatigue.{key}"
            )
        if any(getattr(test, key) for test in tests):
            notify(f"fatigue.{key} is not used, since the tests have their own.")
        else:
            tests = tuple(replace(test, **{key: value}) for test in tests)
    return replace(fatigue, tests=tuple(in_stresses(test, nets[test.specimen]) for test in tests))


class _Series:
    def __init__(
        self, material: Material, fatigue: Fatigue, mesh: MeshSettings | None, tolerance: float | None
    ) -> None:
        self.material, self.given, self.fatigue = material, fatigue, _with_shared_keys(fatigue)
        self.found = LifeResult(fatigue)
        self.on_planes: dict[FatigueTest, SolvedCycle] = {}  # as solved for a calibration on a critical plane
        names = dict.fromkeys(test.specimen for test in fatigue.tests)
        self.cases: dict[str, Case] = {
            name: fatigue_case(fatigue.specimen(name), material, mesh, tolerance) for name in names
        }
        for name in sorted((fatigue.specimens or {}).keys() - names.keys()):
            notify(f"fatigue.specimens.{name} is not used, since no test names it.")

    def predict(self, progress: Progress | None) -> LifeResult:
        fatigue, found = self.fatigue, self.found
        methods = self._methods()
        cycles = [sine_cycle(test) for test in fatigue.tests]
        predicted: dict[int, dict[str, Row]] = {}
        for done, (name, case) in enumerate(self.cases.items(), start=1):
            own = [index for index, test in enumerate(fatigue.tests) if test.specimen == name]
            tests = enumerate(fatigue.tests[index] for index in own)
            known = {place: self.on_planes[test] for place, test in tests if test in self.on_planes}
            chosen = {key: pair[0] for key, pair in methods.items()}
            assessed = assess(case, [cycles[index] for index in own], chosen, known=known)
            for index, assessment in zip(own, assessed, strict=True):
                predicted[index] = assessment.worst
                if fatigue.stress_life:
                    rows = fatigue_limit(case, fatigue.stress_life, cycles[index])[1]
                    predicted[index]["stress-life"] = next(row for row in rows if row["governs"])
            if progress:
                progress(done, len(self.cases))
        on_a_plane = [
            method
            for method, (settings, _) in methods.items()
            if settings.critical_plane and method == "critical-distance"
        ]
        if any(test.calibrate for test in fatigue.tests) and not found.calibration:
            notify("The calibrate column is not used: it is for critical-distance, and for fitting a missing curve.")
        found.warnings += [
            *cautions.idle_keys(self.given, methods, cycles, bool(on_a_plane)),
            *cautions.left_out(found.settings, methods, cycles, bool(on_a_plane)),
            *cautions.about_stress_life(fatigue, self.material, cycles),
        ]
        for method in [*methods, *["stress-life"] * bool(fatigue.stress_life)]:
            settings, used = methods.get(method, (fatigue, []))
            rows, scored = [], []
            for index, test in enumerate(fatigue.tests):
                rows.append(
                    self._row(method, test, predicted[index].get(method, {}), any(test is other for other in used))
                )
                flat = getattr(fatigue.specimen(test.specimen), "section", "round") == "flat"
                if reason := barred_methods(cycles[index], settings, flat).get(method):
                    if fatigue.methods:
                        notify(f"{method} {reason}, so some tests have no life by it, and are not in its score.")
                else:
                    scored.append(rows[-1])
            if scored or fatigue.methods:
                found.rows += rows
                found.scores.append(_score(method, scored))
        if not found.rows:
            raise InputError("no strain-life method applies to these tests", "fatigue.tests")
        found.warnings += cautions.at_the_bore(found.rows)
        return found

    def _row(self, method: str, test: FatigueTest, predicted: Row, fitted: bool) -> Row:
        row: Row = {"method": method, "specimen": test.specimen}
        row |= {"axial_amplitude": test.axial_amplitude, "shear_amplitude": test.shear_amplitude}
        notched = not isinstance(self.fatigue.specimen(test.specimen), Smooth)
        row |= {"measured_cycles": test.cycles, "runout": test.runout, "notched": notched}
        row |= {key: predicted.get(key) for key in _PREDICTED} | {"used_for_calibration": fitted}
        return row | {key: getattr(test, key) for key in CYCLE_KEYS} | {key: predicted.get(key) for key in _PLACE}

    def _methods(self) -> dict[str, tuple[Fatigue, list[FatigueTest]]]:
        """Each strain-life method's settings, and the tests that they were fitted to."""
        fatigue, fitted = self.fatigue, []
        marked = tuple(test for test in fatigue.tests if test.calibrate)
        if marked and fatigue.calibrate_on:
            raise InputError("is given beside a calibrate column; keep one of them", "fatigue.calibrate_on")
        if fatigue.strain_life is None and (
            fitted := smooth_failures(replace(fatigue, tests=marked or fatigue.tests), "axial")
        ):
            with within("fatigue.tests"):
                curve = smooth_curve(self._solved(fitted, ()), self.material, "axial")
            fatigue = replace(fatigue, strain_life=curve)
            self.found.calibration["strain_life"] = as_table(curve)
        self.found.settings = fatigue = with_known_curve(fatigue, self.material)
        if fatigue.stress_life and not (fatigue.strain_life or fatigue.methods or marked):
            return {}
        names = fatigue.methods or (METHODS if fatigue.strain_life else ("critical-distance",))
        if set(names) != {"critical-distance"} or not (marked or fatigue.critical_plane):
            required_curve(fatigue)
        fatigue = replace(fatigue, strain_measure=measure_of(fatigue))
        methods = dict.fromkeys(names, (fatigue, fitted))
        if (marked or fatigue.calibrate_on) and "critical-distance" in methods:
            for key in ("critical_distance", "shear_strain_life", "critical_plane"):
                if getattr(fatigue, key):
                    notify(f"fatigue.{key} is not used, since the calibration finds its own.")
            blank = replace(fatigue, critical_distance=None, shear_strain_life=None, critical_plane=None)
            settings, _ = methods["critical-distance"] = self._calibrated(replace(blank, tests=marked or blank.tests))
            keys = (
                ["critical_plane"]
                if settings.critical_plane
                else ["critical_distance", "strain_life", "shear_strain_life"]
            )
            self.found.calibration["critical-distance"] = {key: as_table(getattr(settings, key)) for key in keys}
        elif not fatigue.depths and "critical-distance" in methods:
            if fatigue.methods:
                raise InputError(
                    "critical-distance needs calibrate_on, a calibrate column, or critical_distance in mm",
                    "fatigue.methods",
                )
            del methods["critical-distance"]
        return methods

    def _solved(self, tests: list[FatigueTest], depths: tuple[float, ...]) -> Solved:
        solved = []
        for name, case in self.cases.items():
            own = [test for test in tests if test.specimen == name]
            solved += [(own[index], cycle) for index, cycle in solve_cycles(case, [*map(sine_cycle, own)], depths)]
        return solved

    def _lone_notch(self, marked: Fatigue) -> str | None:
        """The notched specimen, if the marked tests are those that `calibrate_on` it would choose."""
        notched = {test.specimen for test in marked.tests if not isinstance(marked.specimen(test.specimen), Smooth)}
        modes = {test.mode for test in marked.tests}
        simple = len(notched) == 1 and modes in ({"axial"}, {"axial", "shear"})
        paired = all(smooth_failures(marked, mode) and _failures(marked, notched, mode) for mode in modes)
        return notched.pop() if simple and paired and all(test.fully_reversed for test in marked.tests) else None

    def _calibrated(self, fatigue: Fatigue) -> tuple[Fatigue, list[FatigueTest]]:
        nets = [mesh_specimen(case.specimen, case.mesh).net for case in self.cases.values()]
        depths = tuple((min(net.radius - net.bore_radius for net in nets) * TRIED_DEPTHS).tolist())
        name = fatigue.calibrate_on or self._lone_notch(fatigue)
        if name is None:
            failures = [test for test in fatigue.tests if not test.runout]
            solved = self._solved(failures, depths)
            model, self.on_planes = fit_plane_model(solved, self.material), dict(solved)
            return replace(fatigue, critical_plane=model), failures
        found, used = {}, []
        for mode in ("axial", "shear")[: 1 + any(test.shear_amplitude for test in fatigue.tests)]:
            smooth, notched = smooth_failures(fatigue, mode), _failures(fatigue, {name}, mode)
            if not (smooth and notched):
                load = "tension" if mode == "axial" else "torsion"
                raise InputError(
                    f"needs failures in fully reversed, pure {load}, of a smooth bar and of that specimen. "
                    "To calibrate on other tests, mark them in a calibrate column",
                    "fatigue.calibrate_on",
                )
            found[mode] = calibrate(
                self._solved(smooth, depths), self._solved(notched, depths), fatigue, self.material, mode
            )
            used += smooth + notched
        axial, shear = found["axial"], found.get("shear")
        distance = CriticalDistance(axial.distance, shear.distance if shear else None)
        shear_curve = shear.curve if shear else None
        return replace(
            fatigue, critical_distance=distance, strain_life=axial.curve, shear_strain_life=shear_curve
        ), used


def _score(method: str, rows: list[Row]) -> Row:
    """Counts over the notched failures that the method was not fitted to."""
    tested = [row for row in rows if row["notched"] and not row["runout"] and not row["used_for_calibration"]]
    ratios = np.array([(row["predicted_cycles"] or math.inf) / row["measured_cycles"] for row in tested])
    known = ratios[np.isfinite(ratios)].tolist()
    score: Row = {"method": method, "notched_tests": len(tested)}
    score |= {f"within_factor_{factor}": int((np.abs(np.log(ratios)) <= math.log(factor)).sum()) for factor in (2, 3)}
    return score | {"least_ratio": min(known, default=None), "greatest_ratio": max(known, default=None)}
