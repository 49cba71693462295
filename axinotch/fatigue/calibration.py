"""Calibrating the critical-distance method on smooth bars and on one notched specimen."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import scipy

from axinotch.errors import InputError
from axinotch.fatigue.settings import FatigueTest
from axinotch.fatigue.stable_cycle import StableCycle
from axinotch.fatigue.strain_life import StrainLife, fit_strain_life

Solved = list[tuple[FatigueTest, StableCycle]]


@dataclass(frozen=True)
class Calibration:
    """For one kind of load: the depth in mm at which strain is read, and the smooth bars' curve at that depth."""

    distance: float
    curve: StrainLife


def smooth_curve(smooth: Solved, mode: str, depth: float = 0.0) -> StrainLife:
    """The curve of the smooth bars in pure tension (`axial`) or torsion (`shear`), from their strain at a depth."""
    material = smooth[0][1].result.case.material
    modulus = material.youngs_modulus if mode == "axial" else material.shear_modulus
    tips = [cycle.at_depth(depth) for _, cycle in smooth]
    elastic = np.array([tip[f"stress_{mode}"][0] for tip in tips]) / modulus
    total = np.array([tip[f"strain_{mode}"][0] for tip in tips])
    return fit_strain_life([test.cycles for test, _ in smooth], elastic, total - elastic)


def calibrate(smooth: Solved, notched: Solved, mode: str) -> Calibration:
    """The shallowest depth at which the notched lives are right in the geometric mean.

    A twisted smooth bar has a gradient too, so its curve is read at the same depth.
    """

    def bias(depth: float) -> float:
        curve = smooth_curve(smooth, mode, depth)
        return sum(
            math.log(curve.cycles(cycle.at_depth(depth)[f"strain_{mode}"][0]) / test.cycles) for test, cycle in notched
        )

    wall = min(cycle.result.ligament_depth[-1] for _, cycle in (*smooth, *notched))
    before = 0.0
    if bias(before) >= 0:
        return Calibration(0.0, smooth_curve(smooth, mode))
    for depth in wall * np.geomspace(0.002, 0.5, 16):
        if bias(depth) >= 0:
            distance = float(scipy.optimize.brentq(bias, before, depth, xtol=1e-6 * wall))
            return Calibration(distance, smooth_curve(smooth, mode, distance))
        before = depth
    raise InputError(f"no depth in the outer half of the section explains its {mode} lives", "fatigue.calibrate_on")
