import json
import math
from dataclasses import replace

import meshio
import numpy as np
import pytest
from conftest import NB, ROOT
from scipy.integrate import quad

import axinotch as an
from axinotch.fem.plan import Plan
from axinotch.meshing.sizing import Grading
from axinotch.solving.rounds import DEFAULT_ACCURACY
from axinotch.solving.single import solve_once
from axinotch.views.maps.section import FineSection

REFERENCE = json.loads((ROOT / "tests/data/bending.json").read_text())
PERFECT = an.Material(2e5, 0.3, 300)


@pytest.mark.parametrize("record", REFERENCE, ids=lambda record: record["name"])
def test_independent_solution(record, case_file):
    case = an.load_case(case_file(**{key: record[key] for key in ("specimen", "material", "load")}))
    expected = record.get("root") or record["last_cycle"]

    def compared(result):
        found = (result.root if "root" in record else result.cycles).rows()[-1]
        return {name: found[name] for name in expected}

    result = an.solve_case(case)
    if "weak" in record["name"]:
        # The reference stops at order 9, where its strain is 0.35 % above that of a long series. So ours must too.
        assert compared(result) == pytest.approx(expected, rel=DEFAULT_ACCURACY)
        result, _ = solve_once(case, Plan(Grading(root=1 / 18), harmonics=9))
    assert compared(result) == pytest.approx(expected, rel=3e-3)


def moment_over_first_yield(curvature):
    """Of a perfectly plastic round beam, at a multiple of the curvature at first yield."""
    return (
        16 / math.pi * quad(lambda y: min(curvature * y, 1) * y * math.sqrt(1 - y * y), 0, 1, points=[1 / curvature])[0]
    )


def test_moment_and_curvature_of_a_smooth_bar():
    # Beam theory is exact only if the section may contract freely, as it does when elastic flow keeps volume too.
    material = replace(PERFECT, poissons_ratio=0.49)
    result = an.solve(an.Smooth(10), material, an.Load(bending_stress=1.6 * 300, steps=8))
    curvatures = result.root.curvature / (300 / 2e5 / 5)
    exact = [300 * (moment_over_first_yield(k) if k > 1.001 else k) for k in curvatures]
    assert result.root.nominal_bending_stress == pytest.approx(exact, rel=2e-3)
    assert result.first_yield.bending_stress == pytest.approx(300, rel=1e-3)


@pytest.mark.parametrize("bore", [0, 6])
def test_limit_moment_of_a_bar_and_a_tube(bore):
    result = an.solve(an.Smooth(10, bore_diameter=bore), PERFECT, an.Load(bending_stress=100, steps=1))
    assert result.limit_moment == pytest.approx(300 * (10**3 - bore**3) / 6, rel=5e-3)


def test_limit_of_a_thin_tube_bent_and_twisted():
    # A uniform shear leaves √(σ_y² − 3τ²) for bending, which a thin ring carries 4/π times over.
    limit = an.limit_load(an.Smooth(10, bore_diameter=9.8), PERFECT, 0, 0.5, bending=1)
    to_mean_radius = 9.9 / 10
    flow = math.hypot(math.pi / 4 * limit.bending_stress, math.sqrt(3) * limit.shear_stress) * to_mean_radius
    assert flow == pytest.approx(300, rel=5e-3)


def test_limit_of_a_sharp_groove_needs_no_fine_root():
    # In torsion it is that of the net section. A trace of bending brings in the mesh for bent bars.
    limit = an.limit_load(an.UGroove(30, 24, root_radius=0.05), PERFECT, 0, 1, bending=0.01)
    assert limit.shear_stress == pytest.approx(4 / 3 * 300 / math.sqrt(3), rel=0.01)


