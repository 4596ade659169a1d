"""The Python package, as the build lays it out, or as installed if TERRACE_INSTALLED is set."""

import copy
import multiprocessing
import os
import sys
import threading
import unittest
import warnings

from harness import BUILD, main

try:
    import numpy as np
    import scipy.sparse as sparse
except ImportError:
    print("[  SKIPPED ] Commands.python (SciPy is not installed)")
    sys.exit(77)

if "TERRACE_INSTALLED" not in os.environ:
    sys.path.insert(0, str(BUILD / "python"))
import terrace

FORMATS = ("csr", "csc", "coo", "bsr", "dia", "dok", "lil")
warnings.simplefilter("ignore", sparse.SparseEfficiencyWarning)


def grid(side, wind=0.0):
    line = sparse.diags([-1 - wind, 2, wind - 1], [-1, 0, 1], (side, side))
    return sparse.kronsum(sparse.kronsum(line, line), line).tocsr()


def order_of_grid(side):
    return terrace.order(grid(side), threads=2)


class Orders(unittest.TestCase):
    def test_the_figures_are_those_of_a_dense_factor(self):
        matrix = grid(7)
        p = terrace.order(matrix)
        permuted = matrix[p][:, p].toarray()
        counts = np.count_nonzero(np.linalg.cholesky(permuted), axis=0)
        self.assertEqual(terrace.factor_size(matrix, p), (counts.sum(), (counts**2).sum()))
        self.assertLess(counts.sum(), 0.6 * terrace.factor_size(matrix).nonzeros)
        reach = np.arange(len(p)) - np.argmax(permuted != 0, axis=1)
        self.assertEqual(terrace.envelope(matrix, p)[:2], (reach.max(), reach.sum()))

    def test_mdf_follows_a_pure_upwind_flow(self):
        """Where each row depends only on those upstream, ILU(0) can be exact."""
        matrix = grid(6, wind=1.0)
        matrix.eliminate_zeros()
        shuffle = np.random.default_rng(1).permutation(216)
        for factor in (1, 2 - 1j):
            given = factor * matrix[shuffle][:, shuffle]
            p = terrace.order(given, "mdf")
            factors = given[p][:, p].toarray()
            pattern = factors != 0
            for k in range(216):
                factors[k + 1:, k + 1:] -= np.outer(factors[k + 1:, k], factors[k, k + 1:]) / factors[k, k]
            self.assertEqual(np.count_nonzero(factors[~pattern]), 0)
        with self.assertRaisesRegex(ValueError, "mdf takes none"):
            terrace.order(matrix, "mdf", last=[1])

    def test_every_format_type_and_triangle_gives_one_order(self):
        matrix = grid(6)
        matrix.eliminate_zeros()
        expected = terrace.order(matrix)
        wide = matrix.copy()
        wide.indices, wide.indptr = wide.indices.astype(np.int64), wide.indptr.astype(np.int64)
        strided = matrix.copy()
        strided.indices = np.repeat(matrix.indices, 2)[::2]
        kinds = [getattr(sparse, f"{name}_{kind}")(matrix) for name in FORMATS if name != "bsr" for kind in ("matrix", "array")]
        for other in [*kinds, matrix.tobsr((1, 1)), wide, strided, sparse.triu(matrix), matrix.astype(bool), matrix * 1j]:
            np.testing.assert_array_equal(terrace.order(other), expected)
        blocks = matrix.tobsr((2, 3))
        np.testing.assert_array_equal(terrace.order(blocks), terrace.order(blocks.tocsr()))
        self.assertEqual(terrace.order(sparse.csr_matrix((0, 0))).shape, (0,))

    def test_the_options_arrive(self):
        matrix = grid(9)
        self.assertEqual(set(terrace.order(matrix, last=[5, 70, 300])[-3:]), {5, 70, 300})
        self.assertLess(terrace.envelope(matrix, terrace.order(matrix, "gpsrcm")).bandwidth, 81)
        fast, strong = (terrace.factor_size(matrix, terrace.order(matrix, preset=name)).flops for name in ("fast", "strong"))
        self.assertLess(strong, fast)
        once, often = (terrace.order(matrix, preset="auto", factorizations=count) for count in (1, 10**6))
        self.assertLess(terrace.factor_size(matrix, often).flops, terrace.factor_size(matrix, once).flops)
        self.assertEqual(terrace.factor_size(sparse.eye(2), weights=[2, 3]).nonzeros, 9)
        saddle = sparse.csr_matrix([[0, 1, 0], [1, 2, 1], [0, 1, 2]])
        p = list(terrace.order(saddle, saddle_point=True))
        self.assertGreater(p.index(0), p.index(1))

    def test_the_trees_separate(self):
        matrix = grid(9).tocoo()
        p = terrace.order(matrix)
        parent, nodes = terrace.separator_tree(matrix, p, leaf_size=20)
        self.assertGreater(len(parent), 10)
        for lower, upper in {tuple(sorted(pair)) for pair in zip(nodes[matrix.row], nodes[matrix.col])}:
            while 0 <= lower < upper:
                lower = parent[lower]
            self.assertEqual(lower, upper)
        order, sizes = terrace.binary_separator_tree(matrix, p, 1)
        self.assertEqual(terrace.factor_size(matrix, order), terrace.factor_size(matrix, p))
        self.assertEqual(matrix.tocsr()[order[: sizes[0]]][:, order[sizes[0]:-sizes[2]]].nnz, 0)
        self.assertGreater(min(sizes[:2]), 2 * sizes[2])

    def test_a_reorderer_repairs_its_order(self):
        matrix = grid(12)
        reorderer = terrace.Reorderer()
        first = reorderer.order(matrix)
        np.testing.assert_array_equal(first, terrace.order(matrix))
        self.assertRaisesRegex(ValueError, "twice", reorderer.order, matrix, [0] * len(first))
        self.assertRaisesRegex(TypeError, "cannot be copied", copy.copy, reorderer)
        rows = np.random.default_rng(4).permutation(len(first))[1:]
        smaller = matrix[rows][:, rows]
        repaired = reorderer.order(smaller, rows)
        self.assertFalse(np.array_equal(repaired, terrace.order(smaller)))
        self.assertLessEqual(terrace.factor_size(smaller, repaired).flops, terrace.factor_size(matrix, first).flops)


