"""One elasto-plastic analysis: a mesh, a material and a load history, solved increment by increment."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator

import numpy as np

from axinotch.arrays import Flags, Floats
from axinotch.fem import kinematics
from axinotch.fem.equilibrium import Equilibrium
from axinotch.fem.gauge import Gauges, gauge_probe, surface_probe
from axinotch.fem.increments import Increment, Stepper
from axinotch.fem.model import Model
from axinotch.fem.peak import Place, find_peak, surface_mises, surface_samples, surface_stress
from axinotch.fem.plan import Plan
from axinotch.fem.space import Space
from axinotch.load import History
from axinotch.materials.material import Material
from axinotch.meshing.section import SectionMesh

# An imposed displacement acts through a spring this many times stiffer than the bar.
SPRING_RATIO = 1e8


def model_for(space: Space, active: Flags) -> Model:
    """The smallest model for the (axial, torsional) loads in use."""
    return Model(
        space, kinematics.COMBINED if active.all() else kinematics.TENSION if active[0] else kinematics.TORSION
    )


def elastic_peak(model: Model, material: Material, solutions: Floats) -> tuple[Place, Floats]:
    """Where the Mises stress of any of these elastic solutions (n, unknowns) peaks, and each one's value there."""
    constants = material.youngs_modulus, material.poissons_ratio
    probe = surface_probe(model, surface_samples(model.space))
    stresses = surface_stress(np.array([probe.read(solution) for solution in solutions]), *constants)
    place = find_peak(model.space, surface_mises(stresses).max(axis=0))
    probe = gauge_probe(model, place.along)
    return place, surface_mises(
        surface_stress(np.array([probe.read(solution)[0] for solution in solutions]), *constants)
    )


def _end_load(history: History, active: Flags, factors: Floats, time: float) -> Floats:
    return history.at(np.array([time]))[0, active] * factors


class Analysis:
    """Gauge 0 sits at the elastic peak; the others sit on the nodes of the surface."""

    def __init__(self, mesh: SectionMesh, order: int, material: Material, history: History, plan: Plan) -> None:
        self.material, self.history, self.plan = material, history, plan
        self.targets = history.targets
        self.active: Flags = np.asarray(self.targets.any(axis=0))
        self.model = model_for(Space(mesh, order), self.active)
        self.equations = Equilibrium(self.model, material, plan.iteration_error)
        self.resultant_per_stress = np.array([mesh.net.area, mesh.net.torsion_modulus])
        self._to_end_load = self._apply_controls()
        # Not a method: the stepper would then hold this object in a cycle, and a study's matrices would pile up.
        end_load = functools.partial(_end_load, history, self.active, self._to_end_load)
        self.stepper = Stepper(self.equations, end_load, plan.step_error)

        loads = self.targets[:, self.active] * self._to_end_load
        self.place, self.first_yield_time = self._find_gauge(loads)
        space = self.model.space
        probes = [gauge_probe(self.model, self.place.along), surface_probe(self.model, space.surface_distances()[0])]
        self.gauges = Gauges(probes, material)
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
                # At the limit load, whatever is imposed goes into one thin band, and that is no reason to stop.
                self.equations.largest_strain = 1e3
                factors.append(stiffness.spring[end, end] * (1.0, math.radians(1))[channel])
            else:
                factors.append(self.resultant_per_stress[channel] if control == "stress" else 1.0)
        return np.array(factors)

    def _find_gauge(self, loads: Floats) -> tuple[Place, float]:
        """The gauge's place, and when it yields. A proportional load that stops short of yield is extrapolated."""
        elastic, material = self.stepper.elastic, self.material
        corners = np.unique(loads[self.history.turning_rows], axis=0)
        largest = corners[np.argsort(np.hypot.reduce(np.abs(corners * self.stepper.load_scale), axis=1))[-32:]]
        place, _ = elastic_peak(self.model, material, largest @ elastic.T)
        probe = gauge_probe(self.model, place.along)
        per_load = np.array([probe.read(column)[0] for column in elastic.T])

        def excess(load: Floats) -> Floats:
            stress = surface_stress(load @ per_load, material.youngs_modulus, material.poissons_ratio)
            return surface_mises(stress) / material.yield_stress

        self.elastic_excess = excess(loads)
        for row in np.flatnonzero(self.elastic_excess > 1)[:1]:
            times = row + np.append(0.0, np.geomspace(1e-6, 1, 200))
            ratios = excess(self.history.at(times)[:, self.active] * self._to_end_load)
            after = max(int(np.argmax(ratios > 1)), 1)
            return place, float(np.interp(1.0, ratios[after - 1 : after + 1], times[after - 1 : after + 1]))
        return place, math.inf

    def elastic_nominal_stress(self, time: float) -> Floats:
        """(S, T) at a time before yield."""
        load, nominal = self.stepper.load_at(time), np.zeros(2)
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
        """The nominal stresses (S, T), and the end's displacement and twist in radians."""
        nominal, moved = np.zeros(2), np.zeros(2)
        moved[self.active] = increment.solution[self.model.ends]
        nominal[self.active] = increment.end_force
        nominal /= self.resultant_per_stress
        time = increment.time
        target = self.targets[int(time) - 1] if time.is_integer() and time else self.history.at(np.array([time]))[0]
        for channel, control in enumerate(self.history.controls):
            if control != "displacement":
                nominal[channel] = target[channel] / (self.resultant_per_stress[channel] if control == "force" else 1)
        return nominal, moved
