"""A fatigue result in a few sentences."""

from __future__ import annotations

from typing import Any

import numpy as np

from axinotch.estimates.notch_rules import RULES
from axinotch.fatigue.cautions import TORQUE_LEFT_OUT
from axinotch.fatigue.results import LifeResult
from axinotch.fatigue.settings import CRACK_GROWTH
from axinotch.fatigue.stress_life.limit import FatigueLimit
from axinotch.fatigue.stress_life.lines import SHORT_LIFE
from axinotch.fatigue.verdict import DIN, STATIC, life_on_the_line, margin, weakest_proof
from axinotch.plumbing.columns import Row
from axinotch.views.text.cracks import growth_sentences, limit_sentence
from axinotch.views.text.fitted_curves import curve_sentence
from axinotch.views.text.notches import place_name
from axinotch.views.text.tables import life_text, percent
from axinotch.views.text.user_units import SI, UserUnits

NAMES = {"stress-life": "stress-life", DIN: "DIN 743"}
MEAN_YIELDS = (
    "Stress-life gives no verdict: the mean stress alone yields the root, which then sheds it, and the mean-stress "
    "line knows nothing of that. Use a strain-life method."
)


def life_verdict(found: LifeResult, units: UserUnits = SI) -> list[str]:
    """The first sentence is the answer."""
    if reason := found.breaks_on_first_loading:
        return [f"It is NOT safe, and has no fatigue life. It breaks on first loading: {reason}."]
    lines = _on_tests(found, units) if found.scores else [_answer(found), *_beside_the_answer(found, units)]
    if found.yield_factor == 0:
        lines.append("The surface yields: the residual stress alone is past the elastic limit.")
    elif found.yield_factor and found.rows:
        state = "stays elastic" if found.yield_factor >= 1 else "yields"
        lines.append(f"The surface {state}: first yield is at {found.yield_factor:.3g} times this load.")
    if found.rows and not found.scores:
        lines += _worst_place(found.rows[0], units)
        lines += _on_a_history(found.history, units) if found.history else _rules_against_fem(found, units)
    return lines + found.not_counted


def _on_tests(found: LifeResult, units: UserUnits) -> list[str]:
    lines = _best_method(found.scores)
    lines += [curve_sentence(fit, units) for fit in found.calibration.get("curves", ())]
    lines += _fit_of_the_distance(found.rows)
    if not any(score["notched_tests"] for score in found.scores):
        lines.append("No notched failure is left to score the methods on. -o saves each test's predicted life.")
    return lines


def _answer(found: LifeResult) -> str:
    answer, limit = found.answer, found.limit
    if limit and limit.overloaded:
        return "By stress-life it is NOT safe: the nominal stress passes the tensile strength."
    if answer.method == STATIC:
        factor = safety_text(answer.static_safety)
        return f"It is NOT safe: {answer.place} yields, with a static safety factor of {factor}."
    if found.rows and answer.method == CRACK_GROWTH:
        return _by_growth(found)
    proof = weakest_proof(found.notches)
    if proof and proof["method"] == DIN and margin(proof) < 1 and proof["static_safety"] < proof["fatigue_safety"]:
        required = proof["required_safety"]
        return (
            f"By DIN 743 it is NOT safe: the static safety factor is {safety_text(proof['static_safety'], required)} "
            f"at {place_name(proof)}, where {required:g} is required."
        )
    if proof and proof["method"] == DIN:  # the least fatigue factor may be at another feature than the least static one
        proof = next(
            row for row in found.notches if row["method"] == DIN and row["fatigue_safety"] == answer.fatigue_safety
        )
    if proof:
        return _by_a_limit(found, proof["method"], proof["fatigue_safety"], proof["required_safety"], proof)
    if limit and limit.fatigue_safety:  # an older folder has no factors in its rows
        return _by_a_limit(found, "stress-life", limit.allowable_amplitude / limit.acting_amplitude, 1, limit.place)
    if found.rows:
        where = f" The weakest place is {place_name(found.rows[0])}." if "place" in found.rows[0] else ""
        return _lives(found.rows) + where
    return MEAN_YIELDS if limit else "There is no verdict, since no method that was asked for holds here."


def _by_growth(found: LifeResult) -> str:
    row = found.rows[0]
    return f"The life by {CRACK_GROWTH} is {_life(row)}. The crack is at {place_name(row)}."


def safety_text(factor: float | None, required: float = 1.0) -> str:
    """A factor just short of what is required never reads as equal to it."""
    factor = factor or 0.0
    return f"{factor if factor >= required else min(factor, required - 0.01):.2f}"


