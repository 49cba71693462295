"""Check the default accuracy and the error control on seeded random cases, against far finer solves.

    python scripts/verify_accuracy.py default     single grooves with default settings
    python scripts/verify_accuracy.py tolerance   any shape and load, with [accuracy] tolerance

Each takes some tens of minutes on two cores. The reference has quartic elements, smaller ones, and many more steps.
"""

import argparse
import math
import multiprocessing
from dataclasses import replace

import numpy as np

import axinotch as an
from axinotch.fem import plan
from axinotch.settings import Accuracy, Output
from axinotch.solving.refinement import root_difference
from axinotch.solving.single import solve_once

LAWS = ("perfect", "linear", "ramberg-osgood, weak", "ramberg-osgood", "voce")


def random_case(seed: int, any_shape: bool) -> an.Case:
    random = np.random.default_rng([seed, any_shape])

    def spread(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    outer = 10 / float(random.choice([random.uniform(0.2, 0.99), 0.2, 0.99], p=[0.8, 0.1, 0.1]))
    radius, angle = 10 * spread(0.002, 5), random.uniform(0, 150)
    specimen = an.VGroove(outer, 10, radius, angle)
    if any_shape and seed % 7 < 3:
        radius = 10 * spread(0.01, 0.5)
        others = [
            an.Shoulder(outer, 10, radius),
            an.VGroove(outer, 10, radius, angle, bore_diameter=random.uniform(2, 8)),
            an.VGroove(outer, 10, radius, angle, count=2, pitch=random.uniform(2, 8)),
        ]
        specimen = others[seed % 7]

    # The load is a share of the limit load at 300 MPa, which is each material's yield or 0.2 % proof stress.
    law = LAWS[seed % len(LAWS)]
    exponent = random.uniform(0.04, 0.12) if "weak" in law else random.uniform(0.12, 0.3)
    yield_stress, hardening, shares = {
        "perfect": (300, an.Perfect(), (0.5, 0.95)),
        "linear": (300, an.Linear(2e5 * spread(0.002, 0.05)), (0.6, 1.15)),
        "voce": (300, an.Voce(random.uniform(50, 300), spread(10, 200)), (0.6, 1.1)),
    }.get(law, (250 if "weak" in law else 150, an.RambergOsgood(300 / 0.002**exponent, exponent), (0.6, 1.15)))
    turn = (0, math.pi / 2, random.uniform(0.3, 1.2))[seed % 3]
    limit = an.limit_load(specimen, an.Material(2e5, 0.3, 300), round(math.cos(turn), 12), math.sin(turn) / 3**0.5)
    axial, shear = random.uniform(*shares) * np.array(limit[:2])
    load, backstress = an.Load(axial, shear, int(random.choice([1, 4, 10, 20]))), ()
    if any_shape and seed % 11 == 0:
        load = an.Load(path=[(0.2 * axial, shear), (axial, shear), (-0.5 * axial, -0.5 * shear)], steps=3)
        backstress = (an.Backstress(30000, 300), an.Backstress(2000))
    material = an.Material(2e5, random.uniform(0.25, 0.35), yield_stress, hardening, backstress)
    return an.Case(specimen, material, load, output=Output("none"))


def check(job: tuple[int, bool]) -> dict:
    seed, controlled = job
    case = random_case(seed, controlled)
    weak = plan.hardens_weakly(case.material, 0.05)
    tolerance = (3e-3 if weak else 1e-3) if controlled else None
    result = an.solve_case(replace(case, accuracy=Accuracy(tolerance)))
    grading = plan.Plan().grading.refined(2.2)
    if weak:
        twisted = not case.load.history().targets[:, 0].any()
        grading = plan.WEAK_IN_TORSION.grading.refined(2.5) if twisted else plan.WEAK_IN_TENSION.grading.refined(2)
    finest = plan.Plan(grading, step_error=5e-5, iteration_error=1e-5, least_increments=80)
    reference, _ = solve_once(replace(case, mesh=an.MeshSettings(order=4)), finest)
    exact, quick = reference.kt.as_dict(), an.kt(case.specimen, case.material.poissons_ratio).kt.as_dict()
    row = {
        "seed": seed,
        "law": LAWS[seed % len(LAWS)],
        "error": root_difference(result.root, reference.root),
        "goal": tolerance or 5e-3,
        "estimate": result.error_estimate,
        "warned": any("its error is" in warning for warning in result.warnings),
        "kt_error": max(abs(quick[key] - value) / max(value, 0.25 * exact["axial"]) for key, value in exact.items()),
        "strain": float(np.abs([result.root.strain_axial, result.root.strain_shear]).max()),
        "seconds": result.solve_seconds,
    }
    print(
        ", ".join(f"{key} {value:.3g}" if isinstance(value, float) else f"{key} {value}" for key, value in row.items()),
        flush=True,
    )
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("check", choices=["default", "tolerance"])
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool(options.workers) as pool:
        rows = pool.map(check, [(seed, options.check == "tolerance") for seed in range(options.cases)], chunksize=1)
    print(
        "\n| Hardening | Cases | Within the goal | Worst error | Worst over goal | Warned | Median time |\n"
        + "|---" * 7
        + "|"
    )
    for law in (*LAWS, "all"):
        group = [row for row in rows if law in (row["law"], "all")]
        ratios = [row["error"] / row["goal"] for row in group]
        cells = [
            law,
            len(group),
            sum(ratio <= 1 for ratio in ratios),
            f"{100 * max(row['error'] for row in group):.2f} %",
        ]
        cells += [
            f"{max(ratios):.2f}",
            sum(row["warned"] for row in group),
            f"{np.median([row['seconds'] for row in group]):.2f} s",
        ]
        print("| " + " | ".join(map(str, cells)) + " |")
    print(f"\nWorst error in an elastic factor: {100 * max(row['kt_error'] for row in rows):.3f} %")


if __name__ == "__main__":
    main()
