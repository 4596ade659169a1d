"""log |det A| for the precision matrix of a Gaussian field in a cube. The argument is the number of points along an edge."""

import sys
import time

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
import terrace

side = int(sys.argv[1]) if len(sys.argv) > 1 else 30
line = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(side, side))
A = scipy.sparse.kronsum(scipy.sparse.kronsum(line, line, format="csc"), line, format="csc")

# This matrix's eigenvalues are known, and their product is the determinant.
modes = 2 - 2 * np.cos(np.pi * np.arange(1, side + 1) / (side + 1))
exact = np.log(modes[:, None, None] + modes[:, None] + modes).sum()

for name, splu in (("SciPy alone", scipy.sparse.linalg.splu), ("With Terrace", terrace.splu)):
    start = time.perf_counter()
    log_determinant = np.log(np.abs(splu(A).U.diagonal())).sum()  # The diagonal of L is all ones.
    print(f"{name}: {time.perf_counter() - start:.2f} s")
    np.testing.assert_allclose(log_determinant, exact)
