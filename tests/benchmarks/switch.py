"""Whole solves with Terrace switched on, over the same without it, on one thread.

Arguments: the numbers of rows. With --auto the preset is named, so that no solver is left alone. That shows where each
begins to gain.
"""

import argparse
import functools
import itertools
import statistics
import time

import numpy as np
import scipy.sparse as sparse
import scipy.sparse.linalg
import scipy.spatial
import terrace
import terrace.petsc
from petsc4py import PETSc

# The factors of larger 3D problems take minutes without Terrace.
MOST_ROWS_IN_3D = 30_000


def lattice(dimension, rows):
    path = sparse.diags([-1.0, 2, -1], [-1, 0, 1], (round(rows ** (1 / dimension)),) * 2)
    return functools.reduce(lambda one, other: sparse.kronsum(one, other, format="csr"), [path] * dimension).tocsr()


def simplices(dimension, rows):
    """The graph Laplacian of scattered points, of which one is grounded."""
    points = np.random.default_rng(1).random((rows, dimension))
    starts, neighbors = scipy.spatial.Delaunay(points[np.argsort(points[:, 0])]).vertex_neighbor_vertices
    edges = sparse.csr_matrix((np.ones(len(neighbors)), neighbors, starts))
    return (sparse.diags(np.diff(starts) + np.eye(1, rows)[0]) - edges).tocsr().sorted_indices()


def petsc_job(package, kind, matrix, is_on, preset):
    terrace.petsc.enable(preset) if is_on else terrace.petsc.disable()
    operator = PETSc.Mat().createAIJ(matrix.shape, csr=(matrix.indptr, matrix.indices, matrix.data))
    operator.setOption(PETSc.Mat.Option.SPD, True)
    solution, loads = operator.createVecs()
    loads.set(1)

    def job():
        factor = PETSc.PC().create()
        factor.setType(kind)
        factor.setFactorSolverType(package)
        factor.setOperators(operator)
        factor.apply(loads, solution)
        factor.destroy()
    return job


def scipy_job(solves, matrix, is_on, preset):
    columns, loads = matrix.tocsc(), np.ones(matrix.shape[0])
    module, order = (terrace, preset) if is_on else (scipy.sparse.linalg, None)

    def job():
        factors = module.splu(columns, order)
        for _ in range(solves):
            factors.solve(loads)
    return job if solves > 1 else lambda: module.spsolve(columns, loads, order)


def time_ratio(make_job, matrix, preset):
    """Of the least times, in runs that alternate for half a second."""
    least, end = {False: np.inf, True: np.inf}, time.perf_counter() + 0.5
    for count, is_on in enumerate(itertools.cycle(least)):
        if count >= 4 and time.perf_counter() > end:
            return least[True] / least[False]
        job, start = make_job(matrix, is_on, preset), time.process_time()
        job()
        least[is_on] = min(least[is_on], time.process_time() - start)


MESHES = {"1D": (lattice, 1), "2D grid": (lattice, 2), "2D triangles": (simplices, 2), "3D grid": (lattice, 3),
          "3D tetrahedra": (simplices, 3)}
JOBS = {package: functools.partial(petsc_job, package, kind) for package, kind in
        {"petsc": "lu", "cholmod": "cholesky", "umfpack": "lu", "mumps": "cholesky", "superlu_dist": "lu"}.items()}
JOBS.update({"spsolve": functools.partial(scipy_job, 1), "20 solves": functools.partial(scipy_job, 20)})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", type=int, nargs="*", default=[200, 2000, 20_000, 200_000])
    parser.add_argument("--auto", action="store_const", const="auto")
    arguments = parser.parse_args()
    print("mesh", "rows", *JOBS, sep="\t")
    ratios = []
    for (name, (make, dimension)), rows in itertools.product(MESHES.items(), arguments.rows):
        if dimension < 3 or rows <= MOST_ROWS_IN_3D:
            matrix = make(dimension, rows)
            ratios.append([time_ratio(job, matrix, arguments.auto) for job in JOBS.values()])
            print(name, matrix.shape[0], *(f"{ratio:.2f}" for ratio in ratios[-1]), sep="\t", flush=True)
    for name, summary in (("geometric mean", statistics.geometric_mean), ("worst", max)):
        print(name, "", *(f"{summary(column):.2f}" for column in zip(*ratios)), sep="\t")


if __name__ == "__main__":
    main()
