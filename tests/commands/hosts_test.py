"""Terrace's shared libraries inside other people's programs and languages."""

import ctypes
import glob
import os
import re
import shutil
import subprocess
import sys

from harness import BUILD, FORTRAN_MODULE, CommandTest, cube, main
from plugin_test import CHOLESKY, LEVELND, factor_entries, predicted_entries

PETSC4PY = """
from petsc4py import PETSc
side = 30
matrix = PETSc.Mat().createAIJ(side * side, nnz=5)
for row in range(side * side):
    matrix[row, row] = 4
    for stride in (1, side):
        if row // stride % side:
            matrix[row, row - stride] = matrix[row - stride, row] = -1
matrix.assemble()
solution, right_side = matrix.createVecs()
solver = PETSc.KSP().create()
solver.setOperators(matrix)
solver.setFromOptions()
solver.solve(right_side, solution)
"""

FORTRAN = """
program star
  use terrace
  implicit none
  integer, parameter :: offsets(5) = [1, 4, 4, 4, 4], indices(3) = [2, 3, 4]
  integer :: order(4), parent(4), nodes(4), sizes(3), count, statuses(8)
  type(c_ptr) :: reorderer
  integer(c_int64_t) :: wide(4)
  type(terrace_options) :: options
  type(terrace_figures) :: figures
  character(len=TERRACE_MESSAGE_SIZE) :: message
  statuses(1) = terrace_order_32("levelnd" // c_null_char, 4, offsets, indices, last_count=1, last=[1], &
                                 options=options, old_of_new=order)
  statuses(2) = terrace_measure_32(4, offsets, indices, options=options, old_of_new=order, figures=figures)
  statuses(3) = terrace_separator_tree_32(4, offsets, indices, options, order, 1, count, parent, nodes)
  statuses(4) = terrace_binary_tree_32(4, offsets, indices, options=options, old_of_new=order, depth=1, sizes=sizes)
  statuses(5) = terrace_order_64("nd" // c_null_char, 4_c_int64_t, int(offsets, c_int64_t), int(indices, c_int64_t), &
                                 last_count=0_c_int64_t, options=options, old_of_new=wide, message=message)
  statuses(6) = terrace_reorderer_create(options, reorderer)
  statuses(7) = terrace_reorder_32(reorderer, 4, offsets, indices, old_of_new=nodes)
  statuses(8) = terrace_reorder_32(reorderer, 4, offsets, indices, old_of_vertex=[1, 4, 0, 2], old_of_new=nodes)
  call terrace_reorderer_destroy(reorderer)
  print *, statuses, order(4), figures%nonzeros, count, sizes, message(1:7)
end program
"""


