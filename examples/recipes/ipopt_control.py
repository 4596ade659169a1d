"""Ipopt steers the heat in a square or a cube.

Usage: [LD_PRELOAD=libterrace_metis.so] python ipopt_control.py SIDE DIMENSION [metis]
"""

import functools
import sys
import time

import cyipopt
import numpy as np
import scipy.sparse
from numpy.typing import NDArray

Vector = NDArray[np.float64]
side, dimension = int(sys.argv[1]), int(sys.argv[2])
size = side**dimension
line = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
balance = scipy.sparse.hstack([functools.reduce(scipy.sparse.kronsum, [line] * dimension), -scipy.sparse.eye_array(size)]).tocoo()
wanted = np.concatenate([np.ones(size), np.zeros(size)])


class Control:
    """The unknowns are the temperatures and then the sources."""

    def objective(self, unknowns: Vector) -> float:
        return float(np.sum((unknowns - wanted) ** 2) / 2)

    def gradient(self, unknowns: Vector) -> Vector:
        return np.asarray(unknowns - wanted)

    def constraints(self, unknowns: Vector) -> Vector:
        return np.asarray(balance @ unknowns)

    def jacobianstructure(self) -> tuple[Vector, Vector]:
        return balance.row, balance.col

    def jacobian(self, unknowns: Vector) -> Vector:
        return np.asarray(balance.data)

    def hessianstructure(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        return np.arange(2 * size), np.arange(2 * size)

    def hessian(self, unknowns: Vector, multipliers: Vector, weight: float) -> Vector:
        return np.full(2 * size, weight)


limits = np.concatenate([np.full(size, 10), np.full(size, 0.3)])
problem = cyipopt.Problem(2 * size, size, Control(), -limits, limits, np.zeros(size), np.zeros(size))
problem.add_option("print_level", 0)
problem.add_option("linear_solver", "mumps")
if "metis" in sys.argv:
    problem.add_option("mumps_pivot_order", 5)
start = time.perf_counter()
_, result = problem.solve(np.zeros(2 * size))
print(f"objective {result['obj_val']:.6f}, {time.perf_counter() - start:.2f} s")
