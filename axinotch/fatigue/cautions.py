"""What the reader of a life should be told: keys that nothing reads, and effects that a method leaves out.

`methods` are the strain-life methods that ran, and `on_a_plane` says how critical-distance did.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from axinotch.estimates.notch_rules import RULES
from axinotch.fatigue.damage.surface import tensile_strengths
from axinotch.fatigue.loading.cycle import Cycle
from axinotch.fatigue.response.overload import nominal_peak
from axinotch.fatigue.settings import CRACK_GROWTH, Fatigue
from axinotch.fatigue.static import yield_strength
from axinotch.materials.library import metal_with_curve_of
from axinotch.materials.material import Material
from axinotch.materials.uniform_law import ESTIMATED
from axinotch.meshing.section import NetSection
from axinotch.plumbing.columns import Row
from axinotch.plumbing.notices import code_of, codes_of, notify, pending
from axinotch.solving.input_cautions import negligible_loads

TORQUE_LEFT_OUT = "The notch rules leave the steady torque out altogether."
NOTABLE_MEAN = 0.1  # of the largest amplitude; a log's extremes are never quite even
SAME_BATCH = 0.1  # the share by which a tensile strength may differ
FAR_FROM_BREAKING = 0.4  # of the tensile strength


def _by_strain(methods: Collection[str], on_a_plane: bool) -> list[str]:
    """Those that read an equivalent strain, and so take a correction for mean stress."""
    on_planes = ("fatemi-socie", "critical-distance") if on_a_plane else ("fatemi-socie",)
    return [method for method in methods if method not in on_planes]


def idle_keys(fatigue: Fatigue, methods: Collection[str], cycles: Sequence[Cycle], on_a_plane: bool) -> None:
    by_strain, at_a_distance = _by_strain(methods, on_a_plane), "critical-distance" in methods
    twisted = any(cycle.points is None or cycle.amplitudes[1] for cycle in cycles)
    normal = any(cycle.points is None or cycle.amplitudes[[0, 2]].any() for cycle in cycles)
    readers = {
        "mean_stress": (by_strain, "the strain-life methods other than fatemi-socie"),
        "strain_measure": (by_strain, "the strain-life methods other than fatemi-socie"),
        "critical_distance": (at_a_distance, "the critical-distance method"),
        "shear_strain_life": (at_a_distance and twisted and not on_a_plane, "critical_distance, in torsion"),
        "fatemi_socie_k": ("fatemi-socie" in methods, "fatemi-socie"),
        "fatemi_socie_stress": ("fatemi-socie" in methods, "fatemi-socie"),
        "limit_factor": (
            any(RULES[name].needs_limit_factor for name in methods if name in RULES),
            "extended-neuber and seeger-beste",
        ),
        "phase": (twisted and normal, "a cycle with both torsion and another load"),
        "critical_plane": (at_a_distance, "the critical-distance method"),
        "mean_stress_sensitivity": (by_strain and fatigue.mean_stress == "p-ram", 'mean_stress = "p-ram"'),
        "crack": (CRACK_GROWTH in methods or fatigue.stress_life, "the crack-growth method"),
        "in_order": (fatigue.history and fatigue.history.counts is not None, "a spectrum of levels and counts"),
        "specimens": (fatigue.tests, "a table of tests"),
        "calibrate_on": (fatigue.tests and at_a_distance, "critical-distance, with a table of tests"),
    }
    if fatigue.tensile_strength:
        estimates_m = readers["mean_stress_sensitivity"][0] and fatigue.mean_stress_sensitivity is None
        peak = max((nominal_peak(cycle.points) for cycle in cycles if cycle.points is not None), default=0.0)
        readers["tensile_strength"] = (
            estimates_m
            or fatigue.roughness
            or fatigue.din743
            or (fatigue.stress_life and not fatigue.stress_life.tensile_strength)
            or peak > FAR_FROM_BREAKING * fatigue.tensile_strength,
            'roughness, mean_stress = "p-ram", and loads that might break the bar at once',
        )
    unset = Fatigue()
    for key, (used, reader) in readers.items():
        if not used and getattr(fatigue, key) != getattr(unset, key):
            notify(f"fatigue.{key} is not used here; it is for {reader}.", "unused-key")
    if (distance := fatigue.critical_distance) and distance.shear not in (None, distance.axial) and at_a_distance:
        for key, used in (("axial", normal), ("shear", twisted)):
            if not used:
                notify(
                    f"fatigue.critical_distance.{key} is not used here, since the cycle has no such amplitude.",
                    "unused-key",
                )
    _idle_stress_life_keys(fatigue, methods)


def _idle_stress_life_keys(fatigue: Fatigue, methods: Collection[str]) -> None:
    if not (constants := fatigue.stress_life):
        return
    if constants.true_fracture_strength and constants.mean_stress_line != "goodman":
        notify(
            'fatigue.stress_life.true_fracture_strength is not used; it is for mean_stress_line = "goodman".',
            "unused-key",
        )
    for key in ("miner", "damage_sum"):
        if getattr(constants, key) and not fatigue.history:
            notify(f"fatigue.stress_life.{key} is not used here; it is for a history.", "unused-key")
    if constants.peterson_length and constants.kf and not constants.measured:
        notify("fatigue.stress_life.peterson_length is not used, since kf is given.", "unused-key")


def not_counted(fatigue: Fatigue, methods: Collection[str], on_a_plane: bool) -> list[str]:
    """For the verdict: the finish or the residual stress that was given, and that some method does not use."""
    found, constants = [], fatigue.stress_life
    blind = _by_strain(methods, on_a_plane) if fatigue.mean_stress == "none" else []
    if fatigue.residual_stress and blind:
        found.append(f'The residual stress does not count in {", ".join(blind)}, since mean_stress = "none".')
    if fatigue.residual_stress and CRACK_GROWTH in methods:
        found.append("The residual stress does not count in a crack's growth.")
    if fatigue.already_cracked and CRACK_GROWTH in methods and (fatigue.roughness or fatigue.surface_factor):
        found.append("The finish does not count once there is a crack.")
    if fatigue.residual_stress < 0 and constants:
        found.append("The residual stress does not count in stress-life, which gives no credit for compression.")
    if fatigue.din743 and (fatigue.residual_stress or fatigue.surface_factor):
        found.append("DIN 743 counts neither a residual stress nor a surface_factor; it has hardening_factor instead.")
    finish = "roughness" if fatigue.roughness else "surface_factor"
    if constants and getattr(fatigue, finish) and constants.surface_factor not in (1, fatigue.surface_factor):
        found.append(
            f"The {finish} of [fatigue] does not count in stress-life, which has its own surface_factor. Remove one of "
            "them, and the other serves every method."
        )
    return found


def negligible(
    cycle: Cycle, controls: Sequence[str], fatigue: Fatigue, material: Material | None, net: NetSection
) -> bool:
    """Warns of a load so small that it is probably in another unit, and says whether there was one."""
    constants = fatigue.stress_life
    limit = constants and (constants.smooth_limit_amplitude or constants.tensile_strength or fatigue.tensile_strength)
    if material is None and limit and "force" in controls:  # that is scale enough
        material = Material(1000 * limit, 0.3, limit)
    warnings = (
        [] if material is None or cycle.points is None else negligible_loads(cycle.points, controls, material, net)
    )
    for warning in warnings:
        notify(warning)
    return bool(warnings)


def _warn_of_estimates() -> None:
    """If the cyclic curve is an estimate too, one warning serves for both."""
    notices, code = pending(), "estimated-curve"
    both = code in codes_of(notices)
    notices[:] = [notice for notice in notices if code_of(notice) != code]
    notify(ESTIMATED.format(what="cyclic and strain-life curves are each" if both else "strain-life curve is"), code)


def left_out(fatigue: Fatigue, methods: Collection[str], cycles: Sequence[Cycle], on_a_plane: bool) -> None:
    by_strain = _by_strain(methods, on_a_plane)
    if methods and fatigue.strain_life and fatigue.strain_life.estimated:
        _warn_of_estimates()
    out_of_phase = any(cycle.out_of_phase for cycle in cycles)
    if out_of_phase and by_strain:
        notify(
            "Out of phase, an equivalent strain range overrates life; prefer fatemi-socie. The extra hardening of such "
            "a load is left out.",
            "out-of-phase",
        )
    if out_of_phase and fatigue.has_a_limit:
        notify("The stress-life method takes the loads as in phase.", "out-of-phase")
    if by_strain and any(abs(cycle.means[1]) > NOTABLE_MEAN * cycle.amplitudes.max() for cycle in cycles):
        steady = set(methods) & set(RULES) and any(cycle.means[1] and not cycle.amplitudes[1] for cycle in cycles)
        rules = f" {TORQUE_LEFT_OUT}" if steady else ""
        notify(f"The corrections for mean stress take no account of a mean shear stress.{rules}", "mean-left-out")
    if by_strain and fatigue.mean_stress == "none" and any(cycle.means[[0, 2]].any() for cycle in cycles):
        notify('With mean_stress = "none", the mean load does not count.', "mean-left-out")


def another_batch(fatigue: Fatigue, material: Material | None, methods: Collection[str]) -> None:
    """A bundled metal's curves stay those of its tested batch, whatever strength is given beside them."""
    metal = metal_with_curve_of(material) if material and methods else None
    tested, given = metal and metal.material.tensile_strength, tensile_strengths(fatigue, material)
    if metal and tested and given and abs(min(given) / tested - 1) > SAME_BATCH:
        notify(
            f"The curves of {metal.name} are those of a batch of {tested:.0f} MPa, and your {min(given):.0f} MPa does "
            "not change them. For a strain-life that follows your strength, use an estimated material.",
            "another-batch",
        )


def about_stress_life(fatigue: Fatigue, material: Material | None, cycles: Sequence[Cycle]) -> None:
    strength = yield_strength(fatigue, material)
    if not (fatigue.stress_life and strength):
        return
    if (peak := max(nominal_peak(np.asarray(cycle.points)) for cycle in cycles)) > strength.value:
        notify(
            f"The nominal stress reaches {peak:.4g} MPa, above the proof stress of {strength.value:.4g}. The "
            "net section yields, and the stress-life method does not hold.",
            "net-section-yields",
        )


def at_the_bore(rows: Sequence[Row]) -> None:
    if names := dict.fromkeys(row["method"] for row in rows if row.get("place") == "bore"):
        notify(f"By {', '.join(names)}, the worst place is on the bore, and not on the outer surface.", "bore-governs")
