"""SciPy's SuperLU on a matrix that the library's plan has permuted and scaled."""

import ctypes
from typing import Any, NamedTuple, Optional

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

from ._arguments import Indices
from ._library import Options, call
from ._ordering import real_values

# A smaller matrix is planned in less time than SuperLU then takes, which Ctrl-C cannot end either.
LONG_MATRIX = 300_000


class Plan(NamedTuple):
    """Factor `scales[:, None] * A[rows][:, columns]`, and keep a diagonal pivot down to `threshold` of its column."""

    rows: Indices
    columns: Indices
    scales: NDArray[Any]
    threshold: float
    panel_size: int


class Columns(ctypes.Structure):
    """A CSC matrix, as the library's private calls take it."""

    _fields_ = [("size", ctypes.c_int32), *((name, ctypes.c_void_p) for name in ("offsets", "rows", "values")),
                ("is_single_precision", ctypes.c_int64)]

    def __init__(self, matrix: Any) -> None:
        self.arrays = matrix.indptr.astype(np.int64), np.ascontiguousarray(matrix.indices, np.int32), real_values(matrix.data)
        super().__init__(matrix.shape[0], *(array.ctypes.data for array in self.arrays), matrix.dtype.char in "fF")


def plan_for(matrix: Any, options: Options, threshold: Optional[float]) -> Plan:
    """Raises RuntimeError for a singular pattern, on which SuperLU may crash."""
    size = matrix.shape[0]
    rows, columns, exponents = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.int32)
    chosen, panel = np.array([-1.0 if threshold is None else threshold], np.float64), np.empty(1, np.int32)
    try:
        call("python_plan_lu", Columns(matrix), options, chosen, panel, rows, columns, exponents, is_long=matrix.nnz > LONG_MATRIX)
    except RuntimeError as error:
        raise RuntimeError(f"Factor is exactly singular: {error}") if "singular" in str(error) else error from None
    return Plan(rows, columns, np.ldexp(np.ones(1, matrix.dtype.char.lower()), exponents), float(chosen[0]), int(panel[0]))


def inverse(permutation: NDArray[Any]) -> NDArray[np.intc]:
    result = np.empty(len(permutation), np.intc)
    result[permutation] = np.arange(len(permutation), dtype=np.intc)
    return result


class Factors(NamedTuple):
    """One factorisation, whose solutions are not refined."""

    superlu: Any
    plan: Plan
    is_transposed: bool = False

    @classmethod
    def planned(cls, matrix: Any, plan: Plan, settings: dict[str, Any]) -> "Factors":
        permuted = matrix[:, plan.columns]
        rows = inverse(plan.rows)[permuted.indices]
        with np.errstate(all="ignore"):
            permuted.data *= plan.scales[rows]
        permuted.indices, permuted.indptr = rows, permuted.indptr.astype(np.intc, copy=False)
        permuted.has_canonical_format = True  # SuperLU needs no sorted rows, and this spares the sorting.
        # Relaxed supernodes are padded with zeros, which costs more than it saves under our orders.
        options = {"Relax": 1, "PanelSize": plan.panel_size, **settings}
        return cls(scipy.sparse.linalg.splu(permuted, "NATURAL", plan.threshold, options=options), plan)

    @classmethod
    def alone(cls, matrix: Any, settings: dict[str, Any], transposes: bool) -> "Factors":
        """As SciPy factors it, whose spsolve takes the transpose of a CSR matrix."""
        same = np.arange(matrix.shape[0])
        superlu = scipy.sparse.linalg.splu(matrix.T.tocsc() if transposes else matrix, options=settings)
        return cls(superlu, Plan(same, same, np.ones(len(same), matrix.dtype.char.lower()), 1, 0), transposes)

    def solve(self, rhs: NDArray[Any], trans: str) -> NDArray[Any]:
        """`rhs` has one right-hand side in each row, and so has the result."""
        rows, columns, scales = self.plan[:3]
        solution = np.empty_like(rhs)
        if trans == "N" and not self.is_transposed:
            solution[:, columns] = self.superlu.solve((rhs.take(rows, axis=1) * scales).T).T
        else:
            solution[:, rows] = self.superlu.solve(rhs.take(columns, axis=1).T, "T" if self.is_transposed else trans).T * scales
        return solution

    def unscaled(self, name: str) -> Any:
        """The factor L or U of the matrix as it was given. Powers of two make that exact."""
        scales = self.plan.scales[inverse(self.superlu.perm_r)]
        factor = getattr(self.superlu, name).copy()
        ratios = 1 / scales[factor.indices]
        factor.data *= ratios * np.repeat(scales, np.diff(factor.indptr)) if name == "L" else ratios
        return factor
