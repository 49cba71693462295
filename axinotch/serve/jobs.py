"""What the page asks for. Each job takes the form's values and any dropped file, and returns plain data."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

import axinotch as an
from axinotch.errors import InputError, SolveError
from axinotch.files.case_file import CaseFile, Keys, read_toml
from axinotch.files.csv_out import csv_text
from axinotch.files.fitted_record import fit_record, material_text
from axinotch.notices import collecting, notify
from axinotch.result import nominal_stresses
from axinotch.serve.fields import FIELDS, FIT_FIELDS, SECTIONS, UNITS
from axinotch.serve.form import Form, shown_as, values_of
from axinotch.settings import Output
from axinotch.solving.single import Progress
from axinotch.views.canvas import svg_image
from axinotch.views.charts.fits import fit_chart
from axinotch.views.maps.sketch import drawing
from axinotch.views.reports.live import live_answer
from axinotch.views.reports.result import result_report
from axinotch.views.text.user_units import forgotten_units

Reply = dict[str, Any]
SHOWN_RULES = ("neuber", "esed")


class Upload(NamedTuple):
    """A dropped file: the scratch path that the server chose for it, and the name that its user knows it by."""

    path: Path
    name: str


class Request(NamedTuple):
    job: str
    values: dict[str, str]
    upload: Upload | None = None


def _problem(field: str, error: Exception) -> Reply:
    return {"problem": {"field": field, "message": str(error)}}


def _source(form: Form) -> CaseFile:
    source = CaseFile(form.keys(), None)
    for warning in forgotten_units(source.keys):
        notify(warning)
    for table, command in (("sweep", "study"), ("study", "study"), ("fatigue", "life")):
        if table in source.keys:
            notify(f"This page leaves [{table}] aside; `axinotch {command}` runs it.")
    return source


def _solved(case: an.Case, progress: Progress | None) -> an.Result:
    """The result, as far as it got."""
    try:
        return an.solve_case(case, progress)
    except SolveError as error:
        if not (error.result and len(error.result.root.step)):
            raise
        return error.result


def _compared(
    result: an.Result, source: CaseFile, gauges: Upload | None, **options: Any
) -> tuple[an.Comparison, Exception | None]:
    """The comparison, and the fault that kept the gauges out of it. No such fault costs the FEM's own answer."""
    settings, fault = source.compare, None
    options["limit_factor"] = settings.limit_factor
    if gauges:
        try:
            measured = an.read_measured(gauges.path, settings.columns, settings.units)
            return an.compare(result, measured, gauge_length=settings.gauge_length, **options), None
        except (InputError, SolveError) as error:
            fault = error
    elif settings.measured:
        notify(f"The case names the gauge file {settings.measured}. Drop it on the page to see its points.")
    try:
        return an.compare(result, gauge_length=None if gauges else settings.gauge_length, **options), fault
    except InputError as error:
        if error.key == "gauge_length":
            raise
        warnings = [*result.warnings, f"The notch rules are left out: {error}."]
        return an.Comparison({"fem": result.root}, result, None, warnings), fault


def _equal_loads(result: an.Result, form: Form) -> dict[str, str | None]:
    """The ramp both as stresses and as resultants, so that choosing the other way keeps the load."""
    if result.failure or result.case.load.is_history:
        return {}
    stresses = [*nominal_stresses(result.root)[-1].tolist(), 0.0][:3]
    resultants = [stress * size for stress, size in zip(stresses, result.mesh.net.resultant_per_stress, strict=True)]
    pairs = zip(SECTIONS["load"][1:7], stresses + resultants, strict=True)
    return {field.name: f"{float(shown_as(value, field, form.units) or 0):.6g}" for field, value in pairs}


def _answer(form: Form, gauges: Upload | None, progress: Progress | None) -> Reply:
    source = _source(form)
    result = _solved(replace(source.case(), output=Output("last")), progress)
    comparison, fault = _compared(result, source, gauges, rules=SHOWN_RULES, progress=progress)
    reply = live_answer(comparison, form.units) | {"failure": result.failure, "loads": _equal_loads(result, form)}
    field = "compare.gauge_length" if getattr(fault, "key", "") == "gauge_length" else "gauges"
    return reply | (_problem(field, fault) if fault else {})