class Hosts(CommandTest):
    def test_petsc4py_loads_the_plugin_through_petsc_options(self):
        self.require("lib/libterrace_petsc.so")
        # Debian keeps petsc4py inside the PETSc that it belongs to, for its own Python.
        folders = glob.glob("/usr/lib/petscdir/petsc3*/*-real/lib/python3/dist-packages")
        python = "/usr/bin/python3" if folders else sys.executable
        environment = {"PYTHONPATH": os.pathsep.join(folders), "PETSC_OPTIONS": " ".join(CHOLESKY + LEVELND)}
        if subprocess.run([python, "-c", "import petsc4py"], env=environment, capture_output=True, check=False).returncode:
            self.skipTest("petsc4py is not installed")
        view = self.run_program(python, "-c", PETSC4PY, environment=environment).stdout
        self.assertEqual(len(factor_entries(view)), 1)
        self.assertEqual(factor_entries(view), predicted_entries(view))

    def test_mumps_takes_the_global_order_on_two_and_three_ranks(self):
        self.require("bin/distributed_mumps")
        for ranks in (2, 3):
            text = self.run_program("mpiexec", "-n", ranks, BUILD / "bin/distributed_mumps", "-side", 20).stdout
            own, ours = map(int, re.findall(r"factor entries +(\d+)", text))
            self.assertLess(ours, 0.95 * own)
            self.assertTrue(all(float(value) < 1e-12 for value in re.findall(r"residual (\S+)", text)))

    def test_cholmod_gets_terrace_by_preload_or_link_order(self):
        self.require("bin/plain_cholmod_relinked", "bin/terrace-compare")
        (matrix,), _ = self.compare_json("-", "--orderings", "levelnd", "--symbolic", input=cube(14))

        def entries(program, **environment):
            return int(self.run_program(program, input=cube(14), environment=environment).stdout)

        preloaded = entries("plain_cholmod", LD_PRELOAD=str(BUILD / "lib/libterrace_metis.so"))
        self.assertEqual(preloaded, matrix["results"][0]["nnz_l"])
        self.assertEqual(preloaded, entries("plain_cholmod_relinked"))
        self.assertLess(preloaded, entries("plain_cholmod"))

    def test_an_idle_stand_in_says_so_under_the_view(self):
        self.require("bin/plain_cholmod")
        preload = {"LD_PRELOAD": str(BUILD / "lib/libterrace_metis.so")}
        viewed = {**preload, "TERRACE_VIEW": "1"}
        self.assertIn("never called", self.run_program(sys.executable, "-c", "", environment=viewed).stderr)
        self.assertEqual("", self.run_program(sys.executable, "-c", "", environment=preload).stderr)
        self.assertNotIn("never called", self.run_program("plain_cholmod", input=cube(14), environment=viewed).stderr)

    def test_the_metis_library_exports_nothing_else(self):
        self.require("lib/libterrace_metis.so")
        symbols = self.run_program("nm", "-D", "--defined-only", BUILD / "lib/libterrace_metis.so").stdout
        names = {line.split()[-1] for line in symbols.splitlines()}
        fortran = {"METIS_NODEND", "metis_nodend", "metis_nodend_", "metis_nodend__"}
        self.assertEqual(names, {"METIS_NodeND", "SuiteSparse_metis_METIS_NodeND", *fortran})

    def test_ctypes_orders_a_shuffled_path(self):
        def array(*values):
            return (ctypes.c_int32 * len(values))(*values)

        order = array(0, 0, 0, 0)
        library = ctypes.CDLL(str(BUILD / "lib/libterrace_c.so"))
        status = library.terrace_order_32(b"gpsrcm", 4, array(0, 2, 3, 3, 3), array(2, 3, 3), None, 0, None, None, order, None)
        self.assertEqual(status, 0)
        self.assertIn(list(order), ([2, 0, 3, 1], [1, 3, 0, 2]))

    def test_fortran_counts_from_one(self):
        if shutil.which("gfortran") is None:
            self.skipTest("gfortran is not installed")
        self.run_program("gfortran", FORTRAN_MODULE, self.write("star.f90", FORTRAN), BUILD / "lib/libterrace_c.so", "-o", "star")
        printed = self.run_program(str(self.folder / "star"), environment={"LD_LIBRARY_PATH": str(BUILD / "lib")}).stdout
        self.assertEqual(printed.split(), "0 0 0 0 1 0 0 0 1 7 4 2 1 1 unknown".split())

    def test_programs_linked_before_sonames_had_versions_still_load(self):
        source = "const char* terrace_status_text(int status)"
        old = self.write("old.c", source + "{ return 0; }")
        self.run_program("cc", "-shared", "-Wl,-soname,libterrace_c.so", old, "-o", "old.so")
        app = self.write("app.c", source + "; int main() { return *terrace_status_text(0); }")
        self.run_program("cc", app, "old.so", "-o", "app")
        self.run_program(str(self.folder / "app"), status=ord("s"), environment={"LD_LIBRARY_PATH": str(BUILD / "lib")})
        self.assertRegex(self.run_program("objdump", "-p", BUILD / "lib/libterrace_c.so").stdout, r"SONAME +libterrace_c.so.\d+")

    def test_all_tell_one_version(self):
        self.require("bin/terrace-compare")
        library = ctypes.CDLL(str(BUILD / "lib/libterrace_c.so"))
        library.terrace_version.restype = ctypes.c_char_p
        version = library.terrace_version().decode()
        self.assertTrue((BUILD / f"lib/libterrace_c.so.{version}").exists())
        self.assertIn(f"Version: {version}", (BUILD / "terrace.pc").read_text())
        for command in ("terrace-compare", "terrace-circuit"):
            self.assertEqual(self.run_program(command, "--version").stdout.strip(), version)

    def test_the_eigen_example_beats_the_default(self):
        self.require("bin/eigen_cholesky")
        default, ours = map(int, re.findall(r"nnz\(L\) +(\d+)", self.run_program("eigen_cholesky").stdout))
        self.assertLess(ours, 0.8 * default)

    def test_the_reordering_example_follows_its_crack(self):
        self.require("bin/eigen_reorder")
        entries = list(map(int, re.findall(r"nnz\(L\) +(\d+)", self.run_program("eigen_reorder").stdout)))
        self.assertEqual(len(entries), 5)
        self.assertLess(entries[-1], 1.01 * entries[0])


if __name__ == "__main__":
    main()
