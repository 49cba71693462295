"""One elasto-plastic analysis: a mesh, a material and a load history, solved increment by increment."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from axinotch.cases.load import History
from axinotch.fem import kept, kinematics
from axinotch.fem.equilibrium import Equilibrium
from axinotch.fem.finite_equilibrium import FiniteEquilibrium
from axinotch.fem.gauge import FiniteGauges, Gauges, Probes, gauge_probe, surface_probe
from axinotch.fem.harmonics import AnyModel, HarmonicModel, needs_whole_length
from axinotch.fem.increments import Increment, Stepper
from axinotch.fem.model import Model, Probe, Reader
from axinotch.fem.peak import Place, find_peak, surface_mises, surface_samples, surface_stress
from axinotch.fem.plan import Plan
from axinotch.fem.space import Space
from axinotch.materials.material import Material
from axinotch.meshing.section import SectionMesh
from axinotch.plumbing.arrays import Flags, Floats

# At the limit load, whatever is imposed goes into one thin band, and that is no reason to stop.
BAND_STRAIN = 1e3
WITHIN_A_ROW = np.append(0.0, np.geomspace(1e-6, 1, 200))  # crowded at its start, since one row may go far past yield
# An imposed displacement acts through a spring this many times stiffer than the bar.
SPRING_RATIO = 1e8


def model_for(space: Space, active: Flags, plan: Plan, one_fibre: bool = False) -> AnyModel:
    """The smallest model for the columns of a load that are in use. With `one_fibre`, it is read at that angle only."""
    if len(active) > 2:
        return HarmonicModel(space, active, plan.harmonics, 1 if one_fibre else plan.angles)
    return Model(
        space, kinematics.COMBINED if active.all() else kinematics.TENSION if active[0] else kinematics.TORSION
    )


def active_columns(targets: Floats) -> Flags:
    """The loads with an unknown at the end. Bending in the second plane alone still has one for the first."""
    return np.asarray(targets.any(axis=0)) | (np.arange(targets.shape[1]) >= 2)


def elastic_peak(model: AnyModel, material: Material, solutions: Floats) -> tuple[Place, Floats]:
    """Where the Mises stress of any of these elastic solutions (n, unknowns) peaks, and each one's value there."""

    def mises(probe: Reader) -> Floats:
        strains = np.array([probe.read(solution) for solution in solutions])
        stresses = surface_stress(strains, material.youngs_modulus, material.poissons_ratio)
        return surface_mises(stresses).reshape(len(solutions), len(model.angles), -1).max(axis=1)

    place = find_peak(model.space, mises(model.probe(_samples_probe)).max(axis=0))
    return place, mises(model.probe(lambda part: _root_probe(part, place.along)))[:, 0]


def _samples_probe(model: Model) -> Probe:
    return kept.shared(model, "samples", lambda: surface_probe(model, surface_samples(model.space)))


def _root_probe(model: Model, along: float) -> Probe:
    return kept.shared(model, "root", lambda: gauge_probe(model, along), along)


def _nodes_probe(model: Model) -> Probe:
    return kept.shared(model, "nodes", lambda: surface_probe(model, model.space.surface_distances()[0]))


def _target(history: History, targets: Floats, time: float) -> Floats:
    """The history's numbers at a time. Those of the rows are at hand."""
    return targets[int(time) - 1] if time > 0 and time % 1 == 0 else history.at(np.array([time]))[0]


def _end_load(history: History, targets: Floats, active: Flags, factors: Floats, time: float) -> Floats:
    return _target(history, targets, time)[active] * factors


