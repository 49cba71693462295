"""The bundled materials."""

from __future__ import annotations

import functools
from collections.abc import Callable

from axinotch.errors import InputError
from axinotch.materials.hardening import RambergOsgood
from axinotch.materials.material import Material
from axinotch.materials.uniform_law import CyclicConstants
from axinotch.suggestions import suggestion

# As tabulated in Fieser and Shortt's lcf-strain-life collection (2026, CC BY 4.0). Its sources are Lee, Pan, Hathaway
# and Barkey (2005) for SAE 1005; and for the others the SAE keyhole programme (1977), with K′ and n′ from Wu, Zhang and
# Paraschivoiu, Materials 17 (2024) 4521.
PUBLISHED = {
    "sae-1005": CyclicConstants(207000.0, 1240.0, 0.27, 886.0, -0.14, 0.28, -0.5),
    "man-ten": CyclicConstants(203000.0, 1200.6, 0.2, 915.0, -0.095, 0.26, -0.47),
    "rqc-100": CyclicConstants(203000.0, 1131.6, 0.1, 1160.0, -0.075, 1.06, -0.75),
}


def _cyclic_material(constants: CyclicConstants) -> Material:
    hardening = RambergOsgood(constants.strength_coefficient, constants.exponent)
    return Material(constants.youngs_modulus, 0.3, constants.yield_stress, hardening)


MATERIALS: dict[str, Callable[[], Material]] = {
    # The cyclic curve of annealed S45C carbon steel: Nabekura, MSc thesis, Hosei University, 2009, Table 2-2-3.2.
    "s45c": lambda: Material(206000.0, 0.3, 120.0, RambergOsgood(1063.6, 0.1985)),
    **{name: functools.partial(_cyclic_material, constants) for name, constants in PUBLISHED.items()},
}


def material(name: str) -> Material:
    """Get a bundled steel, with its cyclic stress-strain curve.

    Parameters
    ----------
    name
        `"s45c"`, `"sae-1005"`, `"man-ten"` or `"rqc-100"`.

    Returns
    -------
    Material
        The material, in MPa. `life` knows its strain-life curve.
    """
    if str(name).lower() not in MATERIALS:
        raise InputError(
            f"{name!r} is not a bundled material; {suggestion(name, MATERIALS).rstrip('?')}. For any other, give "
            '[material] its constants, or estimate = "steel" (or "aluminium", "titanium") and tensile_strength'
        )
    return MATERIALS[name.lower()]()
