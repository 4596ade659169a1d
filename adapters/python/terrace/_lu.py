"""SciPy's SuperLU under Terrace's order."""

from typing import Any, Literal, Optional

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import ArrayLike, NDArray

from ._arguments import Indices, checked_matrix
from ._ordering import Preset, order

# A diagonal pivot is kept if it is this share of its column's largest entry. Less keeps more, and costs accuracy.
DIAGONAL_THRESHOLD = 0.01
# A + A.T is ordered if no more than this share of the diagonal is weaker than that, and if this share of the
# entries have a mirror entry. Otherwise rows will be exchanged, and only an order of A.T @ A bounds the fill.
MOST_WEAK_SHARE = 0.01
LEAST_SYMMETRY = 0.5
# A.T @ A leaves out the longest rows until it takes this many products for each entry, and any that is dense.
PRODUCTS_PER_ENTRY = 200
DENSE_FACTOR = 10


class SuperLU:
    """The factors of A, with the members of scipy.sparse.linalg.SuperLU: Pr @ A @ Pc = L @ U."""

    def __init__(self, factors: Any, permutation: Indices) -> None:
        self._factors = factors
        self._permutation = permutation
        self.shape: tuple[int, int] = factors.shape
        self.nnz: int = factors.nnz
        self.perm_r: Indices = factors.perm_r[np.argsort(permutation)].astype(np.int64)
        self.perm_c: Indices = factors.perm_c[np.argsort(permutation)].astype(np.int64)

    @property
    def L(self) -> Any:
        return self._factors.L

    @property
    def U(self) -> Any:
        return self._factors.U

    def solve(self, rhs: ArrayLike, trans: Literal["N", "T", "H"] = "N") -> NDArray[Any]:
        """Solves with A, its transpose or its conjugate transpose, for a vector or the columns of a matrix."""
        given = np.asarray(rhs)
        if given.ndim not in (1, 2) or len(given) != self.shape[0]:
            raise ValueError(f"rhs has the shape {given.shape}, but the matrix has {self.shape[0]} rows")
        permuted = self._factors.solve(given[self._permutation], trans)
        solution: NDArray[Any] = np.empty_like(permuted)
        solution[self._permutation] = permuted
        return solution


def _pattern_of(matrix: Any) -> Any:
    return scipy.sparse.csc_matrix((np.ones(matrix.nnz, dtype=bool), matrix.indices, matrix.indptr), matrix.shape)


def _pivots_on_diagonal(matrix: Any, threshold: float) -> bool:
    largest = abs(matrix).max(axis=0).toarray().ravel()
    weak_share = np.mean(abs(matrix.diagonal()) < threshold * largest)
    pattern = _pattern_of(matrix)
    diagonal = np.count_nonzero(pattern.diagonal())
    mirrored = pattern.multiply(pattern.T).nnz - diagonal
    return bool(weak_share <= MOST_WEAK_SHARE and mirrored >= LEAST_SYMMETRY * (pattern.nnz - diagonal))


def _column_graph(matrix: Any) -> Any:
    pattern = _pattern_of(matrix).tocsr()
    lengths = np.diff(pattern.indptr).astype(float)
    by_length = np.argsort(lengths, kind="stable")
    is_affordable = np.cumsum(lengths[by_length] ** 2) <= PRODUCTS_PER_ENTRY * pattern.nnz
    kept = pattern[by_length[is_affordable & (lengths[by_length] <= DENSE_FACTOR * np.sqrt(len(lengths)))]]
    return kept.T @ kept


def splu(A: Any, preset: Preset = "default", *, diag_pivot_thresh: Optional[float] = None, threads: int = 0) -> SuperLU:
    """Factors a square matrix, symmetric or not, as scipy.sparse.linalg.splu does but with less fill.

    With a strong diagonal and a mostly symmetric pattern, rows and columns are ordered alike, and a diagonal pivot is
    kept down to `diag_pivot_thresh`, 0.01, of its column. Otherwise the columns are ordered for partial pivoting.
    A singular matrix raises RuntimeError, as in SciPy.
    """
    given = checked_matrix(A)
    if given.values.dtype.kind not in "biufc" or given.values.dtype.char in "gG":
        raise TypeError(f"SuperLU cannot factor a matrix of {given.values.dtype}")
    if given.size == 0:
        raise ValueError("the matrix has no rows")
    if diag_pivot_thresh is not None and not 0 <= diag_pivot_thresh <= 1:
        raise ValueError(f"diag_pivot_thresh is {diag_pivot_thresh}; use 0 to 1")
    matrix = given.to_csc(given.values.dtype.char if given.values.dtype.char in "fdFD" else np.float64)
    if not np.isfinite(matrix.data).all():
        raise ValueError("the matrix holds an infinity or a NaN")
    threshold = DIAGONAL_THRESHOLD if diag_pivot_thresh is None else diag_pivot_thresh
    is_symmetric = _pivots_on_diagonal(matrix, max(threshold, DIAGONAL_THRESHOLD))
    columns = order(matrix if is_symmetric else _column_graph(matrix), preset=preset, threads=threads)
    # SuperLU prefers the diagonal, so the rows go with their columns in either case.
    factors = scipy.sparse.linalg.splu(
        matrix[columns][:, columns].tocsc(),
        permc_spec="NATURAL",
        diag_pivot_thresh=threshold if is_symmetric else diag_pivot_thresh,
        options={"SymmetricMode": is_symmetric},
    )
    return SuperLU(factors, columns)
