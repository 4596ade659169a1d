"""Replacements for splu, spsolve and factorized of scipy.sparse.linalg."""

import functools
import warnings
from typing import Any, Callable, Literal, NamedTuple, Optional

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
import scipy.sparse.linalg
from numpy.typing import ArrayLike, NDArray

from ._arguments import Indices, checked_matrix, choice
from ._check import Method, Verdict, factor_and_check, has_small_residual
from ._factors import Factors, Plan, inverse, plan_for
from ._library import Options
from ._ordering import PRESETS, Preset, options_of

COLUMN_ORDERS = ("NATURAL", "COLAMD", "MMD_ATA", "MMD_AT_PLUS_A")
# A plan is made anew once new values have given this many times the entries.
STALE_GROWTH = 2
# The columns of a sparse right-hand side are solved in blocks of about this many numbers.
BLOCK_NUMBERS = 2**20


class NotFinite(ValueError, RuntimeError):
    """SciPy raises RuntimeError for most such matrices."""


class Request(NamedTuple):
    options: Options
    threshold: Optional[float]
    is_natural: bool
    settings: dict[str, Any]
    own_settings: dict[str, Any]  # With SciPy's order and threshold, for when it factors alone.
    transposes: bool = False

    @property
    def chooses_pivots(self) -> bool:
        return self.is_natural or self.threshold is not None

    def plan(self, matrix: Any) -> Plan:
        if not self.is_natural:
            return plan_for(matrix, self.options, self.threshold)
        plan = plan_for(matrix, self.options, 0)  # Only to refuse a singular pattern.
        natural = np.arange(len(plan.rows))
        return plan._replace(rows=natural, columns=natural, threshold=1 if self.threshold is None else self.threshold)


class Analysis(NamedTuple):
    """A plan, the matrix that it was made for, and the entries of its factors."""

    plan: Plan
    matrix: Any
    entries: int


