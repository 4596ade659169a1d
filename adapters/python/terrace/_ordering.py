from typing import Any, Literal, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import LARGEST, Indices, checked_matrix, checked_weights, choice, integers, whole_number
from ._library import Options, call

Method = Literal["levelnd", "gpsrcm", "sloan", "mdf"]
Preset = Literal["default", "fast", "strong", "auto"]
Solver = Literal["supernodal", "simplicial"]

PRESETS = ("default", "fast", "strong", "auto")
# In real_values, the sign changes on a line of the complex plane where entries rarely lie.
SIGN_TILT = 0.618


def options_of(preset: Preset, threads: int, seed: int, exact_endpoints: bool, factorizations: int, solver: Solver) -> Options:
    options = Options(
        preset=choice("preset", preset, PRESETS),
        threads=whole_number("threads", threads, 0, LARGEST),
        seed=whole_number("seed", seed, 0, 2**64 - 1),
        exact_endpoints=bool(exact_endpoints),
    )
    count = whole_number("factorizations", factorizations, 1, 2**63 - 1)
    is_simplicial = choice("solver", solver, ("supernodal", "simplicial"))
    if preset == "auto":
        options.reserved[:2] = count, is_simplicial
    return options


def real_values(values: Any) -> NDArray[np.float64]:
    """A complex value becomes its modulus with a sign, so that a complex multiple of a real matrix keeps its null vectors."""
    if np.iscomplexobj(values):
        values = np.where(values.real + SIGN_TILT * values.imag < 0, -1, 1) * np.abs(values)
    return np.array(values, dtype=np.float64, order="C")


def order(
    A: Any,
    method: Method = "levelnd",
    preset: Preset = "default",
    last: Optional[ArrayLike] = None,
    *,
    weights: Optional[ArrayLike] = None,
    threads: int = 0,
    seed: int = 0,
    exact_endpoints: bool = False,
    factorizations: int = 1,
    solver: Solver = "supernodal",
    saddle_point: bool = False,
) -> Indices:
    """Returns `p` for `A[p][:, p]`, from the stored pattern of A + A.T.

    method: "levelnd" for little fill, "gpsrcm" for a narrow band or "sloan" for a small profile.
        "mdf" also reads the values, and saves iterations under ILU(0) or IC(0). It has no options.
    preset: the time spent on quality. "auto" spends only what `factorizations` factorisations by this kind of `solver` repay.
    last: rows that must come after all others.
    weights: for each row, how many coupled rows it stands for.
    threads: 0 follows OMP_NUM_THREADS. The result never depends on this.
    saddle_point: holds back the rows whose pivots could vanish, for a solver that does not pivot.

    SciPy's own splu orders the columns again unless it gets permc_spec="NATURAL"; terrace.splu passes that for you.
    """
    choice("method", method, ("levelnd", "gpsrcm", "sloan", "mdf"))
    options = options_of(preset, threads, seed, exact_endpoints, factorizations, solver)
    matrix = checked_matrix(A)
    block = integers("last", [] if last is None else last)
    if saddle_point and block.size > 0:
        raise ValueError("saddle_point would move rows behind those in last; give only one of them")
    result = np.empty(matrix.size, dtype=np.int64)
    if method == "mdf":
        if block.size > 0 or weights is not None or saddle_point:
            raise ValueError("mdf takes none of last, weights and saddle_point")
        imaginary = real_values(matrix.values.imag) if np.iscomplexobj(matrix.values) else None
        call("mdf_64", *matrix.pattern, real_values(matrix.values.real), imaginary, None, result)
        return result
    row_counts = checked_weights(weights, matrix.size)
    call("order_64", method.encode(), *matrix.pattern, row_counts, block.size, block, options, result)
    if saddle_point:
        call("place_constraints_64", *matrix.pattern, real_values(matrix.values), None, result)
    return result
