"""Whether a matrix is worth ordering. The answer costs a few microseconds for a small one."""

from typing import Any

import numpy as np
import scipy.sparse

from ._arguments import LARGEST
from ._library import forecast_pattern

NEEDS_CONVERSION, MAY_GAIN, LEFT_TO_SCIPY = range(3)
INDEX = np.dtype(np.intc)
NUMBERS = frozenset(map(np.dtype, "fdFD"))
COMPRESSED = frozenset((scipy.sparse.csc_matrix, scipy.sparse.csr_matrix, scipy.sparse.csc_array, scipy.sparse.csr_array))


def forecast(A: Any) -> int:
    """NEEDS_CONVERSION unless SuperLU could take the arrays of A as they are, and they hold no NaN."""
    if type(A) not in COMPRESSED:
        return NEEDS_CONVERSION
    shape, offsets, indices, values = A.shape, A.indptr, A.indices, A.data
    try:
        is_plain = (
            offsets.dtype == indices.dtype == INDEX and values.dtype in NUMBERS and shape == (offsets.size - 1,) * 2
            and values.shape == indices.shape == (indices.size,) and offsets.ndim == 1 and indices.size <= LARGEST
        )
    except AttributeError:  # The caller has replaced an array by something else.
        return NEEDS_CONVERSION
    if not is_plain or (norm := np.vdot(values, values)) != norm:
        return NEEDS_CONVERSION
    return int(forecast_pattern(shape[0], offsets.tobytes(), indices.tobytes(), indices.size))
