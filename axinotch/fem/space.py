"""Shape functions and node numbers from scikit-fem, tabulated at any points of a curved mesh."""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

import numpy as np
import scipy

from axinotch.meshing.section import (
    NODE_POSITIONS,
    SIDES,
    SectionMesh,
    determinants,
    quadratic_shapes,
    quadratic_slopes,
)
from axinotch.plumbing.arrays import Floats, Integers

# The least rules that integrate the torque of a linear stress, whose weight is r³. Less loses an order on the axis.
QUADRATURE_DEGREE = {2: 4, 3: 5, 4: 6}


class Sites(NamedTuple):
    """Points of the mesh: their elements (...) and reference coordinates (..., 2), which broadcast together."""

    elements: Integers
    local: Floats


class Tabulation(NamedTuple):
    """Shape functions (..., nodes), their r and z derivatives, the position (..., 2) and the mapping (..., 2, 2)."""

    values: Floats
    by_r: Floats
    by_z: Floats
    position: Floats
    jacobian: Floats


class Space:
    """Lagrange triangles of one order on a mesh with quadratic geometry."""

    def __init__(self, mesh: SectionMesh, order: int) -> None:
        import skfem

        self.mesh = mesh
        self._tabulated: dict[tuple[object, ...], Tabulation] = {}
        self.element = {2: skfem.ElementTriP2, 3: skfem.ElementTriP3, 4: skfem.ElementTriP4}[order]()
        # scikit-fem evaluates its polynomials one at a time. As coefficients, one product gives them all.
        self._order, self._coefficients = order, np.linalg.inv(_monomials(self.element.doflocs, order)[0])
        corners = np.ascontiguousarray(mesh.triangles[:, :3].T)
        topology = skfem.MeshTri1(np.ascontiguousarray(mesh.points[: corners.max() + 1].T), corners, validate=False)
        numbering = skfem.Dofs(topology, self.element)
        self.nodes: Integers = numbering.element_dofs.T
        self.count = int(numbering.N)
        self.geometry = mesh.points[mesh.triangles]
        self.positions = np.empty((self.count, 2))
        self.positions[self.nodes] = quadratic_shapes(self.element.doflocs) @ self.geometry
        local, weights = skfem.quadrature.get_quadrature(self.element.refdom, QUADRATURE_DEGREE[order])
        self.gauss_sites = Sites(np.arange(len(self.nodes))[:, None], local.T[None])
        self.gauss = self.tabulate(self.gauss_sites)
        self.areas = weights * np.abs(determinants(self.gauss.jacobian))
        # A midside node belongs to one edge, so it finds a boundary edge's element and side.
        self._owner = np.empty(len(mesh.points), dtype=int)
        self._owner[mesh.triangles[:, 3:].ravel()] = np.arange(3 * len(self.nodes))

    def tabulate(self, sites: Sites) -> Tabulation:
        """The last few are kept, since every harmonic of a bent bar asks for the same sites."""
        key = sites.elements.tobytes(), sites.local.tobytes(), sites.elements.shape
        if key not in self._tabulated:
            self._tabulated = dict(list(self._tabulated.items())[-3:]) | {key: self._tabulate(sites)}
        return self._tabulated[key]

    def shapes(self, local: Floats) -> Floats:
        """The shape functions and their two slopes (3, ..., nodes) at reference coordinates (..., 2)."""
        return np.tensordot(_monomials(local, self._order), self._coefficients, 1)

    @staticmethod
    def reference_slopes(jacobian: Floats) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
        """How each of the two reference coordinates changes with r and with z."""
        inverse = _inverses(jacobian)
        return (inverse[..., 0, 0], inverse[..., 1, 0]), (inverse[..., 0, 1], inverse[..., 1, 1])

    def _tabulate(self, sites: Sites) -> Tabulation:
        values, by_x, by_y = self.shapes(sites.local)
        geometry = self.geometry[sites.elements]
        jacobian = quadratic_slopes(sites.local) @ geometry
        (x_r, x_z), (y_r, y_z) = self.reference_slopes(jacobian[..., None, :, :])
        position = (quadratic_shapes(sites.local)[..., None, :] @ geometry)[..., 0, :]
        return Tabulation(values, x_r * by_x + y_r * by_y, x_z * by_x + y_z * by_y, position, jacobian)

    @functools.cached_property
    def _side_nodes(self) -> Integers:
        x, y = self.element.doflocs.T
        return np.array([np.flatnonzero(np.abs(distance) < 1e-9) for distance in (y, 1 - x - y, x)])

    @functools.cached_property
    def to_mesh_nodes(self) -> Any:
        """The sparse matrix that takes values at the space's nodes to those of the mesh."""
        shapes = self.shapes(NODE_POSITIONS)[0].round(12)
        elements, corners = np.divmod(np.unique(self.mesh.triangles, return_index=True)[1], 6)
        starts = np.arange(len(elements) + 1) * self.nodes.shape[1]
        return scipy.sparse.csr_matrix(
            (shapes[corners].ravel(), self.nodes[elements].ravel(), starts), (len(elements), self.count)
        )

    def boundary_nodes(self, name: str) -> Integers:
        edges = self.mesh.boundaries.get(name, np.zeros((0, 3), dtype=int))
        elements, sides = np.divmod(self._owner[edges[:, 2]], 3)
        return np.unique(self.nodes[elements[:, None], self._side_nodes[sides]])

    def surface_sites(self, along: Floats, boundary: str = "surface") -> tuple[Sites, Floats]:
        """Points of the surface, or of the bore, and its unit tangents there. `along` counts edges from the first."""
        edges = self.mesh.boundaries[boundary]
        edge = np.minimum(along.astype(int), len(edges) - 1)
        elements, sides = np.divmod(self._owner[edges[edge, 2]], 3)
        ends = SIDES[sides]
        ends = np.where((self.mesh.triangles[elements, ends[:, 0]] == edges[edge, 0])[:, None], ends, ends[:, ::-1])
        start, direction = NODE_POSITIONS[ends[:, 0]], NODE_POSITIONS[ends[:, 1]] - NODE_POSITIONS[ends[:, 0]]
        local = start + (along - edge)[:, None] * direction
        tangent = (direction[:, None] @ quadratic_slopes(local) @ self.geometry[elements])[:, 0]
        return Sites(elements, local), tangent / np.hypot(*tangent.T)[:, None]

    def surface_distances(self) -> tuple[Floats, Floats]:
        """`along` and the length of surface from the held plane, at each node of the surface."""
        chords = np.hypot(*np.diff(self.mesh.points[self.mesh.surface_nodes], axis=0).T)
        return np.arange(len(chords) + 1) / 2, np.append(0.0, np.cumsum(chords))

    def locate(self, points: Floats) -> Sites:
        """The element that holds each point (n, 2), by Newton's method on the likeliest few."""
        batch = max(2_000_000 // len(self.geometry), 1)  # every point is tried against every element
        if len(points) > batch:
            parts = [self.locate(points[start : start + batch]) for start in range(0, len(points), batch)]
            return Sites(*map(np.concatenate, zip(*parts, strict=True)))
        origin, axes = self.geometry[:, 0], self.geometry[:, 1:3] - self.geometry[:, :1]
        straight = ((points - origin[:, None]) @ _inverses(axes)).swapaxes(0, 1)
        candidates = np.argsort(_outside(straight), axis=1)[:, :4]
        local = np.clip(np.take_along_axis(straight, candidates[..., None], axis=1), -0.2, 1.2)
        geometry = self.geometry[candidates]
        for _ in range(4):
            miss = points[:, None, None] - quadratic_shapes(local)[..., None, :] @ geometry
            local = np.clip(local + (miss @ _inverses(quadratic_slopes(local) @ geometry))[..., 0, :], -0.2, 1.2)
        best, rows = _outside(local).argmin(axis=1), np.arange(len(points))
        return Sites(candidates[rows, best], local[rows, best])


def _monomials(local: Floats, order: int) -> Floats:
    """The products xⁱ·yʲ up to an order, and their two slopes (3, ..., products)."""
    i, j = np.array([(i, j) for i in range(order + 1) for j in range(order + 1 - i)]).T
    x, y = (np.vander(local[..., axis].ravel(), order + 1, increasing=True) for axis in (0, 1))
    products = np.array([x[:, i] * y[:, j], i * x[:, i - 1] * y[:, j], j * x[:, i] * y[:, j - 1]])
    return products.reshape(3, *local.shape[:-1], len(i))


def _inverses(matrices: Floats) -> Floats:
    """Of matrices (..., 2, 2)."""
    adjugates = matrices[..., ::-1, ::-1].swapaxes(-1, -2) * [[1, -1], [-1, 1]]
    return np.asarray(adjugates / determinants(matrices)[..., None, None])


def _outside(local: Floats) -> Floats:
    """How far reference coordinates lie outside the triangle; negative inside."""
    x, y = local[..., 0], local[..., 1]
    return np.maximum(np.maximum(-x, -y), x + y - 1)
