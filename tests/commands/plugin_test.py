"""The PETSc plugin in programs that were not written for it."""

import re
import shutil

from harness import BUILD, CommandTest, main

PLUGIN = BUILD / "lib/libterrace_petsc.so"
CHOLESKY = ["-ksp_type", "preonly", "-pc_type", "cholesky", "-ksp_view"]
LEVELND = ["-dll_append", str(PLUGIN), "-pc_factor_mat_ordering_type", "levelnd", "-mat_ordering_terrace_view"]


def factor_entries(view):
    return [int(count) for count in re.findall(r"package used to perform factorization: petsc\s+total: nonzeros=(\d+)", view)]


def predicted_entries(view):
    return [int(count) for count in re.findall(r"Terrace levelnd .* nnz\(L\) (\d+), flops \S+ .* time \S+ s", view)]


class UnmodifiedProgram(CommandTest):
    def solve(self, *options, **more):
        return self.run_program("plain_petsc", "-side", 14, *CHOLESKY, *options, **more).stdout

    def test_gets_the_predicted_fill_in_each_of_two_petsc_runs(self):
        view = self.solve(*LEVELND, environment={"OMP_NUM_THREADS": "2"})
        self.assertEqual(len(factor_entries(view)), 2)
        self.assertEqual(factor_entries(view), predicted_entries(view))
        self.assertLess(factor_entries(view)[0], 0.9 * factor_entries(self.solve())[0])
        self.assertLess(float(view.split("final residual")[-1]), 1e-12)

    def test_help_lists_the_options_and_the_log_has_the_event(self):
        text = self.solve(*LEVELND, "-help")
        for option in ("preset", "threads", "seed", "view", "factorizations", "saddle_point", "exact_endpoints"):
            self.assertIn(f"  -mat_ordering_terrace_{option}", text)
        self.assertRegex(self.solve(*LEVELND, "-log_view"), r"\nTerraceOrdering +1 ")

    def test_mumps_gets_the_order_on_two_ranks(self):
        def entries(*options):
            command = [BUILD / "bin/plain_petsc", "-side", 20, *CHOLESKY, "-pc_factor_mat_solver_type", "mumps", *options]
            done = self.run_program("mpiexec", "-n", 2, *command, "-ksp_view", "::ascii_info_detail")
            self.assertNotIn("Terrace", done.stderr)
            self.assertLess(float(done.stdout.split("final residual")[-1]), 1e-12)
            return int(re.search(r"INFOG\(29\).*: (\d+)", done.stdout)[1])

        if "--with-mumps" not in self.run_program("plain_petsc", "-side", 2, "-log_view").stdout:
            self.skipTest("this PETSc has no MUMPS")
        self.assertLess(entries(*LEVELND), 0.9 * entries())

    def test_a_factor_with_a_proof_costs_no_solve(self):
        def solves(*options):
            return re.search(r"\nMatSolve +(\d+) ", self.solve(*options, "-log_view"))[1]

        for factor in ("cholesky", "lu"):
            self.assertEqual(solves("-pc_type", factor, *LEVELND), solves())

    def test_the_matrix_that_the_user_saves_stays_theirs(self):
        def saved(*options):
            self.solve("-pc_type", "lu", "-mat_view", "binary:A.bin", *options)
            return (self.folder / "A.bin").read_bytes()

        if "--with-mumps" not in self.run_program("plain_petsc", "-side", 2, "-log_view").stdout:
            self.skipTest("this PETSc has no MUMPS")
        self.assertEqual(saved("-pc_factor_mat_solver_type", "mumps", *LEVELND), saved())

    def test_loading_alone_changes_nothing(self):
        for options in (["-pc_factor_mat_ordering_type", "rcm"], ["-pc_type", "ilu"]):
            self.assertEqual(self.solve(*options, "-dll_append", PLUGIN), self.solve(*options))

    def test_an_option_that_no_solver_reads_is_named(self):
        said = self.run_program("plain_petsc", "-side", 4, "-pc_type", "bjacobi", *LEVELND).stderr
        self.assertIn("the one that factored reads -sub_pc_factor_mat_ordering_type", said)

    def test_levelnd_in_an_incomplete_factorisation_gets_a_notice(self):
        said = self.run_program("plain_petsc", "-side", 4, "-pc_type", "icc", *LEVELND).stderr
        self.assertIn("levelnd is for -pc_type lu or cholesky", said)
        self.assertEqual(self.run_program("plain_petsc", "-side", 4, "-pc_type", "cholesky", *LEVELND).stderr, "")

    def test_a_second_copy_of_the_plugin_does_no_harm(self):
        copy = shutil.copy(PLUGIN, self.folder)
        self.assertEqual(
            self.run_program("petsc_cholesky", "-side", 8, "-dll_append", copy).stdout.count("nnz(L)"), 2
        )

    def test_the_linked_example_beats_the_default(self):
        default, ours = map(int, re.findall(r"nnz\(L\) +(\d+)", self.run_program("petsc_cholesky", "-side", 14).stdout))
        self.assertLess(ours, 0.9 * default)


if __name__ == "__main__":
    main()
