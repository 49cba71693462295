import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
import tomli_w
from hypothesis import settings

import axinotch as an
from axinotch.cli import main
from axinotch.meshing.gmsh_session import _process_left_as_found

settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")

ROOT = Path(__file__).parents[1]
NB = {"shape": "v-groove", "outer_diameter": 16, "net_diameter": 10, "root_radius": 1, "opening_angle": 60}


@pytest.fixture(autouse=True)
def process_restored():
    """Some tests start Gmsh themselves, which changes SIGPIPE and PATH for the tests that follow."""
    with _process_left_as_found():
        yield


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err, json=lambda: json.loads(out))

    return run


@pytest.fixture
def case_file(tmp_path):
    """Writes a case: NB of S45C in tension, with whole tables replaced, or removed by None."""

    def write(name="case.toml", **tables):
        keys = {"material": "s45c", "specimen": NB, "load": {"axial_stress": 150, "steps": 3}} | tables
        (tmp_path / name).write_text(tomli_w.dumps({k: v for k, v in keys.items() if v is not None}), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture(scope="session")
def s45c():
    return an.material("s45c")


@pytest.fixture(scope="session")
def nb():
    return an.VGroove(16, 10, root_radius=1, opening_angle=60)


@pytest.fixture(scope="session")
def na_tension():
    return an.solve_case(an.load_case("na-tension"))


@pytest.fixture(scope="session")
def laws():
    hardenings = [
        an.Perfect(),
        an.Linear(2000),
        an.RambergOsgood(900, 0.15),
        an.Voce(200, 30),
        an.Tabulated([0, 0.01, 0.03, 0.2], [300, 300, 420, 600]),
    ]
    return {hardening.law: an.Material(200e3, 0.3, 300, hardening) for hardening in hardenings}


def chromium_flags(folder):
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={folder / 'profile'}"]
    return flags + ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)


def in_chromium(page, folder):
    """The page's DOM once its scripts have run."""
    command = ["chromium", *chromium_flags(folder), "--dump-dom", page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, timeout=120).stdout


@pytest.fixture(scope="session")
def served():
    """The address of a running `axinotch serve`."""
    command = [sys.executable, "-m", "axinotch", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()