def _by_a_limit(found: LifeResult, method: str, safety: float, required: float, place: Row) -> str:
    wanted = f", where {required:g} is required" if required != 1 else ""
    where = f" at {place_name(place)}" if "place" in place else ""
    state = "safe" if safety >= required else "NOT safe"
    factor = safety_text(safety, required)
    sentence = f"By {NAMES[method]} it is {state}: the fatigue safety factor is {factor}{where}{wanted}."
    if found.limit and method == "stress-life":
        sentence += _on_the_line(found, found.limit)
        if left := [name.replace("_", " ") for name in found.limit.left_at_one]:
            sentence += f" That leaves the {' and the '.join(left)} at 1, which flatters most parts."
    return sentence


def _on_the_line(found: LifeResult, limit: FatigueLimit) -> str:
    # An older folder has no lives in its rows.
    life = life_on_the_line(found.notches) or {
        "predicted_cycles": limit.cycles["limit-corrected"],
        "predicted_blocks": limit.blocks,
    }
    if life["predicted_cycles"] is None:
        return ""
    text = "under 1,000 cycles" if life["predicted_cycles"] < SHORT_LIFE else _life(life)
    elsewhere = "" if life.get("governs", True) else f", at {place_name(life)}"
    return f" The S-N line gives {text}{elsewhere}."


def _beside_the_answer(found: LifeResult, units: UserUnits) -> list[str]:
    answer, limit, lines = found.answer, found.limit, []
    by_a_limit = answer.safe is not None or bool(answer.method is None and limit and not limit.mean_yields)
    if found.rows and by_a_limit:
        no_limit = " A strain-life curve has no fatigue limit, so it gives a life at any load." if answer.safe else ""
        lines.append(_lives(found.rows, "the shortest strain-life") + no_limit)
    for row in found.rows:
        if row["method"] == CRACK_GROWTH:
            lines += growth_sentences(row, units)
    if found.crack_limits:
        lines.append(limit_sentence(found.crack_limits, units))
    if found.settings.already_cracked and found.settings.has_a_limit:
        lines.append("The allowable amplitude and the factors of safety below are those of the bar WITHOUT its crack.")
    lines += _by_stress_life(found, units)
    lines += _din743([row for row in found.notches if row["method"] == DIN], answer.method == DIN)
    if answer.static_safety and answer.yield_strength and (by_a_limit or not answer.yield_strength_assumed):
        lines.append(_static(answer.static_safety, answer.yield_strength, answer.yield_strength_assumed, units))
    return lines


def _by_stress_life(found: LifeResult, units: UserUnits) -> list[str]:
    limit = found.limit
    if not limit:
        return []
    if not limit.mean_yields:
        return _stress_life(limit, units)
    if found.answer.safe is None:
        return [MEAN_YIELDS] if found.rows else []  # with no rows, that is the answer itself
    return [
        f"Stress-life does not hold at {place_name(limit.place)}, where the mean stress alone yields the root, so "
        "it gives no life. Use a strain-life method."
    ]


def _static(safety: float, yield_strength: float, assumed: bool, units: UserUnits) -> str:
    strength = units.text(yield_strength, "stress")
    against = f"the yield strength of {strength}"
    if assumed:
        against = f"the curve's proof stress of {strength}; give yield_strength for the true one"
    return f"The static safety factor is {safety_text(safety)}, against {against}."


def _din743(rows: list[Row], decides: bool) -> list[str]:
    unproved = {row["out_of_range"]: row for row in rows if row["out_of_range"]}
    lines = [f"DIN 743 gives no verdict on {place_name(row)}. {reason}" for reason, row in unproved.items()]
    if proved := [row for row in rows if not row["out_of_range"]]:
        fatigue, static = (min(row[name] for row in proved) for name in ("fatigue_safety", "static_safety"))
        factors = (
            f"static factor is {static:.2f}"
            if decides
            else f"factors are {fatigue:.2f} in fatigue and {static:.2f} static"
        )
        lines.append(f"DIN 743's least {factors}. This follows published examples, and is not certified.")
    return lines


def _on_a_history(history: dict[str, Any], units: UserUnits) -> list[str]:
    lines = []
    if (error := history.get("notch_model_error")) is not None:
        lines.append(
            f"The FEM's lives come from a notch model, which is within {100 * error:.1f} % of a direct solve of a "
            "stretch of this history that it was not fitted to."
        )
    return lines + (_damaging_ranges(history, units) if sum(history["damage_by_range"]) else [])


def _best_method(scores: list[Row]) -> list[str]:
    scores = [score for score in scores if score["notched_tests"]]
    if not scores:
        return []
    best = max(scores, key=lambda score: (score["within_factor_2"] / score["notched_tests"], score["within_factor_3"]))
    return [
        f"The best method is {best['method']}: {best['within_factor_2']} of {best['notched_tests']} notched "
        f"lives are within a factor of 2, and {best['within_factor_3']} within 3."
    ]


