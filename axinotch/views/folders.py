"""Reports and charts of whatever a folder holds: a result or a study."""

from __future__ import annotations

from pathlib import Path

from axinotch.errors import InputError
from axinotch.files.result_folder import is_our_report, load_folder
from axinotch.files.study_folder import is_study, load_study
from axinotch.files.text import PathLike, write_text
from axinotch.views.canvas import Figure
from axinotch.views.charts import chart
from axinotch.views.report import result_report
from axinotch.views.study_charts import study_charts, study_report


def write_report(folder: PathLike, path: PathLike | None = None) -> Path:
    """Write one self-contained page about a result or a study, by default `report.html` in its folder."""
    target = Path(path) if path else Path(folder) / "report.html"
    text = study_report(load_study(folder)) if is_study(folder) else result_report(*load_folder(folder))
    if not path and target.exists() and not is_our_report(target):
        raise InputError(
            f"{target} was not written by axinotch and would be replaced; move it, or choose a name with -o"
        )
    write_text(target, text)
    return target


def folder_chart(
    folder: PathLike, name: str, x: str | None = None, y: str | None = None, value: str | None = None
) -> Figure:
    if not is_study(folder):
        result, comparison = load_folder(folder)
        return chart(comparison or result, name)
    charts = study_charts(load_study(folder), x, y, value)
    if name not in charts:
        raise InputError(f"{name!r} is not a chart of this study, which has: {', '.join(charts) or 'none'}", "chart")
    return charts[name]()
