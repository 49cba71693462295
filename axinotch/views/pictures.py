"""Showing a result in a window, or saving the view as a picture or a film."""

from __future__ import annotations

import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from axinotch.errors import InputError
from axinotch.files.text import PathLike, replacing
from axinotch.result import Result
from axinotch.views import opengl
from axinotch.views.section import FineSection, check_field

MOST_FRAMES = 16


def _scene_class() -> Any:
    """PyVista loads while the child process tries OpenGL."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(opengl.back_end)
        from axinotch.views.scene import Scene
    return Scene


def show_view(
    result: Result, field: str = "plastic_strain", step: int | None = None, revolved: bool = False, magnify: float = 0
) -> None:
    """Open the window, and return when it is closed."""
    scene = _scene_class()
    if opengl.back_end() == "off-screen":
        raise InputError("there is no screen to open a window on; write a picture with --save FILE.png")
    if opengl.back_end() == "none":
        raise InputError(f"a window needs a screen and OpenGL. {opengl.REMEDY}. --save FILE.png needs neither")
    scene(result, field, step, revolved, magnify).plotter.show()


def save_view(
    result: Result,
    path: PathLike,
    field: str = "plastic_strain",
    step: int | None = None,
    revolved: bool = False,
    magnify: float = 0,
) -> None:
    """Write a PNG, or a GIF over the steps. A flat view can also be an SVG or PDF, and falls back on Matplotlib."""
    path = Path(path)
    suffix = path.suffix.lower()
    check_field(field)
    flat = not (revolved or magnify)
    formats = (".png", ".gif", ".svg", ".pdf")[: 4 if flat else 2]
    if suffix not in formats:
        raise InputError(f"{path.name} should end in one of {', '.join(formats)}")
    kept = result.fields.steps[: result.fields.index(step) + 1]
    steps = kept[
        np.unique(np.linspace(len(kept) - 1, 0, MOST_FRAMES if suffix == ".gif" else 1).round().astype(int))
    ].tolist()
    scene = _scene_class() if suffix in (".png", ".gif") else None
    if scene and (not flat or opengl.back_end() != "none"):
        size = (720, 600) if suffix == ".gif" else (1440, 1200)
        view = scene(result, field, steps[0], revolved, magnify, off_screen=True, size=size)
        frames = _rendered(view, steps)
    else:
        from axinotch.views.canvas import save_figure
        from axinotch.views.maps import field_map

        if suffix != ".gif":
            return save_figure(field_map(result, field, steps[0]), path)
        section, frames = FineSection(result), []
        for shown in steps[::-2][::-1]:
            buffer = io.BytesIO()
            field_map(result, field, shown, section).savefig(buffer, format="png", dpi=100)
            frames.append(Image.open(buffer).convert("RGB"))
    with replacing(path) as scratch:
        if suffix == ".gif":
            frames = [frame.quantize(255, Image.Quantize.FASTOCTREE) for frame in frames]
            frames[0].save(
                scratch, save_all=True, append_images=frames[1:], loop=0, duration=[200] * (len(frames) - 1) + [1500]
            )
        else:
            frames[0].save(scratch)


def _rendered(view: Any, steps: list[int]) -> list[Image.Image]:
    frames = []
    view.fixed_range = len(steps) > 1
    for step in steps:
        if view.fixed_range:
            view.step = step
            view.draw()
        frames.append(Image.fromarray(view.picture()))
    view.plotter.close()
    return frames
