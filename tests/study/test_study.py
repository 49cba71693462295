import csv
import json
import os
import signal
import subprocess
import sys
import time

import filelock
import psutil
import pytest
from conftest import NB, ROOT

import axinotch as an
from axinotch.study import task

TORSION = {"shear_stress": 250, "steps": 2}
RADII = {"specimen.root_radius": {"start": 0.2, "stop": 2, "count": 24, "scale": "log"}}


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def journal_lines(folder):
    return (folder / "journal.jsonl").read_bytes().count(b"\n") if (folder / "journal.jsonl").exists() else 0


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "axinotch", "study", *map(str, arguments)], stdout=subprocess.DEVNULL
    )


def test_failures_become_rows_and_only_new_cases_are_solved(cli, case_file, tmp_path, monkeypatch):
    weak = {"yield_stress": 200, "hardening": {"law": "perfect"}}
    sweep = {"cases": [{"title": "=1+1"}, {"material": weak}], "specimen.root_radius": [1, -1]}
    folder = tmp_path / "study"
    assert cli("study", case_file(load=TORSION, sweep=sweep), "-o", folder, "--workers", 1).code == 0
    with (folder / "results.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [row["status"] for row in rows] == ["ok", "invalid", "collapse", "invalid"]
    assert (rows[0]["title"], rows[1]["specimen.root_radius"], rows[2]["strain_shear"]) == ("'=1+1", "-1", "")
    assert float(rows[0]["strain_shear"]) == pytest.approx(0.017468, rel=5e-3) and "root_radius" in rows[1]["message"]

    longer = {"specimen.root_radius": [2, 1.0]}
    assert an.run_study(case_file(load=TORSION, sweep=longer), folder, workers=1).computed == 1
    changed = case_file(load=TORSION, sweep=longer, material={"name": "s45c", "yield_stress": 130})
    assert an.run_study(changed, folder, workers=1).computed == 2
    monkeypatch.setattr(task, "solver_version", lambda: "another")
    assert an.run_study(changed, folder, workers=1).statuses == {"worker-error": 2}


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ({"specimen.root_radus": [1]}, "did you mean 'specimen.root_radius'"),
        ({"specimen.root_radius": []}, "list of values"),
        ({"specimen.root_radius": {"start": 0, "stop": 1, "count": 3, "scale": "log"}}, "zero"),
        (
            {"specimen.root_radius": [1] * 400, "load.axial_stress": [1] * 400},
            "limit is 100,000",
        ),
        ({}, "is empty"),
    ],
)
def test_bad_sweeps_are_refused_before_starting(cli, case_file, tmp_path, sweep, words):
    done = cli("study", case_file(sweep=sweep), "-o", tmp_path / "study")
    assert done.code == 2 and words in done.err and not (tmp_path / "study").exists()


def test_kills_change_nothing_in_the_table(case_file, tmp_path):
    case, whole, killed = case_file(load=TORSION, sweep=RADII), tmp_path / "whole", tmp_path / "killed"
    an.run_study(case, whole, workers=2)
    process = start(case, "-o", killed, "--workers", 1)
    wait_for(lambda: journal_lines(killed) >= 3)
    children = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    wait_for(lambda: all(not child.is_running() or child.status() == "zombie" for child in children))
    with (killed / "journal.jsonl").open("ab") as file:
        file.write(b'{"name": "torn')

    process, done = start(case, "-o", killed, "--workers", 1), journal_lines(killed)
    wait_for(lambda: journal_lines(killed) >= done + 3)
    (worker,) = (child for child in psutil.Process(process.pid).children() if "spawn_main" in " ".join(child.cmdline()))
    os.kill(worker.pid, signal.SIGKILL)
    assert process.wait() == 0 and an.load_study(killed).statuses == {"ok": 23, "worker-died": 1}

    assert an.run_study(case, killed, workers=1).computed == 1
    assert (killed / "results.csv").read_bytes() == (whole / "results.csv").read_bytes()


def test_a_second_run_on_the_folder_is_turned_away(cli, case_file, tmp_path):
    with filelock.FileLock(tmp_path / ".axinotch.lock"):
        assert "another study" in cli("study", case_file(sweep=RADII), "-o", tmp_path).err
    (tmp_path / "results.csv").write_text("mine")
    assert cli("study", case_file(sweep=RADII), "-o", tmp_path).code == 2


