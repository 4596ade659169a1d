"""splu, spsolve and factorized of the Python package, beside SciPy's."""

import gc
import unittest
import warnings
import weakref
from unittest import mock

from harness import main
from python_test import FORMATS, grid, np, sparse, terrace  # It skips the tests without SciPy.

import scipy.sparse.csgraph
import scipy.sparse.linalg


def flat_grid(side):
    line = sparse.diags([-1.0, 2, -1], [-1, 0, 1], (side, side))
    return sparse.kronsum(line, line).tocsc()


def backward_error(matrix, solution, rhs):
    return abs(matrix @ solution.astype(float) - rhs).max() / (abs(matrix).sum(axis=1).max() * abs(solution).max())


class Factors(unittest.TestCase):
    def check(self, matrix, tolerance=1e-9):
        factors = terrace.splu(matrix)
        size = matrix.shape[0]
        right = np.random.default_rng(1).random((size, 2)).astype(factors.L.dtype)
        for trans, system in (("N", matrix), ("T", matrix.T), ("H", matrix.conj().T)):
            solution = factors.solve(right, trans)
            self.assertLess(abs(system @ solution - right).max(), tolerance * abs(solution).max())
        np.testing.assert_allclose(factors.solve(right[:, 0]), factors.solve(right)[:, 0], rtol=1e3 * tolerance)
        rows = sparse.csc_matrix((np.ones(size), (factors.perm_r, np.arange(size))))
        columns = sparse.csc_matrix((np.ones(size), (np.arange(size), factors.perm_c)))
        self.assertLess(abs(rows @ matrix @ columns - factors.L @ factors.U).max(), tolerance)
        return factors.nnz / scipy.sparse.linalg.splu(sparse.csc_matrix(matrix, dtype=factors.L.dtype)).nnz

    def test_a_strong_diagonal_halves_the_entries(self):
        for matrix in (grid(14), grid(14, wind=0.8), grid(14, wind=0.3) * (1 + 2j), grid(14).astype(int).tocoo()):
            self.assertLess(self.check(matrix), 0.5)
        self.check(grid(6).astype(np.float32), 1e-4)

    def test_rows_that_must_be_exchanged_fill_no_more_than_in_scipy(self):
        random = np.random.default_rng(2)
        matrix = grid(14)
        hollow = matrix.copy()
        hollow.data = random.random(matrix.nnz)
        hollow.setdiag(1e-9)
        for other in (matrix[random.permutation(matrix.shape[0])], hollow):
            self.assertLess(self.check(other), 1)

    def test_a_singular_matrix_is_scipys_error(self):
        self.assertRaisesRegex(RuntimeError, "singular", terrace.splu, sparse.csr_matrix([[1.0, 1], [1, 1]]))

    def test_an_empty_column_or_row_is_named(self):
        for side in range(2, 8):
            for line in range(side * side):
                mask = sparse.diags(np.arange(side * side) != line, dtype=float)
                for options in ({}, {"permc_spec": "NATURAL"}, {"diag_pivot_thresh": 0}):
                    with self.assertRaisesRegex(RuntimeError, f"singular.*column {line} "):
                        terrace.splu(flat_grid(side) @ mask, **options)
                self.assertRaisesRegex(RuntimeError, f"singular.*row {line} ", terrace.splu, mask @ flat_grid(side))

    def test_the_matching_is_that_of_scipys_assignment_solver(self):
        random = np.random.default_rng(5)
        for size in (30, 300):
            shuffle = sparse.identity(size).tocsr()[random.permutation(size)]
            matrix = sparse.csc_array(sparse.random(size, size, 4 / size, random_state=size) + shuffle)
            matrix.data = 10 ** random.uniform(-9, 0, matrix.nnz)
            costs = matrix.copy()
            costs.data = 1 - np.log2(costs.data)
            plan = terrace.splu(matrix)._factors.plan
            best = scipy.sparse.csgraph.min_weight_full_bipartite_matching(costs)
            self.assertAlmostEqual(costs.toarray()[plan.rows, plan.columns].sum(), costs.toarray()[best].sum(), 1)

    def test_an_indefinite_matrix_loses_no_digits(self):
        for number in (np.float32, np.float64):
            for shift in (0.5, 2, 3.9, 4 - 1e-6):
                matrix = (flat_grid(40) - (shift - 1e-3) * sparse.identity(1600)).astype(number).tocsc()
                exact = np.cos(np.arange(1600))
                rhs = (matrix @ exact).astype(number)
                ours, theirs = (splu(matrix).solve(rhs) for splu in (terrace.splu, scipy.sparse.linalg.splu))
                self.assertEqual(ours.dtype, number)
                self.assertLess(backward_error(matrix, ours, rhs), 10 * np.finfo(number).eps)
                self.assertLess(abs(ours - exact).max(), 3 * abs(theirs - exact).max())

    def test_where_refinement_fails_the_matrix_is_factored_with_partial_pivoting(self):
        matrix = flat_grid(10)
        matrix.data = np.random.default_rng(7).standard_normal(matrix.nnz)
        matrix.setdiag(1e-18)
        rhs = np.column_stack([matrix @ np.ones(100), np.full(100, np.nan)])
        factors = terrace.splu(matrix, "NATURAL", diag_pivot_thresh=0)
        self.assertLess(backward_error(matrix, factors.solve(rhs)[:, 0], rhs[:, 0]), 1e-14)
        np.testing.assert_array_equal(factors.perm_c, np.arange(100))

    def test_a_ring_that_grows_under_our_order_is_left_to_scipy(self):
        matrix = sparse.diags([-3.5, 2, 2.5, -3.5, 2.5], [-1, 0, 1, 999, -999], (1000, 1000), format="csc")
        exact = np.cos(np.arange(1000))
        for given in (matrix, matrix.tocsr()):
            np.testing.assert_array_equal(terrace.spsolve(given, matrix @ exact), scipy.sparse.linalg.spsolve(given, matrix @ exact))
        self.assertEqual(self.check(matrix), 1)

    def test_a_sound_matrix_costs_one_solve_more(self):
        with mock.patch("terrace._lu.Factors.solve", autospec=True, side_effect=terrace._lu.Factors.solve) as solving:
            terrace.splu(flat_grid(20)).solve(np.ones(400))
        self.assertEqual(solving.call_count, 2)

    def test_an_interruption_of_the_check_reaches_the_caller(self):
        with mock.patch("terrace._lu.Factors.solve", side_effect=MemoryError):
            self.assertRaises(MemoryError, terrace.splu, flat_grid(5))

    def test_factors_are_freed_without_the_garbage_collector(self):
        gc.disable()
        self.addCleanup(gc.enable)
        self.assertIsNone(weakref.ref(terrace.splu(flat_grid(5)))())

    def test_scipys_keywords_keep_their_meaning(self):
        matrix = grid(5).tocsc()
        np.testing.assert_array_equal(terrace.splu(matrix, "NATURAL").perm_c, np.arange(125))
        cholesky = terrace.splu(matrix, "MMD_AT_PLUS_A", 0, 1, 4, {"SymmetricMode": True})
        np.testing.assert_array_equal(cholesky.perm_r, cholesky.perm_c)
        self.assertLessEqual(abs(terrace.splu(matrix - 5 * sparse.identity(125), diag_pivot_thresh=1).L).max(), 1)
        self.assertEqual(terrace.splu(matrix, "strong").nnz, terrace.splu(matrix.toarray(), preset="strong").nnz)
        self.assertRaisesRegex(ValueError, "unknown permc_spec", terrace.splu, matrix, "METIS")