class BadInput(unittest.TestCase):
    def test_each_names_its_cause(self):
        matrix = grid(3)
        for error, cause, call in (
            (TypeError, "not ndarray", lambda: terrace.order(np.eye(3))),
            (ValueError, "not square", lambda: terrace.order(sparse.eye(2, 3))),
            (ValueError, "unknown method 'nd'", lambda: terrace.order(matrix, "nd")),
            (TypeError, "preset must be a string", lambda: terrace.order(matrix, preset=1)),
            (ValueError, "threads is 4294967296", lambda: terrace.order(matrix, threads=2**32)),
            (ValueError, "seed is -1", lambda: terrace.order(matrix, seed=-1)),
            (ValueError, "last holds 27", lambda: terrace.order(matrix, last=[27])),
            (TypeError, "last must hold integers", lambda: terrace.order(matrix, last=[True])),
            (ValueError, "weights has the shape", lambda: terrace.order(matrix, weights=[1])),
            (ValueError, "the order has the shape", lambda: terrace.factor_size(matrix, [0, 1])),
            (ValueError, "twice|permutation", lambda: terrace.envelope(matrix, [0] * 27)),
            (ValueError, "depth is 99", lambda: terrace.binary_separator_tree(matrix, None, 99)),
            (ValueError, "NaN", lambda: terrace.splu(matrix * np.nan)),
            (ValueError, "rhs has the shape", lambda: terrace.splu(matrix, "auto").solve(np.ones(28))),
            (ValueError, "number of rows", lambda: terrace.order(sparse.coo_matrix((2**31, 2**31)))),
        ):
            self.assertRaisesRegex(error, cause, call)

    def test_damaged_arrays_never_crash(self):
        random = np.random.default_rng(3)
        damages = (
            lambda array: array[: len(array) // 2],
            lambda array: array[::-1],
            lambda array: array * 1000,
            lambda array: -array,
            lambda array: array.astype(float),
            lambda array: np.tile(array, (2, 1)),
            lambda array: None,
            lambda array: random.integers(0, 2**31, array.shape),
        )
        refused = 0
        for name in FORMATS:
            for field in ("data", "indices", "indptr", "row", "col", "offsets", "rows"):
                for damage in damages:
                    matrix = grid(3).asformat(name)
                    if not isinstance(vars(matrix).get(field), np.ndarray):
                        continue
                    try:
                        setattr(matrix, field, damage(getattr(matrix, field)))
                        self.assertEqual(sorted(terrace.order(matrix, saddle_point=True)), list(range(27)))
                        terrace.splu(matrix)
                    except (ValueError, TypeError, RuntimeError):
                        refused += 1
        self.assertGreater(refused, 50)


class Hosting(unittest.TestCase):
    def test_other_threads_run_meanwhile(self):
        inside = []
        worker = threading.Thread(target=terrace.order, args=(grid(30),), kwargs={"preset": "strong", "threads": 1})
        interval = sys.getswitchinterval()
        self.addCleanup(sys.setswitchinterval, interval)
        sys.setswitchinterval(1000)  # So the worker yields only where it releases the GIL.
        worker.start()
        while frame := sys._current_frames().get(worker.ident):
            inside.append(frame.f_code.co_name)
            worker.join(0.001)
        self.assertIn("work", inside)

    def test_child_processes_get_the_same_order(self):
        expected = order_of_grid(16)
        for method in ("fork", "spawn"):
            with multiprocessing.get_context(method).Pool(2) as pool:
                for order in pool.map(order_of_grid, [16, 16]):
                    np.testing.assert_array_equal(order, expected)


if __name__ == "__main__":
    main()
