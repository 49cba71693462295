"""Named arrays, read as attributes or as rows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from axinotch.arrays import Floats

Row = dict[str, Any]


class Columns(Mapping[str, Floats]):
    """Arrays whose first axis counts rows. A value that does not exist is NaN here and None in `rows()`."""

    def __init__(self, arrays: Mapping[str, Any] | None = None) -> None:
        self._arrays = {name: np.asarray(values) for name, values in (arrays or {}).items()}

    @classmethod
    def from_rows(cls, rows: list[Row], names: Iterable[str] = ()) -> Columns:
        names = list(rows[0] if rows else names)
        return cls({name: [math.nan if row[name] is None else row[name] for row in rows] for name in names})

    def rows(self) -> list[Row]:
        lists = [[None if value != value else value for value in array.tolist()] for array in self.values()]
        return [dict(zip(self, values, strict=True)) for values in zip(*lists, strict=True)]

    def __getitem__(self, name: str) -> Floats:
        return self._arrays[name]

    def __getattr__(self, name: str) -> Floats:
        if name.startswith("_") or name not in self._arrays:
            raise AttributeError(name)
        return self._arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._arrays]

    def __repr__(self) -> str:
        return f"Columns({', '.join(self)})"


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """NaN where the denominator is zero."""
    top, bottom = np.broadcast_arrays(numerator, denominator)
    return np.divide(top, bottom, out=np.full(top.shape, math.nan), where=bottom != 0)


def concentration_factors(
    values: Mapping[str, Floats], youngs_modulus: float, shear_modulus: float
) -> dict[str, Floats]:
    """K_σ and K_ε from root values and nominal stresses. A bending stress, where there is one, adds to S."""
    axial = values["nominal_axial_stress"] + values.get("nominal_bending_stress", 0.0)
    shear = values["nominal_shear_stress"]
    return {
        "k_sigma_axial": ratio(values["stress_axial"], axial),
        "k_epsilon_axial": ratio(values["strain_axial"] * youngs_modulus, axial),
        "k_sigma_shear": ratio(values["stress_shear"], shear),
        "k_epsilon_shear": ratio(values["strain_shear"] * shear_modulus, shear),
    }
