"""The library's check of a factor, which decides how a matrix is factored and how often each solve is refined."""

import ctypes
import enum
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from ._factors import Columns, Factors
from ._library import call


class Method(enum.IntEnum):
    """As in terrace/detail/factor_check.hpp."""

    OLD_ORDER, NEW_ORDER, OTHER_PIVOTS, ALONE = range(4)


# The library's requests to our callback, besides a Method to factor by.
MULTIPLY, SOLVE = 4, 5
REQUEST = ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.POINTER(ctypes.c_double), ctypes.POINTER(ctypes.c_int))


class Verdict(ctypes.Structure):
    """As in terrace/detail/factor_check.hpp."""

    class Accuracy(ctypes.Structure):
        _fields_ = [("errors", ctypes.c_double * 2), ("refinement_steps", ctypes.c_int), ("is_singular", ctypes.c_bool)]

    _fields_ = [("method", ctypes.c_int), ("accuracy", Accuracy), ("refusals", ctypes.c_int), ("checks_solves", ctypes.c_bool),
                ("is_accurate_unrefined", ctypes.c_bool), ("largest_right_side", ctypes.c_double)]


def factor_and_check(
    matrix: Any, trans: str, factor: Callable[[Method], Factors], has_old_order: bool, may_step_aside: bool, previous: Verdict
) -> tuple[Factors, Verdict]:
    """Runs the check. `matrix` is A, or A.T if `trans` is "T". If every method fails, raises the RuntimeError of `factor`."""
    verdict = Verdict()
    outcomes: dict[int, Any] = {}  # By method, the factors or the error.
    errors: list[BaseException] = []

    def serve(request: int, numbers: Any, status: Any) -> None:
        try:
            if request in (MULTIPLY, SOLVE):
                vector = np.ctypeslib.as_array(numbers, (2 * matrix.shape[0],)).view(complex)
                given = vector if matrix.dtype.kind == "c" else vector.real
                factors = outcomes[verdict.method]
                vector[:] = matrix @ given if request == MULTIPLY else factors.solve(given.astype(matrix.dtype), trans)
            else:
                verdict.method = request
                outcomes[request] = outcomes.get(request) or _outcome(factor, Method(request))
            status[0] = isinstance(outcomes[verdict.method], Factors)
        except BaseException as error:  # An exception cannot pass through the C library, so it is raised later.
            errors.append(error)

    try:
        with np.errstate(all="ignore"):
            flags = int(has_old_order), int(may_step_aside)
            call("python_factor_and_check", Columns(matrix), *flags, REQUEST(serve), previous, verdict)
    except RuntimeError:
        # Only Ctrl-C can strike before `serve` has begun to catch errors.
        raise (errors[0] if errors else KeyboardInterrupt()) from None
    if not isinstance(outcomes[verdict.method], Factors):  # Our error, unlike SciPy's, can name a row or a column.
        failures = [outcome for _, outcome in sorted(outcomes.items()) if isinstance(outcome, RuntimeError)]
        raise failures[0]
    return outcomes[verdict.method], verdict


def _outcome(factor: Callable[[Method], Factors], method: Method) -> Any:
    try:
        return factor(method)
    except RuntimeError as error:
        return error


def has_small_residual(matrix: Any, rhs: NDArray[Any], solution: NDArray[Any], verdict: Verdict) -> bool:
    vectors, result = np.array([rhs, rhs - matrix @ solution.astype(complex)], complex), np.zeros(1, np.int32)
    call("python_has_small_residual", Columns(matrix.tocsc()), vectors, verdict, result)
    return bool(result[0])
