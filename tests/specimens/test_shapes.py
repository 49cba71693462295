import math
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import gmsh
import meshio
import numpy as np
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st

import axinotch as an
from axinotch import ProfileSegment as To
from axinotch.fem.plan import Plan
from axinotch.fem.space import Space
from axinotch.solving.single import solve_once

NB_FACTORS = {"axial": 2.5378, "hoop": 0.7155, "shear": 1.5522, "bending": 2.0479}  # tests/data/elastic.json


@given(
    st.floats(0.2, 0.99),
    st.floats(-2.7, 0.7),
    st.floats(0, 150),
    st.integers(1, 4),
    st.floats(0.2, 10),
    st.sampled_from([0, 5, 9]),
)
def test_any_row_of_grooves_is_meshed_with_its_true_area(ratio, log_radius, angle, count, pitch, bore):
    specimen = an.VGroove(
        10 / ratio, 10, 10 * 10**log_radius, angle, count=count, pitch=max(pitch, 0.3), bore_diameter=bore
    )
    mesh, outline = an.mesh_specimen(specimen), specimen.outline()
    r, z = np.vstack([segment.points(400) for segment in outline.segments]).T
    area = np.trapezoid(r, z) + specimen.outer_radius * (mesh.length - z[-1]) - bore / 2 * mesh.length
    assert Space(mesh, 3).areas.sum() == pytest.approx(area, rel=1e-3)
    assert r.min() == pytest.approx(5) and r.max() == pytest.approx(5 / ratio)


def test_far_apart_grooves_act_alone_and_close_ones_shield_each_other():
    assert an.kt(an.VGroove(16, 10, 1, 60, count=3, pitch=40)).kt.as_dict() == pytest.approx(NB_FACTORS, rel=1e-3)
    assert an.kt(an.VGroove(16, 10, 1, 60, count=2, pitch=1.5)).kt.axial < 0.95 * NB_FACTORS["axial"]


def test_profiles_reproduce_the_standard_shapes():
    rise = 1 / math.sqrt(3) * 2.5 + math.sqrt(0.75)
    half = [To((5.5, math.sqrt(0.75)), radius=1), To((8, rise))]
    assert an.kt(an.Profile((5, 0), half)).kt.as_dict() == pytest.approx(NB_FACTORS, rel=1e-3)
    whole = [To((5.5, -0.866)), To((5.5, 0.866), center=(6, 0)), To((8, 2.309))]
    assert an.kt(an.Profile((8, -2.309), whole, symmetric=False)).kt.as_dict() == pytest.approx(NB_FACTORS, rel=1.5e-3)
    # The shoulder of tests/data/elastic.json, facing the other way.
    found = an.kt(an.Profile((50, 0), [To((45, 0)), To((40, 5), radius=5)], symmetric=False))
    assert (found.kt.axial, found.kt.shear, found.kt.bending) == pytest.approx((2.2421, 1.4791, 1.9968), rel=1.5e-3)
    assert found.peak_angle["axial"] == pytest.approx(15.5, abs=0.5)


def test_a_whole_profile_yields_like_the_quarter_model(s45c):
    whole = an.Profile((9, -4), [To((9, 4), center=(9, 0))], symmetric=False)
    root = an.solve(whole, s45c, an.Load(160, 160, 8)).root
    assert (root.strain_axial[-1], root.strain_shear[-1]) == pytest.approx((0.0015751, 0.0042069), rel=5e-3)


@pytest.mark.parametrize(
    ("segments", "cause"),
    [
        ([To((8, 1))], "no finite stress concentration"),
        ([To((5, 1)), To((8, 1))], "row 2.*no finite stress concentration"),
        ([To((5, 4)), To((7, 4)), To((7, 2)), To((4, 3)), To((4, 6))], "crosses itself: rows 1 and 4"),
        ([To((8, 3), radius=1)], "cannot span"),
        ([To((-1, 3))], "axis"),
    ],
)
def test_bad_profiles(segments, cause):
    with pytest.raises(an.InputError, match=cause):
        an.Profile((5, 0), segments)


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("binary", [0, 1])
def test_mesh_files_as_gmsh_saves_them(tmp_path, version, binary):
    script = (
        "import gmsh, sys; gmsh.initialize(); gmsh.open(sys.argv[1]);"
        f"gmsh.option.setNumber('Mesh.MshFileVersion', {version}); gmsh.option.setNumber('Mesh.Binary', {binary});"
        "gmsh.write(sys.argv[2])"
    )
    subprocess.run(
        [sys.executable, "-c", script, ROOT / "meshes/NB.msh", tmp_path / "nb.msh"], check=True, capture_output=True
    )
    assert an.kt(an.MeshFile(tmp_path / "nb.msh")).kt.as_dict() == pytest.approx(NB_FACTORS, rel=1e-3)


