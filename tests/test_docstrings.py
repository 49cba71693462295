import doctest
import inspect
import re

import numpy as np
import pytest
from conftest import ROOT

import axinotch as an

NAMES = [name for name in an.__all__ if not name.startswith("_")]


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_describes_its_parameters_and_result(name):
    public = getattr(an, name)
    assert public.__doc__ and f"`{name}`" in (ROOT / "docs/reference/api.md").read_text(encoding="utf-8")
    if inspect.isclass(public) and issubclass(public, Exception):
        return
    text = inspect.getdoc(public)
    listed = re.search(r"^(?:Parameters|Attributes)\n-+\n(.*?)(?:\n\n|\Z)", text, re.MULTILINE | re.DOTALL)
    described = set(re.findall(r"^\**(\w+)(?: :.*)?\n    \S", listed[1] if listed else "", re.MULTILINE))
    signature = inspect.signature(public)
    assert {parameter for parameter in signature.parameters if not parameter.startswith("_")} == described
    assert inspect.isclass(public) or signature.return_annotation == "None" or "\nReturns\n" in text


@pytest.mark.parametrize("name", [name for name in NAMES if ">>>" in getattr(an, name).__doc__])
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(getattr(an, name).__doc__, {"an": an, "np": np}, name, None, 0)
    assert not doctest.DocTestRunner().run(example).failed
