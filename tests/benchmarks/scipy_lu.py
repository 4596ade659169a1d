"""terrace.splu beside SciPy's on one thread: a factorisation and a solve of each Matrix Market file, or of two grids."""

import functools
import statistics
import sys
import time
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sparse
import scipy.sparse.linalg
import terrace


def convection_diffusion(side, dimension):
    line = sparse.diags([-1.3, 2, -0.7], [-1, 0, 1], (side, side))
    return functools.reduce(sparse.kronsum, [line] * dimension)


def matrices(arguments):
    if not arguments:
        yield from ((f"{dimension}D grid", convection_diffusion(side, dimension)) for side, dimension in ((400, 2), (30, 3)))
    for argument in map(Path, arguments):
        for path in sorted(argument.glob("*.mtx*")) if argument.is_dir() else [argument]:
            yield path.name.split(".")[0], scipy.io.mmread(str(path))


def figures(factor, matrix):
    """The entries, the least seconds of the runs that fit in a second, and the backward error."""
    rhs = matrix @ np.cos(np.arange(matrix.shape[0]))
    seconds = []
    while len(seconds) < 5 and sum(seconds) < 1:
        seconds.append(-time.perf_counter())
        factors = factor(matrix)
        solution = factors.solve(rhs)
        seconds[-1] += time.perf_counter()
    size = abs(matrix).sum(axis=1).max() * np.abs(solution).max() + np.abs(rhs).max()
    return factors.nnz, min(seconds), np.abs(rhs - matrix @ solution).max() / size


def main():
    print("matrix", "entries", "seconds", "error", "entries/SciPy", "time/SciPy", sep="\t")
    ratios = []
    for name, given in matrices(sys.argv[1:]):
        matrix = sparse.csc_array(given, dtype=float)
        ours, theirs = figures(functools.partial(terrace.splu, threads=1), matrix), figures(scipy.sparse.linalg.splu, matrix)
        ratios.append((ours[0] / theirs[0], ours[1] / theirs[1]))
        print(name, ours[0], f"{ours[1]:.4f}", f"{ours[2]:.0e}", *(f"{ratio:.2f}" for ratio in ratios[-1]), sep="\t", flush=True)
    for name, summary in (("geometric mean", statistics.geometric_mean), ("worst", max)):
        print(name, "", "", "", *(f"{summary(column):.2f}" for column in zip(*ratios)), sep="\t")


if __name__ == "__main__":
    main()