def test_dask_with_a_worker_killed_midway(case_file, tmp_path):
    """The mesh goes to the workers inside each task, and the fields come back the same way."""
    distributed = pytest.importorskip("distributed")
    mesh = tmp_path / "nb.msh"
    mesh.write_bytes((ROOT / "meshes/NB.msh").read_bytes())
    sweep = {"load.shear_stress": {"start": 20, "stop": 250, "count": 24}}
    case = case_file(
        specimen={"shape": "mesh", "file": "nb.msh"}, load=TORSION, sweep=sweep, study={"keep_fields": True}
    )
    options = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(**options) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--nthreads", "1"]
        command += ["--no-nanny", "--no-dashboard", "--host", "127.0.0.1"]
        workers = [subprocess.Popen(command, cwd=tmp_path.parent, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            wait_for(lambda: len(cluster.scheduler.workers) == 2)

            def progress(done, total):
                if done == 5:
                    workers[0].kill()

            study = an.run_study(case, tmp_path / "study", scheduler=cluster.scheduler_address, progress=progress)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert study.statuses == {"ok": 24}
    assert an.load_result(study.case_folders()[-1]).root.strain_shear[-1] == pytest.approx(0.017468, rel=5e-3)


def test_charts_and_report_of_a_comparison(cli, case_file, tmp_path):
    sweep = {"specimen": {"root_radius": [0.5, 2]}, "load.shear_stress": [30, 200]}
    study = an.run_study(
        case_file(title="<b>", specimen=NB, load=TORSION, sweep=sweep, study={"kind": "compare"}), tmp_path / "s"
    )
    assert len(study.rows) == 4 * 8
    assert cli("view", study.folder, "--chart", "errors", "--save", tmp_path / "a.png").code == 0
    text = an.write_report(study.folder).read_text(encoding="utf-8")
    assert text.count("<svg") == 2 and "&lt;b&gt;" in text


def test_twin_groove_study(tmp_path):
    rows = an.run_study(ROOT / "studies/twin-grooves.toml", tmp_path).rows
    assert [row["kt_bending"] for row in rows[3:6]] == pytest.approx([4.5784, 3.3684, 2.5241], rel=1.5e-3)
    assert [row["reference.photoelastic"] for row in rows[3:6]] == [3.94, 3.24, 2.65]


def test_a_study_in_which_nothing_ran_fails(cli, case_file, tmp_path, monkeypatch):
    assert cli("study", case_file(sweep={"specimen.root_radius": [-1, 1e-9]}), "-o", tmp_path / "a").code == 2
    monkeypatch.setattr(task, "solver_version", lambda: "another")
    done = cli("study", case_file(sweep={"specimen.root_radius": [1]}), "-o", tmp_path / "b")
    assert done.code == 3 and "the worker has axinotch" in done.err


def test_the_scheduler_needs_no_axinotch(case_file, tmp_path):
    pytest.importorskip("distributed")
    blocked = "import sys; sys.modules['axinotch'] = None; from distributed.cli.dask_scheduler import main; main()"
    common = ["--scheduler-file", str(tmp_path / "s.json"), "--host", "127.0.0.1", "--no-dashboard"]
    commands = [
        [sys.executable, "-c", blocked, *common, "--port", "0", "--dashboard-address", "127.0.0.1:0"],
        [sys.executable, "-m", "distributed.cli.dask_worker", *common, "--no-nanny", "--nthreads", "1"],
    ]
    processes = [subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for command in commands]
    try:
        wait_for(lambda: (tmp_path / "s.json").exists() and (tmp_path / "s.json").read_text().endswith("}"))
        address = json.loads((tmp_path / "s.json").read_text())["address"]
        study = an.run_study(case_file(sweep={"specimen.root_radius": [1]}), tmp_path / "out", scheduler=address)
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert study.statuses == {"ok": 1}


def test_a_chart_of_an_empty_column_is_refused(cli, case_file, tmp_path):
    case = case_file(load={"shear_stress": 100, "steps": 2}, sweep={"specimen.root_radius": [1.0, 2.0]})
    assert cli("study", case, "-o", tmp_path / "study", "--workers", 1).code == 0
    done = cli(
        "view", tmp_path / "study", "--chart", "factors", "--value", "k_epsilon_axial", "--save", tmp_path / "a.png"
    )
    assert done.code and "k_epsilon_shear" in done.err and not (tmp_path / "a.png").exists()
