"""The life and fatigue limit of one specimen under one cycle."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from axinotch.case import Case
from axinotch.columns import Columns, Row, dataframe
from axinotch.errors import InputError, within
from axinotch.fatigue import cautions, stress_life
from axinotch.fatigue.assessment import assess, barred_methods, refuse_barred
from axinotch.fatigue.damage import measure_of, required_curve
from axinotch.fatigue.known_curves import curve_of
from axinotch.fatigue.loading import Cycle, in_stresses, read_cycle, refuse_two_cycles
from axinotch.fatigue.rule_cycles import elastic_peak
from axinotch.fatigue.service_life import ServiceHistory, barred_for_a_history, service_life
from axinotch.fatigue.settings import METHODS, Fatigue
from axinotch.load import Load
from axinotch.materials.material import Material
from axinotch.meshing.generate import mesh_specimen
from axinotch.notices import collecting, notify
from axinotch.settings import Accuracy, MeshSettings
from axinotch.solving.cautions import material_cautions, negligible_loads
from axinotch.solving.single import Progress
from axinotch.specimens.catalogue import Specimen

DEFAULT_METHODS = ("fem", "neuber", "esed", "fatemi-socie", "critical-distance")


@dataclass(repr=False)
class LifeResult:
    """Lives and fatigue limits, as `life`, `life_of` and `predict_tests` return them.

    Attributes
    ----------
    settings
        The `Fatigue` that was used.
    rows
        A life at the worst point for each method, and for each test if there are tests. `predicted_cycles` is the life.
    planes
        The planes of largest principal stress and largest shear, by the degrees of their normals from the axis.
    limit
        The stress-life method's amplitudes in MPa, its K_t and its K_f.
    measured_limits
        Its predictions beside any measured fatigue limits.
    calibration
        The constants that were fitted to a table of tests, with depths in mm.
    scores
        For each method, how many tests it predicts within a factor of 2 and of 3.
    warnings
        Sentences on anything doubtful.
    notches
        Each method's worst point in every notch, and on a tube's bore.
    yield_factor
        The multiple of the cycle's loads at which the surface first yields.
    inputs
        The keys of the case file, if there was one.
    history
        A summary of the service load, if there was one.
    loops
        Its counted loops at the first method's worst point.
    """

    settings: Fatigue
    rows: list[Row] = field(default_factory=list)
    planes: dict[str, Any] | None = None
    limit: stress_life.FatigueLimit | None = None
    measured_limits: list[Row] = field(default_factory=list)
    calibration: dict[str, Any] = field(default_factory=dict)
    scores: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notches: list[Row] = field(default_factory=list)
    yield_factor: float | None = None
    inputs: dict[str, Any] = field(default_factory=dict)
    # With a history: its counts and rainflow matrix, and the first method's loops at its worst point.
    history: dict[str, Any] | None = None
    loops: Columns = field(default_factory=Columns)

    def to_dataframe(self) -> Any:
        """`rows` as a pandas DataFrame."""
        return dataframe(self.rows or self.notches)

    def __repr__(self) -> str:
        return f"<LifeResult of {len(self.rows)} lives{', with a fatigue limit' * bool(self.limit)}>"

    def summary(self) -> dict[str, Any]:
        """The plain data that `life --json` prints."""
        keys = ("rows", "planes", "measured_limits", "calibration", "scores", "warnings", "notches", "yield_factor")
        measure = measure_of(self.settings) if self.rows else None
        limit = self.limit and self.limit.summary()
        return (
            {key: getattr(self, key) for key in keys}
            | {"fatigue_limit": limit, "strain_measure": measure}
            | ({"history": self.history} if self.history else {})
        )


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
    """Predict the life to a crack by strain-life methods, a fatigue limit by the stress-life method, or both.

    Parameters
    ----------
    specimen
        The bar.
    material
        A material with the cyclic stress-strain curve. The stress-life method alone needs none.
    fatigue
        The cycle, the methods and their constants.
    load
        A sine or a path that gives the cycle, if `fatigue` has no amplitudes.
    mesh
        Changes to the usual mesh.
    tolerance
        Refine until the estimated relative error of the root values is below this. By default the aim is 0.005.
    progress
        This is called with the steps done and their total.

    Returns
    -------
    LifeResult
        Each method's life in cycles at the point of most damage, and any fatigue limit in MPa.

    Examples
    --------
    >>> cycle = an.Fatigue(axial_amplitude=150, methods=["fem", "neuber"])
    >>> found = an.life(an.UGroove(25, 20, root_radius=1), an.material("man-ten"), cycle)
    >>> lives = {row["method"]: row["predicted_cycles"] for row in found.rows}
    >>> list(lives)
    ['fem', 'neuber']
    """
    net = mesh_specimen(specimen, mesh).net
    fatigue = with_known_curve(in_stresses(fatigue, net), material)
    found = LifeResult(fatigue)
    if fatigue.tests:
        found.warnings.append("fatigue.tests is not used: life takes one specimen and one cycle; see predict_tests.")
    case = fatigue_case(specimen, material or Material(1000.0, 0.3, 1.0), mesh, tolerance)
    with collecting() as notices:
        history = fatigue.history and ServiceHistory(fatigue.history.in_stresses(net))
        if history and load:
            raise InputError("is given beside fatigue.history; keep one of them", "load")
        cycle = history.envelope if history else read_cycle(fatigue, load, net)
        methods: list[str] = []
        if fatigue.strain_life or fatigue.methods or fatigue.critical_plane or not fatigue.stress_life:
            if not fatigue.critical_plane:
                required_curve(fatigue)
            if material is None:
                raise InputError("is missing; the strain-life methods need the cyclic stress-strain curve", "material")
            methods = _methods(fatigue, cycle, specimen, barred_for_a_history(history, fatigue) if history else {})
        refuse_two_cycles(fatigue, load, net)
        if fatigue.stress_life:
            found.limit, found.notches = stress_life.fatigue_limit(case, fatigue.stress_life, cycle)
            found.measured_limits = stress_life.against_measured_limits(case, fatigue.stress_life, cycle)
        if material and cycle.points is not None:
            found.yield_factor = material.elastic_limit / elastic_peak(case, cycle)
            notices += material_cautions(material) + negligible_loads(cycle.points, ["stress"] * 3, material, net)
        if history:
            served = service_life(case, history, methods, fatigue, progress)
            found.rows, found.notches, found.loops = served.rows, served.notches, served.loops
            found.history = served.summary
        else:
            (assessment,) = assess(case, [cycle], dict.fromkeys(methods, fatigue), progress)
            found.rows = [assessment.worst[method] for method in methods if method in assessment.worst]
            found.notches[:0] = [row for method in methods for row in assessment.notches.get(method, ())]
            found.planes = assessment.planes
    on_a_plane = fatigue.critical_plane is not None
    found.warnings += [*cautions.idle_keys(fatigue, methods, [cycle], on_a_plane), *dict.fromkeys(notices)]
    found.warnings += cautions.left_out(fatigue, methods, [cycle], on_a_plane)
    found.warnings += cautions.about_stress_life(fatigue, material, [cycle])
    found.warnings += cautions.at_the_bore([row for row in found.notches if row["governs"]])
    return found


def with_known_curve(fatigue: Fatigue, material: Material | None) -> Fatigue:
    """A bundled or estimated material brings its curve, unless the case is only about stress-life."""
    if material is None or fatigue.strain_life or (fatigue.stress_life and not fatigue.methods):
        return fatigue
    return replace(fatigue, strain_life=curve_of(material))


def fatigue_case(specimen: Specimen, material: Material, mesh: MeshSettings | None, tolerance: float | None) -> Case:
    """A case whose load each solve replaces with its own."""
    with within("accuracy"):
        return Case(specimen, material, Load(1.0), mesh or MeshSettings(), Accuracy(tolerance))


def _methods(fatigue: Fatigue, cycle: Cycle, specimen: Specimen, barred: dict[str, str]) -> list[str]:
    barred = barred_methods(cycle, fatigue, getattr(specimen, "section", "round") == "flat") | barred
    if fatigue.strain_life is None:
        barred = {name: "needs strain_life" for name in METHODS if name != "critical-distance"} | barred
    refuse_barred(fatigue.methods or (), barred)
    methods = list(dict.fromkeys(fatigue.methods or [name for name in DEFAULT_METHODS if name not in barred]))
    if not methods:
        reason = f"strain-life method applies: neuber {barred['neuber']}, and fem {barred['fem']}"
        if not fatigue.stress_life:
            raise InputError(f"no {reason}; [fatigue.stress_life] gives a fatigue limit", "fatigue")
        notify(f"No {reason}.")
    return methods
