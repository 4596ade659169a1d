"""splu, spsolve and factorized of the Python package, beside SciPy's."""

import copy
import gc
import itertools
import tracemalloc
import unittest
import warnings
import weakref
from functools import partial
from unittest import mock

from harness import main
from python_test import FORMATS, grid, np, sparse, terrace  # It skips the tests without SciPy.

import scipy.sparse.csgraph
import scipy.sparse.linalg

# Without a preset, a small matrix is left to SciPy.
ordering_splu = partial(terrace.splu, preset="auto")


def flat_grid(side):
    line = sparse.diags([-1.0, 2, -1], [-1, 0, 1], (side, side))
    return sparse.kronsum(line, line).tocsc()


def backward_error(matrix, solution, rhs):
    return abs(matrix @ solution.astype(float) - rhs).max() / (abs(matrix).sum(axis=1).max() * abs(solution).max())


class Factors(unittest.TestCase):
    def check(self, matrix, tolerance=1e-9):
        factors = ordering_splu(matrix)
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
            plan = ordering_splu(matrix)._factors.plan
            best = scipy.sparse.csgraph.min_weight_full_bipartite_matching(costs)
            self.assertAlmostEqual(costs.toarray()[plan.rows, plan.columns].sum(), costs.toarray()[best].sum(), 1)

    def test_an_indefinite_matrix_loses_no_digits(self):
        for number in (np.float32, np.float64):
            for shift in (0.5, 2, 3.9, 4 - 1e-6):
                matrix = (flat_grid(40) - (shift - 1e-3) * sparse.identity(1600)).astype(number).tocsc()
                exact = np.cos(np.arange(1600))
                rhs = (matrix @ exact).astype(number)
                ours, theirs = (splu(matrix).solve(rhs) for splu in (ordering_splu, scipy.sparse.linalg.splu))
                self.assertEqual(ours.dtype, number)
                self.assertLess(backward_error(matrix, ours, rhs), 10 * np.finfo(number).eps)
                self.assertLess(abs(ours - exact).max(), 3 * abs(theirs - exact).max())

    def test_where_refinement_fails_the_matrix_is_factored_with_partial_pivoting(self):
        matrix = flat_grid(10)
        matrix.data = np.random.default_rng(7).standard_normal(matrix.nnz)
        matrix.setdiag(1e-18)
        rhs = np.column_stack([matrix @ np.ones(100), np.full(100, np.nan)])
        factors = ordering_splu(matrix, "NATURAL", diag_pivot_thresh=0)
        self.assertLess(backward_error(matrix, factors.solve(rhs)[:, 0], rhs[:, 0]), 1e-14)
        np.testing.assert_array_equal(factors.perm_c, np.arange(100))

    def test_a_ring_that_grows_under_our_order_is_left_to_scipy(self):
        matrix = sparse.diags([-3.5, 2, 2.5, -3.5, 2.5], [-1, 0, 1, 999, -999], (1000, 1000), format="csc")
        exact = np.cos(np.arange(1000))
        for given in (matrix, matrix.tocsr()):
            ours = terrace.spsolve(given, matrix @ exact, "auto")
            np.testing.assert_array_equal(ours, scipy.sparse.linalg.spsolve(given, matrix @ exact))
        self.assertEqual(self.check(matrix), 1)

    def test_a_sound_matrix_costs_one_solve_more(self):
        planned = terrace._factors.PlannedFactors
        with mock.patch.object(planned, "solve", autospec=True, side_effect=planned.solve) as solving:
            ordering_splu(flat_grid(20)).solve(np.ones(400))
        self.assertEqual(solving.call_count, 2)

    def test_an_interruption_of_the_check_reaches_the_caller(self):
        with mock.patch("terrace._factors.PlannedFactors.solve", side_effect=MemoryError):
            self.assertRaises(MemoryError, ordering_splu, flat_grid(5))

    def test_factors_are_freed_without_the_garbage_collector(self):
        gc.disable()
        self.addCleanup(gc.enable)
        self.assertIsNone(weakref.ref(ordering_splu(flat_grid(5)))())

    def test_scipys_keywords_keep_their_meaning(self):
        matrix = grid(5).tocsc()
        np.testing.assert_array_equal(ordering_splu(matrix, "NATURAL").perm_c, np.arange(125))
        cholesky = ordering_splu(matrix, "MMD_AT_PLUS_A", 0, 1, 4, {"SymmetricMode": True})
        np.testing.assert_array_equal(cholesky.perm_r, cholesky.perm_c)
        self.assertLessEqual(abs(ordering_splu(matrix - 5 * sparse.identity(125), diag_pivot_thresh=1).L).max(), 1)
        self.assertEqual(terrace.splu(matrix, "strong").nnz, terrace.splu(matrix.toarray(), preset="strong").nnz)
        self.assertRaisesRegex(ValueError, "unknown permc_spec", terrace.splu, matrix, "METIS")


