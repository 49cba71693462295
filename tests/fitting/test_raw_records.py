"""Seeded records with known constants, spoilt the way that real ones are."""

import math

import numpy as np
import pytest
from conftest import ROOT
from scipy.optimize import brentq

import axinotch as an

FILES = ROOT / "tests/data/faults/files"
METALS = {
    "mild steel": an.Material(205e3, 0.3, 300, an.RambergOsgood(780, 0.22)),
    "quenched steel": an.Material(210e3, 0.3, 700, an.RambergOsgood(1400, 0.07)),
    "stainless": an.Material(195e3, 0.3, 240, an.Voce(900, 2.5)),
    "aluminium": an.Material(71e3, 0.3, 150, an.RambergOsgood(720, 0.06)),
    "rounded": an.Material(110e3, 0.3, 1, an.RambergOsgood(600, 0.14)),
    "brittle": an.Material(170e3, 0.3, 200, an.RambergOsgood(900, 0.15)),
}


def engineering(material, plastic):
    stress = material.monotonic_stress(plastic)
    stretch = np.exp(plastic + stress / material.youngs_modulus)
    return stretch - 1, stress / stretch


def raw_record(name, seed):
    """Engineering strain and stress, with the true proof stress and tensile strength."""
    random, material = np.random.default_rng(seed), METALS[name]
    modulus = material.youngs_modulus
    curve = engineering(material, np.append(0, np.geomspace(1e-9, 0.006 if name == "brittle" else 0.6, 3000)))
    peak = int(curve[1].argmax())
    known = np.append(0, curve[0][: peak + 1]), np.append(0, curve[1][: peak + 1])
    proof = np.interp(brentq(lambda e: e - np.interp(e, *known) / modulus - 0.002, 0, 0.03), *known)
    slow = min(0.012, 0.8 * known[0][-1])
    strain = np.append(np.linspace(0, slow, random.integers(150, 1500)), np.linspace(slow, known[0][-1], 900)[1:])
    stress = np.interp(strain, *known)
    if random.random() < 0.5:  # a hold, in which the stress relaxes
        at = np.searchsorted(strain, random.uniform(0.3, 0.9) * slow + 0.5 * proof / modulus)
        strain = np.insert(strain, at, np.full(200, strain[at]))
        stress = np.insert(stress, at, stress[at] * (1 + 0.05 * np.expm1(-np.linspace(0, 5, 200))))
    if name != "brittle":
        neck = np.linspace(0, 1, 150)[1:]
        strain, stress = (
            np.append(strain, strain[-1] + 0.06 * neck),
            np.append(stress, stress[-1] * (1 - 0.25 * neck**2)),
        )
    after = np.arange(1, 21)
    strain, stress = (
        np.append(strain, strain[-1] + 0.002 * after),
        np.append(stress, 0.1 * stress[-1] * (-0.6) ** after),
    )
    if seed % 3 == 0:  # a toe
        strain = strain + random.uniform(1e-4, 6e-4) * (
            1 - (1 - np.clip(np.maximum.accumulate(stress) / (0.15 * proof), 0, 1)) ** 2
        )
    elif seed % 3 == 1:  # the extensometer zeroed under a preload
        start = np.argmax(stress > random.uniform(0.05, 0.25) * proof)
        strain, stress = strain[start:] - strain[start], stress[start:]
    noise = random.normal(size=(2, len(strain))) * [[random.uniform(0, 1e-5)], [random.uniform(0, 0.003) * proof]]
    return strain + noise[0], stress + noise[1], proof, known[1][-1]


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("name", METALS)
def test_the_modulus_and_proof_stress_of_a_spoilt_record(name, seed):
    strain, stress, proof, strength = raw_record(name, seed)
    for law in ("table", METALS[name].hardening.law)[: 1 + (seed < 3)]:
        fit = an.fit_curve(strain, stress, law, engineering=True)
        assert fit.material.youngs_modulus == pytest.approx(METALS[name].youngs_modulus, rel=0.03)
        assert (fit.proof_stress, fit.tensile_strength) == pytest.approx((proof, strength), rel=0.015)
        assert engineering(fit.material, np.array(0.002))[1] == pytest.approx(proof, rel=0.015)
        assert not fit.warnings and "after fracture" in " ".join(fit.notes)


