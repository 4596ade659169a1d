"""SciPy's SuperLU on a matrix that the library's plan has permuted and scaled."""

import ctypes
from typing import Any, Optional

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

from ._library import Options, call
from ._ordering import real_values

# Ctrl-C can interrupt the planning of a matrix with more entries than this. A smaller one is planned in less time than
# SuperLU's factorisation takes, and that cannot be interrupted either.
LONG_MATRIX = 300_000


class Columns(ctypes.Structure):
    """A CSC matrix, as the library's private calls take it."""

    _fields_ = [("size", ctypes.c_int32), *((name, ctypes.c_void_p) for name in ("offsets", "rows", "values")),
                ("is_single_precision", ctypes.c_int64)]

    def __init__(self, matrix: Any) -> None:
        self.arrays = matrix.indptr.astype(np.int64), np.ascontiguousarray(matrix.indices, np.int32), real_values(matrix.data)
        super().__init__(matrix.shape[0], *(array.ctypes.data for array in self.arrays), matrix.dtype.char in "fF")


class Plan(ctypes.Structure):
    """Factor A[rows][:, columns], with row i times 2**exponents[i]. Keep diagonal pivots down to `threshold` of their column."""

    _fields_ = [("arrays", ctypes.c_void_p * 3), ("threshold", ctypes.c_double),
                ("kind", ctypes.c_int), ("panel_size", ctypes.c_int)]

    def __init__(self, size: int, threshold: float) -> None:
        """Starts as the natural order, without scaling."""
        self.rows, self.columns = np.arange(size, dtype=np.int64), np.arange(size, dtype=np.int64)
        self.exponents = np.zeros(size, np.int32)
        super().__init__((self.rows.ctypes.data, self.columns.ctypes.data, self.exponents.ctypes.data), threshold)

    def suits(self, matrix: Any) -> bool:
        """Whether the pivots will stay where the plan has them, with these new values."""
        answer = np.zeros(1, np.int32)
        call("python_plan_suits", Columns(matrix), self, answer)
        return bool(answer[0])


def plan_for(matrix: Any, options: Options, threshold: Optional[float]) -> Plan:
    """Raises RuntimeError for a singular pattern, on which SuperLU may crash."""
    plan = Plan(matrix.shape[0], -1 if threshold is None else threshold)
    try:
        call("python_plan_lu", Columns(matrix), options, plan, is_long=matrix.nnz > LONG_MATRIX)
    except RuntimeError as error:
        raise RuntimeError(f"Factor is exactly singular: {error}") if "singular" in str(error) else error from None
    return plan


def inverse(permutation: NDArray[Any]) -> NDArray[np.intp]:
    result = np.empty(len(permutation), np.intp)
    result[permutation] = np.arange(len(permutation))
    return result


class Factors:
    """SciPy's own factors, without refinement. With `is_transposed` it factors A.T, as SciPy's spsolve does for CSR."""

    plan: Optional[Plan] = None

    def __init__(self, matrix: Any, settings: dict[str, Any], is_transposed: bool = False) -> None:
        self.superlu = scipy.sparse.linalg.splu(matrix.T.tocsc() if is_transposed else matrix, options=settings)
        self._is_transposed = is_transposed

    def solve(self, rhs: NDArray[Any], trans: str) -> Any:
        return self.superlu.solve(rhs, "T" if self._is_transposed else trans)

    def member(self, name: str) -> Any:
        """L, U, perm_r or perm_c, for the matrix as it was given."""
        return getattr(self.superlu, name)


class PlannedFactors(Factors):
    plan: Plan

    def __init__(self, matrix: Any, plan: Plan, settings: dict[str, Any]) -> None:
        self.plan, self._row_places, self._column_places = plan, inverse(plan.rows), inverse(plan.columns)
        self._scales = np.ldexp(np.ones(1, matrix.dtype.char.lower()), plan.exponents)
        permuted = matrix[:, plan.columns]
        rows = self._row_places.take(permuted.indices)
        with np.errstate(all="ignore"):
            permuted.data *= self._scales.take(rows)
        permuted.indices, permuted.indptr = rows.astype(np.intc), permuted.indptr.astype(np.intc, copy=False)
        permuted.has_canonical_format = True  # SuperLU needs no sorted rows, and this spares the sorting.
        # Relaxed supernodes are padded with zeros, which costs more than it saves under our orders.
        options = {"Relax": 1, "PanelSize": plan.panel_size, "ColPerm": "NATURAL", "DiagPivotThresh": plan.threshold}
        self.superlu = scipy.sparse.linalg.splu(permuted, options={**options, **settings})

    def solve(self, rhs: NDArray[Any], trans: str) -> Any:
        # SuperLU wants each column contiguous, so the work is done on the rows of the transpose.
        if trans == "N":
            permuted = rhs.T.take(self.plan.rows, axis=-1)
            permuted *= self._scales
            return self.superlu.solve(permuted.T).T.take(self._column_places, axis=-1).T
        solution = self.superlu.solve(rhs.T.take(self.plan.columns, axis=-1).T, trans).T
        solution *= self._scales
        return solution.take(self._row_places, axis=-1).T

    def member(self, name: str) -> Any:
        if name in ("perm_r", "perm_c"):
            return getattr(self.superlu, name)[self._row_places if name == "perm_r" else self._column_places]
        scales = self._scales[inverse(self.superlu.perm_r)]  # Powers of two, so that their removal is exact.
        factor = getattr(self.superlu, name).copy()
        ratios = 1 / scales[factor.indices]
        factor.data *= ratios * np.repeat(scales, np.diff(factor.indptr)) if name == "L" else ratios
        return factor