class SuperLU:
    """The factors of A, with the members of scipy.sparse.linalg.SuperLU: Pr @ A @ Pc = L @ U."""

    def __init__(self, given: Any, request: Request, previous: Optional["SuperLU"] = None) -> None:
        self._given = matrix = given
        if not given.data.all():  # Stored zeros would only add fill.
            matrix = given.copy()
            matrix.eliminate_zeros()
        self._request, self._analysis = request, previous._analysis if previous else None
        # With the planned places all stored, SuperLU meets no singular pattern.
        self._matrix: Any = _with_places_of(matrix, self._analysis.matrix) if self._analysis else matrix
        has_old_order = previous is not None and previous._suits(self._matrix)
        self._chosen: Optional[Factors] = None  # Whoever chooses the pivots wants to read those very factors.
        self._factors, self._verdict = factor_and_check(
            self._matrix, "N", self._factor, has_old_order, previous._verdict if previous else Verdict())
        self.shape: tuple[int, int] = matrix.shape
        self.nnz: int = self._factors.superlu.nnz

    def _factor(self, method: Method) -> Factors:
        given, matrix, request = self._given, self._matrix, self._request
        if method == Method.ALONE:
            if scipy.sparse.csgraph.structural_rank(given) < given.shape[0]:  # SuperLU may crash on such a pattern.
                given = _with_places_of(given, scipy.sparse.identity(given.shape[0], format="csc"))
            return Factors.alone(given, request.own_settings, request.transposes)
        if method == Method.OTHER_PIVOTS:
            return Factors.planned(matrix, plan_for(matrix, request.options, 1), {})
        analysis = self._analysis if method == Method.OLD_ORDER else None
        factors = Factors.planned(matrix, analysis.plan if analysis else request.plan(matrix), request.settings)
        self._analysis = analysis or Analysis(factors.plan, matrix, factors.superlu.nnz)
        self._chosen = factors if request.chooses_pivots else None
        return factors

    @functools.cached_property
    def _transposed(self) -> tuple[Factors, Verdict]:
        """Our pivots and scales were chosen for A, so solves with its transpose need a check of their own."""
        if self._verdict.method == Method.ALONE:
            return self._factors, self._verdict

        def factor(method: Method) -> Factors:
            return self._factors if method <= Method.NEW_ORDER else self._factor(method)
        return factor_and_check(self._matrix.T.tocsc(), "T", factor, False, Verdict())

    def _suits(self, matrix: Any) -> bool:
        """Whether the order of these factors should be tried for `matrix`, which has at least their places."""
        analysis = self._analysis
        if analysis is None or matrix.nnz != analysis.matrix.nnz or matrix.dtype != analysis.matrix.dtype:
            return False
        return self._factors.plan is analysis.plan and self.nnz <= STALE_GROWTH * analysis.entries

    @functools.cached_property
    def _shown(self) -> Factors:
        """Whoever reads L and U gets no refinement, so they must be accurate by themselves."""
        if self._chosen or self._verdict.is_accurate_unrefined or self._verdict.method == Method.ALONE:
            return self._chosen or self._factors
        return self._factor(Method.ALONE)

    @functools.cached_property
    def perm_r(self) -> Indices:
        return np.array(self._shown.superlu.perm_r[inverse(self._shown.plan.rows)], dtype=np.int64)

    @functools.cached_property
    def perm_c(self) -> Indices:
        return np.array(self._shown.superlu.perm_c[inverse(self._shown.plan.columns)], dtype=np.int64)

    @functools.cached_property
    def L(self) -> Any:
        return self._shown.unscaled("L")

    @functools.cached_property
    def U(self) -> Any:
        return self._shown.unscaled("U")

    def solve(self, rhs: ArrayLike, trans: Literal["N", "T", "H"] = "N") -> NDArray[Any]:
        """Solves with A, its transpose or its conjugate transpose, for a vector or the columns of a matrix.

        Where the factors need it, the solution is refined until it is as accurate as partial pivoting would make it. If
        A is singular, a right-hand side without a solution may give NaNs and a MatrixRankWarning.
        """
        choice("trans", trans.upper() if isinstance(trans, str) else trans, ("N", "T", "H"))
        given = np.asarray(rhs).astype(self._matrix.dtype, casting="safe", copy=False)
        if given.ndim > 2:
            raise ValueError(f"object too deep for desired array: rhs has {given.ndim} dimensions, not 1 or 2")
        if given.ndim == 0 or len(given) != self.shape[0]:
            raise ValueError(f"rhs has the shape {given.shape}, so b is of incompatible size for {self.shape[0]} rows")
        if given.size == 0:
            return given.copy()
        with np.errstate(all="ignore"):
            solution = self._solve_rows(np.ascontiguousarray(np.atleast_2d(given.T)), trans.upper())
        return solution.T.reshape(given.shape)

    def _solve_rows(self, rhs: NDArray[Any], trans: str) -> NDArray[Any]:
        factors, verdict = (self._factors, self._verdict) if trans == "N" else self._transposed
        matrix = self._matrix if trans == "N" else self._matrix.T if trans == "T" else self._matrix.T.conj()
        solution = factors.solve(rhs, trans)
        for _ in range(verdict.accuracy.refinement_steps):
            residual = rhs - (matrix @ solution.T.astype(np.promote_types(rhs.dtype, np.float64), copy=False)).T
            solution += factors.solve(residual.astype(rhs.dtype, copy=False), trans)
        for side, one in zip(rhs, solution) if verdict.checks_solves else ():
            if not has_small_residual(matrix, side, one, verdict):
                warnings.warn("Matrix is exactly singular", scipy.sparse.linalg.MatrixRankWarning, stacklevel=3)
                one[:] = np.nan
        return solution

    def refactor(self, A: Any) -> "SuperLU":
        """Returns the factors of a matrix with new values, without ordering again. These factors stay usable.

        A new order is made only if A has entries in new places, or if the old order has ceased to suit the values.
        """
        matrix = _checked_csc(A)
        if matrix.shape != self.shape:
            raise ValueError(f"the matrix has the shape {matrix.shape}, but the factored one has {self.shape}")
        return SuperLU(matrix, self._request, self)


def _with_places_of(matrix: Any, other: Any) -> Any:
    """Stores a zero wherever only `other` has an entry."""
    if np.array_equal(matrix.indptr, other.indptr) and np.array_equal(matrix.indices, other.indices):
        return matrix
    ours, theirs = matrix.tocoo(), other.tocoo()
    values = np.concatenate([ours.data, np.zeros(other.nnz, matrix.dtype)])
    places = np.concatenate([ours.row, theirs.row]), np.concatenate([ours.col, theirs.col])
    return scipy.sparse.csc_array((values, places), matrix.shape)


def _sparse(A: Any) -> Any:
    if hasattr(A, "to_scipy_sparse"):  # From the package `sparse`.
        return A.to_scipy_sparse()
    return A if scipy.sparse.issparse(A) else scipy.sparse.csc_array(np.atleast_2d(A))


def _checked_csc(A: Any, least_type: Any = np.bool_) -> Any:
    given = checked_matrix(_sparse(A), "can only factor square matrices")
    number = np.promote_types(given.values.dtype, least_type)
    if number.kind not in "biufc" or number.char in "gG":
        raise TypeError(f"SuperLU cannot factor a matrix of {number}")
    if given.size == 0:
        raise ValueError("the matrix has no rows")
    matrix = given.to_csc(number if number.char in "fdFD" else np.float64)
    if not np.isfinite(matrix.data).all():
        raise NotFinite("the matrix holds an infinity or a NaN")
    return matrix


