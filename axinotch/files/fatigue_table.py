"""The [fatigue] table of a case file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from axinotch.errors import InputError, suggestion, within
from axinotch.fatigue.life import LifeResult, life
from axinotch.fatigue.series import predict_tests
from axinotch.fatigue.settings import CriticalDistance, Fatigue, MeasuredLimit, StressLife
from axinotch.fatigue.strain_life import CURVES, StrainLife
from axinotch.files.case_file import CaseFile, build, file_in, list_of, make_load, make_specimen
from axinotch.files.data_tables import read_fatigue_tests
from axinotch.files.text import PathLike
from axinotch.inputs import keys_of
from axinotch.settings import Accuracy, MeshSettings
from axinotch.solving.single import Progress


def _curve(value: Any) -> StrainLife:
    if not isinstance(value, str):
        return build(StrainLife, value)
    if value.lower() not in CURVES:
        raise InputError(f"{value!r} is not a bundled curve; {suggestion(value, CURVES)}")
    return CURVES[value.lower()]()


def read_fatigue(source: CaseFile) -> Fatigue:
    def make(table: Any, folder: Path) -> Fatigue:
        def specimens(tables: Any) -> dict[str, Any]:
            made = {}
            for name, keys in keys_of(tables).items():
                with within(name):
                    made[name] = make_specimen(keys, folder)
            return made

        def variant(keys: Any) -> Any:
            """A measured limit's specimen: a whole one, or changes to the case's."""
            base = {} if "shape" in keys_of(keys) else keys_of(source.keys.get("specimen", {}))
            return make_specimen(base | keys, folder)

        keys, material = keys_of(table), source.keys.get("material")
        # A bundled material brings its curve, unless the case is only about stress-life.
        if (
            isinstance(material, str)
            and material.lower() in CURVES
            and not {"stress_life", "strain_life"} & keys.keys()
        ):
            keys["strain_life"] = material
        limits = list_of(lambda limit: build(MeasuredLimit, limit, specimen=variant))
        return build(
            Fatigue,
            keys,
            strain_life=_curve,
            shear_strain_life=_curve,
            critical_distance=lambda value: build(
                CriticalDistance, value if isinstance(value, dict) else {"axial": value}
            ),
            stress_life=lambda value: build(StressLife, value, measured=limits),
            tests=lambda name: read_fatigue_tests(file_in(folder, name)),
            specimens=specimens,
        )

    return source.part("fatigue", make)


def life_of(source: CaseFile | PathLike, progress: Progress | None = None) -> LifeResult:
    """Whatever a case file's [fatigue] table asks for."""
    source = source if isinstance(source, CaseFile) else CaseFile.read(source)
    fatigue = read_fatigue(source)
    if fatigue.tests:
        return predict_tests(source.material, fatigue, progress)
    return life(
        source.specimen,
        source.material if "material" in source.keys else None,
        fatigue,
        source.part("load", make_load) if "load" in source.keys else None,
        mesh=source.settings("mesh", MeshSettings),
        tolerance=source.settings("accuracy", Accuracy).tolerance,
        progress=progress,
    )
