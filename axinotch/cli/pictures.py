"""The commands that show a folder: view and report."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from axinotch.cli import terminal
from axinotch.cli.terminal import AsJson, Output
from axinotch.errors import InputError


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
    terminal.wrote(save, as_json)


def report(folder: Path, /, *, output: Output = None, as_json: AsJson = False) -> None:
    """Write one self-contained report.html about a result or a study."""
    from axinotch.views.folders import write_report

    terminal.wrote(write_report(folder, output), as_json)
