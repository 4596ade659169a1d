import ctypes
import threading
import weakref
from typing import Any, NoReturn, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Indices, checked_matrix, checked_weights, integers
from ._library import call, destroy_reorderer
from ._ordering import Preset, Solver, options_of


class Reorderer:
    """levelnd for a sequence of matrices whose patterns differ little. It repairs its last order."""

    def __init__(
        self, preset: Preset = "default", *, threads: int = 0, seed: int = 0,
        factorizations: int = 1, solver: Solver = "supernodal"
    ) -> None:
        self._handle = ctypes.c_void_p()
        self._lock = threading.Lock()
        call("reorderer_create", options_of(preset, threads, seed, False, factorizations, solver), ctypes.byref(self._handle))
        # The reorderer is freed with the handle, which an interrupted call keeps alive. It is not freed at exit, when another
        # thread may still be using it.
        weakref.finalize(self._handle, destroy_reorderer, ctypes.c_void_p(self._handle.value)).atexit = False

    def order(self, A: Any, old_of_row: Optional[ArrayLike] = None, *, weights: Optional[ArrayLike] = None) -> Indices:
        """Returns `p` for `A[p][:, p]`. If rows were renumbered, `old_of_row` has the old number of each, or -1."""
        matrix = checked_matrix(A)
        rows = None if old_of_row is None else integers("old_of_row", old_of_row, matrix.size)
        result = np.empty(matrix.size, dtype=np.int64)
        row_counts = checked_weights(weights, matrix.size)
        call("reorder_64", self._handle, *matrix.pattern, row_counts, rows, result, lock=self._lock)
        return result

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Reorderer cannot be copied or pickled; make one in each process")
