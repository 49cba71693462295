import json
import math
from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import axinotch as an
from axinotch.fem import kinematics
from axinotch.fem.finite_equilibrium import FiniteEquilibrium
from axinotch.fem.model import Model
from axinotch.fem.space import Space
from axinotch.materials.finite_strain import PlasticFlow

REFERENCE = json.loads((ROOT / "tests/data/finite.json").read_text())
POWER = an.Material(2e5, 0.3, 300, an.RambergOsgood(900, 0.2))


def finite(specimen, material, load, **options):
    return an.solve(specimen, material, load, strain="finite", **options)


@pytest.mark.parametrize("record", REFERENCE, ids=lambda record: record["name"])
def test_calculix_on_a_fine_mesh(record, case_file):
    keys = {key: value for key, value in record.items() if key not in ("name", "rows")}
    result = an.solve_case(an.load_case(case_file(**keys)))
    allowed = {"force": 0.005, "torque": 0.005, "net_diameter": 0.001, "plastic_strain": 0.015}
    for row in record["rows"]:
        for name, value in row.items():
            assert result.steps[row["step"] - 1][name] == pytest.approx(value, rel=allowed.get(name, 0.02)), (name, row)
    assert not result.warnings


def test_ssna303():
    material = an.Material(2e5, 0.3, 200, an.Linear(22222))
    root = finite(
        an.UGroove(10.8, 6, 6), material, an.Load(end_displacement=6, steps=10), mesh=an.MeshSettings(length=30)
    ).root
    assert root.force[[0, 4, 9]] == pytest.approx([41449, 134227, 208029], rel=5e-3)
    assert (6 - root.net_diameter[[0, 4, 9]]) / 2 == pytest.approx([0.0850, 0.3814, 0.8576], rel=5e-3)


def test_simos_necking_bar():
    bulk, shear, p = 164210, 80194, np.append(0, np.geomspace(1e-3, 4, 150))
    curve = an.Tabulated(tuple(p), tuple(450 + 265 * (1 - np.exp(-16.93 * p)) + 129.24 * p))
    material = an.Material(
        9 * bulk * shear / (3 * bulk + shear), (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear), hardening=curve
    )
    bar = an.Profile((0.982 * 6.413, 0), [an.ProfileSegment((6.413 - 0.1154 * 0.026, 25.97))])
    root = finite(bar, material, an.Load(end_displacement=6, steps=6), mesh=an.MeshSettings(length=26.667)).root
    # CalculiX 2.20 on the exported deck. The published plot reads 5.3, 4.6 and 3.7, and we meet only the first.
    assert root.net_diameter[3:] / 2 == pytest.approx([5.245, 4.455, 3.452], rel=0.02)
    assert root.net_diameter[3] / 2 == pytest.approx(5.3, abs=0.1)


@pytest.mark.parametrize("stretch", [1.15, 0.6])
@pytest.mark.parametrize("law", ["linear", "ramberg-osgood", "voce", "table", "backstress"])
def test_the_exact_uniaxial_solution(laws, law, stretch):
    material = laws.get(law) or an.Material(2e5, 0.3, 300, backstress=[an.Backstress(4000, 8)])
    root = finite(
        an.Smooth(10), material, an.Load(end_displacement=4 * (stretch - 1), steps=3), mesh=an.MeshSettings(length=4)
    ).root
    strain = math.log(stretch)
    plastic = brentq(lambda p: p + material.monotonic_stress(np.array(p)) / 2e5 - abs(strain), 0, 1)
    kirchhoff = math.copysign(material.monotonic_stress(np.array(plastic)), strain)
    assert root.force[-1] == pytest.approx(kirchhoff * 25 * math.pi / stretch, rel=1e-4)
    assert root.strain_axial[-1] == pytest.approx(strain, rel=1e-4)
    assert root.stress_axial[-1] == pytest.approx(root.force[-1] / (math.pi * root.net_diameter[-1] ** 2 / 4), rel=1e-4)


def test_load_control_finds_consideres_point():
    with pytest.raises(an.CollapseError, match="the load peaks at") as stopped:
        finite(an.Smooth(10), POWER, an.Load(600, steps=4))
    kirchhoff = 900 * 0.2**0.2
    peak = float(str(stopped.value).split("peaks at ")[1].split()[0])
    assert peak == pytest.approx(kirchhoff * math.exp(-0.2 - kirchhoff / 2e5) * 25 * math.pi, rel=1e-3)


def test_a_rigid_turn_strains_nothing():
    turns = Rotation.random(20, random_state=1).as_matrix().transpose(1, 2, 0)
    assert np.abs(PlasticFlow(20, 6).strain(turns)).max() < 1e-14


def test_simple_shear_is_that_of_the_multiplicative_theory():
    """A thin tube with no hardening carries the shear yield stress however far it is twisted."""
    tube, material = an.Smooth(20, bore_diameter=18), an.Material(2e5, 0.3, 300, an.Linear(100))
    root = finite(
        tube, material, an.Load(end_twist=math.degrees(2 * 2 / 10), steps=4), mesh=an.MeshSettings(0.25, length=2)
    ).root
    assert root.plastic_strain[-1] == pytest.approx(2 / math.sqrt(3), rel=0.01)
    assert root.stress_shear[-1] == pytest.approx((300 + 100 * 2 / math.sqrt(3)) / math.sqrt(3), rel=0.01)


