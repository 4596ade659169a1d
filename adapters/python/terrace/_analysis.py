"""The fill, envelope and separators of `A[p][:, p]` for any order `p`. If `p` is None, A keeps its given order."""

import ctypes
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import LARGEST, Indices, checked_matrix, checked_order, checked_weights, whole_number
from ._library import Figures, call

DEEPEST = 24


class FactorSize(NamedTuple):
    nonzeros: int
    flops: float


class Envelope(NamedTuple):
    bandwidth: int
    profile: int
    rms_wavefront: float


class SeparatorTree(NamedTuple):
    """`parent[i]` is greater than i, or -1 for a root. Every entry of A joins a node to itself or to an ancestor."""

    parent: Indices
    node_of_row: Indices


class BinarySeparatorTree(NamedTuple):
    """`sizes` counts the rows of each leaf, then of each separator, level by level. `order` lists the rows in that order."""

    order: Indices
    sizes: Indices


def _measure(A: Any, p: Optional[ArrayLike], weights: Optional[ArrayLike]) -> Figures:
    matrix = checked_matrix(A)
    figures = Figures()
    call("measure_64", *matrix.pattern, checked_weights(weights, matrix.size), None, checked_order(p, matrix.size), figures)
    return figures


def factor_size(A: Any, p: Optional[ArrayLike] = None, *, weights: Optional[ArrayLike] = None) -> FactorSize:
    """The entries of the Cholesky factor of A + A.T, with its diagonal, and the sum of its squared column counts."""
    figures = _measure(A, p, weights)
    return FactorSize(figures.nonzeros, figures.flops)


def envelope(A: Any, p: Optional[ArrayLike] = None, *, weights: Optional[ArrayLike] = None) -> Envelope:
    """How far the rows of A + A.T reach from the diagonal."""
    figures = _measure(A, p, weights)
    return Envelope(figures.bandwidth, figures.profile, figures.rms_wavefront)


def separator_tree(A: Any, p: Optional[ArrayLike] = None, leaf_size: int = 64) -> SeparatorTree:
    """The separators that the order has. Subtrees of at most `leaf_size` rows become leaves."""
    matrix = checked_matrix(A)
    count, parent, nodes = (np.empty(size, dtype=np.int64) for size in (1, matrix.size, matrix.size))
    largest = whole_number("leaf_size", leaf_size, 0, LARGEST)
    call("separator_tree_64", *matrix.pattern, None, checked_order(p, matrix.size), largest, count, parent, nodes)
    return SeparatorTree(parent[: count[0]].copy(), nodes)


def binary_separator_tree(A: Any, p: Optional[ArrayLike], depth: int) -> BinarySeparatorTree:
    """The top `depth` levels of separators as a complete binary tree, with an order that has the same fill as `p`."""
    matrix = checked_matrix(A)
    levels = whole_number("depth", depth, 0, DEEPEST)
    tree = BinarySeparatorTree(checked_order(p, matrix.size), np.empty(2 ** (levels + 1) - 1, dtype=np.int64))
    call("binary_tree_64", *matrix.pattern, None, None, tree.order, ctypes.c_int32(levels), tree.sizes)
    return tree
