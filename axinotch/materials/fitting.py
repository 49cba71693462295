"""A material from a measured stress-strain curve."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from axinotch.arrays import Floats
from axinotch.errors import InputError, suggestion
from axinotch.materials.hardening import Hardening, RambergOsgood, Tabulated, Voce
from axinotch.materials.material import Material

Law = Literal["ramberg-osgood", "voce", "table"]
FITTED_LAWS = ("ramberg-osgood", "voce", "table")


@dataclass(frozen=True)
class Fit:
    """The material, the true strains and stresses that it was fitted to, and its r.m.s. miss in MPa."""

    material: Material
    strain: Floats
    stress: Floats
    rms_error: float
    notes: list[str] = field(default_factory=list)


def fit_curve(
    strain: ArrayLike,
    stress: ArrayLike,
    law: Law = "ramberg-osgood",
    *,
    engineering: bool = False,
    cyclic: bool = False,
    youngs_modulus: float | None = None,
    poissons_ratio: float = 0.3,
) -> Fit:
    """Fit a law to a tension test in the order recorded or, with `cyclic`, to the tips of stable loops in any order."""
    if law not in FITTED_LAWS:
        raise InputError(f"{law!r} cannot be fitted; {suggestion(law, FITTED_LAWS)}", "law")
    if youngs_modulus is not None and not 0 < youngs_modulus < np.inf:
        raise InputError("should be a positive number, in MPa", "youngs_modulus")
    x, y, notes = _cleaned(np.asarray(strain, dtype=float), np.asarray(stress, dtype=float), engineering, cyclic)
    modulus, measured_modulus = (youngs_modulus, True) if youngs_modulus else _initial_modulus(x, y)
    plastic = x - y / modulus
    if (plastic > 0.05 * y / modulus).sum() < 2 or plastic.max() < 1e-4:
        raise InputError(
            "the curve has fewer than two points beyond yield; check the columns, their units and the modulus"
        )
    if law == "table":
        if not measured_modulus:
            raise InputError("the curve has no elastic points to take it from; give it", "youngs_modulus")
        table = _table(plastic, y, modulus)
        material = Material(_rounded(modulus), poissons_ratio, table.stress[0], table)
    else:
        material = _least_squares(law, x, y, modulus, youngs_modulus is None, poissons_ratio)
        if not measured_modulus:
            notes.append("The curve has no elastic points, so Young's modulus is poorly known; give it if you can.")
    return Fit(material, x, y, float(np.sqrt(np.mean((stress_at(material, x) - y) ** 2))), notes)


def stress_at(material: Material, strain: Floats) -> Floats:
    """The stress in a tension test at a total strain."""
    plastic = np.unique(
        np.concatenate([[0.0], np.geomspace(1e-9, 10, 3000), material.hardening.kinks(material.yield_stress)])
    )
    return _on_curve(strain, plastic, material.monotonic_stress(plastic), material.youngs_modulus)


def _on_curve(strain: Floats, plastic: Floats, stress: Floats, modulus: float) -> Floats:
    return np.interp(strain, np.append(0, plastic + stress / modulus), np.append(0, stress))


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")


def _cleaned(strain: Floats, stress: Floats, engineering: bool, cyclic: bool) -> tuple[Floats, Floats, list[str]]:
    if strain.shape != stress.shape or strain.ndim != 1:
        raise InputError("strain and stress should be lists of the same length")
    known = np.isfinite(strain) & np.isfinite(stress)
    strain, stress, notes = strain[known], stress[known], []
    if len(strain) < 3:
        raise InputError("a fit needs at least three points")
    if cyclic:
        order = np.argsort(np.abs(strain))
        strain, stress = np.abs(strain[order]), np.abs(stress[order])
    else:
        if min(stress.max(), -stress.min()) > 0.5 * np.abs(stress).max():
            raise InputError("the stress reverses; give a monotonic curve, or the tips of stable loops with --cyclic")
        peak = int(np.flatnonzero(np.abs(stress) >= np.abs(stress).max() * (1 - 1e-12))[-1])
        # An upper yield point can be the highest stress of a short record, and is no sign of necking.
        necks = peak < len(stress) - 1 and abs(strain[peak]) > 0.015
        if necks:
            notes.append(f"Points left out as necking, after the highest stress: {len(stress) - peak - 1}.")
            strain, stress = strain[: peak + 1], stress[: peak + 1]
    if engineering:
        if strain.min() <= -1:
            raise InputError("an engineering strain cannot reach −1; check its unit")
        strain, stress = np.log1p(strain), stress * (1 + strain)
    sense = np.sign(stress[np.abs(stress).argmax()])
    strain, stress = sense * strain, sense * stress
    keep = (strain >= np.maximum.accumulate(strain)) & (stress > 0.02 * stress.max()) & (strain > 0)
    unloaded = int((~keep & (stress > 0.02 * stress.max())).sum())
    if unloaded:
        notes.append(f"Points left out because the strain had stepped back: {unloaded}.")
    if keep.sum() < 3:
        raise InputError("fewer than three points have stress and strain rising together; check the columns")
    return strain[keep], stress[keep], notes


def _initial_modulus(strain: Floats, stress: Floats) -> tuple[float, bool]:
    """The slope below half the 0.2 % proof stress, and whether any points lie there."""
    modulus = float(np.median((stress / strain)[: max(1, int(np.argmax(stress > 0.3 * stress.max())))]))
    low = np.zeros(len(strain), dtype=bool)
    for _ in range(3):
        proof = stress[np.argmax(np.append(strain[:-1] - stress[:-1] / modulus > 0.002, True))]
        low = np.maximum.accumulate(stress) <= 0.5 * proof
        if low.any():
            modulus = float(stress[low] @ stress[low] / (stress[low] @ strain[low]))
    return modulus, bool(low.any())


def _least_squares(law: str, strain: Floats, stress: Floats, modulus: float, free_modulus: bool, nu: float) -> Material:
    plastic = np.append(0.0, np.geomspace(1e-9, 10, 1500))
    top, reach = float(stress.max()), float((strain - stress / modulus).max())
    proof = float(np.interp(min(0.002, reach / 2), np.maximum.accumulate(strain - stress / modulus), stress))

    def build(logs: Floats) -> tuple[float, float, Hardening]:
        stiffness, yield_stress, first, second = np.exp(logs).tolist()
        hardening = RambergOsgood(first, min(second, 1.0)) if law == "ramberg-osgood" else Voce(first, second)
        return stiffness if free_modulus else modulus, yield_stress, hardening

    def misses(logs: Floats) -> Floats:
        stiffness, yield_stress, hardening = build(logs)
        fitted = _on_curve(strain, plastic, hardening.flow(yield_stress, plastic)[0], stiffness)
        # Nearly relative, so that the few elastic points still hold the modulus.
        return (fitted - stress) / np.maximum(stress, 0.2 * top)

    lower = np.log([modulus / 2, 0.02 * proof, top if law == "ramberg-osgood" else 1e-3 * top, 0.006])
    upper = np.log([modulus * 4, top * 1.001, 50 * top, 1 if law == "ramberg-osgood" else 1e5])
    guess = (
        [1.02 * top / min(reach, 1) ** 0.15, 0.15]
        if law == "ramberg-osgood"
        else [max(top - proof, 0.05 * top), 3 / reach]
    )
    starts = [
        np.clip(np.log([modulus, share * proof, *guess]), lower + 1e-6, upper - 1e-6) for share in (0.3, 0.6, 0.98)
    ]
    fits = [
        scipy.optimize.least_squares(misses, start, bounds=(lower, upper), loss="soft_l1", f_scale=0.02)
        for start in starts
    ]
    best = np.log([_rounded(value) for value in np.exp(min(fits, key=lambda fit: fit.cost).x)])
    stiffness, yield_stress, hardening = build(best)
    constants = [_rounded(value) for value in np.exp(best[2:])]
    return Material(_rounded(stiffness), nu, _rounded(yield_stress), type(hardening)(*constants))


def _table(plastic: Floats, stress: Floats, modulus: float) -> Tabulated:
    """The closest curve that never falls, which levels an upper yield point and a relaxation during a hold."""
    low = stress < 0.3 * stress.max()
    noise = 3 * float(plastic[low].std()) if low.sum() > 2 else 0.0
    elastic = np.flatnonzero(plastic <= np.maximum(noise, 0.005 * stress / modulus))
    first = int(elastic[-1]) + 1 if len(elastic) else 0
    last_elastic = float(stress[max(first - 1, 0)])
    plastic, index = np.unique(plastic[first:], return_index=True)
    if len(plastic) < 2:
        raise InputError("the curve has fewer than two points clearly beyond yield")
    stress = scipy.optimize.isotonic_regression(stress[first:][index], weights=np.gradient(plastic)).x
    # A sharp yield point: the stress is level from under 0.1 % of plastic strain to over 0.2 %.
    level = float(np.interp(0.001, plastic, stress))
    if plastic[-1] > 0.0025 and np.interp(0.0025, plastic, stress) < 1.002 * level:
        stress, last_elastic = np.maximum(stress, level), level
    plastic, stress = np.append(0.0, plastic), np.append(min(last_elastic, stress[0]), stress)
    kept = [0, len(plastic) - 1]
    while len(kept) < 60:  # add the worst-fitting point until straight lines will do
        miss = np.abs(np.interp(plastic, plastic[kept], stress[kept]) / stress - 1)
        if miss.max() < 1e-3:
            break
        kept = sorted([*kept, int(miss.argmax())])
    points = {_rounded(plastic[i]): _rounded(stress[i]) for i in kept}
    return Tabulated(tuple(points), tuple(points.values()))
