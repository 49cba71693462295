"""The units that table headers may name."""

from __future__ import annotations

import re
import unicodedata

KILOGRAM_FORCE, POUND_FORCE = 9.80665, 4.4482216152605
_PSI = POUND_FORCE / 25.4**2
# Factors to MPa, N, N·mm, mm, degrees and plain strain, under the spelling that `simplified` gives.
UNITS: dict[str, dict[str, float]] = {
    "stress": {"mpa": 1, "n/mm2": 1, "gpa": 1e3, "kn/mm2": 1e3, "kpa": 1e-3, "pa": 1e-6, "n/m2": 1e-6}
    | {"kgf/mm2": KILOGRAM_FORCE, "psi": _PSI, "ksi": 1e3 * _PSI},
    "force": {"n": 1, "kn": 1e3, "kgf": KILOGRAM_FORCE, "lbf": POUND_FORCE, "kip": 1e3 * POUND_FORCE},
    "torque": {"nmm": 1, "ncm": 10, "nm": 1e3, "knmm": 1e3, "knm": 1e6, "kgfm": 1e3 * KILOGRAM_FORCE}
    | {"lbfin": 25.4 * POUND_FORCE, "lbfft": 304.8 * POUND_FORCE},
    "strain": {"-": 1, "1": 1, "mm/mm": 1, "m/m": 1, "in/in": 1, "%": 1e-2, "percent": 1e-2, "pct": 1e-2, "‰": 1e-3}
    | {"mm/m": 1e-3}
    | dict.fromkeys(("uε", "ue", "ueps", "um/m", "ustrain", "microstrain", "ust", "u", "10-6", "x10-6", "1e-6"), 1e-6),
    "length": {"mm": 1, "um": 1e-3, "m": 1e3, "cm": 10, "in": 25.4},
    "angle": {"deg": 1, "°": 1, "degrees": 1, "rad": 57.29577951308232},
    "count": {"cycles": 1, "-": 1, "reversals": 0.5},
}
EXAMPLES = {
    "stress": "MPa, GPa, ksi, kgf/mm²",
    "force": "N, kN, lbf",
    "torque": "N·mm, N·m",
    "strain": "%, µε, µm/m, mm/mm",
    "length": "mm, µm",
    "angle": "deg, rad",
    "count": "cycles, reversals",
}


def simplified(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).casefold().strip().strip("[]()").replace("μ", "u").replace("×", "x")
    text = re.sub(r"[\s·⋅・∙•*.^_]", "", text.replace("−", "-").replace("–", "-").replace("ɛ", "ε"))
    return re.sub(r"(?<=[a-z])-(?=[a-z])", "", text)


def kind_of(unit: str) -> str | None:
    return next((kind for kind, known in UNITS.items() if simplified(unit) in known), None)


def split_header(cell: str) -> tuple[str, str]:
    """`Force [kN]`, `force (kN)`, `force / kN`, `force in kN` and `force_kN` all give ("force", "kN")."""
    text = unicodedata.normalize("NFKC", cell).strip().lstrip("#").strip()
    bracketed = re.fullmatch(r"(.+?)\s*[\[(]([^\[\]()]*)[\])]", text)
    if bracketed:
        return plain_name(bracketed[1]), bracketed[2].strip()
    for gap in re.finditer(r"\s+in\s+|\s*[/,]\s*|[\s_]+|(?=%)", text):
        unit = text[gap.end() :]
        if gap.start() and kind_of(unit) not in (None, "count") and not unit.isdigit():
            return plain_name(text[: gap.start()]), unit
    return plain_name(text), ""


def plain_name(text: str) -> str:
    return re.sub(r"[^\w.]+", "_", unicodedata.normalize("NFKC", text).casefold()).strip("_")
