"""A fatigue result as small tables."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from axinotch.columns import Row
from axinotch.estimates.notch_rules import RULES
from axinotch.fatigue.life import LifeResult
from axinotch.fatigue.stress_life import FatigueLimit
from axinotch.views.text.tables import Cells, number, percent
from axinotch.views.text.user_units import SI, UserUnits


def _life(row: Row) -> str:
    life = row.get("predicted_blocks", row["predicted_cycles"])
    return "no failure" if life is None else number(life)


def place_text(row: Row, units: UserUnits) -> str:
    if "place" not in row:  # an older folder does not say
        return "–"
    fibre = "" if row["fibre"] is None else f", {row['fibre']:g}° round"
    return f"{row['place']}, r {units.bare(row['r'], 'length')}, z {units.text(row['z'], 'length')}{fibre}"


def life_tables(found: LifeResult, units: UserUnits = SI) -> Iterator[tuple[str, Cells]]:
    if found.scores:
        header = ["method", "tests", "within\nfactor 2", "within\nfactor 3", "least\nratio", "greatest\nratio"]
        rows = [[number(value, 2) for value in score.values()] for score in found.scores]
        yield "Predicted over measured life, for the notched failures not used to calibrate", [header, *rows]
    elif found.history:
        sums = ("damage_first_block", "damage_per_block")
        rows = [
            [row["method"], *(number(row[name], 3) for name in sums), _life(row), place_text(row, units)]
            for row in found.rows
        ]
        header = ["method", "damage in the\nfirst block", "in each\nlater one", "life\nblocks", "worst place"]
        yield f"Strain-life, in blocks of {number(found.history['cycles_per_block'])} cycles", [header, *rows]
    elif found.rows:
        rows = [
            [
                row["method"],
                number(100 * row.get("strain_amplitude", float("nan"))),
                units.bare(row.get("mean_stress"), "stress"),
                _life(row),
                number(row["extrapolated"]),
                place_text(row, units),
            ]
            for row in found.rows
        ]
        yield (
            "Strain-life",
            [
                [
                    "method",
                    "strain\namplitude %",
                    f"mean stress\n{units.stress}",
                    "life\ncycles",
                    "extrapolated",
                    "worst place",
                ],
                *rows,
            ],
        )
    if len({row["place"] for row in found.notches}) > 1:
        rows = [
            [
                row["method"],
                place_text(row, units),
                units.bare(row["root_radius"], "length"),
                *(number(row.get(name)) for name in ("kt", "kf")),
                _life(row),
                "governs" * row["governs"],
            ]
            for row in found.notches
        ]
        yield (
            "Each notch",
            [
                [
                    "method",
                    "place",
                    f"radius\n{units.length}",
                    "K_t",
                    "K_f",
                    "life\nblocks" if found.history else "life\ncycles",
                    "",
                ],
                *rows,
            ],
        )
    distance = found.calibration.get("critical-distance", {})
    if plane := distance.get("critical_plane"):
        yield (
            "Calibrated on a critical plane",
            [["constant", "value"], *([key, number(value)] for key, value in plane.items())],
        )
    elif distance:
        rows = [[load, number(depth, 3)] for load, depth in distance["critical_distance"].items()]
        yield "Calibrated critical distances", [["load", "mm"], *rows]
    if found.planes:
        rows = [["largest principal stress", f"{found.planes['max_principal_stress']:.1f}"]]
        rows.append(["largest shear", " and ".join(f"{angle:.1f}" for angle in found.planes["max_shear"])])
        yield "Planes at the worst place", [["plane", "normal from the\naxis, degrees"], *rows]
    if limit := found.limit:
        stages = {
            "smooth limit at this mean": limit.smooth_amplitude,
            "with the notch": limit.notched_amplitude,
            "with size": limit.with_size_amplitude,
            "with surface": limit.with_surface_amplitude,
            "allowable": limit.allowable_amplitude,
            "acting": limit.acting_amplitude,
        }
        heading = f"Stress-life at {place_text(limit.place, units)}: "
        heading += f"K_t {limit.kt:.3f} (converged {limit.converged_kt:.3f}), K_f {limit.kf:.3f}"
        verdict = (
            ": below the allowable amplitude"
            if limit.acting_amplitude <= limit.allowable_amplitude
            else ": ABOVE the allowable amplitude"
        )
        yield (
            heading + verdict,
            [
                ["", f"nominal\namplitude, {units.stress}"],
                *([name, units.bare(value, "stress")] for name, value in stages.items()),
            ],
        )
        rows = [[name, "no failure" if cycles is None else number(cycles)] for name, cycles in limit.cycles.items()]
        yield "Life on the notched S-N lines", [["line", "cycles"], *rows]
    if found.measured_limits:
        names = ("name", "kt", "kf", "predicted_amplitude", "measured_amplitude")
        rows = [[*(number(row[name]) for name in names), percent(row["error"])] for row in found.measured_limits]
        yield "Fatigue limits", [["specimen", "K_t", "K_f", "predicted\nMPa", "measured\nMPa", "error"], *rows]


def life_verdict(found: LifeResult, units: UserUnits = SI) -> list[str]:
    lines = []
    if scores := [score for score in found.scores if score["notched_tests"]]:
        best = max(
            scores, key=lambda score: (score["within_factor_2"] / score["notched_tests"], score["within_factor_3"])
        )
        lines.append(
            f"The best method is {best['method']}: {best['within_factor_2']} of {best['notched_tests']} notched "
            f"lives are within a factor of 2, and {best['within_factor_3']} within 3."
        )
    if factor := found.yield_factor:
        state = "stays elastic" if factor >= 1 else "yields"
        lines.append(f"The surface {state}: first yield is at {factor:.3g} times this load.")
    if found.rows and not found.scores:
        lines += _lives(found.rows, units)
    if found.history and sum(damage := found.history["damage_by_range"]):
        share = np.cumsum(damage[::-1]) / sum(damage)
        cut = len(damage) - 1 - int(np.argmax(share >= 0.5))
        lines.append(
            f"Nominal ranges above {units.text(found.history['range_edges'][cut], 'stress')} are "
            f"{100 * np.sum(found.history['counts'][cut:]) / found.history['cycles_per_block']:.3g} % of the cycles, "
            f"and do {100 * share[len(damage) - 1 - cut]:.0f} % of the damage."
        )
    if limit := found.limit:
        lines.append(_stress_life(limit, units))
        lines += ["No strain-life method was run; `methods` in [fatigue] asks for them."] * (not found.rows)
    return lines


def _stress_life(limit: FatigueLimit, units: UserUnits) -> str:
    if limit.overloaded:
        return "It is NOT safe: the nominal stress passes the tensile strength."
    life = limit.cycles["limit-corrected"]
    return (
        f"By stress-life it is {'safe' if limit.safe else 'NOT safe'}: the allowable nominal amplitude is "
        f"{units.text(limit.allowable_amplitude, 'stress')}, which is "
        f"{limit.allowable_amplitude / limit.acting_amplitude:.3g} times the acting one."
    ) + ("" if life is None else f" The S-N line gives {_cycles({'predicted_cycles': life})}.")


def _lives(rows: list[Row], units: UserUnits) -> list[str]:
    lines, lead = [], rows[0]
    if "peak_stress" in lead:
        where = f"{lead['place']}, r = {units.text(lead['r'], 'length')}, z = {units.text(lead['z'], 'length')}"
        where += "" if lead["fibre"] is None else f", {lead['fibre']:g}° round the bar"
        lines.append(
            f"By {lead['method']}, the worst place is {where}: peak Mises stress "
            f"{units.text(lead['peak_stress'], 'stress')}, peak strain {100 * lead['peak_strain']:.4g} %."
        )
    fem = next((row for row in rows if row["method"] == "fem" and "peak_strain" in row and "mean_stress" in row), None)
    for row in (row for row in rows if fem and row["method"] in RULES):
        assert fem
        mean = round(row["mean_stress"] - fem["mean_stress"], 1)
        peak = abs(row["peak_strain"] / fem["peak_strain"]) - 1  # in a reversed cycle, either tip may be the larger
        lines.append(
            f"Against the FEM, {row['method']} is {percent(peak)} in peak "
            f"strain, {percent(row['strain_amplitude'] / fem['strain_amplitude'] - 1)} in amplitude and "
            f"{'+' * (mean >= 0)}{units.text(mean, 'stress')} in mean stress."
        )
    failing = [row for row in rows if row["predicted_cycles"]]
    if not failing:
        return [*lines, "No method predicts a failure."]
    shortest = min(failing, key=lambda row: row.get("predicted_blocks") or row["predicted_cycles"])
    life = f"The life by {lead['method']} is {_cycles(lead)}"
    return [
        *lines,
        f"{life}." if shortest is lead else f"{life}; the shortest is {_cycles(shortest)}, by {shortest['method']}.",
    ]


def _cycles(row: Row) -> str:
    unit = "blocks" if "predicted_blocks" in row else "cycles"
    life = row[f"predicted_{unit}"]
    return "unlimited" if life is None else f"{number(float(f'{life:.3g}'))} {unit}"