def _request(permc_spec: Any, threshold: Optional[float], settings: dict[str, Any], preset: Any, threads: int) -> Request:
    permc_spec = settings.pop("ColPerm", permc_spec)
    threshold = settings.pop("DiagPivotThresh", threshold)
    if permc_spec in PRESETS:
        preset, permc_spec = permc_spec, None
    order = "COLAMD" if permc_spec is None else permc_spec
    is_natural = choice("permc_spec", order.upper() if isinstance(order, str) else order, COLUMN_ORDERS) == 0
    if threshold is not None and not 0 <= threshold <= 1:
        raise ValueError(f"diag_pivot_thresh is {threshold}; use 0 to 1")
    given = {name: value for name, value in settings.items() if value is not None}
    own = {**given, "ColPerm": order, "DiagPivotThresh": threshold}
    return Request(options_of(preset, threads, 0, False, 1, "simplicial"), threshold, is_natural, given, own)


def splu(
    A: Any, permc_spec: Optional[str] = None, diag_pivot_thresh: Optional[float] = None, relax: Optional[int] = None,
    panel_size: Optional[int] = None, options: Optional[dict[str, Any]] = None, *, preset: Preset = "auto", threads: int = 0
) -> SuperLU:
    """Factors a square matrix as scipy.sparse.linalg.splu does, but with less fill.

    permc_spec: "NATURAL" keeps the given order. SciPy's other orders are replaced by ours. A preset may stand here too.
    diag_pivot_thresh: if given, rows are neither matched nor scaled, so that it means what it means to SciPy.
    relax, panel_size, options: go to SuperLU.
    preset: the time spent on the order. "auto" spends what one factorisation repays.

    A singular matrix raises RuntimeError, as in SciPy.
    """
    settings = {"Relax": relax, "PanelSize": panel_size, **(options or {})}
    return SuperLU(_checked_csc(A), _request(permc_spec, diag_pivot_thresh, settings, preset, threads))


def factorized(A: Any) -> Callable[[ArrayLike], NDArray[Any]]:
    """Returns a function that solves with A, as scipy.sparse.linalg.factorized does."""
    return splu(A).solve


def spsolve(A: Any, b: Any, permc_spec: Optional[str] = None, use_umfpack: bool = True) -> Any:
    """Solves A @ x = b as scipy.sparse.linalg.spsolve does. UMFPACK is never used.

    The solution is a vector if b has one column, and otherwise sparse if b is. For a singular matrix it is all NaN, and
    comes with a MatrixRankWarning.
    """
    A = _sparse(A)
    b = _sparse(b) if hasattr(b, "to_scipy_sparse") or scipy.sparse.issparse(b) else np.asarray(b)
    if len(b.shape) not in (1, 2) or b.shape[0] != A.shape[0]:
        raise ValueError(f"matrix - rhs dimension mismatch ({A.shape} - {b.shape})")
    number = np.promote_types(np.promote_types(A.dtype, np.float32), b.dtype)
    request = _request(permc_spec, None, {}, "auto", 0)._replace(transposes=A.format == "csr")
    if b.shape[1:] in ((), (1,)):
        b = (b.toarray() if scipy.sparse.issparse(b) else b).ravel()
    if scipy.sparse.issparse(b):
        columns = _solve_sparse(SuperLU(_checked_csc(A, number), request), scipy.sparse.csc_array(b))
        return (type(A) if A.format in ("csr", "csc") else type(A.tocsc()))(columns)
    if A.shape == (0, 0):
        return b.astype(number)
    try:
        factors = SuperLU(_checked_csc(A, number), request)
    except RuntimeError as error:
        if not isinstance(error, NotFinite) and "singular" not in str(error):
            raise
        cause = str(error).replace("Factor is exactly singular", "").lstrip(": ")
        warnings.warn(f"Matrix is exactly singular{cause and ': '}{cause}", scipy.sparse.linalg.MatrixRankWarning, stacklevel=2)
        return np.full(b.shape, np.nan, number)
    return factors.solve(b)


def _solve_sparse(factors: SuperLU, rhs: Any) -> Any:
    width = max(1, BLOCK_NUMBERS // rhs.shape[0])
    blocks = (rhs[:, first:first + width].toarray() for first in range(0, max(1, rhs.shape[1]), width))
    return scipy.sparse.hstack([scipy.sparse.csc_array(factors.solve(block)) for block in blocks], format="csc")
