"""Iterative refinement, which makes up for pivots that were chosen for little fill."""

from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

# Backward errors, in units of rounding. Partial pivoting gives about the first.
GOOD_ERROR = 8
TOLERABLE_ERROR = 32
# Up to this, in single and double precision, factors are fit to be used without refinement.
SOUND_ERRORS = {"f": 1e2, "d": 1e4}
# With balanced columns, partial pivoting gives up to this many times as much.
BALANCING_SLACK = 16
MOST_STEPS = 8


class System:
    """A matrix in double precision, with what it takes to judge solutions. Those lie in the rows of an array."""

    def __init__(self, matrix: Any) -> None:
        self._rounding = float(np.finfo(matrix.dtype).eps)
        self._matrix = matrix.astype(np.promote_types(matrix.dtype, np.float64), copy=False)
        sizes = type(matrix)((np.abs(self._matrix.data), matrix.indices, matrix.indptr), matrix.shape)
        self._row_sizes = sizes @ np.ones(matrix.shape[0])
        self._column_sizes = sizes.T @ (1 / self._row_sizes)
        self._balanced_row_sizes = sizes @ (1 / self._column_sizes)

    def _error(self, solution: NDArray[Any], residual: NDArray[Any]) -> float:
        """The backward error of the worst row, both as the columns are scaled and once they are balanced."""
        sizes, misses = np.abs(solution), np.abs(residual)
        tiny = np.finfo(np.float64).tiny
        plain = (misses / self._row_sizes).max(axis=1) / (sizes.max(axis=1).astype(np.float64) + tiny)
        balanced = (misses / self._balanced_row_sizes).max(axis=1) / ((sizes * self._column_sizes).max(axis=1) + tiny)
        error = float(np.maximum(plain, balanced / BALANCING_SLACK).max()) / self._rounding
        return np.inf if error != error else error

    def refined(
        self, solve: Callable[[NDArray[Any]], NDArray[Any]], rhs: NDArray[Any], steps: int = MOST_STEPS
    ) -> tuple[NDArray[Any], float]:
        """Returns the best solution and its error."""
        solution = solve(rhs)
        best, least = solution, np.inf
        for step in range(steps):
            residual = rhs - (self._matrix @ solution.T).T
            error = self._error(solution, residual)
            has_stalled = 2 * error >= least
            if error < least:
                best, least = solution, error
            if least <= GOOD_ERROR or has_stalled or step == steps - 1:
                break
            solution = solution + solve(residual.astype(rhs.dtype, copy=False))
        return best, least
