"""Check the default accuracy and the error control on seeded random cases, against far finer solves.

The reference has quartic elements of half the size (a sixth at the root), and at least 80 increments.
Those in bending are of two kinds, under `bent_reference_of`. The references take hours, so they are kept in
references.jsonl and bent_references.jsonl; --renew solves them again.
They are this solver's own, so they check convergence, and not correctness.
"""

import argparse
import json
import math
import multiprocessing
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from multiprocessing.pool import Pool
from pathlib import Path

import numpy as np

import axinotch as an
from axinotch.cases.settings import Accuracy, Output
from axinotch.fem import plan
from axinotch.materials.hardening import Hardening
from axinotch.meshing.sizing import Grading
from axinotch.plumbing.inputs import as_table
from axinotch.plumbing.notices import codes_of
from axinotch.solving.bent_forecast import forecast
from axinotch.solving.differences import root_difference
from axinotch.solving.single import solve_once

KEPT = Path(__file__).with_name("references.jsonl")
KEPT_BENT = KEPT.with_name("bent_references.jsonl")
COMPARED = ("step", *(f"{kind}_{part}" for kind in ("stress", "strain") for part in ("axial", "hoop", "shear")))
LAWS = ("perfect", "linear", "ramberg-osgood, weak", "ramberg-osgood", "voce")
# Bent cases that have the better kind of reference. Among them is each that missed a tolerance against the other kind.
SOLVED_AT_ONCE = {0, 2, 3, 5, 8, 9, 10, 11, 12, 14, 16, 32, 35, 36}


