"""scikit-sparse 0.4 under its own order and under Terrace's, on a 2D and a 3D grid."""

import functools
import time

import numpy as np
import scipy.sparse
import terrace
from sksparse.cholmod import cholesky

for side, dimension in ((500, 2), (50, 3)):
    line = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    A = scipy.sparse.csc_matrix(functools.reduce(scipy.sparse.kronsum, [line] * dimension))
    b = A @ np.ones(A.shape[0])

    start = time.perf_counter()
    x = cholesky(A)(b)
    print(f"{dimension}D, CHOLMOD's order: {time.perf_counter() - start:.2f} s")

    start = time.perf_counter()
    p = terrace.order(A, preset="auto")
    x[p] = cholesky(A[p][:, p], ordering_method="natural")(b[p])
    print(f"{dimension}D, Terrace's order: {time.perf_counter() - start:.2f} s, error {abs(x - 1).max():.0e}")
