"""terrace.petsc.enable(), python -m terrace and Ctrl-C, each in a Python of its own."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from harness import DEBIANS_PETSC4PY, CommandTest, main
from python_test import terrace  # It skips the tests without SciPy.

PACKAGE = Path(terrace.__file__).parent
AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_rmaps_base_oversubscribe": "1"}
ENVIRONMENT = {"PYTHONPATH": os.pathsep.join([str(PACKAGE.parent), *DEBIANS_PETSC4PY]), **AS_ROOT}

ENABLE = "import terrace.petsc; terrace.petsc.enable('fast', view=True)\n"
SOLVER = """
from petsc4py import PETSc

def solver_for(side, kind, package=None, ordering=None):
    matrix = PETSc.Mat().createAIJ(side * side, nnz=5)
    matrix.setOptionsPrefix("mine_")
    for row in range(*matrix.getOwnershipRange()):
        columns = [row + step for step in (-side, -1, 1, side) if 0 <= row + step < side * side]
        matrix[row, columns + [row]] = [-1] * len(columns) + [5]
    matrix.assemble()
    solver = PETSc.KSP().create()
    solver.setOptionsPrefix("mine_")
    solver.setOperators(matrix)
    solver.getPC().setType(kind)
    if package:
        solver.getPC().setFactorSolverType(package)
    if ordering:
        solver.getPC().setFactorOrdering(ordering)
    solver.setFromOptions()
    return solver
"""
LONG_ORDER = """
import scipy.sparse, terrace, threading
line = scipy.sparse.diags([1.0, 1, 1], [-1, 0, 1], (70, 70))
matrix = scipy.sparse.kronsum(scipy.sparse.kronsum(line, line), line).tocsr()
wait = threading.Thread.join
threading.Thread.join = lambda thread: (print(flush=True), wait(thread))
try:
    terrace.order(matrix, preset="strong", threads=2)
except KeyboardInterrupt:
    for thread in set(threading.enumerate()) - {threading.main_thread()}:
        wait(thread)
    print("interrupted", len(terrace.order(line)))
"""


class Enable(CommandTest):
    def python(self, *arguments, launcher=(), environment=None, **options):
        environment = {**ENVIRONMENT, **(environment or {})}
        return self.run_program(*launcher, sys.executable, *arguments, environment=environment, **options)

    def require_plugin(self):
        if not list(PACKAGE.glob("libterrace_petsc.*")):
            self.skipTest("the plugin was not built")
        if "True" not in self.python("-c", "import importlib.util as u; print(bool(u.find_spec('petsc4py')))").stdout:
            self.skipTest("petsc4py is not installed")

    def ordered_sides(self, done):
        return [round(int(rows) ** 0.5) for rows in re.findall(r"Terrace levelnd \(preset fast.*rows (\d+)", done.stdout)]

    def test_direct_solvers_that_name_no_ordering_get_ours_whenever_it_is_called(self):
        self.require_plugin()
        solves = "for one in (5, 'lu'), (6, 'cholesky'), (7, 'ilu'), (8, 'icc'), (9, 'lu', '', 'nd'): solver_for(*one).setUp()"
        with_arguments = "import petsc4py; petsc4py.init(['app', '-mine_pc_factor_mat_ordering_type', 'rcm'])\n"
        for code, sides in ((ENABLE + SOLVER, [5, 6]), (SOLVER + ENABLE, [5, 6]), (ENABLE + with_arguments + SOLVER, [])):
            done = self.python("-c", code + solves)
            self.assertEqual(self.ordered_sides(done), sides)
            self.assertNotIn("Terrace", done.stderr)

    def decisions(self, code, **options):
        """For each solver, its preset or the reason for which it was left alone."""
        start = "import terrace.petsc as on; on.enable(view=True)\n"
        done = self.python("-c", start + SOLVER + code, **options)
        self.assertNotIn("Terrace", done.stderr)
        found = re.findall(r"levelnd \(preset (\w+)|own ordering .* (too small|few flops)", done.stdout)
        return ["".join(words) for words in found]

    def test_without_a_preset_only_solvers_that_can_gain_get_ours(self):
        self.require_plugin()
        solves = "for one in (9, 'lu'), (40, 'lu'), (99, 'lu'), (99, 'cholesky', 'cholmod'), (9, 'lu', '', 'levelnd'): "
        expected = ["too small", "few flops", "auto", "few flops", "default"]
        self.assertEqual(self.decisions(solves + "solver_for(*one).setUp()"), expected)
        solves = "for side in 20, 110: solver_for(side, 'lu', 'mumps').setUp()"
        self.assertEqual(self.decisions(solves, launcher=("mpiexec", "-n", 2)), ["too small", "auto"])

    def test_each_call_replaces_the_last_and_disable_undoes_it(self):
        self.require_plugin()
        calls = "on.enable('fast', view=True)", "on.enable(view=True, factorizations=50)", "on.enable(view=True)", "on.disable()"
        code = "".join(f"{call}; solver_for(99, 'cholesky', 'cholmod').setUp()\n" for call in (*calls, calls[0]))
        self.assertEqual(self.decisions(code), ["fast", "auto", "few flops", "fast"])

    def test_a_solver_decides_again_after_a_reset(self):
        self.require_plugin()
        code = "solver = solver_for(9, 'lu')\nfor side in 9, 99, 9:\n    solver.reset()\n"
        code += "    solver.setOperators(solver_for(side, 'lu').getOperators()[0]); solver.setUp()"
        self.assertEqual(self.decisions(code), ["too small", "auto", "too small"])

    def test_mumps_gets_it_on_two_ranks(self):
        self.require_plugin()
        done = self.python("-c", ENABLE + SOLVER + "solver_for(20, 'lu', 'mumps').setUp()", launcher=("mpiexec", "-n", 2))
        self.assertEqual(self.ordered_sides(done), [20])

    def test_a_solver_that_was_made_too_early_is_named(self):
        self.require_plugin()
        done = self.python("-c", SOLVER + "early = solver_for(5, 'lu')\n" + ENABLE + "early.setUp()")
        self.assertIn("a solver was made before Terrace was switched on", done.stderr)

    def test_the_printed_setting_works_without_the_package(self):
        self.require_plugin()
        (setting,) = shlex.split(re.search("export PETSC_OPTIONS=(.*)", self.python("-m", "terrace").stdout)[1])
        options = {"PETSC_OPTIONS": setting + " -mat_ordering_terrace_view -mat_ordering_terrace_preset fast"}
        self.assertEqual(self.ordered_sides(self.python("-c", SOLVER + "solver_for(5, 'lu').setUp()", environment=options)), [5])

    def test_without_a_plugin_it_says_what_to_install(self):
        shutil.copytree(PACKAGE, self.folder / "terrace", ignore=shutil.ignore_patterns("libterrace_petsc*"))
        self.assertRegex(self.python("-c", ENABLE, status=1).stderr, "ImportError: .*found no PETSc. Install petsc4py")
        self.assertIn("Not available: terrace was built where it found no PETSc", self.python("-m", "terrace").stdout)

    def test_ctrl_c_stops_a_long_ordering_and_its_threads(self):
        with subprocess.Popen(
            [sys.executable, "-c", LONG_ORDER], env={**os.environ, **ENVIRONMENT}, stdout=subprocess.PIPE, text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as child:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            self.assertEqual(child.stdout.read().split(), ["interrupted", "70"])


if __name__ == "__main__":
    main()
