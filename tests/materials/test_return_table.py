import numpy as np
import pytest

import axinotch as an
from axinotch.materials.return_mapping import radial_return
from axinotch.materials.return_table import TABLE_ERROR
from axinotch.materials.state import State
from axinotch.materials.tensors import mises

RANDOM = np.random.default_rng(0)
STRAINS = RANDOM.normal(size=(20_000, 4)) * np.geomspace(1e-8, 10, 20_000)[:, None]
# As a test machine records it: many more points than the table has cells, and rough.
MEASURED = an.Tabulated(np.cumsum(RANDOM.uniform(1e-7, 2e-4, 2000)), 300 + np.cumsum(RANDOM.exponential(0.1, 2000)))


def from_the_table(material):
    return radial_return(material, STRAINS, State.virgin(material, *STRAINS.shape), exact=False)


def test_linear_hardening_has_its_closed_form():
    material = an.Material(2e5, 0.3, 300, an.Linear(5e4))
    response, stiffness = from_the_table(material), 3 * material.shear_modulus + 5e4
    assert response.increment == pytest.approx(np.maximum(response.trial - 300, 0) / stiffness, rel=1e-9, abs=1e-15)
    assert response.resistance == pytest.approx(stiffness)


@pytest.mark.parametrize(
    ("yield_stress", "hardening", "error"),
    [
        (120, an.RambergOsgood(1063, 0.2), TABLE_ERROR),
        (1, an.RambergOsgood(500, 0.04), TABLE_ERROR),
        (0.001, an.RambergOsgood(1500, 0.5), TABLE_ERROR),
        (100, an.Voce(900, 3000), TABLE_ERROR),
        (300, an.Perfect(), 1e-9),
        (300, an.Tabulated((0, 0.01, 0.01001, 0.1), (300, 300, 400, 500)), 1e-9),
        (300, MEASURED, 1e-9),
    ],
)
def test_the_table_alone_lands_on_the_curve(yield_stress, hardening, error):
    material = an.Material(2e5, 0.3, yield_stress, hardening)
    response = from_the_table(material)
    yielding = response.trial > material.elastic_limit
    assert ((response.increment > 0) == yielding).all() and yielding.sum() > 5000
    assert mises(response.stress[yielding]) == pytest.approx(material.flow(response.increment[yielding])[0], rel=error)


def test_a_solve_by_the_table_agrees_with_an_exact_one(monkeypatch, nb, s45c):
    by_table = an.solve(nb, s45c, an.Load(300, 100, steps=5)).root
    monkeypatch.setattr("axinotch.fem.equilibrium.TABLE_ERROR", 1.0)
    exact = an.solve(nb, s45c, an.Load(300, 100, steps=5)).root
    for name in ("stress_axial", "stress_shear", "strain_axial", "strain_shear"):
        assert 0 < np.abs(by_table[name] / exact[name] - 1).max() < 1e-4
