"""The mesh of a specimen."""

from __future__ import annotations

import functools
import math
from dataclasses import replace
from typing import Any

import numpy as np

from axinotch.cases.settings import MeshSettings
from axinotch.meshing.gmsh_session import triangulate
from axinotch.meshing.section import NetSection, SectionMesh, tidy_mesh
from axinotch.meshing.sizing import Grading, size_formulas
from axinotch.meshing.user_mesh import read_mesh
from axinotch.plumbing.errors import InputError, SolveError
from axinotch.specimens.catalogue import MeshFile, Specimen
from axinotch.specimens.outline import Outline, Point, Segment

MOST_ELEMENTS = 60_000
# Plain bar beyond the notch, in its own radii. End effects decay about as exp(−2.7·z/R), and must go both ways.
PLAIN_LENGTH = 2.5


def mesh_specimen(
    specimen: Specimen, settings: MeshSettings | None = None, grading: Grading | None = None
) -> SectionMesh:
    """Mesh the quarter of a specimen's section, or the half if it has no plane of symmetry.

    Parameters
    ----------
    specimen
        The bar.
    settings
        Changes to the usual mesh.
    grading
        The solver's own choice of element sizes. Leave it out.

    Returns
    -------
    SectionMesh
        Six-node triangles, with `points` as (r, z) in mm.
    """
    settings = settings or MeshSettings()
    if not isinstance(specimen, MeshFile):
        outline, grading = specimen.outline(), grading or Grading()
        if settings.refinement > 2:
            _refuse_size(len(_mesh_outline(outline, grading, settings.length).triangles) * settings.refinement**2 / 1.3)
        return _mesh_outline(outline, grading.refined(settings.refinement), settings.length)
    if settings.length:
        raise InputError("does not apply to a mesh file, which has its own length", "mesh.length")
    mesh = read_mesh(specimen)
    splits = max(0, math.ceil(math.log2(settings.refinement) - 1e-9))
    _refuse_size(len(mesh.triangles) * 4**splits)
    for _ in range(splits):
        mesh = mesh.subdivided()[0]
    return tidy_mesh(mesh.points, mesh.triangles, mesh.boundaries, mesh.net, mesh.symmetric)


def is_plain(specimen: Specimen, settings: MeshSettings) -> bool:
    """Whether the surface is a cylinder. An outline tells, without the cost of a mesh."""
    if isinstance(specimen, MeshFile):
        return mesh_specimen(specimen, settings).plain
    outline = specimen.outline()
    radii = [point[0] for segment in outline.segments for point in (segment.start, segment.end)]
    return max(radii) - min(radii) < 1e-9 * outline.net_radius and not any(arc.center for arc in outline.segments)


class MeshTooLarge(InputError):
    """The mesh would be past the stated limit."""


def _refuse_size(elements: float) -> None:
    if elements > MOST_ELEMENTS:
        raise MeshTooLarge(
            f"the mesh would have about {elements:,.0f} elements, and the most is {MOST_ELEMENTS:,}", "mesh.refinement"
        )


def _closed_loop(outline: Outline, length: float | None) -> list[tuple[str, Segment]]:
    surface = list(outline.segments)
    (first_radius, bottom), (last_radius, top) = surface[0].start, surface[-1].end
    end = top + PLAIN_LENGTH * last_radius if outline.notches else 2 * top - bottom
    if length is not None:
        shortest, longest = top + 0.1 * last_radius, top + 100 * last_radius
        if not shortest <= length <= longest:
            raise InputError(f"should be from {shortest:.4g} to {longest:.4g} mm for this specimen", "mesh.length")
        end = length
    surface.append(Segment((last_radius, top), (last_radius, end)))
    if not outline.symmetric:
        surface.insert(0, Segment((first_radius, bottom - PLAIN_LENGTH * first_radius), (first_radius, bottom)))
    inner_bottom, inner_top = (outline.bore_radius, surface[0].start[1]), (outline.bore_radius, end)
    return [
        ("held", Segment(inner_bottom, surface[0].start)),
        *(("surface", segment) for segment in surface),
        ("loaded", Segment(surface[-1].end, inner_top)),
        ("bore" if outline.bore_radius else "axis", Segment(inner_top, inner_bottom)),
    ]


def mesh_loop(
    outline: Outline, sizes: list[str], length: float | None, line: tuple[Point, Point] | None = None
) -> SectionMesh:
    """A `line` from a corner of the outline into the bar is made of elements' sides, and named among the boundaries."""
    unit = outline.net_radius

    def scaled(point: Point | None) -> list[float] | None:
        return [round(value / unit, 12) for value in point] if point else None

    loop = _closed_loop(outline, length)
    curves = [{"start": scaled(segment.start), "center": scaled(segment.center)} for _, segment in loop]
    job: dict[str, Any] = {"curves": curves, "sizes": sizes}
    if line:
        job["line"] = {"corner": [segment.start for _, segment in loop].index(line[0]), "end": scaled(line[1])}
    made = triangulate(job)
    points = np.zeros((max(made["tags"]) + 1, 2))
    points[made["tags"]] = unit * np.reshape(made["points"], (-1, 3))[:, :2]
    edges: dict[str, list[int]] = {}
    for name, nodes in zip([*(name for name, _ in loop), "line"], made["edges"], strict=False):
        edges.setdefault(name, []).extend(nodes)
    boundaries = {name: np.reshape(nodes, (-1, 3)) for name, nodes in edges.items()}
    _refuse_size(len(made["triangles"]) / 6)
    net = NetSection(unit, outline.bore_radius, outline.flat)
    return tidy_mesh(points, np.array(made["triangles"], dtype=int).reshape(-1, 6), boundaries, net, outline.symmetric)


@functools.lru_cache(maxsize=8)
def _mesh_outline(outline: Outline, grading: Grading, length: float | None, retries: int = 4) -> SectionMesh:
    mesh = mesh_loop(outline, size_formulas(outline, grading), length)
    jacobians = mesh.jacobians()
    if not len(jacobians) or (jacobians.min(axis=1) * jacobians.max(axis=1) <= 0).any():
        if retries:  # a curved side can bulge through a thin fin, and smaller elements bulge less
            return _mesh_outline(outline, grading.refined(1.4), length, retries - 1)
        raise SolveError("Gmsh made a folded element on this outline; try [mesh] refinement = 2")
    return replace(mesh, features=outline.features)
