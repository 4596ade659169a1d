"""Implicit Euler for heat flow in a cube whose conductivity depends on the temperature, so that each step has a new matrix.

The argument is the number of points along an edge.
"""

import sys
import time
from typing import Any, Optional

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
import terrace

side = int(sys.argv[1]) if len(sys.argv) > 1 else 20
line = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
laplacian = scipy.sparse.kronsum(scipy.sparse.kronsum(line, line, format="csc"), line, format="csc")
STEPS, TIME_STEP = 10, 0.5


def step_matrix(temperature: Any) -> Any:
    return (scipy.sparse.identity(side**3) + TIME_STEP * laplacian @ scipy.sparse.diags(1 + temperature**2)).tocsc()


start = time.perf_counter()
expected = np.ones(side**3)
for _ in range(STEPS):
    expected = scipy.sparse.linalg.splu(step_matrix(expected)).solve(expected)
print(f"SciPy alone: {time.perf_counter() - start:.2f} s")

start = time.perf_counter()
temperature = np.ones(side**3)
factors: Optional[terrace.SuperLU] = None
for _ in range(STEPS):
    A = step_matrix(temperature)
    factors = terrace.splu(A) if factors is None else factors.refactor(A)  # Only the first step orders.
    temperature = factors.solve(temperature)
print(f"With Terrace: {time.perf_counter() - start:.2f} s")

np.testing.assert_allclose(temperature, expected)