@pytest.mark.parametrize("specimen", [an.UGroove(30, 24, root_radius=2), an.Shoulder(40, 30, root_radius=1)])
def test_elastic_factors(specimen):
    root = an.solve(specimen, PERFECT, an.Load(bending_stress=10, steps=1)).root
    assert root.k_sigma_bending[0] == pytest.approx(an.kt(specimen).kt.bending, rel=3e-3)


def test_vanishing_bending(nb, s45c):
    plain, bent = (an.solve(nb, s45c, an.Load(160, 120, 4, bending_stress=b)).root for b in (0, 1e-3))
    for name in ("stress_axial", "stress_shear", "strain_axial", "strain_hoop", "strain_shear"):
        assert bent[name] == pytest.approx(plain[name], rel=2e-3)


def test_the_plane_of_bending_turned(nb, s45c):
    straight = an.solve(nb, s45c, an.Load(path=[[0, 80, 300]], steps=3))
    turned = an.solve(nb, s45c, an.Load(path=[[0, 80, 150 * 2**0.5, 150 * 2**0.5]], steps=3))
    shift = list(turned.angles).index(45)
    for name in ("stress_axial", "strain_axial", "strain_shear"):
        ring = straight.circumference[name][-1]
        assert np.roll(turned.circumference[name][-1], -shift) == pytest.approx(ring, abs=2e-3 * np.abs(ring).max())


def test_compression_loads_the_opposite_fibre(nb, s45c):
    pulled, pushed = (an.solve(nb, s45c, an.Load(axial, steps=2, bending_stress=200)) for axial in (60, -60))
    assert (pulled.fibre, pushed.fibre) == (0, 180)
    assert pushed.root.strain_axial == pytest.approx(-pulled.root.strain_axial, rel=1e-3)


@pytest.mark.parametrize("loads", [[0, 0, 250, 0], [0, 120, 250, 0], [0, 120, 250, 100]])
def test_the_unsolved_half_is_drawn_as_if_it_were_solved(nb, s45c, loads):
    half, whole = (
        FineSection(an.solve(nb, s45c, an.Load(path=[row], steps=1)), 0)
        for row in (loads, np.add(loads, 1e-3).tolist())
    )
    assert half.result.mesh.symmetric and not whole.result.mesh.symmetric
    # A node of the surface is read from the element on one side of it, which a mirror changes.
    below = np.setdiff1d(np.flatnonzero(np.abs(half.points[:, 1] + 1.6) < 1.4), half.edges["surface"])
    twins = np.abs(half.points[below, None] - whole.points).sum(axis=2).argmin(axis=1)
    for name in (name for name in half.result.fields.values if name.startswith("stress")):
        drawn, solved = (
            section.at(nodes, np.full(len(nodes), 45 - section.fibre)).raw(name, None)
            for section, nodes in ((half, below), (whole, twins))
        )
        assert drawn == pytest.approx(solved, abs=3), name


@pytest.mark.slow
def test_past_the_limit_moment(cli, case_file, tmp_path):
    case = case_file(
        specimen={"shape": "smooth", "diameter": 10},
        material={"youngs_modulus": 2e5, "yield_stress": 300},
        load={"bending_stress": 600, "steps": 6},
    )
    assert cli("run", case, "-o", tmp_path / "out").code == 3
    assert an.load_result(tmp_path / "out").root.nominal_bending_stress.tolist() == [100, 200, 300, 400, 500]


def test_commands_and_views(cli, case_file, tmp_path):
    case, out = case_file(load={"bending_moment": "30 N·m", "shear_stress": 50, "steps": 3}), tmp_path / "out"
    said = cli("compare", case, "-o", out)
    assert said.code == 0 and "limit moment" in said.out and "0° round the bar" in said.out
    assert cli("report", out).code == 0 and "round the bar" in (out / "report.html").read_text()
    assert cli("view", out, "--save", tmp_path / "bar.vtu").code == 0
    solid, root = meshio.read(tmp_path / "bar.vtu"), an.load_result(out).root
    for side in (1, -1):
        node = np.linalg.norm(solid.points - [5 * side, 0, 0], axis=1).argmin()
        assert solid.point_data["stress_axial"][node] == pytest.approx(side * root.stress_axial[-1], rel=1e-4)


