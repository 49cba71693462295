import csv

import numpy as np
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import axinotch as an
from axinotch.estimates.notch_rules import RULES

NB = an.Factors(2.5378, 0.7155, 1.5522, 2.0479, 0.56)


def pure(modulus, strength, exponent):
    return an.Material(modulus, 0.3, 1e-6, an.RambergOsgood(strength, exponent))


@pytest.mark.parametrize("method", RULES)
def test_every_rule_is_elastic_below_yield(s45c, method):
    root = an.notch_rule(method, s45c, NB, [0, 20, -20, 0], [0, 15, 15, -30], limit_factor=2.5)
    assert root.stress_axial == pytest.approx(2.5378 * root.nominal_axial_stress, abs=1e-9)
    assert root.stress_hoop == pytest.approx(0.7155 * root.nominal_axial_stress, abs=1e-9)
    assert root.k_epsilon_axial[1:3] == pytest.approx(2.5378 - 0.3 * 0.7155)
    assert root.k_epsilon_shear[1:] == pytest.approx(1.5522)
    assert root.rows()[0]["k_sigma_axial"] is None


def test_sae_1005():
    """Lee, Pan, Hathaway and Barkey (2005)."""
    root = an.notch_rule("neuber", pure(207000, 1240, 0.27), 2.53, 100)
    assert (round(float(root.stress_axial), 1), round(float(root.strain_axial), 5)) == (182.0, 0.00170)


def test_fkm_examples():
    with (ROOT / "tests/data/fkm_notch_rules.csv").open() as file:
        rows = list(csv.DictReader(line for line in file if line[0] != "#"))
    assert len(rows) == 11
    for row in rows:
        method = {"ext_neuber": "extended-neuber", "seeger_beste": "seeger-beste"}[row["law"]]
        load = float(row["L_MPa"]) * np.array([0, 1] if row["branch"] == "primary" else [-0.5, 0.5])
        root = an.masing_history(method, pure(206000, 1184, 0.187), 1.0, load, limit_factor=3.5)
        assert np.diff(root.stress_axial)[0] == pytest.approx(float(row["stress_MPa"]), rel=5e-4)


@given(st.floats(0.02, 0.5), st.floats(0.01, 20), st.sampled_from([-1, 1]))
def test_uniaxial_and_pure_shear_forms(n, level, sign):
    strength, load = 300 / 0.002**n, 300 * level
    material = an.Material(200e3, 0.3, 1e-3, an.RambergOsgood(strength, n))
    for method, weight in (("neuber", 1), ("esed", 2 / (1 + n))):
        for part, modulus, ratio in (("axial", 200e3, 1), ("shear", 200e3 / 2.6, 3**0.5)):

            def energy(stress, weight=weight, modulus=modulus, ratio=ratio):
                return stress**2 / modulus + weight * ratio * stress * (ratio * stress / strength) ** (1 / n)

            expected = brentq(
                lambda stress, m=modulus: energy(stress) - (2 * load) ** 2 / m, 0, 2.001 * load, maxiter=500
            )
            root = an.notch_rule(method, material, 2.0, **{f"{part}_stress": sign * load})
            assert root[f"stress_{part}"] == pytest.approx(sign * expected, rel=1e-5)
    nominal_product = load * (load / 200e3 + (load / strength) ** (1 / n))
    root = an.notch_rule("neuber-ep", material, 2.0, sign * load)
    assert root.stress_axial * root.strain_axial == pytest.approx(4 * nominal_product, rel=1e-5)


