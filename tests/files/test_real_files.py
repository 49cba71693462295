"""Tables as loggers, spreadsheets and other solvers write them."""

import math
import os
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from conftest import ROOT

import axinotch as an
from axinotch.files.case_list import read_cases
from axinotch.files.tables.hardening import read_hardening
from axinotch.files.tables.number_formats import shown

FILES = ROOT / "tests/data/faults/files"


@pytest.mark.parametrize("flags", [["catman.asc", "--column", "strain_axial=SG1"], ["lbs.csv"]])
def test_a_loggers_file(cli, flags):
    rows = cli("compare", FILES / "case.toml", "--measured", FILES / flags[0], *flags[1:], "--json").json()["rows"]
    assert [row["deviation_strain_axial"] for row in rows if row["method"] == "measured"] == pytest.approx(
        [0] * 6, abs=2e-3
    )


@pytest.mark.parametrize(
    "text",
    [
        '"ID","DCS"\n"Name","Load","SG"\n"CH No","CH1","CH2"\n"Range",10,5000\n"Factor",1,1\n"Unit","kN","µε"\n'
        "0.0,1.5,250\n0.1,3,500\n",
        "Time,Load [kN],SG [µε]\nRange,50,5000\nOffset,0,0\n0,1.5,250\n1,3,500\nMax,3,500\nMean,2.25,375\n",
        "Load\tSG\nkN\tµm/m\nT0 =1.1.26\tT0 =1.1.26\ndt =5 ms\tdt =5 ms\n0\t0\n\n1,5\t250\n3\t500\n",
        "Time,Load(Linear|Load) (kN),SG (Strain 1) (%)\n10:00:01,1.5,0.025\n10:00:02,3,0.05\n",
        "Load\tSG\nkN\tµm/m\n12.01.24 10:00\t12.01.24 10:00\nMX840\tMX840\n1.5\t250\n3\t500\n",
        "Data\tTime:\t1.2\nLoad\tSG\nkN\tµε\n1.5\t250\nData\tTime:\t2.4\nLoad\tSG\nkN\tµε\n3\t500\n",
        "Load (kips),SG (microstrain)\n0.337213,250\n0.674427,500\n",
    ],
)
def test_blocks_of_settings_and_footers(tmp_path, text):
    (tmp_path / "m.csv").write_text(text, encoding="utf-8")
    columns = an.read_measured(tmp_path / "m.csv", {"strain_axial": "SG"}).columns
    assert [*columns.force, *columns.strain_axial] == pytest.approx([1500, 3000, 25e-5, 5e-4], rel=1e-5)


def test_twin_columns_can_be_chosen_by_place(tmp_path):
    (tmp_path / "m.csv").write_text("force,strain_axial,strain_axial\n1000,0.001,0.002\n")
    with pytest.raises(an.InputError, match="strain_axial=#3"):
        an.read_measured(tmp_path / "m.csv")
    assert an.read_measured(tmp_path / "m.csv", {"strain_axial": "#3"}).columns.strain_axial == [0.002]


def test_a_history_with_a_time_column():
    with pytest.raises(an.InputError, match="time axial_stress"):
        an.load_case(FILES / "history.toml")
    load = an.load_case(FILES / "seconds.toml").load
    assert (load.path, load.control) == (((0, 0), (10000, 0), (-10000, 0)), "force")


@pytest.mark.parametrize(
    "text",
    [
        "330, 0\n400, 0.04\n540, 0.15\n",
        "*Material, name=A\n*Elastic\n 2e5, 0.3\n*Plastic\n"
        "** measured\n330., 0.,\n400.,0.04\n540., 0.15\n*Density\n7.8e-9,\n",
        "0\t330\n0.04\t400\n0.15\t540\n",
    ],
)
def test_plastic_rows(tmp_path, text):
    (tmp_path / "p.inp").write_text(text)
    assert read_hardening(tmp_path / "p.inp") == {"stress": [330, 400, 540], "plastic_strain": [0, 0.04, 0.15]}