def test_measured_strains_against_moment(cli, case_file, tmp_path):
    (tmp_path / "gauge.csv").write_text("moment (N·m),axial strain (%)\n5,0.025\n10,0.05\n")
    case = case_file(
        specimen={"shape": "smooth", "diameter": 10},
        material={"youngs_modulus": 2e5, "yield_stress": 300},
        load={"bending_moment": 12000, "steps": 4},
    )
    rows = cli("compare", case, "--measured", tmp_path / "gauge.csv", "--json").json()["rows"]
    rows = [row for row in rows if row["method"] == "measured"]
    assert [row["fem_strain_axial"] for row in rows] == pytest.approx(
        np.array([5e3, 1e4]) * 32 / math.pi / 2e8, rel=1e-3
    )


class TestLife:
    def lives(self, specimen, material, load=None, **keys):
        found = an.life(specimen, material, an.Fatigue(**keys), load)
        return {row["method"]: row for row in found.rows}, found

    def test_elastic_rotation_is_reversed_bending_by_every_method(self):
        material, shaft = an.Material(2e5, 0.3, 900), an.Shoulder(40, 30, root_radius=2)
        keys = {"bending_amplitude": 250, "axial_mean": 30, "strain_life": "s45c", "strain_measure": "mises"}
        rows, _ = self.lives(shaft, material, rotating=True, **keys)
        assert set(rows) == {"fem", "neuber", "esed", "fatemi-socie"}
        for method in ("neuber", "esed"):
            assert rows[method]["strain_amplitude"] == pytest.approx(rows["fem"]["strain_amplitude"], rel=3e-3)
            assert rows[method]["mean_stress"] == pytest.approx(rows["fem"]["mean_stress"], rel=1e-2)

    def test_the_fibre_in_tension_governs(self, nb, s45c):
        rows, _ = self.lives(nb, s45c, bending_amplitude=100, bending_mean=-80)
        assert {row["fibre"] for row in rows.values()} == {180}

    def test_a_turned_plane(self, nb, s45c):
        one, _ = self.lives(nb, s45c, an.Load(path=[[0, 0, 200], [0, 0, 0]]))
        two, _ = self.lives(nb, s45c, an.Load(path=[[0, 0, -100, 100 * 3**0.5], [0, 0, 0, 0]]))
        for method, row in two.items():
            assert row["fibre"] == pytest.approx(120)
            assert row["predicted_cycles"] == pytest.approx(one[method]["predicted_cycles"], rel=1e-3)

    def test_rules_say_that_they_leave_out_a_steady_torque(self, nb, s45c):
        rows, found = self.lives(nb, s45c, bending_amplitude=200, shear_mean=50, rotating=True, methods=["neuber"])
        assert rows["neuber"]["mean_stress"] == pytest.approx(0, abs=1e-6)
        assert any("steady torque" in warning for warning in found.warnings)


def test_a_study_sweeps_the_moment(cli, case_file, tmp_path):
    case = case_file(
        specimen=NB,
        load={"bending_stress": 10, "steps": 1},
        study={"kind": "run"},
        sweep={"load.bending_stress": [10, 20]},
    )
    assert cli("study", case, "-o", tmp_path / "out").code == 0
    rows = an.load_study(tmp_path / "out").solved_rows
    assert rows[1]["stress_axial"] == pytest.approx(2 * rows[0]["stress_axial"])


def test_format_2_still_opens():
    result = an.load_result(ROOT / "tests/data/format-2/bending")
    assert result.circumference.stress_axial[-1] == pytest.approx(100 * np.cos(np.radians(result.angles)), abs=0.01)
    assert result.fields.around.stress_axial.max() == pytest.approx(100, rel=1e-3)
