import inspect
import re
import shutil

import pytest
from conftest import NB, in_chromium
from PIL import Image

import axinotch as an
from axinotch.cli import campaigns, cases, factors, fitting, pictures, solving
from axinotch.views.maps.section import FineSection, round_ticks


def test_run_ends_with_the_answer_in_the_users_units(cli, case_file):
    bar, material = {"shape": "smooth", "diameter": "1 in"}, {"youngs_modulus": "30000 ksi", "yield_stress": "60 ksi"}
    last = cli("run", case_file(specimen=bar, material=material, load={"axial_stress": "30 ksi"})).out.splitlines()[-4:]
    assert "stays elastic. It would yield at 2 times this load" in last[0]
    assert "0.2 % at a nominal 60 ksi" in last[1]
    assert "stress 30 ksi and strain 0.1 %" in last[2]


def test_compare_is_short_and_keeps_the_first_peak(cli, case_file):
    case = case_file(load={"path": [[200, 0], [-100, 0]], "repeat": 3, "steps": 23})
    short, found = cli("compare", case).out, cli("compare", case, "--json").json()
    assert len(short.splitlines()) < 25 and "amplitude" in short and "The closest is" in short
    assert len(cli("compare", case, "--table").out.splitlines()) > 8 * 138
    fem, neuber = ([row for row in found["rows"] if row["method"] == name] for name in ("fem", "neuber"))
    peak = max(range(len(fem)), key=lambda row: fem[row]["strain_axial"])
    assert found["errors"][0]["error_peak_strain"] == pytest.approx(
        neuber[peak]["strain_axial"] / fem[peak]["strain_axial"] - 1
    )
    assert re.search(rf"^ *{peak + 1} +200 ", cli("run", case).out, re.MULTILINE)


def test_a_life_folder_has_a_report_and_charts(cli, case_file, tmp_path):
    limits = {"smooth_limit_amplitude": 250, "tensile_strength": 600}
    case = case_file(load=None, fatigue={"axial_amplitude": 150, "strain_life": "s45c", "stress_life": limits})
    assert "NOT safe" in cli("life", case, "-o", tmp_path / "life").out
    assert cli("report", tmp_path / "life").code == 0
    assert (tmp_path / "life/report.html").read_text(encoding="utf-8").count("<svg") == 3  # with the part
    assert (
        cli(
            "view",
            tmp_path / "life",
            "--chart",
            "stress-life",
            "--size",
            "8x3",
            "--dpi",
            50,
            "--save",
            tmp_path / "a.png",
        ).code
        == 0
    )
    assert Image.open(tmp_path / "a.png").size == (400, 150)
    found = an.load_life(tmp_path / "life")
    point = an.chart(found, "stress-life").axes[1].lines[-1]
    assert (point.get_xdata()[0], point.get_ydata()[0]) == pytest.approx((found.limit.cycles["limit-corrected"], 150))


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_reports_fit_a_phone(case_file, tmp_path):
    sweep = {"material.hardening.strength_coefficient": [900, 1000], "specimen.root_radius": [1, 2]}
    study = an.run_study(case_file(specimen=NB, sweep=sweep), tmp_path / "s", workers=1)
    page = an.write_report(study.folder)
    probe = """<script>document.documentElement.style.width = "390px"; const body = document.body;
    const cells = [...document.querySelectorAll(".facts td")].map(cell => cell.offsetWidth);
    const wide = document.querySelector(".wide");
    body.dataset.found = [body.scrollWidth <= 390, Math.min(...cells) > 150, wide.scrollWidth > wide.clientWidth];
    </script></body>"""
    page.write_text(page.read_text(encoding="utf-8").replace("</body>", probe), encoding="utf-8")
    assert 'data-found="true,true,true"' in in_chromium(page, tmp_path)
    axes = an.chart(study, x="specimen.root_radius").axes[1]
    assert (axes.get_xlabel(), axes.get_ylabel()) == (r"Root radius $\rho$ (mm)", r"$K_\varepsilon$, axial (–)")


def test_a_small_zone_fills_its_picture(s45c, nb):
    result = an.solve(nb, s45c, an.Load(90, steps=1))
    left, right, *_ = FineSection(result).frame(None)
    assert 0.1 < result.root.plastic_zone_depth[0] / (right - left) < 0.7 and right - left < 3
    assert round_ticks(0, 0.309) == pytest.approx([0, 0.1, 0.2, 0.3, 0.4])