@pytest.mark.parametrize(
    "text",
    [
        "*PLASTIC\n330,0,20\n400,0.1,20\n300,0,200\n",
        "*Plastic, hardening=KINEMATIC\n330,0\n400,0.1\n",
        "0.002,330\n0.1,400\n",
        "a,b\n1,2\n",
        "stress,plastic_strain\n300,0\n400,12\n",
        "stress [bar],plastic_strain\n300,0\n",
        "stress,stress,plastic_strain\n300,300,0\n",
    ],
)
def test_run_offers_no_flag_that_it_lacks(cli, case_file, tmp_path, text):
    (tmp_path / "p.csv").write_text(text)
    done = cli("run", case_file(material={"youngs_modulus": 2e5, "hardening": {"law": "table", "file": "p.csv"}}))
    assert done.code == 2 and "p.csv" in done.err and not re.search(r"--[a-z]", done.err)


@pytest.mark.parametrize(
    ("style", "value", "text"),
    [
        ("0.00%_ ", 0.25, "25.0%"),
        ("0%;[Red]\\-0%", -0.25, "-25.0%"),
        ('0.0"%"', 0.25, "0.25%"),
        ("0.0\\ \\%", 0.25, "0.25%"),
        ("0.00_%", 0.25, "0.25"),
        ('0.0;-0.0;0%;"50%"@', 0.25, "0.25"),
        ('[<1]0.0%;0.0";%"', 0.25, "25.0%"),
        ("[$-407]0.0%\\ ", 0.25, "25.0%"),
    ],
)
def test_percent_formats(style, value, text):
    assert shown(value, style) == text


def test_workbooks(tmp_path):
    assert an.load_case(FILES / "hard-padded.toml").material == an.load_case(FILES / "hard-plain.toml").material
    assert [case["specimen.root_radius"] for case in read_cases(FILES / "cases-merged.xlsx")] == [0.5, 0.5, 2, 2]
    with pytest.raises(an.InputError, match="cell A3"):
        read_cases(FILES / "cases-formula.xlsx")
    assert an.read_measured(FILES / "hidden.xlsx").columns.nominal_axial_stress.tolist() == [100, 200, 300]
    book = openpyxl.load_workbook(FILES / "hidden.xlsx")
    book["Sheet"].sheet_state = "visible"
    book.save(tmp_path / "two.xlsx")
    with pytest.warns(an.InputWarning, match="only the sheet 'Sheet'"):
        an.read_measured(tmp_path / "two.xlsx")


def test_lives_in_thousands_are_refused(tmp_path):
    (tmp_path / "t.csv").write_text("specimen,axial_amplitude,cycles (x1000)\nA,100,50\n")
    with pytest.raises(an.InputError, match="plain cycles"):
        an.read_fatigue_tests(tmp_path / "t.csv")


@pytest.mark.parametrize("held", ["root.csv", "result.json", "cycles.csv"])
def test_a_file_held_open_leaves_the_old_result_whole(cli, case_file, tmp_path, monkeypatch, held):
    folder = tmp_path / "out"
    cli("run", case_file(load={"path": [[50, 0], [0, 0]], "steps": 1}), "-o", folder)

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in folder.rglob("[!.]*")}

    def refusing(action):
        def refuse(*paths, **options):
            if folder / held in map(Path, paths):
                raise PermissionError(13, "Permission denied")
            return action(*paths, **options)

        return refuse

    before = contents()
    monkeypatch.setattr(Path, "replace", refusing(Path.replace))
    monkeypatch.setattr(Path, "unlink", refusing(Path.unlink))
    done = cli("run", case_file(), "-o", folder)
    assert done.code == 2 and held in done.err and contents() == before


def test_a_pipe_in_a_windows_code_page():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-m", "axinotch", "run", "sm-torsion"], capture_output=True, env=environment)
    assert b"K_sigma" in done.stdout and b"\\u" not in done.stdout and b"?" not in done.stdout


def test_a_sparse_solver_that_returns_garbage_is_caught(monkeypatch, s45c):
    import qdldl

    class Garbled(qdldl.Solver):
        def solve(self, force):
            return super().solve(force) * math.pi

    monkeypatch.setattr(qdldl, "Solver", Garbled)
    with pytest.raises(an.SolveError, match="qdldl"):
        an.solve(an.Smooth(10), s45c, an.Load(10))
