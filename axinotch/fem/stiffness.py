"""The tangent stiffness: element matrices by batched products, summed into a fixed pattern and refactorised."""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np
import scipy

from axinotch.arrays import Flags, Floats, Integers
from axinotch.errors import SolveError
from axinotch.fem.model import Model
from axinotch.numerics.newton import NoEquilibrium
from axinotch.numerics.sparse_factors import SparseFactors

BATCH = 32  # elements


class Stiffness:
    """K = Σ Bᵀ·C·B·dV, kept as its upper triangle. Only elements that yield are recomputed."""

    renews_cheaply = False

    def __init__(self, model: Model, elasticity: Floats) -> None:
        self.model = model
        self.factorisations = 0
        self.factorising_seconds = 0.0
        elements, width = model.unknowns.shape
        self._volumes = model.volumes.reshape(elements, -1, 1, 1)
        self._strain_matrices = model.strain_matrices.reshape(elements, -1, model.components, width)
        self._pairs = first, second = np.triu_indices(width)
        active = np.asarray(model.strain_matrices.any(axis=1))
        left, right = model.unknowns[:, first], model.unknowns[:, second]
        # Two nodes of the loaded end share an unknown, and their pair then stands for its mirror image too.
        self._counts = ((left == right) & (first != second)) + np.int8(1)
        keys = (np.maximum(left, right) * model.size + np.minimum(left, right)) * (active[:, first] & active[:, second])
        entries, self._slots = np.unique(keys.ravel(), return_inverse=True)
        everywhere = np.broadcast_to(elasticity, (*self._volumes.shape[:2], *elasticity.shape))
        self._elastic = np.empty(keys.shape)
        self._fill(self._elastic, everywhere, np.arange(elements))
        starts = np.searchsorted(entries, model.size * np.arange(model.size + 1))
        self.matrix = scipy.sparse.csc_matrix((np.zeros(len(entries)), entries % model.size, starts), (model.size,) * 2)
        ends = np.arange(model.size)[model.ends]
        self._end_pairs = np.triu_indices(len(ends))
        self._end_slots = np.searchsorted(entries, ends[self._end_pairs[1]] * model.size + ends[self._end_pairs[0]])
        # A spring on the end unknowns, through which a displacement is imposed.
        self.spring = np.zeros((len(ends), len(ends)))
        self._factors = SparseFactors(self.matrix)
        self.factorise()

    def _fill(self, upper: Floats, tangent: Floats, elements: Integers) -> None:
        """Put these elements' matrices in their rows of `upper`, in batches that stay in the processor's cache."""
        width = self._strain_matrices.shape[-1]
        pairs = self._pairs[0] * width + self._pairs[1]
        for start in range(0, len(elements), BATCH):
            batch = elements[start : start + BATCH]
            matrices = self._strain_matrices[batch]
            stresses = np.matmul(tangent[start : start + BATCH] * self._volumes[batch], matrices)
            flat = (len(batch), -1, width)
            whole = np.matmul(matrices.reshape(flat).transpose(0, 2, 1), stresses.reshape(flat))
            upper[batch] = whole.reshape(len(batch), -1).take(pairs, axis=1) * self._counts[batch]

    def renew(self, yielding: Flags, tangent_at: Callable[[Flags], Floats]) -> None:
        """Take on the tangent of a state in which these points are yielding."""
        in_use = yielding.reshape(len(self._volumes), -1).any(axis=1)
        tangent = tangent_at(np.repeat(in_use, self._volumes.shape[1]))
        self.factorise(tangent.reshape(-1, self._volumes.shape[1], *tangent.shape[1:]), np.flatnonzero(in_use))

    def factorise(self, tangent: Floats | None = None, elements: Integers | None = None) -> None:
        """Assemble and factorise, with a tangent (elements, points, c, c) in these elements only."""
        matrices = self._elastic
        if tangent is not None and elements is not None and len(elements):
            matrices = matrices.copy()
            self._fill(matrices, tangent, elements)
        self.matrix.data[:] = np.bincount(self._slots, matrices.ravel())
        self.matrix.data[self._end_slots] += self.spring[self._end_pairs]
        started, first = time.perf_counter(), not self.factorisations
        try:
            self._factors.update()
        except (RuntimeError, ValueError):  # a zero pivot
            raise NoEquilibrium from None
        if not (self._factors.reports_failure or self._solves()):
            if first:
                raise SolveError("the sparse solver gives wrong answers here; run: pip install --upgrade qdldl")
            raise NoEquilibrium
        self.factorising_seconds += time.perf_counter() - started
        self.factorisations += 1

    def _solves(self) -> bool:
        """qdldl's `update` never reports a zero pivot, and a build for another NumPy returns garbage in silence."""
        diagonal = self.matrix.data[self.matrix.indptr[1:] - 1]
        with np.errstate(all="ignore"):
            scale = np.sqrt(np.abs(diagonal))
            solution = self.solve(scale)
            residual = self.matrix @ solution + solution @ self.matrix - diagonal * solution - scale
            size = np.abs(solution * scale).max()
            return bool(np.abs(residual / scale).max() <= min(1e-8 * size, 0.1) + 1e-8)

    def solve(self, force: Floats) -> Floats:
        return self._factors.solve(force)

    def unit_responses(self) -> Floats:
        """(unknowns, ends): the solution for a unit force on each end unknown."""
        forces = np.zeros((len(self.spring), self.model.size))
        forces[:, self.model.ends] = np.eye(len(self.spring))
        return np.column_stack([self.solve(force) for force in forces])
