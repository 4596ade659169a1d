"""Seconds for ordering, factorisation and one solve of a Poisson problem, without Terrace and with it.

The solvers get `levelnd` by name, and SciPy's user changes the import. It ends with the size from which each gains.
"""

import os
import re
import subprocess
import time
from pathlib import Path

import numpy as np
import scipy.sparse.linalg
import terrace
import terrace.petsc
from petsc4py import PETSc
from switch import lattice

SIDES = {2: (23, 32, 45, 64, 90, 128, 181, 256, 362, 512, 724), 3: (8, 10, 13, 16, 20, 25, 32)}
EIGEN_EXAMPLE = Path(os.environ["TERRACE_BUILD"]) / "bin/eigen_cholesky"
# Nearer to 1 than this, a ratio is noise.
CLEAR_GAIN = 0.95
# A single run can take twice its usual time on a shared machine.
RUNS = 3


def seconds_of(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_eigen(matrix, side, dimension):
    printed = subprocess.run([EIGEN_EXAMPLE, str(side), str(dimension)], capture_output=True, text=True, check=True).stdout
    return [float(seconds) for seconds in re.findall(r"([\d.]+) s ", printed)]


def in_petsc(package):
    def solve(matrix, ordering):
        operator = PETSc.Mat().createAIJ(matrix.shape, csr=(matrix.indptr, matrix.indices, matrix.data))
        operator.setOption(PETSc.Mat.Option.SPD, True)
        solution, loads = operator.createVecs()
        loads.set(1)
        factor = PETSc.PC().create()
        factor.setType("cholesky")
        factor.setFactorSolverType(package)
        if ordering:
            factor.setFactorOrdering(ordering)
        factor.setOperators(operator)
        seconds = seconds_of(lambda: factor.apply(loads, solution))
        factor.destroy()
        return seconds
    return lambda matrix, side, dimension: [solve(matrix, None), solve(matrix, "levelnd")]


def in_scipy(matrix, side, dimension):
    columns, loads = matrix.tocsc(), np.ones(matrix.shape[0])
    return [seconds_of(lambda: module.spsolve(columns, loads)) for module in (scipy.sparse.linalg, terrace)]


SOLVERS = {"Eigen": in_eigen, "PETSc": in_petsc("petsc"), "MUMPS": in_petsc("mumps"), "CHOLMOD": in_petsc("cholmod"),
           "SciPy": in_scipy}


def least_times(solve, *problem):
    return np.min([solve(*problem) for _ in range(RUNS)], axis=0)


def main():
    terrace.petsc.enable()    # Loads the plugin.
    terrace.petsc.disable()
    for dimension, sides in SIDES.items():
        print(f"{dimension}D rows", *(f"{name} alone, with Terrace" for name in SOLVERS), sep="\t")
        gains_from = dict.fromkeys(SOLVERS)
        for side in sides:
            matrix = lattice(dimension, side**dimension)
            times = {name: least_times(solve, matrix, side, dimension) for name, solve in SOLVERS.items()}
            print(matrix.shape[0], *(f"{alone:.3g}, {ours:.3g}" for alone, ours in times.values()), sep="\t", flush=True)
            for name, (alone, ours) in times.items():
                gains_from[name] = (gains_from[name] or matrix.shape[0]) if ours < CLEAR_GAIN * alone else None
        print("gains from", *(rows or "-" for rows in gains_from.values()), sep="\t")


if __name__ == "__main__":
    main()