@pytest.mark.parametrize("module", [campaigns, cases, factors, fitting, pictures, solving])
def test_every_flag_has_help_and_every_command_an_example(module):
    commands = [
        item for name, item in vars(module).items() if inspect.isfunction(item) and item.__module__ == module.__name__
    ]
    for command in (
        item for item in commands if "as_json" in inspect.signature(item).parameters and item.__name__[0] != "_"
    ):
        assert f"Example: axinotch {command.__name__}" in command.__doc__
        for name, parameter in inspect.signature(command).parameters.items():
            shared = parameter.annotation in ("AsJson", "Columns", "Units", "Tolerance", "WholeTable")
            assert shared or f"\n{name}\n" in inspect.getdoc(command), (command.__name__, name)


def test_a_shipped_study_comes_with_its_files(cli, tmp_path):
    assert "trust-neuber" in cli("example", "--json").json()["studies"]
    assert cli("example", "sm490a-r1", "-o", tmp_path).code == 0
    assert cli("compare", tmp_path / "sm490a-r1.toml", "--limit-factor", 2).code == 0


def test_in_a_real_notebook_kernel():
    manager = pytest.importorskip("jupyter_client.manager")
    kernel, client = manager.start_new_kernel(kernel_name="python3")

    def shown(code):
        outputs = []
        reply = client.execute_interactive(code, output_hook=outputs.append, timeout=120)
        assert reply["content"]["status"] == "ok", reply["content"]
        return next(output["content"]["data"] for output in outputs if output["msg_type"] == "execute_result")

    try:
        start = "import axinotch as an, pandas as pd\ncase = an.load_case('nb-torsion')\nfound = an.compare(case)\n"
        assert "image/png" in shown(start + "an.chart(found)")
        life = "life = an.life(case.specimen, case.material, an.Fatigue(150, strain_life='s45c'))\n"
        assert "image/png" in shown(life + "an.chart(life)")
        shapes = "pd.DataFrame(found.result.root).shape[0], found.to_dataframe().shape[0], life.to_dataframe().shape[0]"
        assert shown(shapes + ", found.result.ligament.to_dataframe().shape[0]")["text/plain"] == "(25, 200, 4, 1525)"
        for name in ("found", "life", "case", "found.result.root", "an.kt(case.specimen)"):
            assert len(shown(name)["text/plain"]) < 600
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)


INCH_BAR = {"shape": "u-groove", "outer_diameter": "1 in", "net_diameter": "0.75 in", "root_radius": "0.1 in"}


def test_an_inch_case_gets_inch_tables_and_a_warning_for_a_bare_number(cli, case_file):
    done = cli("run", case_file(specimen=INCH_BAR, load={"axial_stress": 20, "steps": 2}))
    assert "MPa" not in done.out and "ksi" in done.out and "2.901" in done.out
    assert "load.axial_stress" in done.err


def test_stress_life_is_not_safe_past_the_tensile_strength(cli, case_file):
    fatigue = {"axial_amplitude": 20, "axial_mean": -700, "stress_life": {"smooth_limit_amplitude": 150}}
    found = cli(
        "life",
        case_file(material={"estimate": "aluminium", "tensile_strength": 570}, load=None, fatigue=fatigue),
        "--json",
    ).json()
    assert not found["fatigue_limit"]["safe"] and "NOT safe" in " ".join(found["verdict"])
    assert "proof stress" in " ".join(found["warnings"]) and "tensile strength" in found["verdict"][0]


def test_the_peak_is_one_state_and_names_its_step(cli, case_file):
    found = cli("run", case_file(load={"path": [[250, 0], [0, 60]], "steps": 2}), "--json").json()
    assert "at step 2: axial stress" in found["verdict"][1] and "shear stress 0 MPa" in found["verdict"][1]


@pytest.mark.parametrize(("torque", "compared"), [({}, True), ({"shear_mean": 120}, False)])
def test_a_rule_that_leaves_a_steady_torque_out_is_not_scored_on_the_peak_strain(cli, case_file, torque, compared):
    steel = {"estimate": "steel", "tensile_strength": 600}
    cycle = {"axial_amplitude": 200, "methods": ["fem", "neuber"], **torque}
    printed = " ".join(cli("life", case_file(material=steel, load=None, fatigue=cycle)).out.split())
    assert "in amplitude" in printed and ("in peak strain" in printed) is compared
