import csv
import json
import math
import subprocess
import sys
import xml.etree.ElementTree as ElementTree

import pytest
from conftest import NB, ROOT

import axinotch as an
from axinotch.files import result_folder
from axinotch.files.examples import example_names, example_text

STEEL = {"youngs_modulus": 206000, "yield_stress": 300}


RUN_BY_THE_MANUAL = {"nb-life", "nb-sweep", "shaft-bending"}


@pytest.mark.parametrize("name", sorted(set(example_names()) - RUN_BY_THE_MANUAL - {"nb-cycles"}))
def test_every_example_runs(cli, tmp_path, name):
    (tmp_path / "case.toml").write_text(cli("example", name).out)
    found, load = cli("run", tmp_path / "case.toml", "--json").json(), an.load_case(name).load
    assert len(found["steps"]) == load.history().rows and found["steps"][-1]["plastic_strain"] > 0
    assert list(found["kt"]) == ["axial", "hoop", "shear", "bending"]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"specimen": NB | {"net_diameter": 20}}, "specimen.net_diameter: should be smaller"),
        ({"specimen": NB | {"root_radus": 1}}, "did you mean 'root_radius'"),
        ({"specimen": NB | {"shape": "vgroove"}}, "did you mean 'v-groove'"),
        ({"specimen": NB | {"root_radius": math.nan}}, "specimen.root_radius: should be a finite"),
        ({"specimen": NB | {"root_radius": "1 MPa"}}, "root_radius: '1 MPa' is a stress"),
        ({"specimen": NB | {"root_radius": 1e-7}}, "specimen.root_radius"),
        ({"specimen": NB | {"root_radius": 0}}, "no finite stress concentration"),
        ({"specimen": NB | {"opening_angle": 180}}, "specimen.opening_angle"),
        ({"specimen": NB | {"bore_diameter": 10}}, "specimen.bore_diameter"),
        ({"specimen": NB | {"count": 2}}, "specimen.pitch: is missing"),
        ({"specimen": {"shape": "u-groove", "outer_diameter": 16, "net_diameter": 10}}, "root_radius: is missing"),
        ({"specimen": {"shape": "mesh", "file": "none.msh"}}, "no such file"),
        ({"specimen": 3}, "specimen: should be a table"),
        ({"material": "s45"}, "did you mean 's45c'"),
        ({"material": STEEL | {"youngs_modulus": 206}}, "GPa"),
        ({"material": STEEL | {"poissons_ratio": 0.5}}, "material.poissons_ratio"),
        (
            {"material": STEEL | {"hardening": {"law": "table", "plastic_strain": [0, 0.1], "stress": [300, 250]}}},
            "row 2",
        ),
        (
            {"material": STEEL | {"hardening": {"law": "voce", "saturation": 100}}},
            "material.hardening.rate: is missing",
        ),
        ({"material": STEEL | {"backstress": [{"modulus": 1}, {"modulus": -1}]}}, "backstress: row 2"),
        ({"material": None}, "material: is missing"),
        ({"load": {"axial_stress": 100, "force": 5}}, "load.force: cannot be given together with axial_stress"),
        ({"load": {"axial_stress": 100, "steps": 10**9}}, "load.steps"),
        ({"load": {"axial_stress": 100, "steps": 2.5}}, "load.steps"),
        ({"load": {"steps": 4}}, "load: is zero"),
        ({"load": {"path": [[1, 0], [2], [3, 0]]}}, "load.path: row 2"),
        ({"load": {"path": [[1, 0], [2, "x"]]}}, "load.path: row 2"),
        ({"lod": {}}, "did you mean 'load'"),
        ({"mesh": {"refinement": 1000}}, "mesh.refinement"),
        ({"accuracy": {"tolerance": 0}}, "accuracy.tolerance"),
        ({"output": {"fields": [9]}}, "output.fields"),
    ],
)
def test_bad_cases(cli, case_file, tables, words):
    done = cli("run", case_file(**tables), "--json")
    assert (done.code, done.out) == (2, "") and words in done.err


@pytest.mark.parametrize(
    "arguments", [["run"], ["run", "none.toml"], ["run", "nb-tension", "--fast"], ["frob"], ["kt"]]
)
def test_bad_arguments(cli, arguments):
    assert cli(*arguments).code == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp932"])
def test_case_files_in_any_encoding(tmp_path, encoding):
    (tmp_path / "case.toml").write_bytes(
        ("# 切欠き\n" + example_text("nb-tension")).replace("\n", "\r\n").encode(encoding)
    )
    assert an.load_case(tmp_path / "case.toml") == an.load_case("nb-tension")


def test_tables_beside_the_case(case_file, tmp_path):
    (tmp_path / "flow.csv").write_text("Plastic strain [%];Stress [MPa]\n0;300\n2,5;410,5\n")
    (tmp_path / "path.csv").write_text("force [kN],torque [N·m]\n5,0\n5,-20\n", encoding="utf-8")
    case = an.load_case(
        case_file(material=STEEL | {"hardening": {"law": "table", "file": "flow.csv"}}, load={"path": "path.csv"})
    )
    assert case.material.hardening == an.Tabulated((0, 0.025), (300, 410.5))
    assert (case.load.path, case.load.control) == (((5000, 0), (5000, -20000)), "force")


