"""The life and fatigue limit of one specimen under one cycle."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from axinotch.arrays import Floats
from axinotch.case import Case
from axinotch.columns import Columns, Row
from axinotch.errors import InputError
from axinotch.estimates.masing import CYCLE_COLUMNS
from axinotch.estimates.notch_rules import RULES
from axinotch.estimates.root_estimate import notch_rule
from axinotch.fatigue import predictions, stable_cycle, stress_life
from axinotch.fatigue.planes import crack_planes
from axinotch.fatigue.settings import Fatigue
from axinotch.fatigue.stable_cycle import StableCycle
from axinotch.fatigue.strain_life import MeanStress
from axinotch.fem.elastic import Factors
from axinotch.load import Load, Sine
from axinotch.materials.material import Material
from axinotch.meshing.generate import mesh_specimen
from axinotch.meshing.section import NetSection
from axinotch.settings import Accuracy, MeshSettings
from axinotch.solving.factors import kt, limit_load
from axinotch.solving.single import Progress
from axinotch.specimens.catalogue import Specimen


@dataclass
class LifeResult:
    """`rows` holds a life for each method, and for each test if there are tests."""

    settings: Fatigue
    rows: list[Row] = field(default_factory=list)
    planes: dict[str, Any] | None = None
    limit: stress_life.FatigueLimit | None = None
    measured_limits: list[Row] = field(default_factory=list)
    calibration: dict[str, Any] = field(default_factory=dict)
    scores: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def summary(self) -> dict[str, Any]:
        keys = ("rows", "planes", "measured_limits", "calibration", "scores", "warnings")
        return {key: getattr(self, key) for key in keys} | {"fatigue_limit": self.limit and self.limit.summary()}


def life(
    specimen: Specimen,
    material: Material | None,
    fatigue: Fatigue,
    load: Load | None = None,
    *,
    mesh: MeshSettings | None = None,
    tolerance: float | None = None,
    progress: Progress | None = None,
) -> LifeResult:
    """Life by strain-life methods, a fatigue limit by the stress-life method, or both.

    The cycle is that of `fatigue`'s amplitudes or, without them, of the load's sine or path. The stress-life method
    alone needs no material.
    """
    found = LifeResult(fatigue)
    load, loads = _cycle(specimen, fatigue, load)
    nu = material.poissons_ratio if material else 0.3
    if fatigue.stress_life:
        if loads is None:
            raise InputError(
                "the stress-life method needs a cycle of stresses or forces, not displacements", "load.control"
            )
        amplitudes, means = np.ptp(loads, axis=0) / 2, (loads.max(axis=0) + loads.min(axis=0)) / 2
        cycle = amplitudes.tolist(), means.tolist()
        found.limit = stress_life.fatigue_limit(specimen, fatigue.stress_life, *cycle, nu)
        found.measured_limits = stress_life.against_measured_limits(fatigue.stress_life, *cycle, nu)
        if any(cycles is not None and cycles < stress_life.SHORT_LIFE for cycles in found.limit.cycles.values()):
            found.warnings.append(
                "An S-N life is under 1,000 cycles, and is extrapolated; use a strain-life method there."
            )
        if fatigue.strain_life is None and not fatigue.methods:
            return found
    predictions.required_curve(fatigue)
    if material is None:
        raise InputError("is missing; the strain-life methods need the cyclic stress-strain curve", "material")
    case = Case(specimen, material, load or Load(1.0), mesh or MeshSettings(), Accuracy(tolerance))
    _strain_lives(found, case, loads, progress)
    return found


def _cycle(specimen: Specimen, fatigue: Fatigue, load: Load | None) -> tuple[Load | None, Floats | None]:
    """The load to solve, and the nominal (axial, shear, bending) stresses over one cycle where they are prescribed."""
    amplitudes = np.array([fatigue.axial_amplitude, fatigue.shear_amplitude, fatigue.bending_amplitude])
    means = np.array([fatigue.axial_mean, fatigue.shear_mean, fatigue.bending_mean])
    if amplitudes.any():
        angles = np.radians(np.arange(0, 360, 5)[:, None] - np.array([0, fatigue.phase, 0]))
        waves = np.sin(angles) / np.sin(angles).max(axis=0)
        sine = Sine(
            fatigue.axial_amplitude, fatigue.shear_amplitude, fatigue.axial_mean, fatigue.shear_mean, fatigue.phase
        )
        return None if amplitudes[2] or means[2] else Load(sine=sine, steps=40), means + amplitudes * waves.round(14)
    if load is None or not load.is_history or means.any():
        raise InputError(
            "has no cycle. Give axial_amplitude, shear_amplitude or bending_amplitude here, or a sine or a path in "
            "[load]; a ramp's final value could mean an amplitude or a range",
            "fatigue",
        )
    history = load.history()
    targets = history.targets[history.cycle == 1]
    for column in targets.T:
        signs = np.sign(np.diff(column, append=column[0]))
        signs = signs[signs != 0]
        if (signs != np.roll(signs, 1)).sum() > 2:
            raise InputError(
                "holds more than one cycle, and damage is not summed; give one, and use repeat", "load.path"
            )
    if not np.ptp(load.path or targets, axis=0).any():
        raise InputError("does not vary; give both ends of the cycle", "load")
    if load.path:  # the first leg comes from zero, which is no part of the cycle
        targets = np.array(load.path)
    if history.controls[0] == "displacement":
        return load, None
    net = mesh_specimen(specimen).net
    sizes = (net.area, net.torsion_modulus) if history.controls[0] == "force" else (1.0, 1.0)
    return load, np.column_stack([targets / sizes, np.zeros(len(targets))])


def _strain_lives(found: LifeResult, case: Case, loads: Floats | None, progress: Progress | None) -> None:
    fatigue = found.settings
    tips = None if loads is None else stable_cycle.peak_and_amplitude(loads)
    bent = loads is not None and bool(loads[:, 2].any())
    barred: dict[str, str] = {}
    if tips is None:
        barred |= dict.fromkeys(RULES, "holds for proportional stresses only")
    if bent:
        barred |= dict.fromkeys(
            ("fem", "fatemi-socie", "critical-distance"), "needs the FEM, which has no plastic bending"
        )
        if not fatigue.limit_factor:
            barred |= {name: "needs limit_factor in bending" for name, rule in RULES.items() if rule.needs_limit_factor}
    if fatigue.critical_distance is None:
        barred.setdefault("critical-distance", "needs critical_distance = { axial = ..., shear = ... }, in mm")
    for method in set(fatigue.methods or ()) & set(barred):
        raise InputError(f"{method} {barred[method]}", "fatigue.methods")
    methods = fatigue.methods or [
        name for name in ("fem", "neuber", "esed", "fatemi-socie", "critical-distance") if name not in barred
    ]
    if not methods:
        raise InputError(
            "no strain-life method applies to bending that is out of proportion with the other loads", "fatigue"
        )
    rule: MeanStress = fatigue.mean_stress or "morrow"

    solved = None
    if any(method not in RULES for method in methods):
        if tips:
            solved = stable_cycle.masing_cycle(case, tips[0][:2], tips[1][:2], progress)
        else:
            solved, notes = stable_cycle.solved_cycle(case, progress)
            found.warnings += notes
            found.warnings.append("Out of phase, an equivalent strain range overrates life; prefer fatemi-socie.")
        found.warnings += solved.result.warnings
        found.planes = crack_planes(solved.at_root())
    for method in methods:
        if method not in RULES:
            assert solved
            found.rows.append(solved_life(method, solved, fatigue, rule))
            continue
        assert tips
        elastic = kt(case.specimen, case.material.poissons_ratio, mesh=case.mesh)
        limit_factor = fatigue.limit_factor
        if RULES[method].needs_limit_factor and not limit_factor:
            limit_factor = limit_load(case.specimen, case.material, *tips[0][:2]).factor
        cycle = rule_cycle(method, case.material, elastic.kt, elastic.net, tips, limit_factor)
        if cycle is None:
            found.warnings.append(f"{method} has no answer: the nominal stress is more than a smooth bar carries.")
        else:
            found.rows.append(
                predictions.root_strain_life(method, cycle, predictions.required_curve(fatigue), rule, case.material)
            )


def rule_cycle(
    method: str,
    material: Material,
    factors: Factors,
    net: NetSection,
    tips: tuple[Floats, Floats],
    limit_factor: float | None,
) -> Columns | None:
    """The Masing loop's tips by a notch rule, for nominal (axial, shear, bending) at the peak and as amplitudes."""
    if net.flat and RULES[method].plastic_nominal and tips[0][2]:
        raise InputError(
            f"{method} takes its nominal strain in bending from a round bar, not a strip", "fatigue.methods"
        )
    estimate = notch_rule(
        method,
        material.stabilised(),
        factors,
        *np.array(tips).T,
        limit_factor=limit_factor,
        bore_ratio=net.bore_ratio,
    )
    if np.isnan(estimate.stress_mises).any():
        return None
    return predictions.two_tip_cycle(*({name: estimate[name][tip] for name in CYCLE_COLUMNS} for tip in (0, 1)))


def solved_life(method: str, cycle: StableCycle, fatigue: Fatigue, rule: MeanStress) -> Row:
    """The life by one of the methods that read a finite element cycle."""
    curve, material = predictions.required_curve(fatigue), cycle.result.case.material
    if method == "fatemi-socie":
        return predictions.critical_plane_life(cycle.at_root(), curve, fatigue, material)
    if method == "critical-distance" and fatigue.critical_distance:
        axial, shear = fatigue.critical_distance.axial, fatigue.critical_distance.shear
        at_depths = cycle.at_depth(axial), cycle.at_depth(axial if shear is None else shear)
        return predictions.critical_distance_life(*at_depths, curve, fatigue.shear_strain_life, rule, material)
    return predictions.root_strain_life(method, cycle.at_root(), curve, rule, material)
