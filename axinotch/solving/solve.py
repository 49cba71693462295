"""The elasto-plastic solve."""

from __future__ import annotations

import time
from typing import Any, Literal

from axinotch.cases.case import Case
from axinotch.cases.load import Load
from axinotch.cases.settings import Accuracy, AnalysisSettings, MeshSettings, Output
from axinotch.materials.material import Material
from axinotch.meshing.gmsh_session import import_gmsh
from axinotch.numerics.memory import prefer_large_pages
from axinotch.numerics.threads import loaded_libraries, one_thread
from axinotch.plumbing.errors import InputError, SolveError, within
from axinotch.result import Result
from axinotch.solving.cautions import cautions
from axinotch.solving.refinement import solve_accurately
from axinotch.solving.rough import solve_roughly
from axinotch.solving.single import Progress
from axinotch.solving.stable_cycle import solve_stable_cycle
from axinotch.specimens.catalogue import MeshFile, Specimen


def solve(
    specimen: Specimen,
    material: Material,
    load: Load,
    *,
    tolerance: float | None = None,
    mesh: MeshSettings | None = None,
    fields: Any = "auto",
    title: str = "",
    progress: Progress | None = None,
    strain: Literal["small", "finite"] = "small",
    extensometer_length: float | None = None,
) -> Result:
    """Solve a specimen under a load, with incremental plasticity.

    Parameters
    ----------
    specimen
        The bar, such as a `VGroove` or a `Shoulder`.
    material
        Its material.
    load
        The ramp, path or sine.
    tolerance
        Refine until the estimated relative error of the root values is below this. By default the aim is 0.005.
    mesh
        Changes to the usual mesh.
    fields
        The steps whose fields are kept: `"auto"`, `"all"`, `"last"`, `"none"`, or a list counted from 1.
    title
        A line of text for reports.
    progress
        This is called with the steps done and their total.
    strain
        `"small"`, or `"finite"` to follow the bar's change of shape.
    extensometer_length
        The length in mm, centred on the notch, over which `elongation` is given.

    Returns
    -------
    Result
        The root's stresses in MPa, its strains and its factors at every step, and the fields.

    Raises
    ------
    InputError
        If an input is wrong.
    SolveError
        If the solve cannot finish. Its `result` holds the steps that converged.

    Examples
    --------
    >>> bar = an.VGroove(16, 10, root_radius=1, opening_angle=60)
    >>> result = an.solve(bar, an.material("s45c"), an.Load(axial_stress=400))
    >>> round(result.kt.axial, 2), len(result.root.strain_axial)
    (2.54, 20)
    """
    with within("accuracy"):
        accuracy = Accuracy(tolerance)
    with within("output"):
        output = Output(fields)
    with within("analysis"):
        analysis = AnalysisSettings(strain, extensometer_length) if strain != "small" or extensometer_length else None
    case = Case(
        specimen,
        material,
        load,
        mesh=mesh or MeshSettings(),
        accuracy=accuracy,
        output=output,
        title=title,
        analysis=analysis,
    )
    return solve_case(case, progress)


def solve_case(case: Case, progress: Progress | None = None) -> Result:
    """Solve a case, as `axinotch run` does.

    Parameters
    ----------
    case
        The case, as from `load_case`.
    progress
        This is called with the steps done and their total.

    Returns
    -------
    Result
        The root's stresses in MPa, its strains and its factors at every step, and the fields.

    Raises
    ------
    SolveError
        If the solve cannot finish. Its `result` holds the steps that converged.

    Examples
    --------
    >>> an.solve_case(an.load_case("nb-combined"))
    <Result of 16 steps on a v-groove specimen>
    """
    return solve_and_survey(case, progress, None)


def solve_and_survey(
    case: Case, progress: Progress | None, depths: tuple[float, ...] | None, rough: bool = False
) -> Result:
    """With `depths`, also read the whole surface, and the material at those depths below it."""
    check_solvable(case)
    if not isinstance(case.specimen, MeshFile):
        import_gmsh()  # an import, and so not on the clock
    loaded_libraries()
    started = time.perf_counter()
    prefer_large_pages()

    solver = solve_stable_cycle if case.load.stable else solve_roughly if rough else solve_accurately

    def finish(result: Result) -> Result:
        result.solve_seconds = time.perf_counter() - started
        result.warnings += cautions(result)
        return result

    with one_thread():
        try:
            return finish(solver(case, progress, depths))
        except SolveError as error:
            if error.result:
                finish(error.result)
            raise


def check_solvable(case: Case) -> None:
    for name, kind in (("specimen", Specimen), ("material", Material), ("load", Load)):
        if not isinstance(getattr(case, name), kind):
            raise InputError(
                f"should be one of axinotch's {name} objects, not {type(getattr(case, name)).__name__}", name
            )
    if case.finite and case.load.has_bending:
        raise InputError(
            "finite strain is solved in tension, compression and twist, but not in bending", "analysis.strain"
        )
    if getattr(case.specimen, "section", "round") == "flat":
        raise InputError("flat strips are elastic only; use `axinotch kt`", "specimen.section")
