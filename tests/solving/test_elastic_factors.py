import json

import pytest
from conftest import ROOT

import axinotch as an
from axinotch.files.case_file import CaseFile

REFERENCE = json.loads((ROOT / "tests/data/elastic.json").read_text())


@pytest.mark.parametrize("record", REFERENCE)
def test_reference_factors(record):
    found = an.kt(CaseFile({"specimen": record["specimen"]}).specimen)
    assert {key: getattr(found.kt, key) for key in record["kt"]} == pytest.approx(record["kt"], rel=2e-4)
    angles = record.get("peak_angle", {"axial": 0, "bending": 0})
    assert {key: found.peak_angle[key] for key in angles} == pytest.approx(angles, abs=0.2)
    assert 0 < found.error_estimate <= 1e-3


@pytest.mark.parametrize("bore", [None, 7])
def test_a_smooth_bar_has_no_concentration(bore):
    found = an.kt(an.Smooth(10, bore_diameter=bore)).kt
    assert found.as_dict() == pytest.approx({"axial": 1, "hoop": 0, "shear": 1, "bending": 1}, abs=1e-6)


def test_a_tolerance_refines_the_factors(nb):
    assert an.kt(nb, tolerance=2e-5).error_estimate <= 2e-5