def spread(random: np.random.Generator, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def random_law(seed: int, random: np.random.Generator) -> tuple[float, Hardening, tuple[float, float]]:
    """A yield stress, a hardening, and the range of loads as shares of the limit load at 300 MPa.

    That is each material's yield or 0.2 % proof stress.
    """
    law = LAWS[seed % len(LAWS)]
    exponent = random.uniform(0.04, 0.12) if "weak" in law else random.uniform(0.12, 0.3)
    return {
        "perfect": (300, an.Perfect(), (0.5, 0.95)),
        "linear": (300, an.Linear(2e5 * spread(random, 0.002, 0.05)), (0.6, 1.15)),
        "voce": (300, an.Voce(random.uniform(50, 300), spread(random, 10, 200)), (0.6, 1.1)),
    }.get(law, (250 if "weak" in law else 150, an.RambergOsgood(300 / 0.002**exponent, exponent), (0.6, 1.15)))


def random_case(seed: int) -> an.Case:
    random = np.random.default_rng(seed)
    outer = 10 / float(random.choice([random.uniform(0.2, 0.99), 0.2, 0.99], p=[0.8, 0.1, 0.1]))
    radius, angle = 10 * spread(random, 0.002, 5), random.uniform(0, 150)
    specimen = an.VGroove(outer, 10, radius, angle)
    if seed % 13 < 3:
        radius = 10 * spread(random, 0.01, 0.5)
        others = [
            an.Shoulder(outer, 10, radius),
            an.VGroove(outer, 10, radius, angle, bore_diameter=random.uniform(2, 8)),
            an.VGroove(outer, 10, radius, angle, count=2, pitch=random.uniform(2, 8)),
        ]
        specimen = others[seed % 13]

    yield_stress, hardening, shares = random_law(seed, random)
    turn = (0, math.pi / 2, random.uniform(0.3, 1.2))[seed % 3]
    limit = an.limit_load(specimen, an.Material(2e5, 0.3, 300), round(math.cos(turn), 12), math.sin(turn) / 3**0.5)
    axial, shear = random.uniform(*shares) * np.array(limit[:2])
    load, backstress = an.Load(axial, shear, int(random.choice([1, 4, 10, 20]))), ()
    if seed % 11 == 0:
        load = an.Load(path=[(0.2 * axial, shear), (axial, shear), (-0.5 * axial, -0.5 * shear)], steps=3)
        backstress = (an.Backstress(30000, 300), an.Backstress(2000))
    material = an.Material(2e5, random.uniform(0.25, 0.35), yield_stress, hardening, backstress)
    return an.Case(specimen, material, load, output=Output("none"))


def bent_case(seed: int) -> an.Case:
    """The law, the shape and the mix of loads go round with periods of 5, 3 and 4. Half of the zones are small."""
    random = np.random.default_rng([seed, 2])
    outer, radius, angle = 10 / random.uniform(0.5, 0.95), 10 * spread(random, 0.005, 0.5), random.uniform(0, 120)
    specimen = [
        an.VGroove(outer, 10, radius, angle),
        an.Shoulder(outer, 10, radius),
        an.VGroove(outer, 10, radius, angle, bore_diameter=random.uniform(3, 8)),
    ][seed % 3]
    yield_stress, hardening, shares = random_law(seed, random)
    pulled, twisted = ((0, 0), (0, 1), (1, 0), (seed % 8 == 7, 1))[seed % 4]
    axial, shear = pulled * random.uniform(0.2, 0.8), twisted * random.uniform(0.2, 0.9)
    at_300 = an.Material(2e5, 0.3, 300)
    limit = an.limit_load(specimen, at_300, axial, shear, bending=1)
    largest = random.uniform(*shares) * limit.bending_stress
    if random.random() < 0.5:
        elastic = an.solve(specimen, at_300, an.Load(axial, shear, 1, bending_stress=1), fields="none")
        largest = min(largest, random.uniform(1.1, 2.2) * elastic.first_yield.bending_stress)
    axial, shear = largest * axial, largest * shear
    load, backstress = an.Load(axial, shear, int(random.choice([1, 4, 10, 20])), bending_stress=largest), ()
    if seed % 7 == 6:
        load = an.Load(path=[(axial, shear, 0.2 * largest), (axial, shear, largest), (0, shear, -largest)], steps=3)
        backstress = (an.Backstress(30000, 300), an.Backstress(2000))
    material = an.Material(2e5, random.uniform(0.25, 0.35), yield_stress, hardening, backstress)
    return an.Case(specimen, material, load, output=Output("none"))


def row_of_grooves(seed: int) -> an.Case:
    """The material and the load of a random case, on a row of three to seven grooves. These have no references."""
    case, random = random_case(seed), np.random.default_rng([seed, 1])
    radius, count = 10 * math.exp(random.uniform(math.log(0.005), math.log(0.2))), int(random.integers(3, 8))
    outer, bore = 10 / random.uniform(0.5, 0.95), random.choice([0, 0, random.uniform(2, 8)])
    specimen = an.VGroove(
        outer, 10, radius, random.uniform(0, 90), bore_diameter=bore, count=count, pitch=random.uniform(3, 8)
    )
    peak = np.abs(case.load.history().targets).max(axis=0)
    old, new = (an.limit_load(own, an.Material(2e5, 0.3, 300), *peak) for own in (case.specimen, specimen))
    share = math.hypot(*new[:2]) / math.hypot(*old[:2])
    path = [tuple(share * np.array(corner)) for corner in case.load.path or ()]
    load = an.Load(path=path, steps=case.load.steps) if path else an.Load(*(share * peak), case.load.steps)
    return replace(case, specimen=specimen, load=load)


def doubted(result: an.Result) -> bool:
    return bool({"mesh-dependent", "series-too-short", "tolerance-not-met"} & set(codes_of(result.warnings)))


def timed_row(seed: int) -> tuple[float, int, bool]:
    result = an.solve_case(row_of_grooves(seed))
    return result.solve_seconds, seed, doubted(result)


def tolerance_for(case: an.Case) -> float:
    return 3e-3 if plan.hardens_weakly(case.material, 0.05) else 1e-3


def reference_of(seed: int) -> dict:
    case = random_case(seed)
    tolerance, grading = tolerance_for(case), Grading().refined(2.2)
    if tolerance > 1e-3:
        twisted = not case.load.history().targets[:, 0].any()
        grading = plan.WEAK_IN_TORSION.grading.refined(2.5) if twisted else plan.WEAK_IN_TENSION.grading.refined(2)
    grading = replace(grading, root=grading.root / 3)
    finest = plan.Plan(grading, step_error=tolerance / 20, iteration_error=tolerance / 50, least_increments=80)
    reference, _ = solve_once(replace(case, mesh=an.MeshSettings(order=4)), finest)
    return {"kt": reference.kt.as_dict(), "load": as_table(case.load), "root": rounded(reference.root)}


def bent_reference_of(seed: int) -> dict:
    case = bent_case(seed)
    root = single_reference(case) if seed in SOLVED_AT_ONCE else summed_reference(case)
    return {"load": as_table(case.load), "root": rounded(root)}


def single_reference(case: an.Case) -> Mapping:
    """One solve that is fine in every way. It takes up to twenty minutes and 5 GB."""
    foreseen = forecast(case)
    banded = plan.hardens_weakly(case.material, 0.05) and not foreseen.contained
    grading = plan.WEAK_IN_TENSION.grading if banded else Grading()
    # A shoulder has three times the elements of a groove, and each further load doubles the terms of the series.
    refinement = 1.25 if isinstance(case.specimen, an.Shoulder) else 1.6
    pulled, twisted, _ = case.load.history().targets.any(axis=0).tolist()
    finest = plan.Plan(
        replace(grading, root=min(foreseen.root, 1 / 12) / (1.6 * refinement)),
        refinement,
        step_error=1.5e-4,
        iteration_error=5e-5,
        least_increments=80,
        harmonics=(47, 35, 25)[pulled + twisted],
    )
    return solve_once(replace(case, mesh=an.MeshSettings(order=4)), finest)[0].root


def summed_reference(case: an.Case) -> dict:
    """A solve with a long series, corrected by what smaller, quartic elements, and then shorter steps, do to one with
    a short series. At a sharp knee the errors do not quite add, and this can be 0.2 % off."""
    foreseen = forecast(case)
    # The errors of the series and of a root that is coarser than its zone would not simply add.
    short = plan.Plan(Grading(root=foreseen.root / 2), iteration_error=3e-4, harmonics=5)
    start, times = solve_once(case, short)
    short = replace(short, times=times)
    pulled, twisted, _ = case.load.history().targets.any(axis=0).tolist()
    # Each of those loads doubles the terms. A small zone needs the most, and is the quickest to solve.
    longest = ((63, 47, 35) if foreseen.contained else (39, 29, 21))[pulled + twisted]
    long_series, _ = solve_once(case, replace(short, harmonics=longest))
    fine_mesh, _ = solve_once(replace(case, mesh=an.MeshSettings(order=4)), replace(short, refinement=1.25))
    many_steps = replace(short, times=(), step_error=1.5e-4, iteration_error=1e-4, least_increments=80)
    short_steps, _ = solve_once(case, many_steps)
    return {
        name: long_series.root[name] + fine_mesh.root[name] + short_steps.root[name] - 2 * start.root[name]
        for name in COMPARED
    }


def rounded(root: Mapping) -> dict:
    return {name: [float(f"{value:.7g}") for value in root[name]] for name in COMPARED}


def scored(seed: int, case: an.Case, reference: dict, tolerance: float) -> dict:
    """For the default and for a tolerance: the error, the goal, whether it was warned of, and the seconds."""
    case, row = replace(case, load=an.Load(**reference["load"])), {"seed": seed, "law": LAWS[seed % len(LAWS)]}
    for name, asked in (("default", None), ("tolerance", tolerance)):
        started = time.process_time()
        result = an.solve_case(replace(case, accuracy=Accuracy(asked)))
        error = root_difference(result.root, an.Columns(reference["root"]))
        row[name] = (error, asked or 5e-3, doubted(result), time.process_time() - started)
    print(row, file=sys.stderr, flush=True)
    return row


def check(seed: int, reference: dict) -> dict:
    case = random_case(seed)
    exact, quick = reference["kt"], an.kt(case.specimen, case.material.poissons_ratio).kt.as_dict()
    in_kt = max(abs(quick[key] - value) / max(value, 0.25 * exact["axial"]) for key, value in exact.items())
    return scored(seed, case, reference, tolerance_for(case)) | {"kt": in_kt}


def check_bent(seed: int, reference: dict) -> dict:
    return scored(seed, bent_case(seed), reference, 1e-3)


def read_references(path: Path) -> dict[int, dict]:
    """By seed, which is the number of the line unless the line says otherwise."""
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    return {reference.get("seed", index): reference for index, reference in enumerate(lines)}


def references(path: Path, solve: Callable[[int], dict], count: int, pool: Pool, renew: bool) -> list[tuple[int, dict]]:
    """Those that are missing are solved, and each is saved as it is done."""
    kept = {} if renew else read_references(path)
    missing = [seed for seed in range(count) if seed not in kept]
    for seed, reference in zip(missing, pool.imap(solve, missing), strict=True):
        kept[seed] = {"seed": seed} | reference
        path.write_text("".join(json.dumps(kept[each]) + "\n" for each in sorted(kept)))
    return [(seed, kept[seed]) for seed in range(count)]


def print_table(rows: list[dict], name: str) -> None:
    print(f"\n{name}\n\n| Hardening | Cases | Within the goal | Worst error | Worst over goal | Warned | Median time |")
    print("|---" * 7 + "|")
    for law in (*LAWS[: len(rows)], "all"):
        errors, goals, warned, seconds = np.array([row[name] for row in rows if law in (row["law"], "all")]).T
        cells = [law, len(errors), (errors <= goals).sum(), f"{100 * errors.max():.2f} %"]
        cells += [f"{(errors / goals).max():.2f}", int(warned.sum()), f"{np.median(seconds):.2f} s"]
        print("| " + " | ".join(map(str, cells)) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--bent", type=int, default=40, help="cases in bending")
    parser.add_argument("--rows", type=int, default=30, help="rows of grooves, which are only timed")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--renew", action="store_true")
    options = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool(options.workers) as pool:
        kept = references(KEPT, reference_of, options.cases, pool, options.renew)
        rows = pool.starmap(check, kept, chunksize=1)
        kept = references(KEPT_BENT, bent_reference_of, options.bent, pool, options.renew)
        bent = pool.starmap(check_bent, kept, chunksize=1)
        timed = pool.map(timed_row, range(options.rows), chunksize=1)
    if rows:
        print_table(rows, "default")
        print_table(rows, "tolerance")
        print(f"\nWorst error in an elastic factor: {100 * max(row['kt'] for row in rows):.3f} %")
        print(f"Slowest default solve: {max(row['default'][3] for row in rows):.1f} s")
    if bent:
        print("\nIn bending")
        print_table(bent, "default")
        print_table(bent, "tolerance")
        ratio = np.median([row["tolerance"][3] / row["default"][3] for row in bent])
        print(f"\nA tolerance takes as long as {ratio:.1f} default solves, in the median case")
    if timed:
        seconds, seed, _ = max(timed)
        print(f"Slowest row of grooves: {seconds:.1f} s, seed {seed}; {sum(row[2] for row in timed)} were warned of")


if __name__ == "__main__":
    main()
