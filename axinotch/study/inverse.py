"""The inverse question: the value of one key that gives a wanted factor, stress or strain."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy

from axinotch.case import Case
from axinotch.errors import CollapseError, InputError, SolveError
from axinotch.files.case_file import CaseFile, Keys, case_keys, known_keys
from axinotch.files.text import PathLike
from axinotch.inputs import as_table
from axinotch.result import BENDING_COLUMNS, FINITE_COLUMNS, ROOT_COLUMNS
from axinotch.settings import Accuracy, MeshSettings
from axinotch.solving.factors import kt
from axinotch.solving.solve import solve_case
from axinotch.suggestions import suggestion
from axinotch.units import BASE, converted, parsed

FACTORS = ("kt_axial", "kt_shear", "kt_bending")
MOST_DOUBLINGS = 12
_KINDS = {
    "stress": "stress modulus strength",
    "force": "force",
    "torque": "torque moment",
    "angle": "angle twist phase rotation",
}
_KINDS |= {"length": "radius diameter width pitch depth length displacement elongation"}


@dataclass(frozen=True)
class Found:
    """The answer to an inverse question, as `find` returns it.

    Attributes
    ----------
    key
        The dotted key that was varied.
    value
        Its value, in mm, MPa, N or degrees.
    quantity
        The factor or the column that was aimed at.
    reached
        The value that it has there.
    kind
        The kind of the key's unit, such as `length`, where it has one.
    warnings
        Sentences on anything doubtful.
    """

    key: str
    value: float
    quantity: str
    reached: float
    kind: str = ""
    warnings: list[str] = field(default_factory=list)


def find(
    case: Case | CaseFile | PathLike | Keys,
    quantity: str,
    wanted: float | str,
    key: str = "specimen.root_radius",
    between: tuple[float | str, float | str] | None = None,
) -> Found:
    """Find the value of one key at which a factor or a root value is what you want.

    Parameters
    ----------
    case
        A `Case`, a case file or a bundled name, or a dict of a case's keys.
    quantity
        `kt_axial`, `kt_shear` or `kt_bending`; or a column of the root, whose largest size over the load counts.
    wanted
        Its wanted value, in MPa or plain strain, or as text with a unit.
    key
        The dotted key to vary.
    between
        Bounds on the key. Without them, the answer is the nearest to the case's own value.

    Returns
    -------
    Found
        The key's `value` in mm, MPa or N, and the value of the quantity that was `reached`.

    Raises
    ------
    SolveError
        If no value gives it. The message says what range the quantity covered.

    Examples
    --------
    >>> found = an.find("nb-tension", "kt_axial", 2.0)
    >>> found.key, round(found.reached, 2)
    ('specimen.root_radius', 2.0)
    """
    keys = case_keys(case) if isinstance(case, Case) else case
    source = keys if isinstance(keys, CaseFile) else CaseFile(keys) if isinstance(keys, dict) else CaseFile.read(keys)
    if quantity not in (known := [*FACTORS, *ROOT_COLUMNS, *BENDING_COLUMNS, *FINITE_COLUMNS]):
        raise InputError(f"{quantity!r} is not known; {suggestion(quantity, known)}", "quantity")
    if ".".join("0" if part.isdigit() else part for part in key.split(".")) not in known_keys():
        raise InputError(f"is not a key of a case; {suggestion(key, known_keys())}"[:200], key)
    goal = abs(converted(wanted, kind_of_name(quantity) or "strain", "wanted"))
    if not 0 < goal < math.inf:
        raise InputError("should be above zero", "wanted")
    ends = [_number(end, key) for end in between or [_current(source, key)]]
    unit = next((f" {BASE[kind]}" for _, kind in ends if kind), "")
    if min(value * ends[0][0] for value, _ in ends) <= 0:
        raise InputError(
            "is searched by its size, so give a value in the case, or bounds, of one sign and not zero", key
        )
    sign = math.copysign(1, ends[0][0])

    @functools.cache
    def evaluate(log: float) -> tuple[float, list[str]]:
        value = sign * math.exp(log)
        return _evaluate(source.changed({key: f"{value!r}{unit}" if unit else value}), quantity)

    def miss(log: float) -> float:
        return math.log(min(max(evaluate(log)[0] / goal, 1e-9), 1e9))

    logs = [math.log(abs(value)) for value, _ in ends]
    tried = logs if between else _bracket(miss, logs[0])
    if miss(tried[0]) * miss(tried[-1]) > 0:
        values = [evaluate(log)[0] for log in tried]
        raise SolveError(
            f"no {key} from {sign * math.exp(min(tried)):.4g} to {sign * math.exp(max(tried)):.4g}"
            f"{unit or _unit_of(key)} gives {quantity} = {goal:.4g}{_unit_of(quantity)}; it stays between "
            f"{min(values):.4g} and {max(values):.4g}{_unit_of(quantity)}"
        )
    log = scipy.optimize.brentq(miss, tried[0], tried[-1], xtol=2e-5)
    reached, warnings = evaluate(log)
    if not abs(reached / goal - 1) < 0.01:
        raise SolveError(
            f"{quantity} jumps past {goal:.4g} at {key} = {sign * math.exp(log):.5g}, as it does at collapse"
        )
    return Found(key, sign * math.exp(log), quantity, reached, ends[0][1] or kind_of_name(key), warnings)


def kind_of_name(name: str) -> str:
    words = name.rpartition(".")[2].split("_")
    return next((kind for kind, telling in _KINDS.items() if set(telling.split()) & set(words)), "")


def _unit_of(name: str) -> str:
    return f" {BASE[kind]}" if (kind := kind_of_name(name)) else ""


def _current(source: CaseFile, key: str) -> Any:
    value: Any = source.keys | ({"material": as_table(source.material)} if key.startswith("material") else {})
    try:
        for name in key.split("."):
            value = value[int(name) if isinstance(value, list) else name]
    except (KeyError, IndexError, TypeError, ValueError):
        raise InputError("has no value to start from; give one in the case, or give bounds", key) from None
    return value


def _number(value: Any, key: str) -> tuple[float, str]:
    found = parsed(value) if isinstance(value, str) else (value, "") if isinstance(value, int | float) else None
    if not found:
        raise InputError(f"should be a number to be searched (got {value!r})", key)
    return found


def _evaluate(source: CaseFile, quantity: str) -> tuple[float, list[str]]:
    if quantity in FACTORS:
        tolerance, mesh = source.settings("accuracy", Accuracy).tolerance, source.settings("mesh", MeshSettings)
        elastic = kt(source.specimen, source.poissons_ratio, tolerance=tolerance, mesh=mesh)
        return getattr(elastic.kt, quantity.removeprefix("kt_")) or 0.0, elastic.warnings
    try:
        result = solve_case(source.changed({"output.fields": "none"}).case())
    except CollapseError:
        return math.inf, []
    if quantity not in result.root:
        raise InputError(f"{quantity} is not a column of this case", "quantity")
    values = np.abs(np.nan_to_num(result.circumference.get(quantity, result.root[quantity])))
    return float(
        np.abs(np.nan_to_num(result.root[quantity][-1])) if quantity.startswith("k_") else values.max()
    ), result.warnings


def _bracket(miss: Callable[[float], float], start: float) -> list[float]:
    """Two logarithms with the answer between them or, if there are none, all that were tried.

    The search steps out both ways, the more promising first, and edges up to any limit of the key's range.
    """
    fronts, steps, tried = {1: start, -1: start}, {1: math.log(1.5), -1: math.log(1.5)}, [start]
    miss(start)
    while open_sides := [
        side for side in fronts if steps[side] > 1e-3 and abs(fronts[side] - start) < MOST_DOUBLINGS * math.log(2)
    ]:
        side = min(open_sides, key=lambda side: abs(miss(fronts[side])))
        trial = fronts[side] + side * steps[side]
        try:
            if miss(trial) * miss(fronts[side]) <= 0:
                return [fronts[side], trial]
        except InputError:
            steps[side] /= 3
            continue
        fronts[side], steps[side] = trial, min(1.5 * steps[side], 1.0)
        tried.append(trial)
    return sorted(tried)
