"""Is anyone worse off with Terrace? Solves awkward systems in PETSc, Eigen and SciPy, with it and without it.

TERRACE_HUNT="SEEDS FIRST_SEED LARGEST_SIDE" makes the hunt longer. Each seed gives two systems with one pattern, which
go through one solver object in turn.
"""

import collections
import ctypes
import os
import sys
import unittest
import warnings
from functools import partial

from harness import BUILD, DEBIANS_PETSC4PY, main
from python_test import np, sparse, terrace  # It skips the tests without SciPy.

import scipy.sparse.linalg
import terrace.petsc
from awkward_matrices import sequence

SEEDS, FIRST_SEED, LARGEST_SIDE = map(int, os.environ.get("TERRACE_HUNT", "92 0 16").split())
# A solution is right up to the first residual, and wrong above the second.
LIMITS = {np.dtype(np.float64): (1e-8, 1e-5), np.dtype(np.float32): (1e-4, 1e-1)}
GARBAGE = 1e-2
FAILED = None


def in_scipy(transposes, with_terrace, matrices, sides):
    factors = None
    for matrix, own_sides in zip(matrices, sides):
        matrix = (matrix.T if transposes else matrix).tocsc()
        try:
            splu = scipy.sparse.linalg.splu if not with_terrace else factors.refactor if factors else terrace.splu
            factors = splu(matrix)
        except RuntimeError:
            yield from [FAILED] * len(own_sides)
            continue
        for side in own_sides:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", scipy.sparse.linalg.MatrixRankWarning)
                solution = factors.solve(side, "T" if transposes else "N")
            yield FAILED if caught else solution


class EigenSystems(ctypes.Structure):
    _fields_ = [(name, ctypes.c_int) for name in ("size", "matrix_count", "side_count")]
    _fields_ += [(name, ctypes.c_void_p) for name in ("offsets", "rows", "values", "sides", "has_failed")]


def in_eigen(library, name, with_terrace, matrices, sides):
    columns = [matrix.tocsc() for matrix in matrices]
    solutions, has_failed = np.array(sides), np.zeros(np.shape(sides)[:2], bool)
    arrays = columns[0].indptr, columns[0].indices, np.array([one.data for one in columns]), solutions, has_failed
    systems = EigenSystems(solutions.shape[2], *has_failed.shape, *(array.ctypes.data for array in arrays))
    library.solve_in_eigen(name.encode(), with_terrace, ord(solutions.dtype.char), ctypes.byref(systems))
    return [FAILED if failed else one for failed, one in zip(has_failed.ravel(), np.concatenate(solutions))]


def in_petsc(PETSc, package, factor, with_terrace, matrices, sides):
    operator = PETSc.Mat().createAIJ(matrices[0].shape, csr=(matrices[0].indptr, matrices[0].indices, matrices[0].data))
    operator.setOption(PETSc.Mat.Option.SYMMETRIC, factor == "cholesky")
    operator.setOption(PETSc.Mat.Option.SYMMETRY_ETERNAL, True)
    PETSc.Options()["terrace_enable"] = with_terrace
    solver, (solution, right_side) = PETSc.KSP().create(), operator.createVecs()
    solver.setType("preonly")
    solver.pc.setType(factor)
    solver.pc.setFactorSolverType(package)
    for matrix, own_sides in zip(matrices, sides):
        operator.setValuesCSR(matrix.indptr, matrix.indices, matrix.data)
        operator.assemble()
        solver.setOperators(operator)
        try:
            solver.setUp()
        except PETSc.Error:
            yield from [FAILED] * len(own_sides)
            continue
        for right_side.array[:] in own_sides:
            solver.solve(right_side, solution)
            yield solution.array.copy() if solver.getConvergedReason() > 0 else FAILED
    solver.destroy()


def right_sides(matrix, random):
    """One that has a solution, and one that has none if the matrix is singular."""
    solution, loads = random.standard_normal((2, matrix.shape[0]))
    return [side.astype(matrix.dtype) for side in (matrix @ solution, loads * row_sizes(matrix))]


def row_sizes(matrix):
    return np.ravel(abs(matrix).max(1).toarray())


