"""The bundled materials."""

from __future__ import annotations

from axinotch.errors import InputError, suggestion
from axinotch.materials.hardening import RambergOsgood
from axinotch.materials.material import Material

MATERIALS = {
    # The cyclic curve of annealed S45C carbon steel: Nabekura, MSc thesis, Hosei University, 2009, Table 2-2-3.2.
    "s45c": lambda: Material(206000.0, 0.3, 120.0, RambergOsgood(1063.6, 0.1985)),
}


def material(name: str) -> Material:
    """A bundled material by its name."""
    if str(name).lower() not in MATERIALS:
        raise InputError(f"{name!r} is not a bundled material; {suggestion(name, MATERIALS)}")
    return MATERIALS[name.lower()]()
