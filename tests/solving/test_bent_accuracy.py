import math
import runpy
from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT

import axinotch as an
from axinotch.cases.settings import Accuracy
from axinotch.fem.analysis import Analysis
from axinotch.fem.plan import Plan
from axinotch.plumbing.notices import codes_of
from axinotch.solving import bent_refinement, bent_tolerance, bent_trials, refinement, single
from axinotch.solving.bent_forecast import forecast, partial_sums
from axinotch.solving.differences import root_difference

GROOVE = an.UGroove(14, 10, 1)
SHARP_KNEE = an.Material(2e5, 0.3, 300, an.Linear(6000))
# Its zone is under a tenth of the root's radius deep, and 70° wide.
JUST_YIELDED = an.Case(GROOVE, SHARP_KNEE, an.Load(bending_stress=200, steps=1))


def kept_case(seed):
    sweep = runpy.run_path(str(ROOT / "scripts/verify_accuracy.py"))
    reference = sweep["read_references"](sweep["KEPT_BENT"])[seed]
    return sweep["bent_case"](seed), an.Columns(reference["root"])


def with_too_short_a_series(monkeypatch):
    monkeypatch.setattr(refinement, "forecast", lambda case: forecast(case)._replace(errors=np.zeros(64)))


def test_partial_sums_of_a_known_series():
    angles = 2 * np.pi * np.arange(16) / 16
    ring = 3 + np.cos(angles) - 0.5 * np.cos(3 * angles) + np.sin(2 * angles)
    assert partial_sums(ring)[:5] == pytest.approx([3, 4, 4, 3.5, 3.5])


def test_the_forecast_with_no_hardening_against_its_closed_form():
    # In yield strains, Neuber's strain is x·cos θ, or its square where that is over 1.
    case = replace(JUST_YIELDED, material=an.Material(2e5, 0.3, 300))
    factors = an.kt(GROOVE).kt
    mises = math.sqrt(factors.bending**2 - factors.bending * factors.bending_hoop + factors.bending_hoop**2)
    worst = 0.0
    for x in np.array([0.92, 0.96, 1, 1.04]) * mises * 200 / 300:
        angles = np.linspace(0, math.acos(1 / x), 2001)
        bump = x * np.cos(angles) * (x * np.cos(angles) - 1)
        terms = [4 / math.pi * np.trapezoid(bump * np.cos(order * angles), angles) for order in (1, 3)]
        worst = max(worst, abs(bump[0] - sum(terms)) / x**2)
    assert forecast(case).errors[3] == pytest.approx(worst, rel=0.02)


def test_a_sharp_knee_needs_more_terms_and_a_finer_root_than_a_gentle_one():
    gentle = replace(JUST_YIELDED, material=an.Material(estimate="steel", tensile_strength=1000))
    sharp, mild = forecast(JUST_YIELDED), forecast(gentle)
    assert sharp.harmonics_for(0.005) > 7 > mild.harmonics_for(0.005)
    assert sharp.root < mild.root


def test_the_series_for_a_deep_zone_with_a_sharp_knee_holds_the_hoop_stress():
    steel = an.Material(2e5, 0.3, 250, an.RambergOsgood(461, 0.069))
    case = an.Case(an.UGroove(16, 10, 4), steel, an.Load(282, steps=1, bending_stress=377))
    foreseen = forecast(case).harmonics_for(0.0045)
    long, times = single.solve_once(case, Plan(harmonics=27, step_error=2e-3))
    usual, short = (single.solve_once(case, Plan(harmonics=n, step_error=2e-3, times=times))[0] for n in (foreseen, 9))
    assert root_difference(usual.root, long.root) < 0.0045 < root_difference(short.root, long.root)


def test_an_elastic_ramp_takes_one_term():
    assert an.solve(GROOVE, SHARP_KNEE, an.Load(bending_stress=100, steps=2)).statistics["harmonics"] == 1


def test_a_series_that_proves_too_short_is_lengthened(monkeypatch):
    long, _ = single.solve_once(JUST_YIELDED, Plan(harmonics=27))
    short, _ = single.solve_once(JUST_YIELDED, Plan(harmonics=3))
    with_too_short_a_series(monkeypatch)
    result = an.solve_case(JUST_YIELDED)
    assert not result.warnings
    assert root_difference(result.root, long.root) < 0.005 < root_difference(short.root, long.root)


def test_a_series_that_may_not_be_lengthened_says_so(monkeypatch):
    with_too_short_a_series(monkeypatch)
    monkeypatch.setattr(bent_refinement, "MOST_DEFAULT_EFFORT", 0)
    result = an.solve_case(JUST_YIELDED)
    assert codes_of(result.warnings) == ["series-too-short"] and result.error_estimate > 0.005


def test_the_series_leaves_room_for_the_fields(monkeypatch):
    points = len(an.solve_case(JUST_YIELDED).mesh.points)
    monkeypatch.setattr(single, "MOST_FIELD_VALUES", 24 * points)
    assert an.solve_case(JUST_YIELDED).statistics["harmonics"] == 7


@pytest.mark.parametrize("others", [{}, {"shear_stress": 5}, {"shear_stress": 5, "axial_stress": 5}])
def test_the_unknowns_are_foreseen_to_within_a_tenth(monkeypatch, others):
    case, plan = replace(JUST_YIELDED, load=an.Load(bending_stress=50, steps=1, **others)), Plan(harmonics=7)
    unknowns = Analysis(single.mesh_for(case, plan), 3, case.material, case.load.history(), plan).model.size
    for share, fits in ((0.9, False), (1.1, True)):
        monkeypatch.setattr(bent_trials, "MOST_UNKNOWNS", share * unknowns)
        assert bent_trials.unknowns_fit(case, plan) is fits


def test_a_series_that_stops_short_of_its_forecast_says_so_though_it_looks_settled(monkeypatch):
    monkeypatch.setattr(single, "MOST_FIELD_VALUES", 24 * len(an.solve_case(JUST_YIELDED).mesh.points))
    monkeypatch.setattr(bent_trials.Trial, "series_error", 0.0)
    result = an.solve_case(JUST_YIELDED)
    assert codes_of(result.warnings) == ["series-too-short"]
    assert result.error_estimate > forecast(JUST_YIELDED).errors[7] > 0.005


def test_a_tolerance_out_of_reach_says_so(monkeypatch):
    monkeypatch.setattr(bent_trials, "MOST_UNKNOWNS", 15_000)
    result = an.solve_case(replace(JUST_YIELDED, accuracy=Accuracy(1e-6)))
    assert codes_of(result.warnings) == ["tolerance-not-met"]
    assert result.statistics["unknowns"] < 16_500


def test_if_the_short_series_fails_the_full_one_answers_with_an_unknown_error(monkeypatch):
    def fails_if_short(case, plan, progress):
        if plan.harmonics == bent_tolerance.SHORT_SERIES:
            raise an.SolveError("no equilibrium")
        return single.solve_once(case, plan, progress)

    monkeypatch.setattr(bent_trials, "solve_once", fails_if_short)
    result = an.solve_case(replace(JUST_YIELDED, accuracy=Accuracy(0.01)))
    assert codes_of(result.warnings) == ["tolerance-not-met"] and result.error_estimate is None


@pytest.mark.parametrize(("seed", "tolerance"), [(17, None), (9, 1e-3)])
def test_random_cases_against_far_finer_solves(seed, tolerance):
    case, reference = kept_case(seed)
    result = an.solve_case(replace(case, accuracy=Accuracy(tolerance)))
    assert not result.warnings and root_difference(result.root, reference) < (tolerance or 0.005)
