"""The object that splu returns."""

import functools
import warnings
from typing import Any, Callable, Literal, NamedTuple, Optional

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
import scipy.sparse.linalg
from numpy.typing import ArrayLike, NDArray

from ._arguments import checked_csc, choice
from ._check import Method, Verdict, factor_and_check, has_small_residual
from ._factors import Factors, Plan, PlannedFactors, plan_for
from ._library import Options

# A new plan is made once the factors have this many times the entries that they first had under the plan.
STALE_GROWTH = 2
# Many right-hand sides are solved in blocks of this many numbers, or this many columns if that is more. Smaller blocks
# need less memory, and read the factors more often.
BLOCK_NUMBERS = 2**16
BLOCK_COLUMNS = 8


class Request(NamedTuple):
    options: Options
    threshold: Optional[float]
    is_natural: bool
    settings: dict[str, Any]
    own_settings: dict[str, Any]  # With SciPy's order and threshold, for when it factors alone.
    may_step_aside: bool  # No preset was named.
    transposes: bool = False

    @property
    def chooses_pivots(self) -> bool:
        return self.is_natural or self.threshold is not None

    def plan(self, matrix: Any) -> Plan:
        if not self.is_natural:
            return plan_for(matrix, self.options, self.threshold)
        natural = Plan(matrix.shape[0], 1 if self.threshold is None else self.threshold)
        natural.panel_size = plan_for(matrix, self.options, 0).panel_size  # This also refuses a singular pattern.
        return natural


class Analysis(NamedTuple):
    """A plan, the matrix that it was made for, and the number of entries in its first factors."""

    plan: Plan
    matrix: Any
    entries: int


