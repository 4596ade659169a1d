"""Replacements for splu, spsolve and factorized of scipy.sparse.linalg."""

import functools
import warnings
from typing import Any, Callable, Optional, Union

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import ArrayLike, NDArray

from ._arguments import NotANumber, as_sparse, checked_csc, choice, whole_number
from ._forecast import LEFT_TO_SCIPY, NEEDS_CONVERSION, forecast
from ._ordering import PRESETS, Preset, options_of
from ._superlu import Request, SciPysSuperLU, SuperLU, column_blocks

# In the order of SuperLU's numbers for them.
COLUMN_ORDERS = ("NATURAL", "MMD_ATA", "MMD_AT_PLUS_A", "COLAMD")
ColumnOrder = Union[str, int, None]


def _request(permc_spec: Any, threshold: Optional[float], settings: dict[str, Any], preset: Any, threads: int) -> Request:
    order = settings.pop("ColPerm", permc_spec)
    threshold = settings.pop("DiagPivotThresh", threshold)
    order = order.decode() if isinstance(order, bytes) else order
    if order in PRESETS:
        preset, order = order, None
    if isinstance(order, str):
        order = choice("permc_spec", order.upper(), COLUMN_ORDERS)
    order = "COLAMD" if order is None else COLUMN_ORDERS[whole_number("permc_spec", order, 0, len(COLUMN_ORDERS) - 1)]
    if threshold is not None and not 0 <= threshold <= 1:
        raise ValueError(f"diag_pivot_thresh is {threshold}; use 0 to 1")
    given = {name: value for name, value in settings.items() if value is not None}
    options = options_of("auto" if preset is None else preset, threads, 0, False, 1, "simplicial")
    own = {**given, "ColPerm": order, "DiagPivotThresh": threshold}
    return Request(options, threshold, order == "NATURAL", given, own, preset is None)


def splu(
    A: Any, permc_spec: ColumnOrder = None, diag_pivot_thresh: Optional[float] = None, relax: Optional[int] = None,
    panel_size: Optional[int] = None, options: Optional[dict[str, Any]] = None, *,
    preset: Optional[Preset] = None, threads: int = 0
) -> SuperLU:
    """Factors a square matrix as scipy.sparse.linalg.splu does, but with less fill.

    permc_spec: "NATURAL" keeps the given order. SciPy's other orders are replaced by ours. A preset may stand here too.
    diag_pivot_thresh: if given, rows are neither matched nor scaled, so that it means what it means to SciPy.
    relax, panel_size, options: go to SuperLU.
    preset: the time spent on the order. Without one, a small or narrow matrix is left to SciPy, and any other gets "auto",
        which spends what one factorisation repays.

    A singular matrix raises RuntimeError, as in SciPy.
    """
    arguments = permc_spec, diag_pivot_thresh, relax, panel_size, options
    expected = forecast(A)
    is_copy = expected == NEEDS_CONVERSION
    if is_copy:
        expected = forecast(A := checked_csc(A))
    names_preset = preset is not None or permc_spec in PRESETS
    if A.shape[0] == 0:
        arguments, names_preset = (None, None, None, None, None), False
    if expected == LEFT_TO_SCIPY and not names_preset:
        try:
            superlu = scipy.sparse.linalg.splu(A.tocsc(), *arguments)
            return SciPysSuperLU(superlu, lambda matrix: splu(matrix, *arguments, threads=threads))
        except (RuntimeError, ValueError):  # Our error names the cause, and our order may even give factors.
            pass
    settings = {"Relax": relax, "PanelSize": panel_size, **(options or {})}
    return SuperLU(A.tocsc(copy=not is_copy), _request(permc_spec, diag_pivot_thresh, settings, preset, threads))


def factorized(A: Any) -> Callable[[ArrayLike], NDArray[Any]]:
    """Returns a function that solves with A, as scipy.sparse.linalg.factorized does."""
    return splu(A).solve


def spsolve(A: Any, b: Any, permc_spec: ColumnOrder = None, use_umfpack: bool = True) -> Any:
    """Solves A @ x = b as scipy.sparse.linalg.spsolve does, to which it leaves a small or narrow matrix.

    The solution is a vector if b has one column, and otherwise sparse if b is. For a singular matrix it is all NaN, and
    comes with a MatrixRankWarning. Only a matrix that is left to SciPy can go to UMFPACK.
    """
    may_be_left = isinstance(b, np.ndarray) and b.ndim in (1, 2) and b.size > 0 and permc_spec not in PRESETS
    expected = forecast(A)
    if may_be_left and expected == LEFT_TO_SCIPY:
        return scipy.sparse.linalg.spsolve(A, b, permc_spec, use_umfpack)
    result_type = type(A) if getattr(A, "format", None) in ("csr", "csc") and scipy.sparse.issparse(A) else None
    A = as_sparse(A)
    b = as_sparse(b) if hasattr(b, "to_scipy_sparse") or scipy.sparse.issparse(b) else np.asarray(b)
    if len(b.shape) not in (1, 2) or b.shape[0] != A.shape[0]:
        raise ValueError(f"matrix - rhs dimension mismatch ({A.shape} - {b.shape})")
    number = np.promote_types(np.promote_types(A.dtype, np.float32), b.dtype)
    if b.shape[1:] in ((), (1,)):
        b = (b.toarray() if scipy.sparse.issparse(b) else b).ravel()
    if scipy.sparse.issparse(b):
        factors, columns = _factors_to_solve_with(A, expected, number, permc_spec), scipy.sparse.csc_array(b)
        blocks = [scipy.sparse.csc_array(factors.solve(columns[:, block].toarray())) for block in column_blocks(b.shape)]
        return (result_type or _converted_type())(scipy.sparse.hstack(blocks, format="csc"))
    try:
        factors = _factors_to_solve_with(A, expected, number, permc_spec)
    except RuntimeError as error:
        if not isinstance(error, NotANumber) and "singular" not in str(error):
            raise
        cause = str(error).replace("Factor is exactly singular", "").lstrip(": ")
        warnings.warn(f"Matrix is exactly singular{cause and ': '}{cause}", scipy.sparse.linalg.MatrixRankWarning, stacklevel=2)
        return np.full(b.shape, np.nan, number)
    return factors.solve(b)


def _factors_to_solve_with(A: Any, expected: int, number: Any, permc_spec: ColumnOrder) -> SuperLU:
    is_ready = expected != NEEDS_CONVERSION and A.dtype == number
    matrix = A.tocsc() if is_ready else checked_csc(A, number)
    expected = expected if is_ready else forecast(matrix)
    if (expected == LEFT_TO_SCIPY and permc_spec not in PRESETS) or matrix.shape[0] == 0:
        return splu(matrix, permc_spec)
    return SuperLU(matrix, _request(permc_spec, None, {}, None, 0)._replace(transposes=A.format == "csr"))


@functools.cache
def _converted_type() -> Any:
    """What this release of SciPy makes of an A that is neither CSC nor CSR."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return type(scipy.sparse.linalg.spsolve(np.eye(2), scipy.sparse.csc_matrix(np.eye(2))))
