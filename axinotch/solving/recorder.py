"""Turning converged increments into a result.

Little is noted at each increment. The smoothing, the ligament and the rows are worked out for a batch of them together.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from axinotch.cases.case import Case
from axinotch.fem import kept
from axinotch.fem.analysis import Analysis
from axinotch.fem.harmonics import HarmonicModel
from axinotch.fem.increments import Increment
from axinotch.fem.net_yield import NetYield
from axinotch.fem.recovery import Ligament, Projection
from axinotch.fem.survey import Survey
from axinotch.plumbing.arrays import Floats
from axinotch.plumbing.columns import Columns
from axinotch.result import FINITE_COLUMNS, ROOT_COLUMNS, AnyLoad, Fields, Result, nominal_load
from axinotch.solving.cycles import cycle_table
from axinotch.solving.deformation import Shape
from axinotch.solving.fields import FieldStore
from axinotch.solving.records import SCALARS, named, rotated, triaxiality
from axinotch.solving.root_table import RootRow, plastic_work, root_table
from axinotch.solving.yield_ratios import Reading, YieldRatios

ON_SURFACE = ("strain_axial", "strain_hoop", "strain_shear", "stress_mises", "plastic_strain")
BATCH_VALUES = 120_000  # in the records of one batch, which then stays in the processor's cache


class Note(NamedTuple):
    """What must be taken from the analysis before its next increment. `inside` is for the Gauss points."""

    time: float
    solution: Floats
    smooth: bool
    nominal: Floats
    moved: Floats
    work: float
    inside: Reading
    gauges: Reading
    tangents: Floats  # of the surface, at the gauges of one angle
    shape: tuple[float, ...]


class Recorder:
    """Records have an axis of angles round the bar: one, unless it is bent. `fibre` indexes that of the root."""

    def __init__(self, case: Case, analysis: Analysis, field_steps: Collection[int]) -> None:
        self.case, self.analysis = case, analysis
        model, final = analysis.model, analysis.targets[-1]
        self.mesh, self.angles, self.bent = model.space.mesh, model.angles, len(final) > 2
        ramp = not case.load.sine and len(case.load.path or [0]) == 1
        opposite = len(final) == 3 and ramp and final[0] * final[2] < 0
        self.fibre = len(self.angles) // 2 if opposite else 0
        self.times: list[float] = []

        self._project = kept.shared(model, "projection", lambda: Projection(model.space))
        line = analysis.place, float(self.angles[self.fibre])
        self._ligament = kept.shared(model, "ligament", lambda: Ligament(model, *line, self._project), line)
        self._inside_ratios = YieldRatios(case.material, model.components)
        self._gauge_ratios = YieldRatios(case.material, model.components)
        # The axis of a twisted or a bent bar never yields.
        may_yield_through = analysis.targets[:, 0].any() or self.mesh.net.bore_radius
        self._net_yield = NetYield(self.mesh) if may_yield_through and not case.load.stable else None
        self._survey = None if analysis.plan.survey is None else Survey(analysis, analysis.plan.survey)
        self._shape = Shape(case, analysis) if case.finite or case.extensometer_length else None
        self._fields = FieldStore(analysis, field_steps)
        knots = model.space.surface_distances()[0]
        self._tangents = model.space.surface_sites(np.append(analysis.place.along, knots))[1]
        self._columns = 2 * model.components + len(SCALARS)
        self._batch_size = max(BATCH_VALUES // (len(model.volumes) * self._columns), 1)

        self._work, self._gauges_before = 0.0, analysis.gauges.response
        self._batch: list[Note] = []
        self._loads: list[Floats] = [0 * final]
        # These have an entry for each row.
        self._rows: list[RootRow] = []
        self._surfaces: list[Floats] = []
        self._rings: list[Floats] = []
        self._ligaments: list[Floats] = []
        self._latest: tuple[Floats, Floats, Floats] | None = None  # the last row's records, surface and solution

    def add(self, increment: Increment) -> None:
        if increment.time:
            self._batch.append(self._note(increment))
        elif self._survey:  # on the way onto a stable cycle, before any batch
            self._survey.follow(increment.solution, increment.smooth)
        self._gauges_before = self.analysis.gauges.response
        if len(self._batch) == self._batch_size:
            self._record_batch()

    def _note(self, increment: Increment) -> Note:
        analysis, gauges, is_row = self.analysis, self.analysis.gauges, increment.time.is_integer()
        self._work += plastic_work(self._gauges_before, gauges.response, self.fibre * len(self._tangents))
        nominal, moved = analysis.end_state(increment)
        self.times.append(increment.time)
        self._loads.append(nominal)
        return Note(
            time=increment.time,
            solution=increment.solution,
            smooth=increment.smooth,
            nominal=nominal,
            moved=moved,
            work=self._work,
            inside=Reading.of(increment.response, analysis.equations.reported() if is_row else None),
            gauges=Reading.of(gauges.response, gauges.reported() if is_row else None),
            tangents=gauges.tangents(self._tangents),
            shape=self._shape.read(increment.solution, int(increment.time)) if self._shape and is_row else (),
        )

    def _record_batch(self) -> None:
        notes, self._batch = self._batch, []
        if not notes:
            return
        rows = [note for note in notes if note.time.is_integer()]
        ever, inside = self._inside_ratios.follow([note.inside for note in notes])
        _, gauges = self._gauge_ratios.follow([note.gauges for note in notes])
        if self._net_yield and self._net_yield.time is None:
            ratios = self._project(self._on_the_fibre(ever[..., None]))[..., 0]
            self._net_yield.watch(np.array([note.time for note in notes]), ratios)

        @functools.cache
        def smoothed(row: int) -> Floats:
            return self._all_round(inside[row])

        if self._survey:
            self._record_survey(self._survey, notes, smoothed)
        if not rows:
            return
        gauges = gauges.reshape(len(rows), len(self.angles), -1, self._columns)
        if self.analysis.place.along == 0:  # the first node of the surface takes the root gauge's better reading
            gauges[:, :, 1] = gauges[:, :, 0]
        tangents = np.array([note.tangents for note in rows])[:, None] if self.case.finite else self._tangents
        in_bar_axes = rotated(gauges, tangents)
        self._record_rows(rows, self._on_the_fibre(inside), gauges, in_bar_axes[:, self.fibre, 0])
        for row, note in enumerate(rows):
            if int(note.time) in self._fields.wanted:
                self._fields.keep(int(note.time), smoothed(row), in_bar_axes[row, :, 1:], note.solution)
        self._latest = inside[-1], in_bar_axes[-1, :, 1:], rows[-1].solution

    def _on_the_fibre(self, records: Floats) -> Floats:
        """From (increments, the Gauss points of all the angles, columns)."""
        points = self.analysis.model.space.areas.size
        return records[:, self.fibre * points : (self.fibre + 1) * points]

    def _all_round(self, records: Floats) -> Floats:
        """One row's records at the Gauss points, smoothed to (angles, mesh nodes, columns)."""
        model = self.analysis.model
        nodal = self._project(records.reshape(-1, model.space.areas.size, self._columns))
        if isinstance(model, HarmonicModel):
            nodal = nodal[model.source]
            nodal[..., : -len(SCALARS)] *= np.tile(model.signs, 2)[:, None]
        return nodal

    def _record_survey(self, survey: Survey, notes: Sequence[Note], smoothed: Callable[[int], Floats]) -> None:
        row = 0
        for note in notes:
            survey.follow(note.solution, note.smooth)
            if note.time.is_integer():
                survey.record(int(note.time) - 1, functools.partial(smoothed, row))
                row += 1

    def _record_rows(self, rows: Sequence[Note], inside: Floats, gauges: Floats, roots: Floats) -> None:
        """`gauges` are in the surface's axes, and `roots`, the root's records, in the bar's."""
        size = self.analysis.model.components
        ligaments = self._ligament.sample(inside)
        if not self.case.finite:  # a small strain is known exactly, with no smoothing
            ligaments[..., size : 2 * size] = [self._ligament.strain.read(note.solution) for note in rows]
        innermost = [self._innermost(ligament) if self.case.finite else () for ligament in ligaments]
        ligaments[:, 0] = roots
        depths = self._ligament.zone_depths(ligaments[..., -2]).tolist()
        surfaces = gauges[:, self.fibre].copy()
        for note, surface, depth, inner in zip(rows, surfaces, depths, innermost, strict=True):
            self._rows.append(RootRow(note.nominal, note.moved, surface[0], note.work, depth, note.shape + inner))
        self._surfaces.extend(surfaces[:, 1:])
        self._ligaments.extend(ligaments)
        if self.bent:
            self._rings.extend(gauges[:, :, 0].copy())

    def _innermost(self, ligament: Floats) -> tuple[float, ...]:
        """The plastic strain and the triaxiality on the axis or the bore."""
        smoothed = ligament[-1] if self.mesh.net.bore_radius else self._ligament.on_the_axis(ligament)
        plastic_strain = named(ligament[-1])["plastic_strain"]
        return float(plastic_strain), float(triaxiality(named(smoothed), self.case.material.yield_stress))

    def root(self, first_row: int = 0) -> Columns:
        """The rows so far."""
        self._record_batch()
        shape_columns = len(FINITE_COLUMNS) if self.case.finite else 1 if self._shape else 0
        return root_table(self.analysis, self._rows, first_row, self.fibre, shape_columns)

    def result(self) -> Result:
        analysis, root = self.analysis, self.root()
        knots, distances = analysis.model.space.surface_distances()
        surface = named(np.reshape(self._surfaces, (-1, len(knots), self._columns)))
        ligament = named(np.reshape(self._ligaments, (-1, len(self._ligament.depth), self._columns)))
        rings = named(np.reshape(self._rings, (-1, len(self.angles), self._columns))) if self.bent else {}
        return Result(
            case=self.case,
            mesh=self.mesh,
            gauge=analysis.place,
            root=root,
            ligament_depth=self._ligament.depth.copy(),
            ligament=Columns({name: array for name, array in ligament.items() if "ratio" not in name}),
            surface_distance=distances - np.interp(analysis.place.along, knots, distances),
            surface=Columns({name: surface[name] for name in ON_SURFACE}),
            fields=self._kept_fields(),
            cycles=cycle_table(root, analysis.history.opens_on_a_row) if self.case.load.is_history else Columns(),
            first_yield=self._first_yield(),
            net_section_yield=self._net_section_yield(),
            fibre=float(self.angles[self.fibre]),
            circumference=Columns({name: rings[name] for name in ROOT_COLUMNS if name in rings}),
            warnings=list(self._shape.warnings.values()) if self._shape else [],
            _survey=self._survey,
        )

    def _kept_fields(self) -> Fields:
        store, last = self._fields, len(self._rows)
        if self._latest and store.wanted and last < self.analysis.history.rows and last not in store.steps:
            records, surface, solution = self._latest
            store.keep(last, self._all_round(records), surface, solution)
        return store.fields(self.fibre)

    def _net_section_yield(self) -> AnyLoad | None:
        if not self._net_yield or self._net_yield.time is None:
            return None
        time = self._net_yield.time
        return nominal_load([np.interp(time, [0, *self.times], load) for load in np.transpose(self._loads)])

    def _first_yield(self) -> AnyLoad | None:
        analysis = self.analysis
        if not self.case.load.is_history:
            return nominal_load(analysis.elastic_nominal_stress(1.0) / analysis.elastic_excess[0])
        if self.case.load.stable and analysis.elastic_excess.max() > 1:  # its worst load, scaled down
            row = int(analysis.elastic_excess.argmax())
            return nominal_load(analysis.elastic_nominal_stress(row + 1.0) / analysis.elastic_excess[row])
        if math.isinf(analysis.first_yield_time):
            return None
        return nominal_load(analysis.elastic_nominal_stress(analysis.first_yield_time))