def _drawing(form: Form, *_: object) -> Reply:
    return {"svg": svg_image(drawing(CaseFile(form.table("specimen"), None).specimen, form.units))}


def _case_file(form: Form, gauges: Upload | None, _: object) -> Reply:
    keys: Keys = CaseFile(form.keys(), None).keys
    if gauges and isinstance(keys.setdefault("compare", {}), dict):
        keys["compare"]["measured"] = gauges.name
    return {"text": tomli_w.dumps(keys)}


def _root_table(form: Form, _: object, progress: Progress | None) -> Reply:
    root = _solved(replace(_source(form).case(), output=Output("none")), progress).root
    return {"text": csv_text(list(root), root.rows())}


def _report(form: Form, gauges: Upload | None, progress: Progress | None) -> Reply:
    with collecting() as notices:
        source = _source(form)
        result = _solved(source.case(), progress)
        comparison, fault = _compared(result, source, gauges, progress=progress)
    comparison.warnings[:0] = notices + [f"The gauges are left out: {fault}."] * bool(fault)
    comparison.warnings[:] = _renamed(comparison.warnings, gauges)
    return {"text": result_report(result, comparison)}


def _open(_: Form, file: Upload | None, __: object) -> Reply:
    return {"values": values_of(read_toml(_dropped(file).path))}


def _fit(form: Form, file: Upload | None, _: object) -> Reply:
    record = _dropped(file)
    if record.name.lower().endswith(".toml"):
        keys = read_toml(record.path)
        if "material" not in keys:
            raise InputError(f"{record.name} should hold a full [material] table")
        return {"text": tomli_w.dumps({"material": keys["material"]})}
    options = {field.name.partition(".")[2]: form.value(field) for field in FIT_FIELDS}
    if isinstance(options["area"], int | float):
        options["area"] = f"{options['area']} {form.units.length}2"
    with collecting() as notices:
        fitted = fit_record(record.path, **options)
    # The warnings stay with the material, in its comments.
    notes = _renamed(fitted.notes + [f"Warning: {warning}" for warning in notices + fitted.warnings], record)
    text = material_text(fitted.fit.material, fitted.quality, notes)
    return {"text": text, "svg": svg_image(fit_chart(fitted.fit)), "warnings": notices + fitted.warnings}


def _dropped(file: Upload | None) -> Upload:
    if file is None:
        raise InputError("no file came with the request")
    return file


def _renamed(value: Any, upload: Upload | None) -> Any:
    """Messages with the user's name for a file in place of the scratch one."""
    if isinstance(value, str) and upload:
        return re.sub(f"{re.escape(str(upload.path))}|{re.escape(upload.path.name)}", lambda _: upload.name, value)
    if isinstance(value, dict):
        return {key: _renamed(item, upload) for key, item in value.items()}
    return [_renamed(item, upload) for item in value] if isinstance(value, list) else value


JOBS: dict[str, Callable[[Form, Upload | None, Progress | None], Reply]] = {
    "answer": _answer,
    "drawing": _drawing,
    "open": _open,
    "fit": _fit,
    "case.toml": _case_file,
    "root.csv": _root_table,
    "report.html": _report,
}


def run_job(request: Request, progress: Progress | None = None) -> Reply:
    """A job's reply. Bad input gives a `problem`, with the field to show it at."""
    form = None
    with collecting() as notices:
        try:
            form = Form(request.values, (UNITS, *FIT_FIELDS) if request.job == "fit" else FIELDS)
            reply = JOBS[request.job](form, request.upload, progress)
        except InputError as error:
            if request.job in ("fit", "open"):
                own = f"fit.{error.key}"
                field = own if own in request.values else {"fit": "record", "open": "case"}[request.job]
            else:
                field = form.field_for(error.key) if form else error.key
            reply = _problem(field, error)
        except SolveError as error:
            reply = _problem("", error)
    reply["warnings"] = list(dict.fromkeys([*notices, *reply.get("warnings", ())]))
    return _renamed(reply, request.upload)