def test_the_small_strain_answer_at_small_load(nb, s45c):
    load = an.Load(100, 80, 2)
    small, large = an.solve(nb, s45c, load).root, finite(nb, s45c, load).root
    for name in ("stress_axial", "stress_shear", "strain_axial", "strain_shear"):
        assert large[name] == pytest.approx(small[name], rel=5e-3)


def test_the_tangent_against_differences(nb):
    model = Model(Space(an.mesh_specimen(nb), 2), kinematics.COMBINED)
    equations = FiniteEquilibrium(model, an.Material(2e5, 0.3, 1e4), 1e-6)
    responses = equations.stiffness.unit_responses()
    start, direction = responses @ [2e4, 3e4], responses @ [-1, 3]
    before, after = (equations.residual(start + step * direction) for step in (-1, 1))
    equations.residual(start)
    elastic_miss = np.abs(equations.solve((before - after) / 2) - direction).max()
    equations.factorise()
    assert np.abs(equations.solve((before - after) / 2) - direction).max() < 0.01 * elastic_miss


def test_cycles_close_their_loops():
    material = an.Material(2e5, 0.3, 300, backstress=[an.Backstress(20000, 100)])
    load = an.Load(path=[[0.2, 0], [-0.2, 0]], control="displacement", steps=4, repeat=3)
    cycles = finite(an.Smooth(10), material, load, mesh=an.MeshSettings(length=4)).cycles
    assert cycles.stress_axial_amplitude[-1] == pytest.approx(300 + 200 * math.tanh(100 * 0.0475), rel=3e-3)


def test_warnings_and_refusals(nb):
    assert "finite" in " ".join(an.solve(nb, POWER, an.Load(end_displacement=0.3, steps=2)).warnings)
    with pytest.raises(an.InputError, match="not in bending"):
        finite(nb, POWER, an.Load(bending_stress=100))
    squeezed = finite(an.UGroove(16, 10, 0.5), POWER, an.Load(end_displacement=-1.1, steps=4))
    assert "flanks overlap" in " ".join(squeezed.warnings)


def test_a_known_curve_is_identified():
    p = np.append(0, np.geomspace(0.004, 3, 80))
    true = an.Material(2e5, 0.3, hardening=an.Tabulated(tuple(p), tuple(900 * (p + 0.004) ** 0.2)))
    case = an.Case(an.UGroove(8, 5, 4), true, an.Load(end_displacement=0.7), analysis=an.AnalysisSettings("finite", 20))
    root = an.solve_case(case).root
    record = an.Measurements(an.Columns({"force": root.force, "elongation": root.elongation}))
    found = an.identify_hardening(true, [(replace(case, material=POWER), record)], known_strain=0.12)
    strains = np.linspace(0.1, found.fixed_strain, 5)
    assert found.material.flow(strains)[0] == pytest.approx(true.flow(strains)[0], rel=0.01)


def test_sm490a_and_its_folder(cli, tmp_path):
    found = cli("compare", ROOT / "studies/sm490a/r1-finite.toml", "-o", tmp_path, "--json").json()
    rows = [row for row in found["rows"] if row["method"] == "measured" and row["elongation"] > 0.05]
    assert max(abs(row["deviation_load_elongation"]) for row in rows) < 0.07
    assert "Bridgman" in " ".join(found["verdict"]) and cli("report", tmp_path).code == 0
    assert an.load_result(tmp_path).root.net_diameter[-1] < 4.5


def test_format_2_still_opens():
    root = an.load_result(ROOT / "tests/data/format-2/finite").root
    assert root.strain_axial[-1] == pytest.approx(math.log(1.1), rel=1e-4) and root.elongation[-1] == pytest.approx(0.8)


@pytest.mark.parametrize("fault", ["fracture", "stopped", "offset", "spike"])
def test_a_faulty_record_compares_like_a_clean_one(fault):
    material = an.Material(2e5, 0.3, 300, an.Linear(1000))
    stress = np.append(np.linspace(0, 300, 11), np.linspace(302, 500, 100))
    strain = stress / 2e5 + np.maximum(stress - 300, 0) / 1000
    elongation, force = 10 * np.expm1(strain), stress * 25 * math.pi * np.exp(-strain)
    if fault == "fracture":
        elongation = np.append(elongation, elongation[-1] + [0.01, 0.02, 0.03, 0.04])
        force = np.append(force, force[-1] * np.array([0.9, 0.7, 0.3, 0]))
    elongation = {"stopped": np.minimum(elongation, 1), "offset": elongation + 0.5}.get(fault, elongation)
    elongation[40] += fault == "spike"
    case = an.Case(an.Smooth(10), material, an.Load(100, steps=1), analysis=an.AnalysisSettings("finite", 10))
    found = an.compare(case, an.Measurements(an.Columns({"force": force, "elongation": elongation})), limit_factor=1)
    deviation = found.methods["measured"].deviation_load_elongation[15:]
    assert len(deviation) > 30 and np.abs(deviation).max() < 0.011
    assert any("left out" in warning or "taken off" in warning for warning in found.warnings)