def residual(matrix, side, solution):
    """Over the right-hand side, with each row in the units of its largest entry."""
    if solution is FAILED:
        return FAILED
    with np.errstate(all="ignore"):
        misses = (matrix.astype(np.complex128) @ solution - side) / row_sizes(matrix)
        return np.nan_to_num(abs(misses).max() / abs(side / row_sizes(matrix)).max(), nan=np.inf)


class Hunt(unittest.TestCase):
    def hunt(self, name, solve, types, mirror=None):
        """`mirror` gives what a matrix must equal for this solver to take it."""
        counts = collections.Counter()
        for seed in range(FIRST_SEED, FIRST_SEED + SEEDS):
            family, matrices = sequence(seed, LARGEST_SIDE)
            fitting = [one for one in types if np.can_cast(matrices[0].dtype, one, "same_kind")]
            if not fitting or mirror and any((matrix != mirror(matrix)).nnz for matrix in matrices):
                continue
            matrices = [matrix.astype(fitting[seed % len(fitting)]) for matrix in matrices]
            if not all(1e-25 < abs(matrix.data).max() < 1e25 for matrix in matrices) and matrices[0].dtype.char == "f":
                continue
            sides = [right_sides(matrix, np.random.default_rng(seed)) for matrix in matrices]
            systems = [(matrix, side) for matrix, own_sides in zip(matrices, sides) for side in own_sides]
            # Alone, each matrix gets a new solver, because a failure can spoil MUMPS for the next.
            alone = [solution for matrix, own_sides in zip(matrices, sides) for solution in solve(False, [matrix], [own_sides])]
            alone, ours = ([residual(*system, solution) for system, solution in zip(systems, solutions)]
                           for solutions in (alone, list(solve(True, matrices, sides))))
            right, wrong = LIMITS[matrices[0].real.dtype]
            for own, our in zip(alone, ours):
                was_right, is_right = (error is not FAILED and error <= right for error in (own, our))
                is_wrong = our is not FAILED and our > wrong
                # An ill-conditioned matrix leaves any solver a residual, so a failure may become a small one.
                is_worse = (was_right and (our is FAILED or is_wrong)) or (own is FAILED and is_wrong and our > GARBAGE)
                counts.update(right_alone=int(was_right), right_with_terrace=int(is_right), worse=int(is_worse))
                with self.subTest(f"{name}, seed {seed}, {family} of {matrices[0].dtype}"):
                    self.assertFalse(is_worse, f"the residual {own} became {our}")
            counts.update(systems=len(matrices), solves=len(systems))
        print(f"{name}: {dict(counts)}", flush=True)
        self.assertGreater(counts["right_alone"], 0.1 * counts["solves"], "too few are solved to show a loss")

    def test_scipy(self):
        for name, transposes in (("splu", False), ("splu, transposed", True)):
            self.hunt(name, partial(in_scipy, transposes), ["d", "f", "D"])

    def test_eigen(self):
        path = next((BUILD / "lib").glob("*eigen_solvers.*"), None)
        if path is None:
            self.skipTest("Eigen was not found")
        for name in ("SparseLU", "SimplicialLDLT", "SimplicialLLT"):
            mirror = None if name == "SparseLU" else lambda matrix: matrix.conj().T
            self.hunt(name, partial(in_eigen, ctypes.CDLL(str(path)), name), ["d", "f", "D"], mirror)

    def test_petsc(self):
        sys.path += DEBIANS_PETSC4PY
        try:
            terrace.petsc.enable()
        except ImportError as error:
            self.skipTest(str(error))
        from petsc4py import PETSc
        solvers = [("petsc", "lu"), ("petsc", "cholesky"), ("mumps", "lu"), ("mumps", "cholesky"), ("superlu_dist", "lu"),
                   ("umfpack", "lu"), ("cholmod", "cholesky")]
        for package, factor in solvers:
            library = "suitesparse" if package in ("umfpack", "cholmod") else package
            if package == "petsc" or PETSc.Sys.hasExternalPackage(library):
                mirror = None if factor == "lu" else lambda matrix: matrix.T
                self.hunt(f"{package} {factor}", partial(in_petsc, PETSc, package, factor), [PETSc.ScalarType], mirror)


if __name__ == "__main__":
    main()