@pytest.mark.parametrize("law", ["perfect", "linear", "ramberg-osgood", "voce", "table"])
@pytest.mark.parametrize("shear", [0, 0.7])
def test_multiaxial_equations_hold_for_every_law(laws, law, shear):
    load = np.linspace(1, 6000, 200)
    neuber, esed = (an.notch_rule(method, laws[law], NB, load, shear * load) for method in ("neuber", "esed"))
    elastic = an.notch_rule("neuber", an.Material(200e3, 0.3, 9e3), NB, 1.0, shear)

    def principal_products(root):
        spread = np.hypot(root.stress_axial - root.stress_hoop, 2 * root.stress_shear)
        stretch = np.hypot(root.strain_axial - root.strain_hoop, root.strain_shear)
        return np.array(
            [
                (root.stress_axial + root.stress_hoop + s * spread)
                * (root.strain_axial + root.strain_hoop + s * stretch)
                for s in (1, -1)
            ]
        )

    assert principal_products(neuber) == pytest.approx(principal_products(elastic)[:, None] * load**2, rel=1e-7)
    assert (esed.plastic_strain <= neuber.plastic_strain).all() and (
        esed.stress_mises <= neuber.stress_mises * (1 + 1e-12)
    ).all()
    plastic = neuber.plastic_strain > 0
    assert neuber.stress_mises[plastic] == pytest.approx(laws[law].flow(neuber.plastic_strain[plastic])[0])
    fixed = an.notch_rule("hoffmann-seeger", laws[law], NB, load)
    assert fixed.strain_hoop / fixed.strain_axial == pytest.approx((0.7155 - 0.3 * 2.5378) / (2.5378 - 0.3 * 0.7155))


@pytest.mark.parametrize("n", [0.02, 0.2, 0.5])
@pytest.mark.parametrize("method", RULES)
def test_rules_rise_steadily_to_twenty_times_yield(method, n):
    material, load = an.Material(200e3, 0.3, 300, an.RambergOsgood(300 / 0.002**n, n)), np.linspace(0, 6000, 301)
    for loads in ((load, 0), (0, load), (load, load), (0, 0, load)):
        root = an.notch_rule(method, material, NB, *loads, limit_factor=3)
        assert np.isfinite(root.strain_axial + root.strain_shear).all() and (np.diff(root.plastic_strain) >= 0).all()


@pytest.mark.parametrize("law", ["linear", "voce", "table"])
@pytest.mark.parametrize("bore", [0, 6])
def test_ep_forms_are_exact_for_a_smooth_bar_in_torsion(laws, law, bore):
    fem = an.solve(an.Smooth(10, bore_diameter=bore), laws[law], an.Load(shear_stress=260, steps=5)).root
    for method in ("neuber-ep", "esed-ep"):
        root = an.notch_rule(method, laws[law], 1.0, 0, fem.nominal_shear_stress, bore_ratio=bore / 10)
        assert root.strain_shear == pytest.approx(fem.strain_shear, rel=3e-3)


def test_ep_forms_have_no_answer_past_the_smooth_bars_limit(laws):
    """The limits are 1, 4/3 and 16/(3π) times first yield, in tension, torsion and bending."""
    for name, limit in (("axial", 300), ("shear", 400 / 3**0.5), ("bending", 1600 / np.pi)):
        root = an.notch_rule("neuber-ep", laws["perfect"], 1.2, **{f"{name}_stress": [0.995 * limit, 1.005 * limit]})
        assert np.isnan(root.stress_mises).tolist() == [False, True]


def test_masing_loops_close_and_remember(s45c):
    root = an.masing_history("neuber", s45c, 2.0, [200, -200, 200, 50, 150, -100, 200, 250])
    first = an.notch_rule("neuber", s45c, 2.0, [200, 150, 250]).strain_axial
    expected = [first[0], -first[0], first[0], first[0] - 2 * first[1], first[0], first[2]]
    assert root.strain_axial[[0, 1, 2, 5, 6, 7]] == pytest.approx(expected)
    with pytest.raises(an.InputError, match="proportional"):
        an.masing_history("neuber", s45c, 2.0, [0, 100], [100, 100])


@pytest.mark.parametrize("method", RULES)
def test_factors_broadcast_against_loads(s45c, method):
    factors, loads = np.array([1.5, 2.0, 3.0]), [100.0, 200.0]
    table = an.notch_rule(method, s45c, factors[:, None], loads, limit_factor=2).strain_axial
    assert table == pytest.approx(
        np.array([an.notch_rule(method, s45c, kt, loads, limit_factor=2).strain_axial for kt in factors])
    )
    with pytest.raises(an.InputError, match="broadcast"):
        an.notch_rule(method, s45c, factors, loads, limit_factor=2)


@pytest.mark.parametrize(("radius", "warned"), [(6.5, True), (6.8, True), (1, False), (30, False)])
def test_the_closures_change_of_root_draws_a_warning(s45c, radius, warned):
    found = an.compare(an.Case(an.UGroove(16, 10, radius), s45c, an.Load(350, steps=1)), limit_factor=2)
    assert any("these rules jump" in warning for warning in found.warnings) == warned