def test_a_stuck_extensometer_does_not_stiffen_the_line():
    strain, stress, proof, _ = raw_record("mild steel", 2)
    fit = an.fit_curve(np.maximum(strain - 0.2 * proof / 205e3, 0), stress, "table", engineering=True)
    assert fit.material.youngs_modulus == pytest.approx(205e3, rel=0.03)


@pytest.mark.parametrize(("name", "yield_stress"), [("preload", 350), ("toe", 350), ("sparse", 300), ("bluehill", 350)])
@pytest.mark.parametrize("law", ["table", "ramberg-osgood"])
def test_small_records(cli, name, yield_stress, law):
    material = cli("fit", FILES / f"{name}.csv", "--law", law, "--json").json()["material"]
    assert material["youngs_modulus"] == pytest.approx(200e3, rel=2e-3)
    assert material["yield_stress"] == pytest.approx(yield_stress, rel=3e-3)


EXPORTS = {
    "Instron": (
        'Specimen label,"A 1"\n\n,Tensile stress at Yield,Maximum Load\n,(MPa),(kN)\n1,"300","30"\n\n'
        "Time,Extension,Load,Tensile strain (Extension),Tensile strain (Strain 1),Tensile stress\n"
        "(s),(mm),(kN),(%),(%),(MPa)\n",
        '"{t}","{travel:.6f}","{kn:.5f}","{soft:.5f}","{percent:.5f}","{stress:.3f}"',
        [],
    ),
    "Zwick": (
        '"Prüfer";"K"\n"Prüfzeit";"Standardweg";"Traverse abs.";"Standardkraft"\n"s";"mm";"mm";"N"\n',
        "{t};{gauge:.6f};{travel:.6f};{n:.2f}",
        ["--area", 50, "--gauge-length", 25],
    ),
    "Shimadzu": (
        '"1 _ 1"\n"時間","試験力","ストローク","伸び計1"\n"sec","N","mm","mm"\n',
        '"{t}","{n:.2f}","{travel:.6f}","{gauge:.6f}"',
        ["--diameter", math.sqrt(200 / math.pi), "--gauge-length", 25],
    ),
    "crosshead": ("Force [kN],Stroke [mm]\n", "{kn:.5f},{travel:.6f}", ["--area", 50, "--gauge-length", 25]),
}


def export(path, machine):
    head, row, flags = EXPORTS[machine]
    strain, stress, proof, _ = raw_record("mild steel", 4)
    soft = strain + stress / 90e3
    columns = {"t": range(len(strain)), "percent": 100 * strain, "gauge": 25 * strain, "soft": 100 * soft}
    columns |= {"travel": 25 * soft, "stress": stress, "n": 50 * stress, "kn": 0.05 * stress}
    body = "\n".join(
        row.format(**dict(zip(columns, values, strict=True))) for values in zip(*columns.values(), strict=True)
    )
    text = head + (body.replace(".", ",") if machine == "Zwick" else body)
    path.write_bytes(text.encode("cp932" if machine == "Shimadzu" else "cp1252"))
    return flags, proof


@pytest.mark.parametrize("machine", ["Instron", "Zwick", "Shimadzu"])
def test_a_machines_own_export(cli, tmp_path, machine):
    flags, proof = export(tmp_path / "raw.csv", machine)
    found = cli("fit", tmp_path / "raw.csv", *flags, "--json").json()
    assert found["youngs_modulus"] == pytest.approx(205e3, rel=0.03) and not found["warnings"]
    assert found["proof_stress"] == pytest.approx(proof, rel=0.015)
    assert found["material"]["hardening"]["exponent"] == pytest.approx(0.22, rel=0.02)


def test_crosshead_travel_is_too_soft_and_a_given_modulus_mends_it(cli, tmp_path):
    flags, _ = export(tmp_path / "raw.csv", "crosshead")
    assert "too soft" in cli("fit", tmp_path / "raw.csv", *flags).err
    found = cli("fit", tmp_path / "raw.csv", *flags, "--youngs-modulus", 205000, "--json").json()
    assert found["material"]["hardening"]["exponent"] == pytest.approx(0.22, rel=0.02) and not found["warnings"]
    assert "--gauge-length" in cli("fit", tmp_path / "raw.csv", *flags[:2]).err
    assert "--area or --diameter" in cli("fit", FILES / "force.csv").err


def test_a_wrong_area_and_a_wrong_law_draw_warnings():
    strain, stress, *_ = raw_record("mild steel", 2)
    assert "No common metal" in an.fit_curve(strain, 4 * stress, engineering=True).warnings[0]
    strain, stress, *_ = raw_record("rounded", 2)
    assert "misses" in an.fit_curve(strain, stress, "voce", engineering=True).warnings[0]


