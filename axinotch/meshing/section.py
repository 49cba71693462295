"""The mesh of a longitudinal section, as plain arrays."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from axinotch.plumbing.arrays import Floats, Integers
from axinotch.specimens.features import Feature

# Gmsh, VTK and scikit-fem all put midside nodes 3, 4, 5 on these pairs of vertices.
SIDES = np.array([[0, 1], [1, 2], [0, 2]])
QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])
NODE_POSITIONS = np.array([[0, 0], [1, 0], [0, 1], [0.5, 0], [0.5, 0.5], [0, 0.5]])
# The shape functions' six slopes by x and six by y, which are linear: at the origin, and their change with x and y.
_SLOPES_AT_ORIGIN = np.array([-3.0, -1, 0, 4, 0, 0, -3, 0, -1, 0, 0, 4])
_CURVATURES = np.array([[4.0, 4, 0, -8, 0, 0, 4, 0, 0, -4, 4, -4], [4, 0, 0, -4, 4, -4, 4, 0, 4, 0, 0, -8]])


def quadratic_shapes(local: Floats) -> Floats:
    """The six shape functions (..., 6) at reference coordinates (..., 2)."""
    x, y = local[..., 0], local[..., 1]
    w = 1 - x - y
    return np.stack([w * (2 * w - 1), x * (2 * x - 1), y * (2 * y - 1), 4 * w * x, 4 * x * y, 4 * w * y], axis=-1)


def quadratic_slopes(local: Floats) -> Floats:
    """Their derivatives (..., 2, 6)."""
    slopes = _SLOPES_AT_ORIGIN + local.reshape(-1, 2) @ _CURVATURES
    return slopes.reshape(*local.shape[:-1], 2, 6)


def determinants(matrices: Floats) -> Floats:
    """Of matrices (..., 2, 2), for which LAPACK is slow."""
    return matrices[..., 0, 0] * matrices[..., 1, 1] - matrices[..., 0, 1] * matrices[..., 1, 0]


def along_edges(edges: Floats, fractions: Floats) -> Floats:
    """Points (edges, fractions, 2) on curved edges, given by their start, end and middle (edges, 3, 2)."""
    t = fractions
    return np.column_stack([(1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)]) @ edges


@dataclass(frozen=True)
class NetSection:
    """The section on which nominal stresses are defined. A flat strip has unit thickness."""

    radius: float
    bore_radius: float = 0.0
    flat: bool = False

    @property
    def bore_ratio(self) -> float:
        return self.bore_radius / self.radius

    @property
    def area(self) -> float:
        return 2 * self.radius if self.flat else math.pi * (self.radius**2 - self.bore_radius**2)

    @property
    def torsion_modulus(self) -> float:
        return math.pi * (self.radius**4 - self.bore_radius**4) / (2 * self.radius)

    @property
    def bending_modulus(self) -> float:
        return 2 * self.radius**2 / 3 if self.flat else self.torsion_modulus / 2

    @property
    def resultant_per_stress(self) -> Floats:
        """The force, the torque and the bending moment for a unit nominal stress of each."""
        return np.array([self.area, self.torsion_modulus, self.bending_modulus])

    def resultants(self, columns: int) -> Floats:
        """The same for each column of a load history, whose fourth is bending again."""
        return self.resultant_per_stress[[0, 1, 2, 2][:columns]]


@dataclass(frozen=True, eq=False, repr=False)
class SectionMesh:
    """Six-node triangles in the (r, z) plane, as `mesh_specimen` returns them.

    Attributes
    ----------
    points
        The (r, z) of each node, in mm.
    triangles
        The six nodes of each element.
    boundaries
        The three-node edges (start, end, middle) of `held`, `loaded`, `surface`, and `axis` or `bore`. The surface's
        edges run in order from the held plane to the loaded end.
    net
        The section on which nominal stresses are defined, with its `radius` in mm and its `area` in mm².
    symmetric
        Whether the held plane is a plane of symmetry.
    features
        The named parts of the specimen, such as its grooves, if it has any.
    """

    points: Floats
    triangles: Integers
    boundaries: dict[str, Integers]
    net: NetSection
    symmetric: bool
    features: tuple[Feature, ...] = ()

    def __repr__(self) -> str:
        return f"<SectionMesh of {len(self.triangles):,} triangles>"

    @property
    def length(self) -> float:
        return float(np.ptp(self.points[:, 1]))

    @property
    def surface_nodes(self) -> Integers:
        edges = self.boundaries["surface"]
        return np.append(edges[:, [0, 2]].ravel(), edges[-1, 1])

    @property
    def plain(self) -> bool:
        """Whether the surface is a cylinder, with no notch."""
        return bool(np.ptp(self.points[self.surface_nodes, 0]) < 1e-9 * self.net.radius)

    def contents(self) -> Hashable:
        """Equal for equal meshes, such as two that were read from one file."""
        edges = tuple((name, edges.tobytes()) for name, edges in self.boundaries.items())
        return self.points.tobytes(), self.triangles.tobytes(), edges, self.net, self.symmetric

    def whole(self) -> SectionMesh:
        """A symmetric mesh joined to its mirror image."""
        twin = np.arange(len(self.points)) + len(self.points)
        shared = np.unique(self.boundaries["held"])
        twin[shared] = shared
        points = np.vstack([self.points, self.points * [1, -1] + [0, 2 * self.points[shared[0], 1]]])
        boundaries = {
            name: np.vstack([twin[edges[::-1][:, [1, 0, 2]]], edges]) for name, edges in self.boundaries.items()
        }
        boundaries |= {"held": twin[self.boundaries["loaded"]], "loaded": self.boundaries["loaded"]}
        mesh = tidy_mesh(points, np.vstack([self.triangles, twin[self.triangles]]), boundaries, self.net, False)
        images = tuple(feature.placed(0.0, mirrored=True) for feature in self.features)
        return replace(mesh, features=self.features + images)

    def jacobians(self) -> Floats:
        """The determinant of each element's mapping at its six nodes."""
        return determinants(quadratic_slopes(NODE_POSITIONS)[None] @ self.points[self.triangles][:, None])

    def anticlockwise(self) -> Integers:
        """The triangles as other programs want them."""
        return np.where(self.jacobians()[:, :1] > 0, self.triangles, self.triangles[:, [0, 2, 1, 5, 4, 3]])

    def subdivided(self) -> tuple[SectionMesh, Integers, Floats]:
        """Each triangle cut in four along its own curved mapping.

        Also returns, for each new node, the old nodes (nodes, 6) and weights (nodes, 6) that interpolate it.
        """
        corners = self.triangles[:, QUARTERS].reshape(-1, 3)
        count = len(self.points)
        sides = np.sort(corners[:, SIDES], axis=-1)
        keys, first, inverse = np.unique(sides[..., 0] * count + sides[..., 1], return_index=True, return_inverse=True)
        shapes = quadratic_shapes(NODE_POSITIONS[QUARTERS][:, SIDES].mean(axis=2)).reshape(12, 6)
        sources = np.vstack([np.repeat(np.arange(count)[:, None], 6, axis=1), self.triangles[first // 12]])
        weights = np.vstack([np.tile(np.eye(6)[0], (count, 1)), shapes[first % 12]])
        boundaries = {}
        for name, edges in self.boundaries.items():
            halves = edges[:, [0, 2, 2, 1]].reshape(-1, 2)
            middles = count + np.searchsorted(keys, halves.min(axis=1) * count + halves.max(axis=1))
            boundaries[name] = np.column_stack([halves, middles])
        points = np.einsum("ns,nsx->nx", weights, self.points[sources])
        triangles = np.column_stack([corners, count + inverse.reshape(-1, 3)])
        return replace(self, points=points, triangles=triangles, boundaries=boundaries), sources, weights


def tidy_mesh(
    points: Floats, triangles: Integers, boundaries: dict[str, Integers], net: NetSection, symmetric: bool
) -> SectionMesh:
    """Drop unused nodes, number the vertices first, and list each triangle's vertices in ascending order.

    scikit-fem's cubic and quartic triangles are silently non-conforming in any other vertex order.
    """
    used = np.concatenate([np.unique(triangles[:, :3]), np.unique(triangles[:, 3:])])
    number = np.full(len(points), -1)
    number[used] = np.arange(len(used))
    triangles = number[triangles]
    order = np.argsort(triangles[:, :3], axis=1)
    opposite = np.take_along_axis(triangles[:, [4, 5, 3]], order, axis=1)
    triangles = np.column_stack([np.take_along_axis(triangles[:, :3], order, axis=1), opposite[:, [2, 0, 1]]])
    return SectionMesh(
        points[used], triangles, {name: number[edges] for name, edges in boundaries.items()}, net, symmetric
    )
