"""The library's check of a factor, which decides how a matrix is factored and how often each solve is refined."""

import ctypes
import enum
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray

from ._factors import Columns, Factors
from ._library import call


class Method(enum.IntEnum):
    """As in terrace/detail/factor_check.hpp."""

    OLD_ORDER, NEW_ORDER, OTHER_PIVOTS, ALONE = range(4)


# What else the library asks for, and how a request went.
MULTIPLY, SOLVE = 4, 5
FAILED, DONE = 0, 1
REQUEST = ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.POINTER(ctypes.c_double), ctypes.POINTER(ctypes.c_int))


class Verdict(ctypes.Structure):
    """As in terrace/detail/factor_check.hpp."""

    class Accuracy(ctypes.Structure):
        _fields_ = [("errors", ctypes.c_double * 2), ("refinement_steps", ctypes.c_int), ("is_singular", ctypes.c_bool)]

    _fields_ = [("method", ctypes.c_int), ("accuracy", Accuracy), ("doubts", ctypes.c_int), ("checks_solves", ctypes.c_bool),
                ("has_sound_factors", ctypes.c_bool), ("largest_side", ctypes.c_double)]


def factor_and_check(matrix: Any, factor: Callable[[Method], Optional[Factors]], has_old_order: bool, previous: Verdict) -> Verdict:
    """`factor` returns None for a failure."""
    verdict = Verdict.from_buffer_copy(previous)
    factors: Any = None
    errors: list[BaseException] = []

    def serve(request: int, numbers: Any, status: Any) -> None:
        nonlocal factors
        try:
            if request in (MULTIPLY, SOLVE):
                vector = np.ctypeslib.as_array(numbers, (2 * matrix.shape[0],)).view(complex)
                given = vector if matrix.dtype.kind == "c" else vector.real
                vector[:] = matrix @ given if request == MULTIPLY else factors.solve(given.astype(matrix.dtype)[None], "N")
            else:
                factors = factor(Method(request))
            status[0] = FAILED if factors is None else DONE
        except BaseException as error:  # It cannot pass through the library.
            errors.append(error)

    try:
        with np.errstate(all="ignore"):
            call("python_factor_and_check", Columns(matrix), int(has_old_order), REQUEST(serve), verdict)
    except RuntimeError:
        # Only Ctrl-C can strike before `serve` has begun to catch errors.
        raise errors[0] if errors else KeyboardInterrupt from None
    return verdict


def meets_right_side(matrix: Any, rhs: NDArray[Any], solution: NDArray[Any], verdict: Verdict) -> bool:
    vectors, result = np.array([rhs, rhs - matrix @ solution.astype(complex)], complex), np.zeros(1, np.int32)
    call("python_meets_right_side", Columns(matrix.tocsc()), vectors, verdict, result)
    return bool(result[0])
