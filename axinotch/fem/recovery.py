"""Smooth fields from the values at Gauss points, and their values along the ligament."""

from __future__ import annotations

import numpy as np
import scipy

from axinotch.fem.harmonics import AnyModel
from axinotch.fem.peak import Place
from axinotch.fem.space import Space
from axinotch.meshing.section import quadratic_shapes
from axinotch.numerics.sparse_factors import SparseFactors
from axinotch.plumbing.arrays import Floats

LIGAMENT_POINTS = 61
NO_WEIGHT = 1e-12  # what rounding leaves to the far nodes of an element, for a point on its side


class Projection:
    """The least-squares fit of a continuous quadratic field to values at the Gauss points."""

    def __init__(self, space: Space) -> None:
        shapes = quadratic_shapes(space.gauss_sites.local[0])
        points = space.areas.shape[1]
        triangles, weighted = space.mesh.triangles, space.areas[..., None] * shapes
        starts = np.arange(0, weighted.size + 1, 6)
        self._moments = scipy.sparse.csc_matrix((weighted.ravel(), triangles.repeat(points, axis=0).ravel(), starts))
        first, second = np.triu_indices(6)
        pairs = np.sort([triangles[:, first].ravel(), triangles[:, second].ravel()], axis=0)
        self._mass = SparseFactors(scipy.sparse.csc_matrix(((shapes.T @ weighted)[:, first, second].ravel(), pairs)))
        self._mass.update()

    def __call__(self, values: Floats) -> Floats:
        """(sets, Gauss points, columns) to (sets, mesh nodes, columns)."""
        sets, points, columns = values.shape
        if not sets:
            return np.zeros((0, self._moments.shape[0], columns))
        nodal = self._mass.solve(self._moments @ values.swapaxes(0, 1).reshape(points, -1))
        return nodal.T.reshape(sets, columns, -1).swapaxes(1, 2)

    def weights(self, readings: Floats) -> Floats:
        """From weights (mesh nodes, n) on the smooth field to those (Gauss points, n) on the values it is fitted to."""
        return np.asarray(self._moments.T @ self._mass.solve(readings))


class Ligament:
    """The radial line from the gauge in to the axis or the bore, with its points crowded towards the surface."""

    def __init__(self, model: AnyModel, gauge: Place, fibre: float, projection: Projection) -> None:
        space, mesh = model.space, model.space.mesh
        wall = gauge.r - mesh.net.bore_radius
        knots, distances = space.surface_distances()
        element_size = np.ptp(np.interp([gauge.along - 1, gauge.along + 1], knots, distances))
        crowding = max(float(np.log(wall / element_size)), 0.5)
        self.depth = wall * np.expm1(crowding * np.linspace(0, 1, LIGAMENT_POINTS)) / np.expm1(crowding)
        # The hoop strain u_r/r has a limit on the axis but no value.
        radii = np.maximum(gauge.r - self.depth, 1e-7 * wall)
        sites = space.locate(np.column_stack([radii, np.full_like(radii, gauge.z)]))
        self.strain = model.probe(lambda part: part.strain_probe(sites), np.array([fibre]))
        readings = np.zeros((LIGAMENT_POINTS, len(mesh.points)))
        np.put_along_axis(readings, mesh.triangles[sites.elements], quadratic_shapes(sites.local), axis=1)
        # On a usual mesh the points lie between fewer nodes than there are points, so those nodes are read instead.
        nodes = np.flatnonzero(np.abs(readings).max(axis=0) > NO_WEIGHT)
        self._to_points = np.eye(LIGAMENT_POINTS)
        if len(nodes) < LIGAMENT_POINTS:
            self._to_points, readings = readings[:, nodes].T, nodes[:, None] == np.arange(len(mesh.points))
        self._weights = projection.weights(readings.T.astype(float))

    def sample(self, values: Floats) -> Floats:
        """(rows, Gauss points, columns) to (rows, ligament points, columns), with no need to smooth the whole field."""
        rows, points, columns = values.shape
        sampled = values.swapaxes(1, 2).reshape(-1, points) @ self._weights @ self._to_points
        return sampled.reshape(rows, columns, -1).swapaxes(1, 2)

    def on_the_axis(self, along: Floats) -> Floats:
        """From an even parabola through the inner part, since the pressure ripples in a drawn-out mesh."""
        radii = np.linspace(0.02, 0.4, 20)
        inner = scipy.interpolate.make_interp_spline(self.depth, along, 1)(self.depth[-1] * (1 - radii))
        return np.polyfit(radii**2, inner, 1, w=np.sqrt(radii))[1]

    def zone_depths(self, yield_ratios: Floats) -> Floats:
        """How far the plastic zone reaches without a break, in each row. A deeper, separate zone does not count."""
        elastic = yield_ratios <= 1 + 1e-9
        first = elastic.argmax(axis=1)
        depths = np.where(elastic.any(axis=1), 0.0, self.depth[-1])
        rows = np.flatnonzero(first)
        beyond, within = first[rows], first[rows] - 1
        low, high = yield_ratios[rows, beyond], yield_ratios[rows, within]
        share = np.maximum(1 - low, 0) / (high - low)
        depths[rows] = self.depth[beyond] + share * (self.depth[within] - self.depth[beyond])
        return depths
