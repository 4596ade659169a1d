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
from python_test import np, terrace  # It skips the tests without SciPy.

import scipy.sparse.linalg
import terrace.petsc
from awkward_matrices import sequence

SEEDS, FIRST_SEED, LARGEST_SIDE = map(int, os.environ.get("TERRACE_HUNT", "46 0 16").split())
# A solution is right up to the first residual, and wrong above the second.
LIMITS = {np.dtype(np.float64): (1e-8, 1e-5), np.dtype(np.float32): (1e-4, 1e-1)}
FAILED = None


def in_scipy(transposes, with_terrace, matrices, sides):
    factors = None
    for matrix, own_sides in zip(matrices, sides):
        matrix = (matrix.T if transposes else matrix).tocsc()
        try:
            ours = factors.refactor if factors else partial(terrace.splu, preset="auto")
            factors = (ours if with_terrace else scipy.sparse.linalg.splu)(matrix)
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


def in_petsc(PETSc, package, factor, preset, with_terrace, matrices, sides):
    operator = PETSc.Mat().createAIJ(matrices[0].shape, csr=(matrices[0].indptr, matrices[0].indices, matrices[0].data))
    operator.setOption(PETSc.Mat.Option.SYMMETRIC, factor == "cholesky")
    operator.setOption(PETSc.Mat.Option.SYMMETRY_ETERNAL, True)
    terrace.petsc.enable(preset) if with_terrace else terrace.petsc.disable()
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
            try:
                solver.solve(right_side, solution)
            except PETSc.Error:  # From MUMPS in PETSc 3.18, once an earlier matrix has failed.
                yield FAILED
                continue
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


def has_correct_digits(matrix, side, solution):
    """An ill-conditioned matrix leaves a large residual even for the right solution. A correction tells them apart."""
    wide = matrix.astype(np.complex128).tocsc()
    misses = side - np.add.reduceat(matrix.data * solution[matrix.indices].astype(np.clongdouble), matrix.indptr[:-1])
    try:
        correction = scipy.sparse.linalg.splu(wide).solve(misses.astype(np.complex128))
    except RuntimeError:
        return False
    return np.all(abs(wide) @ abs(correction) <= 0.1 * abs(wide) @ abs(solution))


def is_worse(system, alone, ours):
    """Right without Terrace and not with it, or a reported failure that has become a wrong solution."""
    right, wrong = LIMITS[system[0].real.dtype]
    is_wrong = ours is not FAILED and residual(*system, ours) > wrong
    if alone is FAILED:
        return is_wrong and not has_correct_digits(*system, ours)
    return residual(*system, alone) <= right and (ours is FAILED or is_wrong)


def is_right(system, solution):
    return solution is not FAILED and residual(*system, solution) <= LIMITS[system[0].real.dtype][0]


def matrices_for(seed, types, mirror):
    """None if the solver cannot take them. `mirror` gives what a matrix must equal for that."""
    family, matrices = sequence(seed, LARGEST_SIDE)
    is_moderate = all(1e-25 < abs(matrix.data).max() < 1e25 for matrix in matrices)
    fitting = [one for one in types if np.can_cast(matrices[0].dtype, one, "same_kind") and (is_moderate or one != "f")]
    if not fitting or mirror and any((matrix != mirror(matrix)).nnz for matrix in matrices):
        return family, None
    return family, [matrix.astype(fitting[seed % len(fitting)]) for matrix in matrices]


class Hunt(unittest.TestCase):
    def hunt(self, name, solve, types, mirror=None):
        counts = collections.Counter()
        for seed in range(FIRST_SEED, FIRST_SEED + SEEDS):
            family, matrices = matrices_for(seed, types, mirror)
            if matrices is None:
                continue
            sides = [right_sides(matrix, np.random.default_rng(seed)) for matrix in matrices]
            systems = [(matrix, side) for matrix, own_sides in zip(matrices, sides) for side in own_sides]
            fresh = [solution for matrix, own_sides in zip(matrices, sides) for solution in solve(False, [matrix], [own_sides])]
            for index, (system, alone, ours) in enumerate(zip(systems, fresh, list(solve(True, matrices, sides)))):
                # MUMPS's analysis reads the values, so alone it may fare otherwise with the second matrix than afresh.
                has_lost = is_worse(system, alone, ours) and is_worse(system, list(solve(False, matrices, sides))[index], ours)
                counts.update(solves=1, right_alone=int(is_right(system, alone)), right=int(is_right(system, ours)))
                counts.update(worse=int(has_lost))
                with self.subTest(f"{name}, seed {seed}, {family} of {matrices[0].dtype}, solve {index}"):
                    self.assertFalse(has_lost, f"the residual {residual(*system, alone)} became {residual(*system, ours)}")
            counts.update(systems=len(matrices))
        print(f"{name}: {dict(counts)}", flush=True)
        with self.subTest(name):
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
                for preset in ("default", None):  # Without one, our order is only in reserve for matrices so small.
                    solve = partial(in_petsc, PETSc, package, factor, preset)
                    self.hunt(f"{package} {factor}, preset {preset}", solve, [PETSc.ScalarType], mirror)


if __name__ == "__main__":
    main()