def test_a_written_mesh_solves_like_its_specimen(tmp_path, s45c):
    specimen, load = an.Shoulder(25, 20, 1, bore_diameter=8), an.Load(100, 60, 4)
    an.write_mesh(an.mesh_specimen(specimen), tmp_path / "shoulder.msh")
    # A mesh file is refined to check it, so the like-for-like comparison is of single solves.
    cases = (an.Case(source, s45c, load) for source in (specimen, an.MeshFile(tmp_path / "shoulder.msh")))
    direct, read = (solve_once(case, Plan())[0] for case in cases)
    assert read.root.strain_shear == pytest.approx(direct.root.strain_shear, rel=1e-6)
    assert direct.gauge.angle > 10


def _rename(mesh):
    mesh.field_data["top"] = mesh.field_data.pop("loaded")


def _invert(mesh):
    mesh.cells[1].data[7] = mesh.cells[1].data[7][[0, 2, 1, 5, 4, 3]]


def _straighten(mesh):
    edges = mesh.cells[0].data
    mesh.points[edges[:, 2]] = mesh.points[edges[:, :2]].mean(axis=1)


def _first_order(mesh):
    mesh.cells[1] = meshio.CellBlock("triangle", mesh.cells[1].data[:, :3])


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (_rename, "`loaded`"),
        (_invert, "triangle 8.*inverted"),
        (_straighten, "no finite"),
        (_first_order, "unsupported"),
    ],
)
def test_bad_mesh_files(tmp_path, damage, cause):
    mesh = meshio.gmsh.read(ROOT / "meshes/NB.msh")
    damage(mesh)
    meshio.write(tmp_path / "bad.msh", mesh, "gmsh22", binary=False)
    with pytest.raises(an.InputError, match=cause):
        an.kt(an.MeshFile(tmp_path / "bad.msh"))
    (tmp_path / "bad.msh").write_text("$MeshFormat\nrubbish")
    with pytest.raises(an.InputError, match="cannot be read"):
        an.kt(an.MeshFile(tmp_path / "bad.msh"))


def test_meshing_from_threads_leaves_the_process_alone():
    def system_state():
        child = subprocess.run([sys.executable, "-c", "import os; print(os.environ['PATH'])"], capture_output=True)
        return signal.getsignal(signal.SIGINT), child.stdout

    before = system_state()
    with ThreadPoolExecutor(4) as pool:
        meshes = list(pool.map(an.mesh_specimen, [an.UGroove(20 + step, 10, 1.23) for step in range(8)]))
    assert [mesh.points[:, 0].max() for mesh in meshes] == pytest.approx(10 + np.arange(8) / 2)
    assert system_state() == before
    reader, writer = os.pipe()
    os.close(reader)
    with pytest.raises(BrokenPipeError):  # with SIGPIPE reset, this would end the process
        os.write(writer, b"x")
    os.close(writer)


def test_a_callers_gmsh_session_is_untouched():
    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.add("mine")
        gmsh.model.geo.addPoint(1, 2, 3)
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        assert an.mesh_specimen(an.UGroove(17.1, 10, 1)).triangles.shape[1] == 6
        gmsh.model.geo.synchronize()
        assert (gmsh.model.getCurrent(), gmsh.model.getEntities()) == ("mine", [(0, 1)])
        assert gmsh.option.getNumber("Mesh.RecombineAll") == 1 and gmsh.option.getNumber("Mesh.ElementOrder") == 1
    finally:
        gmsh.finalize()


def test_a_coarse_mesh_file_is_refined_until_it_can_be_trusted(tmp_path, s45c, nb):
    an.write_mesh(an.mesh_specimen(nb, an.MeshSettings(refinement=0.35)), tmp_path / "coarse.msh")
    result = an.solve(an.MeshFile(tmp_path / "coarse.msh"), s45c, an.Load(shear_stress=250, steps=2))
    assert len(result.mesh.triangles) >= 4 * len(an.mesh_specimen(an.MeshFile(tmp_path / "coarse.msh")).triangles)
    assert result.root.strain_shear[-1] == pytest.approx(0.017468, rel=5e-3)  # tests/data/plastic.json


def test_a_thin_fin_between_grooves_is_meshed():
    specimen = an.UGroove(20.400891505968957, 10, 2.6508680958955915, count=3, pitch=5.477092637271007)
    assert 1 < an.kt(specimen).kt.axial < an.kt(an.UGroove(20.4, 10, 2.65)).kt.axial


def test_a_peak_on_the_bore_is_reported():
    """The mean stress on the net section is the nominal one, so a factor below 1 outside means one above 1 inside."""
    found = an.kt(an.UGroove(10.5, 10, 100, bore_diameter=9.8))
    assert found.kt.axial < 1 < float(found.warnings[0].rpartition(" ")[2].rstrip("."))
    assert not an.kt(an.Smooth(10, bore_diameter=9.8)).warnings