def _fit_of_the_distance(rows: list[Row]) -> list[str]:
    """How well a calibration gives the notched lives that it was fitted to."""
    fitted = [row for row in rows if row["used_for_calibration"] and row["notched"] and row["predicted_cycles"]]
    ratios = np.array([row["predicted_cycles"] / row["measured_cycles"] for row in fitted])
    if not fitted:
        return []
    return [
        f"On the {len(fitted)} notched tests that it was calibrated on, critical-distance gives {ratios.min():.2f} to "
        f"{ratios.max():.2f} times the measured life, and {np.exp(np.log(ratios).mean()):.2f} in the geometric mean."
    ]


def _worst_place(row: Row, units: UserUnits) -> list[str]:
    if "peak_stress" not in row:  # an older folder does not say
        return []
    where = f"{row['place']}, r = {units.text(row['r'], 'length')}, z = {units.text(row['z'], 'length')}"
    if row["fibre"] is not None:
        where += f", {row['fibre']:g}° round the bar"
    return [
        f"By {row['method']}, the worst place is {where}: peak Mises stress "
        f"{units.text(row['peak_stress'], 'stress')}, peak strain {100 * row['peak_strain']:.4g} %."
    ]


def _rules_against_fem(found: LifeResult, units: UserUnits) -> list[str]:
    rows = found.rows
    fem = next((row for row in rows if row["method"] == "fem" and "peak_strain" in row), None)
    if fem is None:
        return []
    # The FEM's peak may then be the steady shear strain, of which the rules know nothing.
    peaks_are_unlike = any(TORQUE_LEFT_OUT in warning for warning in found.warnings)
    lines = []
    for row in (row for row in rows if row["method"] in RULES):
        mean = round(row["mean_stress"] - fem["mean_stress"], 1)
        peak = abs(row["peak_strain"] / fem["peak_strain"]) - 1  # in a reversed cycle, either tip may be the larger
        in_peak = "" if peaks_are_unlike else f"{percent(peak)} in peak strain, "
        lines.append(
            f"Against the FEM, {row['method']} is {in_peak}"
            f"{percent(row['strain_amplitude'] / fem['strain_amplitude'] - 1)} in amplitude and "
            f"{'+' if mean >= 0 else ''}{units.text(mean, 'stress')} in mean stress."
        )
    return lines


def _lives(rows: list[Row], least: str = "the shortest") -> str:
    failing = [row for row in rows if row["predicted_cycles"] is not None]
    if not failing:
        return "No method predicts a failure."
    lead, shortest = rows[0], min(failing, key=lambda row: row["predicted_cycles"])
    life = f"The life by {lead['method']} is {_life(lead)}"
    if shortest is lead:
        return f"{life}."
    return f"{life}; {least} is {_life(shortest)}, by {shortest['method']}."


def _life(row: Row) -> str:
    if row["predicted_cycles"] is None:
        return "unlimited"
    cycles = f"{life_text(row['predicted_cycles'])} cycles"
    if row.get("predicted_blocks") is None:
        return cycles
    if hours := row.get("predicted_hours"):
        cycles += f", or {life_text(hours)} hours"
    return f"{life_text(row['predicted_blocks'])} blocks ({cycles})"


def _damaging_ranges(history: dict[str, Any], units: UserUnits) -> list[str]:
    """The largest ranges that together do half of the damage, if they are not simply all of them."""
    damage, cycles = np.array(history["damage_by_range"]), np.sum(history["counts"], axis=1)
    from_here_up = np.cumsum(damage[::-1])[::-1] / damage.sum()
    cut = int(np.flatnonzero(from_here_up >= 0.5)[-1])
    if not cycles[:cut].any():
        return []
    return [
        f"Nominal ranges above {units.text(history['range_edges'][cut], 'stress')} are "
        f"{100 * cycles[cut:].sum() / cycles.sum():.3g} % of the cycles, "
        f"and do {100 * from_here_up[cut]:.0f} % of the damage."
    ]


def _stress_life(limit: FatigueLimit, units: UserUnits) -> list[str]:
    lines = [
        f"The allowable {limit.stress_name} amplitude is {units.text(limit.allowable_amplitude, 'stress')}, which is "
        f"{limit.allowable_amplitude / limit.acting_amplitude:.3g} times the acting one."
    ]
    derived = {
        "smooth_limit_amplitude": f"a smooth limit of {units.text(limit.smooth_limit or 0, 'stress')}",
        "size_factor": f"a size factor of {limit.size_factor or 1:.2f}",
        "surface_factor": f"a surface factor of {limit.surface_factor or 1:.2f}",
    }
    if limit.derived:
        lines.append(f"Derived from the metal and the part: {', '.join(derived[name] for name in limit.derived)}.")
    return lines