def test_a_time_column_is_not_taken_for_shear(case_file, tmp_path):
    (tmp_path / "path.csv").write_text("t,axial_stress\n1,100\n2,0\n")
    with pytest.raises(an.InputError, match="time or shear"):
        an.load_case(case_file(load={"path": "path.csv"}))


def test_kt_from_flags(cli):
    flags = [part for key, value in NB.items() for part in (f"--{key.replace('_', '-')}", value)]
    found = cli("kt", *flags, "--json").json()
    assert found["kt"]["axial"] == pytest.approx(2.5378, rel=1e-3) and found["error_estimate"] < 1e-3
    strip = ["--shape", "semicircular", "--section", "flat", "--outer-width", 20, "--net-width", 10]
    assert cli("kt", *strip, "--method", "body-force", "--json").json()["kt"]["axial"] == pytest.approx(1.624, rel=2e-3)
    assert "neuber-triangular" in cli("kt", *strip).out


def test_a_result_folder_opens_whole(tmp_path, s45c, nb):
    result, folder = an.solve(nb, s45c, an.Load(path=[(150, 80), (0, 0)], steps=2), title="切欠き"), tmp_path / "結果 é"
    an.save_result(result, folder)
    loaded = an.load_result(folder)
    assert loaded.case == result.case and loaded.summary() == result.summary()
    for group in ("ligament", "surface"):
        assert all((getattr(loaded, group)[name] == values).all() for name, values in getattr(result, group).items())
    assert all((loaded.fields.values[name] == values).all() for name, values in result.fields.values.items())
    assert json.loads((folder / "result.json").read_text())["format"] == 1
    assert all(
        (folder / entry.get("file")).is_file() for entry in ElementTree.parse(folder / "fields.pvd").iter("DataSet")
    )
    with (folder / "root.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert float(rows[1]["strain_axial"]) == result.root.strain_axial[1] and rows[3]["k_sigma_axial"] == ""


def test_format_1_still_opens():
    result = an.load_result(ROOT / "tests/data/format-1/result")
    assert result.root.nominal_axial_stress.tolist() == [150] and result.fields.values.stress_axial == pytest.approx(
        150
    )
    assert [row["specimen.diameter"] for row in an.load_study(ROOT / "tests/data/format-1/study").solved_rows] == [
        5,
        10,
    ]


def test_collapse_exits_3_and_keeps_the_steps(cli, case_file, tmp_path):
    case = case_file(material=STEEL, load={"path": [[0, 200], [0, -400]], "steps": 3})
    done = cli("run", case, "--json", "-o", tmp_path / "out")
    assert done.code == 3 and "shear stress -23" in done.err
    assert len(done.json()["steps"]) == 5 and not done.json()["complete"]
    assert an.load_result(tmp_path / "out").failure


def test_collapse_in_the_first_step_still_gives_a_folder(cli, case_file, tmp_path):
    case = case_file(
        specimen={"shape": "smooth", "diameter": 10}, material=STEEL, load={"axial_stress": 4000, "steps": 1}
    )
    assert cli("run", case, "-o", tmp_path / "out").code == 3
    assert an.load_result(tmp_path / "out").steps == []
    assert (
        cli("report", tmp_path / "out").code == 0
        and cli("view", tmp_path / "out", "--save", tmp_path / "a.png").code == 2
    )


def test_an_interrupted_save_harms_nothing(cli, case_file, tmp_path, monkeypatch):
    folder = tmp_path / "out"
    cli("run", case_file(), "-o", folder)
    (folder / "notes.txt").write_text("mine")

    def contents():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    def interrupt(*_):
        raise KeyboardInterrupt

    before = contents()
    with monkeypatch.context() as patch:
        patch.setattr(result_folder, "write_csv", interrupt)
        assert (
            cli("run", "nb-torsion", "-o", folder).code == cli("run", "nb-torsion", "-o", tmp_path / "new").code == 130
        )
    assert contents() == before and not (tmp_path / "new/result.json").exists()
    assert cli("run", case_file(load={"shear_stress": 90, "steps": 1}), "-o", folder).code == 0
    assert len(list(folder.rglob("*.vtu"))) == 1 and (folder / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["root.csv", "result.json"])
def test_a_users_own_file_is_never_replaced(cli, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert cli("run", "nb-torsion", "-o", tmp_path).code == 2
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "pydantic", "gmsh"}),
        (["run", "sm-torsion"], {"pyvista", "vtkmodules", "matplotlib", "distributed"}),
    ],
)
def test_commands_import_only_what_they_need(arguments, unwanted):
    script = "import sys; from axinotch.cli import main; assert main(sys.argv[1:]) == 0; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True)
    assert not unwanted & set(done.stdout.splitlines()[-1].split())


def test_the_public_names_all_load():
    assert all(getattr(an, name) is not None for name in an.__all__) and callable(an.material)


def test_saving_a_run_changes_none_of_its_numbers_and_keeps_its_fields(cli, tmp_path):
    unsaved = cli("run", "nb-combined", "--json").json()
    saved = cli("run", "nb-combined", "--json", "-o", tmp_path / "r").json()
    for key in ("steps", "net_section_yield", "warnings"):
        assert unsaved[key] == saved[key]
    assert len(an.load_result(tmp_path / "r").fields.steps) == len(saved["steps"])