class Analysis:
    """At each of the model's angles, gauge 0 sits at the elastic peak and the others on the nodes of the surface."""

    def __init__(
        self, mesh: SectionMesh, order: int, material: Material, history: History, plan: Plan, one_fibre: bool = False
    ) -> None:
        self.material, self.history, self.plan = material, history, plan
        self.targets = history.targets
        self.active = active_columns(self.targets)
        self.active[0] |= plan.finite  # twist alone changes the length too
        whole = mesh.symmetric and needs_whole_length(self.active)
        self.model = kept.model(
            (mesh.contents(), order, tuple(self.active), replace(plan, times=(), survey=None), one_fibre),
            lambda: model_for(Space(mesh.whole() if whole else mesh, order), self.active, plan, one_fibre),
        )
        self.equations: Equilibrium
        if plan.finite:
            assert isinstance(self.model, Model)
            self.equations = FiniteEquilibrium(self.model, material, plan.iteration_error)
        else:
            self.equations = Equilibrium(self.model, material, plan.iteration_error)
        self.resultant_per_stress = mesh.net.resultants(len(self.active))
        self._to_end_load = self._apply_controls()
        # Not a method: the stepper would then hold this object in a cycle, and a study's matrices would pile up.
        end_load = functools.partial(_end_load, history, self.targets, self.active, self._to_end_load)
        self.stepper = Stepper(self.equations, end_load, plan.step_error)

        loads = self.targets[:, self.active] * self._to_end_load
        self.place, self.first_yield_time = self._find_gauge(loads)
        read = self.equations.gradients if isinstance(self.equations, FiniteEquilibrium) else self.model
        probe = read.probe(lambda part: Probes(_root_probe(part, self.place.along), _nodes_probe(part)))
        self.gauges = (FiniteGauges if plan.finite else Gauges)(probe, material, self.equations.exact)
        self._stops = self._plan_stops(loads)

    def _apply_controls(self) -> Floats:
        """The factors from the history's numbers to end loads."""
        stiffness = self.equations.stiffness
        factors = []
        for end, channel in enumerate(np.flatnonzero(self.active)):
            control = self.history.controls[channel]
            if control == "displacement":
                stiffness.spring[end, end] = SPRING_RATIO / stiffness.unit_responses()[self.model.ends][end, end]
                stiffness.factorise()
                self.equations.largest_strain = BAND_STRAIN
                factors.append(stiffness.spring[end, end] * (math.radians(1) if channel else 1.0))
            else:
                factors.append(self.resultant_per_stress[channel] if control == "stress" else 1.0)
        return np.array(factors)

    def _find_gauge(self, loads: Floats) -> tuple[Place, float]:
        """The gauge's place, and when it yields. A proportional load that stops short of yield is extrapolated."""
        elastic, material = self.stepper.elastic, self.material
        corners = np.unique(loads[self.history.turning_rows], axis=0)
        largest = corners[np.argsort(np.hypot.reduce(np.abs(corners * self.stepper.load_scale), axis=1))[-32:]]
        place, _ = elastic_peak(self.model, material, largest @ elastic.T)
        probe = self.model.probe(lambda part: _root_probe(part, place.along), np.arange(0.0, 360, 2))
        per_load = np.array([probe.read(column) for column in elastic.T])

        def excess(load: Floats) -> Floats:
            stress = surface_stress(np.tensordot(load, per_load, 1), material.youngs_modulus, material.poissons_ratio)
            return surface_mises(stress).max(axis=-1) / material.yield_stress

        self.elastic_excess = excess(loads)
        yielded_rows = np.flatnonzero(self.elastic_excess > 1)
        if not len(yielded_rows):
            return place, math.inf
        times = yielded_rows[0] + WITHIN_A_ROW
        ratios = excess(self.history.at(times)[:, self.active] * self._to_end_load)
        after = max(int(np.argmax(ratios > 1)), 1)
        return place, float(np.interp(1.0, ratios[after - 1 : after + 1], times[after - 1 : after + 1]))

    def elastic_nominal_stress(self, time: float) -> Floats:
        """The nominal stresses at a time before yield."""
        load, nominal = self.stepper.load_at(time), np.zeros(len(self.active))
        moved = self.stepper.elastic[self.model.ends] @ load
        nominal[self.active] = load - self.equations.stiffness.spring @ moved
        return nominal / self.resultant_per_stress

    def _plan_stops(self, loads: Floats) -> Floats:
        scaled = np.vstack([0 * loads[0], loads]) * self.stepper.load_scale
        spans = np.linalg.norm(np.diff(scaled, axis=0), axis=1) / np.linalg.norm(scaled, axis=1).max()
        parts = np.maximum(np.ceil(self.plan.least_increments * spans - 1e-9), 1).astype(int)
        stops = np.concatenate([row + np.arange(1, count + 1) / count for row, count in enumerate(parts)])
        if self.plan.times:
            stops = np.union1d(self.plan.times, stops[stops > self.plan.times[-1]])
        elif self.first_yield_time < 0.9 * stops[0]:  # the first step should know which way the stress points
            stops = np.append(self.first_yield_time, stops)
        return stops

    def increments(self) -> Iterator[Increment]:
        """Every converged increment, with the gauges read. Those at whole times are the rows."""
        for stop in self._stops.tolist():
            for increment in self.stepper.advance(stop):
                self.gauges.read(increment.solution, increment.smooth)
                yield increment

    def end_state(self, increment: Increment) -> tuple[Floats, Floats]:
        """The nominal stresses, and the end's displacement and its angles in radians."""
        nominal, moved = np.zeros((2, len(self.active)))
        moved[self.active] = increment.solution[self.model.ends]
        nominal[self.active] = increment.end_force
        nominal /= self.resultant_per_stress
        target = _target(self.history, self.targets, increment.time)
        for channel, control in enumerate(self.history.controls):
            if control != "displacement":
                nominal[channel] = target[channel] / (self.resultant_per_stress[channel] if control == "force" else 1)
        return nominal, moved
