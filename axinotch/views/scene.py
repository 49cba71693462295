"""The PyVista view of a result: the only place that imports PyVista."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pyvista
from vtkmodules.vtkCommonDataModel import vtkPlane

from axinotch.arrays import Floats, Integers
from axinotch.errors import InputError
from axinotch.files.mesh_files import in_space
from axinotch.result import Result
from axinotch.views import opengl
from axinotch.views.section import (
    ELASTIC,
    FIELDS,
    YIELDED,
    YIELDING,
    FineSection,
    check_field,
    colour_scale,
    load_label,
    notch_span,
)

CUT_AWAY = 0.5 * math.pi
TURNS = 54


def section_grid(result: Result, step: int | None = None) -> Any:
    mesh, index = result.mesh, result.fields.index(step)
    grid = pyvista.UnstructuredGrid({pyvista.CellType.QUADRATIC_TRIANGLE: mesh.anticlockwise()}, in_space(mesh.points))
    for name, values in result.fields.values.items():
        grid.point_data[name] = values[index]
    return grid


class Scene:
    """The mirrored section, or with `revolved` a cut-away of the bar, whose displacements `magnify` scales.

    On screen it has one slider for the step and one for the field.
    """

    def __init__(
        self,
        result: Result,
        field: str = "plastic_strain",
        step: int | None = None,
        revolved: bool = False,
        magnify: float = 0.0,
        off_screen: bool = False,
        size: tuple[int, int] = (1200, 1000),
    ) -> None:
        check_field(field)
        if not 0 <= magnify < math.inf:
            raise InputError("should be zero or more", "magnify")
        self.result, self.section, self.revolved, self.magnify = result, FineSection(result), revolved, magnify
        self.field, self.step = field, int(result.fields.steps[result.fields.index(step)])
        if opengl.back_end() == "none":
            raise InputError(f"this view needs OpenGL, and no back end was found. {opengl.REMEDY}")
        if opengl.back_end() == "off-screen":  # VTK would complain of the missing display before it falls back
            pyvista.vtk_verbosity("off")
        self.plotter = pyvista.Plotter(
            off_screen=off_screen or None, window_size=list(size), title="axinotch", lighting="none"
        )
        self.plotter.add_light(pyvista.Light(light_type="headlight"))
        self.plotter.set_background("white")
        self.fixed_range = not off_screen
        self._frame = self.section.frame(None)
        if revolved:  # a close-up of a cut-away would show no cut
            outer = float(self.section.points[:, 0].max())
            self._frame = (-outer, outer, *notch_span(result.mesh))
        self._build_surface()
        self.sliders = [] if off_screen else self._add_sliders()
        self.draw()
        self._aim(size[0] / size[1])

    def _build_surface(self) -> None:
        """Each vertex is a node of the section at an angle. `_lines` are the edges to draw."""
        section, count = self.section, len(self.section.points)
        cuts = (0.0, 2 * math.pi - CUT_AWAY) if self.revolved else (0.0, math.pi)
        rim = np.vstack(list(section.edges.values()))
        node: list[Integers] = [np.arange(count)] * 2
        angle: list[Floats] = [np.full(count, cut) for cut in cuts]
        faces, lines = [section.triangles, section.triangles + count], [rim, rim + count]
        if self.revolved:
            start = 2 * count
            for name, edges in section.edges.items():
                nodes, local = np.unique(edges, return_inverse=True)
                ring = start + local.reshape(-1, 2)[None] + len(nodes) * np.arange(TURNS + 1)[:, None, None]
                node.append(np.tile(nodes, TURNS + 1))
                angle.append(np.repeat(np.linspace(*cuts, TURNS + 1), len(nodes)))
                here, there = ring[:-1].reshape(-1, 2), ring[1:].reshape(-1, 2)
                faces += [np.column_stack([here, there[:, 1]]), np.column_stack([here[:, 0], there[:, ::-1]])]
                if name == "surface" and self.magnify:  # scribed lines, which show the twist
                    lines.append(ring[::3].reshape(-1, 2))
                start += (TURNS + 1) * len(nodes)
        self._node, self._angle = np.concatenate(node), np.concatenate(angle)
        self._faces, self._lines = np.vstack(faces), np.vstack(lines)

    def _positions(self) -> Floats:
        (r, z), angle = self.section.points[self._node].T, self._angle
        if self.magnify:
            names = ("displacement_radial", "displacement_axial", "twist")
            radial, axial, twist = (self.magnify * self.section.raw(name, self.step)[self._node] for name in names)
            r, z, angle = r + radial, z + axial, angle + self.revolved * np.radians(twist)
        return np.column_stack([r * np.cos(angle), r * np.sin(angle), z])

    def draw(self) -> None:
        plotter, section, points = self.plotter, self.section, self._positions()
        whole = pyvista.PolyData.from_regular_faces(points, self._faces)
        whole["yielded"], whole["yielding"] = (
            section.yielded(self.step)[self._node],
            section.yielding(self.step)[self._node],
        )
        if self.field != "state":
            whole["shown"] = section.shown(self.field, self.step)[self._node]
        plastic, elastic = whole.clip_scalar(scalars="yielded", invert=False, both=True)
        for bar in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(bar, render=False)
        neutral = self.field in ("plastic_strain", "state")
        self._put("elastic", elastic if neutral else None, color=ELASTIC)
        if self.field == "state":
            now, before = (
                plastic.clip_scalar(scalars="yielding", invert=False, both=True) if plastic.n_points else (None, None)
            )
            self._put("field", before, color=YIELDED)
            self._put("now", now, color=YIELDING)
        else:
            self._put("now", None)
            self._put("field", plastic if neutral else whole, **self._colouring())
        self._put("boundary", whole.contour([0.0], scalars="yielded"), color="black", line_width=2.5)
        cycled = self.result.case.load.is_history and self.field != "state"
        self._put("front", whole.contour([0.0], scalars="yielding") if cycled else None, color=YIELDING, line_width=3)
        lines = np.column_stack([np.full(len(self._lines), 2), self._lines])
        self._put("outline", pyvista.PolyData(points, lines=lines.ravel()), color="#333333", line_width=2)
        key = "grey: elastic" if neutral else "black line: edge of the plastic zone"
        key += (
            "    blue: has yielded    orange: yielding now"
            if self.field == "state"
            else "    orange line: yielding now" * cycled
        )
        key += f"    displacements x {self.magnify:g}" if self.magnify else ""
        title = f"Step {self.step}: {load_label(self.result, self.step)}"
        for name, text, height, size in (("load", title, 0.955, 15), ("key", key, 0.922, 11)):
            font = round(size * plotter.window_size[1] / 1000)
            plotter.add_text(
                text, position=(0.02, height), font_size=font, color="black", name=name, viewport=True, render=False
            )

    def _colouring(self) -> dict[str, Any]:
        """The colours span all steps while stepping, so that they keep their meaning, and one step in a still."""
        values = self.result.fields.values[self.field] * (100 if "strain" in self.field else 1)
        values = values if self.fixed_range else values[self.result.fields.index(self.step)]
        low, high, size = float(values.min()), float(values.max()), self.plotter.window_size[1] / 1000
        bar = {
            "title": FIELDS[self.field] + "\n",
            "color": "black",
            "fmt": "%.3g",
            "position_x": 0.28,
            "position_y": 0.015,
        }
        bar |= {"width": 0.44, "height": 0.075, "title_font_size": int(24 * size), "label_font_size": int(22 * size)}
        colours, limits = colour_scale(self.field, low, high)
        return {"scalars": "shown", "cmap": colours, "clim": limits, "scalar_bar_args": bar}

    def _put(self, name: str, mesh: Any, **options: Any) -> None:
        self.plotter.remove_actor(name, render=False)
        if mesh is None or not mesh.n_points:
            return
        shading = {"lighting": self.revolved and "line_width" not in options, "ambient": 0.5, "diffuse": 0.55}
        actor = self.plotter.add_mesh(mesh, name=name, reset_camera=False, render=False, **shading, **options)
        # Cutting to the frame leaves the caption and the colour bar clear of the bar.
        for z, sense in () if self.revolved else ((self._frame[2], 1), (self._frame[3], -1)):
            plane = vtkPlane()
            plane.SetOrigin(0, 0, z)
            plane.SetNormal(0, 0, sense)
            actor.mapper.AddClippingPlane(plane)

    def _aim(self, aspect: float) -> None:
        left, right, bottom, top = self._frame
        camera = self.plotter.camera
        if self.revolved:
            # The bar lies across the picture, and its plain ends may run out of it.
            middle = np.array([0, 0, (bottom + top) / 2])
            reach = (right - left) / 2
            eye = middle + 10 * max(reach, self.result.mesh.length) * np.array([0.8, -0.5, 0.5])
            self.plotter.camera_position = [tuple(eye), tuple(middle), (0.53, 0.85, 0)]
            self.plotter.enable_parallel_projection()
            camera.parallel_scale = max(1.6 * reach, 0.55 * (top - bottom) / aspect)
        else:
            x, z = (left + right) / 2, (bottom + top) / 2
            self.plotter.camera_position = [(x, -10 * (right - left), z), (x, 0, z), (0, 0, 1)]
            self.plotter.enable_parallel_projection()
            self.plotter.enable_2d_style()  # dragging pans; a flat section has no other side to turn to
            camera.parallel_scale = max((top - bottom) / 2 / 0.76, (right - left) / 2 / aspect / 0.92)
        self.plotter.reset_camera_clipping_range()

    def _add_sliders(self) -> list[Any]:
        steps, names = self.result.fields.steps.tolist(), list(FIELDS)
        sliders = []
        for attribute, choices, x in (("step", steps, 0.02), ("field", names, 0.78)):
            if len(choices) < 2:
                continue

            def moved(value: float, attribute: str = attribute, choices: list[Any] = choices) -> None:
                if choices[round(value)] != getattr(self, attribute):
                    setattr(self, attribute, choices[round(value)])
                    self.draw()

            slider = self.plotter.add_slider_widget(
                moved,
                (0, len(choices) - 1),
                value=choices.index(getattr(self, attribute)),
                title=attribute,
                pointa=(x, 0.07),
                pointb=(x + 0.2, 0.07),
                color="#444444",
                interaction_event="always",
                slider_width=0.025,
                title_height=0.025,
                tube_width=0.004,
            )
            look = slider.GetRepresentation()
            look.ShowSliderLabelOff()
            look.SetEndCapLength(0)
            look.SetSliderLength(0.015)
            sliders.append(slider)
        return sliders

    def picture(self) -> Any:
        """The view as an array of pixels."""
        self.plotter.render()
        return self.plotter.screenshot(return_img=True)
