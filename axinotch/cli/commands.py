"""The commands around the solve."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter

from axinotch.cli import terminal
from axinotch.cli.solving import read_case
from axinotch.cli.terminal import AsJson, Columns, Output, RequiredOutput, Units
from axinotch.errors import InputError


def _wrote(path: Path, as_json: bool, **more: Any) -> None:
    if as_json:
        terminal.print_json({"file": str(path), **more})
    else:
        print(f"Wrote {path}")


def example(name: str | None = None, /, *, output: Output = None, as_json: AsJson = False) -> None:
    """List the bundled cases, or print one to start from.

    Parameters
    ----------
    output
        Write the case to this new file instead of printing it.
    """
    import tomllib

    from axinotch.files.examples import example_names, example_text
    from axinotch.files.text import write_text

    if name is None:
        titles = {name: tomllib.loads(example_text(name))["title"] for name in example_names()}
        terminal.print_json({"examples": titles}) if as_json else terminal.print_facts(titles.items())
    elif output:
        if output.exists():
            raise InputError(f"{output} exists already; give another name")
        write_text(output, example_text(name))
        _wrote(output, as_json)
    else:
        terminal.print_json(tomllib.loads(example_text(name))) if as_json else print(example_text(name), end="")


def fit(
    file: Path,
    /,
    *,
    law: Literal["ramberg-osgood", "voce", "table"] = "ramberg-osgood",
    kind: Literal["true", "engineering"] | None = None,
    cyclic: bool = False,
    backstresses: int | None = None,
    youngs_modulus: float | None = None,
    poissons_ratio: float = 0.3,
    columns: Columns = None,
    units: Units = None,
    output: Output = None,
    plot: Path | None = None,
    as_json: AsJson = False,
) -> None:
    """Print a [material] table fitted to a measured stress-strain curve.

    Parameters
    ----------
    file
        A CSV, TSV or xlsx curve. With --backstresses, also a case file or a bundled material's name.
    kind
        Whether the curve is true or engineering, if its header does not say.
    cyclic
        The points are the tips of stable loops, as amplitudes.
    backstresses
        Turn the curve, taken as cyclic, into this many Chaboche backstresses.
    youngs_modulus
        In MPa. Without it, it is fitted too.
    output
        Also write the table to this TOML file.
    plot
        Draw the fit to this PNG, SVG or PDF file.
    """
    import tomli_w

    from axinotch.files.case_file import CaseFile
    from axinotch.files.data_tables import read_curve
    from axinotch.files.text import write_text
    from axinotch.inputs import as_table
    from axinotch.materials.backstress_fit import fit_backstresses
    from axinotch.materials.fitting import fit_curve
    from axinotch.materials.library import MATERIALS

    if output and output.exists() and not output.read_bytes().startswith(b"# Fitted by axinotch"):
        raise InputError(f"{output} was not written by `axinotch fit` and would be replaced; give another name")
    quality, notes, found = {}, [], None
    if file.suffix.lower() == ".toml" or (str(file).lower() in MATERIALS and not file.exists()):
        if backstresses is None or plot:
            raise InputError(f"{file} is a material already; it takes --backstresses N, and no --plot")
        material = (CaseFile.read(file) if file.suffix else CaseFile({"material": str(file)})).material
    else:
        curve = read_curve(file, terminal.pairs("--column", columns), terminal.pairs("--unit", units))
        engineering = kind == "engineering" if kind else curve.engineering
        if engineering is None:
            notes.append("The header does not say, so the curve is taken as true stress and strain; see --kind.")
        options: dict[str, Any] = {"youngs_modulus": youngs_modulus, "poissons_ratio": poissons_ratio}
        found = fit_curve(
            curve.strain,
            curve.stress,
            law,
            engineering=bool(engineering),
            cyclic=cyclic or bool(curve.cyclic),
            **options,
        )
        material, notes, quality = found.material, notes + found.notes, {"rms_error_mpa": found.rms_error}
    if backstresses is not None:
        reach = float((found.strain - found.stress / material.youngs_modulus).max()) if found else 0.02
        material, quality["loop_tip_error"], quality["masing_branch_error"] = fit_backstresses(
            material, backstresses, reach
        )
    remarks = "".join(f"# {name} = {value:.3g}\n" for name, value in quality.items())
    text = f"# Fitted by axinotch.\n{remarks}{tomli_w.dumps({'material': as_table(material)})}"
    if plot and found:
        from axinotch.views.canvas import save_figure
        from axinotch.views.charts import fit_chart

        save_figure(fit_chart(found), plot)
    if output:
        write_text(output, text)
    terminal.print_json({"material": as_table(material), **quality, "warnings": notes}) if as_json else print(
        text, end=""
    )
    terminal.warn(notes)


def view(
    folder: Path,
    /,
    *,
    save: Path | None = None,
    field: str = "plastic_strain",
    step: int | None = None,
    revolved: Annotated[bool, Parameter(name="--3d")] = False,
    magnify: float = 0.0,
    chart: str | None = None,
    x: Annotated[str | None, Parameter(name="--x")] = None,
    y: Annotated[str | None, Parameter(name="--y")] = None,
    value: str | None = None,
    as_json: AsJson = False,
) -> None:
    """Show the plastic zone in a window, or save a picture or a chart.

    Parameters
    ----------
    folder
        A result folder, or a study's for --chart.
    save
        Write a PNG, SVG or PDF, or a GIF of the zone spreading, instead of opening a window.
    field
        `plastic_strain`, `state`, `stress_mises`, `triaxiality`, or a component such as `stress_axial`,
        `strain_hoop` or `strain_shear`.
    step
        The load step to show; the last by default.
    revolved
        A cut-away of the revolved bar.
    magnify
        Scale the stretch and twist by this much.
    chart
        With --save: zones, factors, root, ligament, ligament-stress, response, residual, measured or sketch.
        For a study: factors, errors or zones.
    x
        For a study's chart, the column along the horizontal axis.
    y
        For a study's error map, the column along the vertical axis.
    value
        For a study's factors chart, the column to plot instead.
    """
    from axinotch.files.result_folder import load_result
    from axinotch.files.study_folder import is_study

    if chart or is_study(folder):
        from axinotch.views.canvas import save_figure
        from axinotch.views.folders import folder_chart

        if save is None:
            raise InputError("a chart is written to a file; add --save FILE.png")
        save_figure(folder_chart(folder, chart or "factors", x, y, value), save)
    else:
        from axinotch.views.pictures import save_view, show_view

        if save is None:
            return show_view(load_result(folder), field, step, revolved, magnify)
        save_view(load_result(folder), save, field, step, revolved, magnify)
    _wrote(save, as_json)


def report(folder: Path, /, *, output: Output = None, as_json: AsJson = False) -> None:
    """Write one self-contained report.html about a result or a study."""
    from axinotch.views.folders import write_report

    _wrote(write_report(folder, output), as_json)


def study(
    case: Path,
    /,
    *,
    output: RequiredOutput,
    workers: int | None = None,
    scheduler: str | None = None,
    as_json: AsJson = False,
) -> None:
    """Run a case's [sweep] and write results.csv. The same command resumes it.

    Parameters
    ----------
    output
        The study's folder.
    workers
        How many processes to use; all cores by default.
    scheduler
        The address of a Dask scheduler to run on instead.
    """
    from axinotch.study.run import run_study

    with terminal.progress_bar("Cases") as progress:
        found = run_study(case, output, workers=workers, scheduler=scheduler, progress=progress)
    total = sum(found.statuses.values())
    if not as_json:
        print(
            f"{total} cases, {found.computed} newly solved: "
            + ", ".join(f"{n} {status}" for status, n in found.statuses.items())
        )
    _wrote(output / "results.csv", as_json, cases=total, computed=found.computed, statuses=found.statuses)


def life(case: Path, /, *, output: Output = None, as_json: AsJson = False) -> None:
    """Fatigue life and fatigue limit from a case's [fatigue] table.

    Parameters
    ----------
    output
        The folder for life.json, life.csv and the charts.
    """
    from axinotch.files.fatigue_table import life_of
    from axinotch.views.life_summary import life_tables

    source = read_case(case)
    with terminal.progress_bar("Solving") as progress:
        found = life_of(source, progress)
    if output:
        from axinotch.views.life_charts import save_life

        save_life(found, output)
    if as_json:
        terminal.print_json(found.summary())
    else:
        for heading, cells in life_tables(found):
            print(heading)
            terminal.print_table(cells)
        if not output:
            print("Add -o DIR for the charts and every row.", file=sys.stderr)
    terminal.warn(found.warnings)


def mesh(case: Path, /, *, output: RequiredOutput, as_json: AsJson = False) -> None:
    """Write the specimen's mesh as .msh, .vtu or .vtk."""
    from axinotch.files.mesh_files import write_mesh
    from axinotch.meshing.generate import mesh_specimen
    from axinotch.settings import MeshSettings

    source = read_case(case)
    section = mesh_specimen(source.specimen, source.settings("mesh", MeshSettings))
    write_mesh(section, output)
    _wrote(output, as_json, elements=len(section.triangles), nodes=len(section.points))


def export(
    case: Path,
    /,
    *,
    output: RequiredOutput,
    solver: Literal["calculix", "abaqus"] = "calculix",
    as_json: AsJson = False,
) -> None:
    """Write an .inp deck with which another solver can check the case. The Abaqus deck has not been run in Abaqus."""
    from axinotch.files.decks.export import export_deck

    export_deck(read_case(case).case(), output, solver)
    _wrote(output, as_json)
