"""terrace.splu beside SciPy's, on convection-diffusion matrices and one thread."""

import functools
import timeit

import scipy.sparse as sparse
import scipy.sparse.linalg
import terrace

SOLVERS = {
    "terrace.splu": functools.partial(terrace.splu, threads=1),
    "SciPy's default": scipy.sparse.linalg.splu,
    "MMD_AT_PLUS_A": functools.partial(
        scipy.sparse.linalg.splu, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True}
    ),
}


def convection_diffusion(side, dimension):
    line = sparse.diags([-1.3, 2, -0.7], [-1, 0, 1], (side, side))
    return functools.reduce(sparse.kronsum, [line] * dimension).tocsc()


def main():
    print("seconds (millions of entries)", *SOLVERS, sep="\t")
    for side, dimension in ((400, 2), (30, 3)):
        matrix = convection_diffusion(side, dimension)
        cells = []
        for solver in SOLVERS.values():
            entries = []
            seconds = min(timeit.repeat(lambda: entries.append(solver(matrix).nnz), number=1, repeat=2))
            cells.append(f"{seconds:.2f} ({entries[0] / 1e6:.1f})")
        print(f"{dimension}D, {matrix.shape[0]} rows", *cells, sep="\t")


if __name__ == "__main__":
    main()