class NewValues(unittest.TestCase):
    def test_they_are_factored_without_a_new_order_unless_they_lie_in_new_places(self):
        first = grid(8, wind=1)  # Half its entries are stored zeros.
        factors = ordering_splu(first)
        with mock.patch("terrace._superlu.plan_for", wraps=terrace._superlu.plan_for) as planning:
            for matrix, plans in ((3 * first, 0), (grid(8, wind=0.5), 1), (first, 1), (grid(8, wind=-1), 1), (grid(8), 1)):
                factors = factors.refactor(matrix)
                self.assertEqual(planning.call_count, plans)
                self.assertLess(backward_error(matrix, factors.solve(np.ones(512)), 1), 1e-14)
        self.assertRaisesRegex(RuntimeError, "singular", factors.refactor, 0 * first)
        self.assertRaisesRegex(ValueError, "shape", factors.refactor, grid(3))


def interior_point(side, decades):
    """[D B^T; B 0] for a flow on a grid."""
    steps = sparse.diags([-1.0, 1], [0, 1], (side - 1, side))
    same = sparse.identity(side)
    incidence = sparse.vstack([sparse.kron(steps, same), sparse.kron(same, steps)]).tocsc()[:, 1:]
    random, edges = np.random.default_rng(3), incidence.shape[0]
    weights = 10.0 ** (decades * random.choice([-1, 1], edges) * random.uniform(0.5, 1, edges))
    return sparse.bmat([[sparse.diags(weights), incidence], [incidence.T, None]], format="csc")


class SteppingAside(unittest.TestCase):
    def is_scipys(self, factors, matrix):
        return np.array_equal(factors.perm_c, scipy.sparse.linalg.splu(matrix.tocsc()).perm_c)

    def test_only_a_small_or_narrow_matrix_without_a_preset_is_left_to_scipy(self):
        strip = sparse.diags([-1.0, -1, 4, -1, -1], [-3, -1, 0, 1, 3], (5000, 5000))
        for matrix, is_left in ((flat_grid(15), True), (interior_point(8, 0), True), (strip, True), (flat_grid(60), False)):
            for given in (matrix.tocsc(), matrix.tocsr(), matrix.tocoo()):
                factors = terrace.splu(given)
                self.assertIsInstance(factors, terrace.SuperLU)
                self.assertEqual(self.is_scipys(factors, matrix), is_left)
                self.assertLess(backward_error(2 * matrix, factors.refactor(2 * given).solve([1] * matrix.shape[0]), 1), 1e-14)
            self.assertFalse(self.is_scipys(ordering_splu(matrix), matrix))

    def test_an_interior_point_path_never_fills_more_than_in_scipy(self):
        first = terrace.splu(interior_point(40, 0))
        for decades in (0, 2, 3.5, 4, 6, 8):
            matrix = interior_point(40, decades)
            most = scipy.sparse.linalg.splu(matrix).nnz * (1 if decades > 2 else 0.6)
            with mock.patch("scipy.sparse.linalg.splu", wraps=scipy.sparse.linalg.splu) as factoring:
                self.assertLessEqual(max(terrace.splu(matrix).nnz, first.refactor(matrix).nnz), most)
            self.assertEqual(factoring.call_count, 2)

    def test_a_stale_order_is_noticed_before_its_factors_are_made(self):
        first = ordering_splu(interior_point(40, 0))
        with mock.patch("terrace._superlu.PlannedFactors", wraps=terrace._superlu.PlannedFactors) as factoring:
            first.refactor(interior_point(40, 8))
        self.assertNotIn(id(first._factors.plan), [id(call.args[1]) for call in factoring.call_args_list])


