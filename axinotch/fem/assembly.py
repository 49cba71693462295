"""A model's stiffness matrix: element matrices by batched products, summed into a fixed pattern and factorised."""

from __future__ import annotations

import functools
import time

import numpy as np
import scipy

from axinotch.fem.model import Model
from axinotch.numerics.newton import NoEquilibrium
from axinotch.numerics.sparse_factors import SparseFactors
from axinotch.plumbing.arrays import Floats, Integers
from axinotch.plumbing.errors import SolveError

BATCH = 32  # elements
MOSTLY_FULL = 0.75  # the share of a pattern's entries that are not zero


class Assembly:
    """K = Σ Bᵀ·C·B·dV, kept as its upper triangle. Only elements that yield are recomputed.

    Each factorisation depends on nothing but its arguments, so one solve can take this over from another.
    """

    def __init__(self, model: Model, elasticity: Floats) -> None:
        elements, width = model.unknowns.shape
        self._volumes = model.volumes.reshape(elements, -1, 1, 1)
        self._strain_matrices = model.strain_matrices.reshape(elements, -1, model.components, width)
        first, second = np.triu_indices(width)
        self._pairs = first * width + second
        # A held value takes no part. Its pairs get the key 0, where they add nothing.
        moves = np.concatenate(model.node_factors[:, model.space.nodes], axis=1) != 0
        unknowns = np.where(moves, model.unknowns, -1)
        left, right = unknowns.take(first, axis=1), unknowns.take(second, axis=1)
        # Two nodes of the loaded end share an unknown, and their pair then stands for its mirror image too.
        self._counts = ((left == right) & (first != second)) + np.int8(1)
        rows, keys = np.minimum(left, right), np.maximum(left, right, out=left)
        keys *= model.size
        keys += rows
        keys[rows < 0] = 0
        entries, self._slots = _distinct(keys.ravel())
        starts = np.searchsorted(entries, model.size * np.arange(model.size + 1))
        self.matrix = scipy.sparse.csc_matrix((np.zeros(len(entries)), entries % model.size, starts), (model.size,) * 2)
        self._lower = self.matrix.T  # it shares the values
        ends = np.arange(model.size)[model.ends]
        self._end_pairs = np.triu_indices(len(ends))
        self._end_slots = np.searchsorted(entries, ends[self._end_pairs[1]] * model.size + ends[self._end_pairs[0]])
        everywhere = np.broadcast_to(elasticity, (*self._volumes.shape[:2], *elasticity.shape))
        self._elastic = np.empty(keys.shape)
        self._fill(self._elastic, everywhere, np.arange(elements))
        self.factors = self._full_factors = SparseFactors(self.matrix)
        self._holds_elastic_factors = self._has_worked = False

    def _fill(self, upper: Floats, tangent: Floats, elements: Integers) -> None:
        """Put these elements' matrices in their rows of `upper`, in batches that stay in the processor's cache."""
        width = self._strain_matrices.shape[-1]
        for start in range(0, len(elements), BATCH):
            batch = elements[start : start + BATCH]
            matrices = self._strain_matrices[batch]
            stresses = np.matmul(tangent[start : start + BATCH] * self._volumes[batch], matrices)
            flat = (len(batch), -1, width)
            whole = np.matmul(matrices.reshape(flat).transpose(0, 2, 1), stresses.reshape(flat))
            upper[batch] = whole.reshape(len(batch), -1).take(self._pairs, axis=1) * self._counts[batch]

    def factorise(self, spring: Floats, tangent: Floats | None, elements: Integers | None) -> float:
        """With a spring on the end unknowns, and a tangent (elements, points, c, c) in these elements only.

        Returns the seconds that the sparse solver took.
        """
        matrices = self._elastic
        if tangent is not None and elements is not None and len(elements):
            matrices = matrices.copy()
            self._fill(matrices, tangent, elements)
        elastic = matrices is self._elastic and not spring.any()
        if elastic and self._holds_elastic_factors:
            return 0.0
        self._holds_elastic_factors = False
        self.matrix.data[:] = np.bincount(self._slots, matrices.ravel())
        self.matrix.data[self._end_slots] += spring[self._end_pairs]
        started = time.perf_counter()
        self.factors = self._elastic_factors if elastic else self._full_factors
        try:
            self.factors.update()
        except (RuntimeError, ValueError):  # a zero pivot
            raise NoEquilibrium from None
        if not (self.factors.reports_failure or self._solves()):
            if not self._has_worked:
                raise SolveError("the sparse solver gives wrong answers here; run: pip install --upgrade qdldl")
            raise NoEquilibrium
        self._holds_elastic_factors, self._has_worked = elastic, True
        return time.perf_counter() - started

    @functools.cached_property
    def _elastic_factors(self) -> SparseFactors:
        """Only yielding couples tension and torsion. Until then, the factors of the two need half the room."""
        if np.count_nonzero(self.matrix.data) > MOSTLY_FULL * self.matrix.nnz:
            return self._full_factors
        uncoupled = self.matrix.copy()
        uncoupled.eliminate_zeros()
        return SparseFactors(uncoupled)

    def _solves(self) -> bool:
        """qdldl's `update` never reports a zero pivot, and a build for another NumPy returns garbage in silence."""
        diagonal = self.matrix.data[self.matrix.indptr[1:] - 1]
        with np.errstate(all="ignore"):
            scale = np.sqrt(np.abs(diagonal))
            solution = self.factors.solve(scale)
            residual = self.matrix @ solution + self._lower @ solution - diagonal * solution - scale
            size = np.abs(solution * scale).max()
            return bool(np.abs(residual / scale).max() <= min(1e-8 * size, 0.1) + 1e-8)


def _distinct(keys: Integers) -> tuple[Integers, Integers]:
    """NumPy's `unique` with its inverse. Where each key has room for its own place, a plain sort does it faster."""
    bits = len(keys).bit_length()
    if int(keys.max()).bit_length() + bits > 63:
        return np.unique(keys, return_inverse=True)
    packed = keys.astype(np.int64, copy=False) << bits
    packed |= np.arange(len(keys))
    packed.sort()
    places = packed & (2**bits - 1)
    packed >>= bits
    is_new = np.append(True, packed[1:] != packed[:-1])
    inverse = np.empty(len(keys), dtype=int)
    inverse[places] = np.cumsum(is_new) - 1
    return packed[is_new], inverse