@pytest.mark.parametrize("seed", range(3))
def test_a_record_of_loops(seed):
    random = np.random.default_rng(seed)
    terms = [an.Backstress(random.uniform(4e4, 9e4), random.uniform(500, 900)), an.Backstress(8000, 50)]
    material = an.Material(195e3, 0.3, random.uniform(180, 320), an.Voce(random.uniform(40, 100), 8), terms)
    tips = [sign * amplitude for amplitude in (0.004, 0.008, 0.015) for _ in range(4) for sign in (1, -1)]
    record = an.drive(material, strain={"xx": tips}, steps=60)
    noise = random.normal(size=(2, len(record.strain_xx))) * [[1e-5], [1]]
    fit = an.fit_curve(record.strain_xx + noise[0], record.stress_xx + noise[1], cyclic=True)
    assert len(fit.tips) == len(tips) and fit.rms_error < 3 and not fit.warnings
    assert (fit.material.youngs_modulus, fit.material.yield_stress) == pytest.approx(
        (195e3, material.yield_stress), rel=0.03
    )
    unseen = {"xx": [0.01, -0.002, 0.006, -0.012]}
    assert an.drive(fit.material, strain=unseen, steps=5).stress_xx == pytest.approx(
        an.drive(material, strain=unseen, steps=5).stress_xx, abs=5
    )


def test_loops_from_a_file(cli, tmp_path):
    material = cli("fit", FILES / "loops.csv", "--cyclic", "--json", "--plot", tmp_path / "a.png").json()["material"]
    assert (material["youngs_modulus"], material["yield_stress"]) == pytest.approx((200e3, 300), rel=2e-3)
    assert "--cyclic" in cli("fit", FILES / "loops.csv").err


@pytest.mark.parametrize("reading", [0.02, 0.0, 0.5, math.nan])
def test_an_extensometer_that_is_taken_off(reading):
    strain, stress, _, strength = raw_record("mild steel", 2)
    off = np.maximum.accumulate(strain) > 0.02
    strain[off] = reading + np.random.default_rng(0).normal(0, 3e-6, off.sum())
    fit = an.fit_curve(strain, stress, "table", engineering=True)
    assert fit.material.hardening.stress[-1] == pytest.approx(780 * 0.0182**0.22, rel=0.015)
    assert fit.tensile_strength == pytest.approx(strength, rel=5e-3)


def test_compression_logged_as_positive_and_ranges(tmp_path):
    (tmp_path / "c.csv").write_text("Compressive strain (%),Compressive stress (MPa)\n0.1,200\n5,500\n")
    assert an.read_curve(tmp_path / "c.csv").stress.tolist() == [-200, -500]
    (tmp_path / "c.csv").write_text("Strain range (%),Stress range (MPa)\n0.4,600\n1,800\n")
    curve = an.read_curve(tmp_path / "c.csv")
    assert [*curve.strain, *curve.stress] == pytest.approx([0.002, 0.005, 300, 400]) and curve.cyclic


def pulled_to_a_neck():
    """Engineering strain and stress of a power law with K = 690 MPa and n = 0.06, which peak at 6 %."""
    stress = np.concatenate([np.linspace(0, 400, 60), np.linspace(402, 612, 300)])
    strain = stress / 71700 + (stress / 690) ** (1 / 0.06)
    return np.expm1(strain), stress * np.exp(-strain) * (1 - 20 * np.maximum(strain - 0.07, 0) ** 2)


def test_a_necking_record_is_not_taken_as_true_in_silence(recwarn):
    an.fit_curve(*pulled_to_a_neck(), engineering=False)
    fit = an.fit_curve(*pulled_to_a_neck(), engineering=True)
    assert not recwarn and fit.material.hardening.exponent == pytest.approx(0.06, rel=0.01)
    assert any("not the proof stress" in note for note in fit.notes)
    with pytest.warns(an.InputWarning, match="engineering"):
        an.fit_curve(*pulled_to_a_neck())


def test_a_diameter_in_inches_with_no_unit_is_named():
    strain, stress = pulled_to_a_neck()
    with pytest.raises(an.InputError, match=r"no metal bears.*diameter"):
        an.fit_curve(25.4 * strain, 25.4**2 * stress, engineering=True)