def column_blocks(shape: tuple[int, ...]) -> list[slice]:
    width = max(BLOCK_COLUMNS, BLOCK_NUMBERS // max(1, shape[0]))
    return [slice(first, first + width) for first in range(0, max(1, shape[1]), width)]


class SuperLU:
    """The factors of A, with the members of scipy.sparse.linalg.SuperLU: Pr @ A @ Pc = L @ U."""

    _analysis: Optional[Analysis]
    _verdict: Verdict

    def __init__(self, given: Any, request: Request, previous: Optional["SuperLU"] = None) -> None:
        self._given = matrix = given
        if not given.data.all():  # Stored zeros would only add fill.
            matrix = given.copy()
            matrix.eliminate_zeros()
        self._request, self._analysis = request, previous._analysis if previous else None
        # Keep every entry of the pattern that the plan was made for, so that SuperLU never gets a structurally singular matrix.
        self._matrix: Any = _with_pattern_of(matrix, self._analysis.matrix) if self._analysis else matrix
        has_old_order = previous is not None and previous._suits(self._matrix)
        self._chosen: Optional[Factors] = None  # The factors under the caller's own order or threshold, for L and U.
        self._factors, self._verdict = factor_and_check(
            self._matrix, "N", self._factor, has_old_order, request.may_step_aside, previous._verdict if previous else Verdict())
        self.shape: tuple[int, int] = matrix.shape
        self.nnz: int = self._factors.superlu.nnz

    def __deepcopy__(self, memo: Any) -> "SuperLU":
        """Factors never change, so a copy of `solve` can share them, as one of SciPy's does."""
        return self

    def _factor(self, method: Method) -> Factors:
        given, matrix, request = self._given, self._matrix, self._request
        if method == Method.ALONE:
            if scipy.sparse.csgraph.structural_rank(given) < given.shape[0]:  # SuperLU may crash on such a pattern.
                given = _with_pattern_of(given, scipy.sparse.identity(given.shape[0], format="csc"))
            return Factors(given, request.own_settings, request.transposes)
        if method == Method.OTHER_PIVOTS:
            return PlannedFactors(matrix, plan_for(matrix, request.options, 1), {})
        analysis = self._analysis if method == Method.OLD_ORDER else None
        factors = PlannedFactors(matrix, analysis.plan if analysis else request.plan(matrix), request.settings)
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
        return factor_and_check(self._matrix.T.tocsc(), "T", factor, False, False, Verdict())

    def _suits(self, matrix: Any) -> bool:
        """Whether the order of these factors should be tried for `matrix`, whose pattern includes theirs."""
        analysis = self._analysis
        if analysis is None or matrix.nnz != analysis.matrix.nnz or matrix.dtype != analysis.matrix.dtype:
            return False
        has_held = self._factors.plan is analysis.plan and self.nnz <= STALE_GROWTH * analysis.entries
        return has_held and (self._request.is_natural or analysis.plan.suits(matrix))

    @functools.cached_property
    def _exposed_factors(self) -> Factors:
        """The factors behind L, U, perm_r and perm_c. A caller uses these without refinement, so they must be accurate."""
        if self._chosen or self._verdict.is_accurate_unrefined or self._verdict.method == Method.ALONE:
            return self._chosen or self._factors
        return self._factor(Method.ALONE)

    def _member(self, name: str) -> Any:
        return self._exposed_factors.member(name)

    @functools.cached_property
    def perm_r(self) -> Any:
        return self._member("perm_r")

    @functools.cached_property
    def perm_c(self) -> Any:
        return self._member("perm_c")

    @functools.cached_property
    def L(self) -> Any:
        return self._member("L")

    @functools.cached_property
    def U(self) -> Any:
        return self._member("U")

    def solve(self, rhs: ArrayLike, trans: Literal["N", "T", "H"] = "N") -> Any:
        """Solves with A, its transpose or its conjugate transpose, for a vector or the columns of a matrix.

        Where the factors need it, the solution is refined until it is as accurate as partial pivoting would make it. If
        A is singular, a right-hand side without a solution may give NaNs and a MatrixRankWarning.
        """
        side = "NTH"[choice("trans", trans.upper() if isinstance(trans, str) else trans, ("N", "T", "H"))]
        given, number = np.asarray(rhs), self._matrix.dtype
        if given.ndim > 2:
            raise ValueError(f"object too deep for desired array: rhs has {given.ndim} dimensions, not 1 or 2")
        if given.ndim == 0 or len(given) != self.shape[0]:
            raise ValueError(f"rhs has the shape {given.shape}, so b is of incompatible size for {self.shape[0]} rows")
        with np.errstate(all="ignore"):
            if given.ndim == 1:
                return self._solve_block(given.astype(number, casting="safe", copy=False), side)
            solution = np.empty(given.shape, number, order="F")
            for block in column_blocks(given.shape) if given.size else ():
                solution[:, block] = self._solve_block(given[:, block].astype(number, casting="safe", copy=False), side)
        return solution.view(np.matrix) if isinstance(rhs, np.matrix) else solution

    def _solve_block(self, rhs: NDArray[Any], trans: str) -> Any:
        factors, verdict = (self._factors, self._verdict) if trans == "N" else self._transposed
        solution = factors.solve(rhs, trans)
        if not verdict.accuracy.refinement_steps and not verdict.checks_solves:
            return solution
        matrix = self._matrix if trans == "N" else self._matrix.T if trans == "T" else self._matrix.T.conj()
        for _ in range(verdict.accuracy.refinement_steps):
            residual = rhs - matrix @ solution.astype(np.promote_types(rhs.dtype, np.float64), copy=False)
            solution += factors.solve(residual.astype(rhs.dtype, copy=False), trans)
        for side, one in zip(np.atleast_2d(rhs.T), np.atleast_2d(solution.T)) if verdict.checks_solves else ():
            if not has_small_residual(matrix, side, one, verdict):
                warnings.warn("Matrix is exactly singular", scipy.sparse.linalg.MatrixRankWarning, stacklevel=3)
                one[:] = np.nan
        return solution

    def refactor(self, A: Any) -> "SuperLU":
        """Returns the factors of a matrix with new values, without ordering again. These factors stay usable.

        A new order is made only if A has entries in new places, or if the old order has ceased to suit the values.
        """
        if np.shape(A) != self.shape:
            raise ValueError(f"the matrix has the shape {np.shape(A)}, but the factored one has {self.shape}")
        return self._refactor(A)

    def _refactor(self, A: Any) -> "SuperLU":
        return SuperLU(checked_csc(A), self._request, self)


class SciPysSuperLU(SuperLU):
    """SciPy's own factors, of a matrix on which we would save no time."""

    def __init__(self, superlu: Any, factor: Callable[[Any], SuperLU]) -> None:
        self._superlu, self._factor_anew, self.shape, self.nnz = superlu, factor, superlu.shape, superlu.nnz

    def _member(self, name: str) -> Any:
        return getattr(self._superlu, name)

    def solve(self, rhs: ArrayLike, trans: Literal["N", "T", "H"] = "N") -> Any:
        return self._superlu.solve(np.asanyarray(rhs), trans)

    def _refactor(self, A: Any) -> SuperLU:
        return self._factor_anew(A)


def _with_pattern_of(matrix: Any, other: Any) -> Any:
    """Returns `matrix` with a stored zero wherever only `other` has an entry."""
    if np.array_equal(matrix.indptr, other.indptr) and np.array_equal(matrix.indices, other.indices):
        return matrix
    ours, theirs = matrix.tocoo(), other.tocoo()
    values = np.concatenate([ours.data, np.zeros(other.nnz, matrix.dtype)])
    places = np.concatenate([ours.row, theirs.row]), np.concatenate([ours.col, theirs.col])
    return scipy.sparse.csc_array((values, places), matrix.shape)