class DropIn(unittest.TestCase):
    def test_the_members_have_scipys_types(self):
        matrix, sides = flat_grid(6), np.ones((36, 2)).view(np.matrix)
        theirs = scipy.sparse.linalg.splu(matrix)
        for ours in (terrace.splu(matrix), ordering_splu(matrix)):
            self.assertEqual([ours.perm_r.dtype, ours.perm_c.dtype], [theirs.perm_r.dtype, theirs.perm_c.dtype])
            self.assertEqual([type(ours.L), type(ours.solve(sides))], [type(theirs.L), type(theirs.solve(sides))])

    def test_an_order_may_be_given_by_its_number(self):
        for splu in (terrace.splu, ordering_splu):
            np.testing.assert_array_equal(splu(flat_grid(6), permc_spec=0).perm_c, np.arange(36))
            self.assertEqual(splu(flat_grid(6), permc_spec=3).nnz, splu(flat_grid(6), "colamd").nnz)
        self.assertRaisesRegex(ValueError, "permc_spec is 9", ordering_splu, flat_grid(6), 9)

    def test_a_solver_can_be_copied_and_an_order_named_in_bytes(self):
        for matrix in (sparse.identity(size, format="csc") * 2 for size in (3, 2000)):
            solve = copy.deepcopy(terrace.splu(matrix, b"COLAMD", preset=None if matrix.shape[0] < 9 else "auto").solve)
            np.testing.assert_array_equal(solve(np.ones(matrix.shape[0])), 0.5)

    def test_a_matrix_may_be_empty(self):
        for splu in (terrace.splu, ordering_splu):
            self.assertEqual(splu(sparse.csc_matrix((0, 0))).solve(np.ones(0)).shape, (0,))
        self.assertEqual(terrace.spsolve(sparse.csc_matrix((0, 0)), np.ones(0)).shape, (0,))

    def test_a_penalty_may_be_infinite(self):
        for side in (5, 50):
            matrix = flat_grid(side)
            matrix[7, 7] = np.inf
            solution = terrace.splu(matrix).solve(np.ones(side**2))
            self.assertEqual(solution[7], 0)
            np.testing.assert_array_equal(solution, scipy.sparse.linalg.splu(matrix).solve(np.ones(side**2)))

    def test_many_right_sides_need_little_more_than_their_own_memory(self):
        matrix = (flat_grid(60) - 2.001 * sparse.identity(3600)).tocsc()  # Its solutions are refined.
        factors, sides = terrace.splu(matrix), np.random.default_rng(4).random((3600, 500))
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        solutions = factors.solve(sides)
        self.assertLess(tracemalloc.get_traced_memory()[1], 1.5 * sides.nbytes)
        self.assertLess(backward_error(matrix, solutions, sides), 1e-15)


class Solving(unittest.TestCase):
    def test_spsolve_gives_what_scipys_gives(self):
        matrix = grid(3, wind=0.4)
        dense = np.random.default_rng(6).random((27, 3))
        sides = [dense, dense[:, 0], dense[:, :1], 1j * dense, list(range(27))]
        sides += [sparse.csc_matrix(dense), sparse.csr_array(dense[:, :1]), dense.view(np.matrix)]
        kinds = [matrix.asformat(name) for name in FORMATS] + [sparse.csr_array(matrix), matrix.toarray(), matrix.astype("f")]
        warnings.simplefilter("ignore", sparse.SparseEfficiencyWarning)
        for given in kinds:
            for rhs, preset in itertools.product(sides, (None, "auto")):
                ours, theirs = terrace.spsolve(given, rhs, preset), scipy.sparse.linalg.spsolve(given, rhs)
                self.assertEqual(*((type(one), one.shape, one.dtype) for one in (ours, theirs)))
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
