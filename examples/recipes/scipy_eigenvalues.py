"""The lowest modes of a cube, by eigsh in shift-invert mode. The argument is the number of points along an edge."""

import sys
import time

import numpy as np
import scipy.sparse
import terrace
from scipy.sparse.linalg import LinearOperator, eigsh

side = int(sys.argv[1]) if len(sys.argv) > 1 else 30
line = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
A = scipy.sparse.kronsum(scipy.sparse.kronsum(line, line, format="csc"), line, format="csc")
sigma = -0.01

start = time.perf_counter()
expected, _ = eigsh(A, k=4, sigma=sigma)
print(f"SciPy alone: {time.perf_counter() - start:.2f} s")

start = time.perf_counter()
factors = terrace.splu(A - sigma * scipy.sparse.identity(A.shape[0]))
inverse = LinearOperator(A.shape, matvec=factors.solve, dtype=A.dtype)
values, vectors = eigsh(A, k=4, sigma=sigma, OPinv=inverse)
print(f"With Terrace: {time.perf_counter() - start:.2f} s")

np.testing.assert_allclose(A @ vectors, vectors * values, atol=1e-10)
np.testing.assert_allclose(values[0], expected[0])
