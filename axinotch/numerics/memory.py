"""Sparing a short run the cost of fetching its memory from the system a small page at a time."""

from __future__ import annotations

import functools

LARGE_BLOCK = 2**24  # bytes


def keep_freed_blocks() -> None:
    """Once it has freed a large block, glibc keeps smaller ones for reuse, and does not fetch their pages afresh."""
    bytes(LARGE_BLOCK)


@functools.cache
def prefer_large_pages() -> None:
    """NumPy asks Linux for 2 MB pages under any large array. Once that is freed, small arrays take over its place.

    The blocks are never touched, so elsewhere they cost nothing.
    """
    import numpy as np

    keep_freed_blocks()
    np.empty(LARGE_BLOCK - 2**20, dtype=np.uint8)  # a little smaller, so that it is one that is kept
