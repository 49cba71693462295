"""The stress-life method: notch sensitivity, the Goodman line and notched S-N lines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from axinotch.columns import Row
from axinotch.errors import InputError
from axinotch.estimates.curve import equivalent_stress
from axinotch.fatigue.settings import StressLife
from axinotch.solving.factors import ElasticResult, kt
from axinotch.specimens.catalogue import MeshFile, Specimen

SHORT_LIFE, KNEE = 1e3, 1e6


def peterson_kf(kt: float, root_radius: float, tensile_strength: float, length: float | None = None) -> float:
    """K_f = 1 + (K_t − 1)/(1 + a/ρ), with a = (262/S_u)^1.8 mm for steel unless a length is given."""
    return 1 + (kt - 1) / (1 + (length or (262 / tensile_strength) ** 1.8) / root_radius)


@dataclass(frozen=True)
class FatigueLimit:
    """Nominal amplitudes in MPa at the cycle's ratio of mean to amplitude, as each effect is allowed for in turn."""

    kt: float
    kf: float
    converged_kt: float
    acting_amplitude: float
    acting_mean: float
    smooth_amplitude: float
    notched_amplitude: float
    with_size_amplitude: float
    with_surface_amplitude: float
    allowable_amplitude: float
    # For each S-N line, the fully reversed amplitudes at 1,000 and 10⁶ cycles.
    lines: dict[str, tuple[float, float]]
    # The life on each notched line; None below the fatigue limit.
    cycles: dict[str, float | None]

    @property
    def safe(self) -> bool:
        return self.acting_amplitude <= self.allowable_amplitude

    def summary(self) -> Row:
        return asdict(self) | {"safe": self.safe}


def mean_strength(constants: StressLife) -> float:
    """Where the mean-stress line meets the axis of mean stress."""
    goodman = constants.mean_stress_line == "goodman"
    return constants.true_fracture_strength or 0.0 if goodman else constants.tensile_strength


def _root_radius(specimen: Specimen, elastic: ElasticResult, kind: str) -> float:
    if isinstance(specimen, MeshFile):
        raise InputError("is missing, and a mesh file has no root radius to estimate it from", "fatigue.stress_life.kf")
    peak = np.array([elastic.peaks[kind].r, elastic.peaks[kind].z])
    arcs = specimen.outline().notches
    return min(arcs, key=lambda arc: np.hypot(*(arc.points(50) - peak).T).min()).radius if arcs else math.inf


def fatigue_limit(
    specimen: Specimen,
    constants: StressLife,
    amplitudes: Sequence[float],
    means: Sequence[float],
    poissons_ratio: float = 0.3,
) -> FatigueLimit:
    """Amplitudes and means are nominal (axial, shear, bending). Several loads combine as a Mises stress."""
    elastic = kt(specimen, poissons_ratio)
    axial, shear, bending = amplitudes
    if shear and elastic.kt.shear is None:
        raise InputError("a flat strip has no factor in torsion", "fatigue.shear_amplitude")
    amplitude = float(equivalent_stress(axial + bending, shear))
    # A compressive mean earns no credit.
    mean = float(equivalent_stress(max(means[0] + abs(means[2]), 0), means[1]))
    factors = elastic.kt
    converged = (
        float(equivalent_stress(factors.axial * axial + (factors.bending or 0) * bending, (factors.shear or 0) * shear))
        / amplitude
    )
    notch = constants.kt or converged
    leading = ("axial", "shear", "bending")[int(np.argmax(amplitudes))]
    kf = constants.kf or peterson_kf(
        notch, _root_radius(specimen, elastic, leading), constants.tensile_strength, constants.peterson_length
    )

    limit, strength = constants.smooth_limit_amplitude, mean_strength(constants)
    smooth = 1 / (1 / limit + mean / amplitude / strength)
    factors_in_turn = [smooth, 1 / kf, constants.size_factor, constants.surface_factor, 1 / constants.safety_factor]
    chain = np.cumprod(factors_in_turn).tolist()
    reduction, short = kf / (constants.size_factor * constants.surface_factor), constants.short_life_amplitude
    lines = {"smooth": (short, limit), "limit-corrected": (short, limit / reduction)}
    if constants.kf_at_1000_cycles:
        lines["both-ends-corrected"] = (short / constants.kf_at_1000_cycles, limit / reduction)
    # The same reduction applies to mean and amplitude, as in the chain, so that life is infinite just where it says.
    spare = 1 - reduction * mean / strength
    reversed_amplitude = amplitude / spare if spare > 0 else math.inf
    cycles = {name: _life_on(line, reversed_amplitude) for name, line in lines.items() if name != "smooth"}
    return FatigueLimit(
        notch, kf, converged, amplitude, mean, chain[0], chain[1], chain[2], chain[3], chain[4], lines, cycles
    )


def _life_on(line: tuple[float, float], amplitude: float) -> float | None:
    short, limit = line
    if short <= limit:
        raise InputError(
            "puts the strength at 1,000 cycles below the fatigue limit", "fatigue.stress_life.kf_at_1000_cycles"
        )
    if amplitude <= limit:
        return None
    return (
        SHORT_LIFE * (KNEE / SHORT_LIFE) ** (math.log(short / amplitude) / math.log(short / limit))
        if amplitude < math.inf
        else 0.0
    )


def against_measured_limits(
    constants: StressLife, amplitudes: Sequence[float], means: Sequence[float], poissons_ratio: float
) -> list[Row]:
    """Each measured limit beside the prediction for its own specimen, under this kind of cycle."""
    rows = []
    for test in constants.measured:
        own = replace(
            constants,
            smooth_limit_amplitude=test.smooth_limit_amplitude or constants.smooth_limit_amplitude,
            tensile_strength=test.tensile_strength or constants.tensile_strength,
            kt=None,
            kf=None,
        )
        found = fatigue_limit(test.specimen, own, amplitudes, means, poissons_ratio)  # type: ignore[arg-type]
        predicted = found.with_surface_amplitude
        rows.append(
            {"name": test.name, "kt": found.kt, "kf": found.kf, "predicted_amplitude": predicted}
            | {"measured_amplitude": test.limit_amplitude, "error": predicted / test.limit_amplitude - 1}
        )
    return rows
