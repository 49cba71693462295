"""When the plastic zone first joins the surface to the axis or the bore."""

from __future__ import annotations

import bisect

import numpy as np
import scipy

from axinotch.arrays import Flags, Floats
from axinotch.meshing.section import QUARTERS, SIDES, SectionMesh


class NetYield:
    """Watches each node's yield ratio. The band need not follow the notch plane: it may pass round an elastic core."""

    def __init__(self, mesh: SectionMesh) -> None:
        self._links = mesh.triangles[:, QUARTERS][:, :, SIDES].reshape(-1, 2)
        self._outer = mesh.surface_nodes
        self._inner = np.unique(mesh.boundaries["axis" if "axis" in mesh.boundaries else "bore"])
        self._yield_time = np.full(len(mesh.points), np.inf)
        self._last: tuple[float, Floats] = (0.0, np.zeros(len(mesh.points)))
        self._rate: Floats = np.zeros(len(mesh.points))
        self.time: float | None = None

    def watch(self, time: float, ratio: Floats) -> None:
        then, before = self._last
        rate = (ratio - before) / (time - then)
        fresh = (ratio > 1 + 1e-9) & np.isinf(self._yield_time)
        # The ratio speeds up after yield, so the rate before the step dates the crossing better than the step's own.
        approach = np.where(self._rate[fresh] > 0, self._rate[fresh], rate[fresh])
        self._yield_time[fresh] = np.clip(then + (1 - before[fresh]) / approach, then, time)
        self._last, self._rate = (time, ratio), rate
        reached = np.isfinite(self._yield_time)
        if reached[self._inner].any() and self._joined(reached):
            times = np.unique(self._yield_time[reached & (self._yield_time >= then)])
            self.time = float(times[bisect.bisect(times, False, key=lambda t: self._joined(self._yield_time <= t))])

    def _joined(self, plastic: Flags) -> bool:
        links = self._links[plastic[self._links].all(axis=1)]
        graph = scipy.sparse.coo_matrix((np.ones(len(links)), tuple(links.T)), shape=(len(plastic),) * 2)
        zone = scipy.sparse.csgraph.connected_components(graph, directed=False)[1]
        return bool(np.isin(zone[self._outer], zone[self._inner]).any())