class NewValues(unittest.TestCase):
    def test_they_are_factored_without_a_new_order_unless_they_lie_in_new_places(self):
        first = grid(8, wind=1)  # Half its entries are stored zeros.
        factors = terrace.splu(first)
        with mock.patch("terrace._lu.plan_for", wraps=terrace._lu.plan_for) as planning:
            for matrix, plans in ((3 * first, 0), (grid(8, wind=0.5), 1), (first, 1), (grid(8, wind=-1), 1), (grid(8), 1)):
                factors = factors.refactor(matrix)
                self.assertEqual(planning.call_count, plans)
                self.assertLess(backward_error(matrix, factors.solve(np.ones(512)), 1), 1e-14)
        self.assertRaisesRegex(RuntimeError, "singular", factors.refactor, 0 * first)
        self.assertRaisesRegex(ValueError, "shape", factors.refactor, grid(3))


class Solving(unittest.TestCase):
    def test_spsolve_gives_what_scipys_gives(self):
        matrix = grid(3, wind=0.4)
        dense = np.random.default_rng(6).random((27, 3))
        sides = [dense, dense[:, 0], dense[:, :1], 1j * dense, list(range(27))]
        sides += [sparse.csc_matrix(dense), sparse.csr_array(dense[:, :1])]
        kinds = [matrix.asformat(name) for name in FORMATS] + [sparse.csr_array(matrix), matrix.toarray(), matrix.astype("f")]
        warnings.simplefilter("ignore", sparse.SparseEfficiencyWarning)
        for given in kinds:
            for rhs in sides:
                ours, theirs = terrace.spsolve(given, rhs), scipy.sparse.linalg.spsolve(given, rhs)
                self.assertEqual(*((sparse.issparse(one), one.shape, one.dtype) for one in (ours, theirs)))
                self.assertLess(abs(ours - theirs).max(), 1e-12)
        np.testing.assert_allclose(matrix @ terrace.factorized(matrix)(dense), dense)

    def test_a_singular_matrix_gives_a_warning_and_nans(self):
        for matrix in ([[1, 1], [1, 1]], [[1, 0], [1, 0]], [[np.nan, 0], [0, 1]]):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                self.assertTrue(np.isnan(terrace.spsolve(matrix, [1, 2])).all())
            self.assertEqual([one.category for one in caught], [scipy.sparse.linalg.MatrixRankWarning])


if __name__ == "__main__":
    main()
