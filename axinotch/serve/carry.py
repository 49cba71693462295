"""What the form keeps when one of its choices changes, and other fields come into view."""

from __future__ import annotations

import contextlib

from axinotch.errors import InputError
from axinotch.files.case_file import CaseFile
from axinotch.meshing.section import NetSection
from axinotch.serve.fields import SECTIONS
from axinotch.serve.form import Form, toml_text
from axinotch.units import converted

_STRESSES, _RESULTANTS = SECTIONS["load"][1:4], SECTIONS["load"][4:7]
_ON_CYCLES = "# For cycles, write this instead:\n# sine = { axial_amplitude = 200 }\n# repeat = 2\n"


def carried(form: Form) -> dict[str, str]:
    """Values for the hidden fields that mean the same as those in view."""
    values = _equal_loads(form)
    for name in SECTIONS:
        with contextlib.suppress(InputError):
            values[f"{name}.written"] = toml_text(form.table(name)) + _ON_CYCLES * (name == "load")
    if any(field.name == "specimen.net_diameter" for field in form.shown):
        values["specimen.diameter"] = form.values["specimen.net_diameter"]
    return values


def _equal_loads(form: Form) -> dict[str, str]:
    """Stresses as resultants, or the other way. If that cannot be done they are empty, so that no older load stands."""
    if form.values["load.given"] not in ("stress", "force"):
        return {}
    power = 1 if form.values["load.given"] == "stress" else -1
    given, wanted = (_STRESSES, _RESULTANTS)[::power]
    try:
        outline = CaseFile(form.table("specimen"), None).specimen.outline()  # type: ignore[union-attr]
        sizes = NetSection(outline.net_radius, outline.bore_radius, outline.flat).resultant_per_stress
        loads = [converted(form.value(field) or 0, field.kind, field.name) for field in given]
    except InputError:
        return {field.name: "" for field in wanted}
    return {
        field.name: f"{load * size**power / form.units.size(field.kind):.6g}"
        for field, load, size in zip(wanted, loads, sizes, strict=True)
    }
