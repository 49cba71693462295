"""The commands that write a case out: example, mesh and export."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from axinotch.cli import terminal
from axinotch.cli.solving import read_case
from axinotch.cli.terminal import AsJson, Output, RequiredOutput
from axinotch.errors import InputError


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
        terminal.wrote(output, as_json)
    else:
        terminal.print_json(tomllib.loads(example_text(name))) if as_json else print(example_text(name), end="")


def mesh(case: Path, /, *, output: RequiredOutput, as_json: AsJson = False) -> None:
    """Write the specimen's mesh as .msh, .vtu or .vtk."""
    from axinotch.files.mesh_files import write_mesh
    from axinotch.meshing.generate import mesh_specimen
    from axinotch.settings import MeshSettings

    source = read_case(case)
    section = mesh_specimen(source.specimen, source.settings("mesh", MeshSettings))
    write_mesh(section, output)
    terminal.wrote(output, as_json, elements=len(section.triangles), nodes=len(section.points))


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
    terminal.wrote(output, as_json)
