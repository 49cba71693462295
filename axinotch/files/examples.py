"""The bundled cases."""

from __future__ import annotations

from importlib import resources

from axinotch.errors import InputError, suggestion


def example_names() -> list[str]:
    return sorted(item.name.removesuffix(".toml") for item in (resources.files("axinotch") / "data/examples").iterdir())


def example_text(name: str) -> str:
    if name.lower() not in example_names():
        raise InputError(f"there is no example called {name!r}; {suggestion(name, example_names())}")
    return (resources.files("axinotch") / f"data/examples/{name.lower()}.toml").read_text(encoding="utf-8")
