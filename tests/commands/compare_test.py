import csv
import gzip
import io
import os
import pty
import re
import resource
import select
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

from harness import BUILD, IS_SANITIZED, CommandTest, cube, main

FEW = ("--orderings", "levelnd,amd,natural")


def entries(text):
    return {(int(row), int(column)): float(value) for row, column, value in map(str.split, text.splitlines()[2:])}


class Running(CommandTest):
    def test_the_table_ends_with_what_to_paste(self):
        # With so many predicted factorisations, the flops decide and the clock does not.
        many = ("--symbolic", "--factorizations", "1000000000")
        done = self.compare(self.write("a.mtx", cube(12)), *FEW, "--preset", "fast", *many)
        self.assertRegex(done.stdout, r"Recommended: levelnd\. It needs \d+% fewer flops than amd\.")
        self.assertIn("terrace::LevelNdOrdering<int, terrace::Preset::Fast>>\n", done.stdout)
        self.assertIn('p = terrace.order(A, "levelnd", "fast")', done.stdout)
        self.assertNotIn("PETSc:", done.stdout, "PETSc was not measured")
        self.assertEqual(done.stderr, "")

    def test_without_a_file_it_builds_a_problem(self):
        (matrix,), _ = self.compare_json("--orderings", "levelnd,amd", "--symbolic")
        ours, amd = matrix["results"]
        self.assertLess(ours["flops"], amd["flops"] / 2)
        self.assertIsNone(ours["factor_seconds"])

    def test_reads_gzip_by_content_and_standard_input(self):
        packed = gzip.compress(cube(5)[:99].encode()) + gzip.compress(cube(5)[99:].encode())
        batch, _ = self.compare_json(self.write("no-suffix", packed), "-", *FEW, input=cube(5))
        self.assertEqual([(one["n"], one["edges"]) for one in batch], [(125, 300)] * 2)
        for result in batch[0]["results"]:
            self.assertEqual(result["solver_nnz_l"], result["nnz_l"])
            self.assertLess(result["residual"], 1e-14)

    def test_what_cannot_be_solved_gets_figures_and_a_note(self):
        banner = "%%MatrixMarket matrix coordinate "
        for text, note in [
            (cube(4, diagonal=1), "not positive definite"),
            (cube(4).replace("symmetric", "general"), "not symmetric"),
            (banner + "pattern general\n2 2 1\n1 2\n", "pattern without values"),
            (banner + "real general\n1 1 1\n1 1 nan\n", "not finite"),
            (banner + "real general\n0 0 0\n", "empty"),
        ]:
            for solver in self.solvers():
                (matrix,), notes = self.compare_json(self.write("a", text), "--solver", solver)
                self.assertIn(note, notes)
                self.assertTrue(all(one["residual"] is None and one["nnz_l"] >= matrix["n"] for one in matrix["results"]))

    def test_an_unsymmetric_matrix_is_solved_by_lu(self):
        banner = "%%MatrixMarket matrix coordinate "
        for text in (cube(5).replace("symmetric", "general"), banner + "complex general\n2 2 2\n1 2 0 1\n2 1 3 0\n"):
            (matrix,), _ = self.compare_json(self.write("a", text))
            self.assertEqual([one["ordering"] for one in matrix["lu"]], ["terrace", "colamd"])
            self.assertLess(max(one["residual"] for one in matrix["lu"]), 1e-14)
            self.assertLessEqual(matrix["lu"][0]["nnz_lu"], matrix["lu"][1]["nnz_lu"])
            self.assertEqual(matrix["recommended_lu"], "terrace")
        (matrix,), notes = self.compare_json(self.write("a", banner + "real general\n2 2 2\n1 1 1\n2 1 3\n"))
        self.assertIn("singular: column 1", notes)
        self.assertNotIn("lu", matrix)

    def test_a_saddle_point_is_solved_under_levelnd_and_others_may_break_down(self):
        text = "%%MatrixMarket matrix coordinate real symmetric\n3 3 4\n2 1 1\n2 2 2\n3 2 1\n3 3 2\n"
        for solver in self.solvers():
            (matrix,), notes = self.compare_json(self.write("a", text), "--solver", solver, "--orderings", "natural,levelnd")
            natural, ours = matrix["results"]
            self.assertLess(ours["residual"], 1e-14)
            self.assertEqual(natural["residual"] is None, solver != "mumps")
            self.assertEqual("under natural failed: it met a zero pivot" in notes, solver != "mumps")
            self.assertEqual(matrix["recommended"], "levelnd")

    def test_the_advice_names_its_conditions(self):
        self.require("bin/plain_petsc")
        banner = "%%MatrixMarket matrix coordinate real "
        for text, solver, condition in [
            (cube(4, diagonal=-1), "eigen", "Cholesky was not run"),
            (banner + "general\n2 2 2\n1 1 1\n2 1 3\n", "eigen", "Cholesky was not run"),
            (cube(4).replace("symmetric", "general"), "petsc", "Only Eigen's LU is run"),
            (banner + "symmetric\n2 2 2\n1 1 2\n2 1 1\n", "ilu", "store a zero"),
        ]:
            self.assertIn(condition, self.compare(self.write("a", text), "--solver", solver, *FEW).stdout)
            self.assertNotIn(condition, self.compare(self.write("a", cube(4)), "--solver", solver, *FEW).stdout)

    def test_a_file_that_ends_in_a_number_may_be_truncated(self):
        for text in (cube(2, diagonal=6.25)[:-1], "row,col,value\n1,1,4.5\n2,2,4."):
            self.assertIn("may be truncated", self.compare(self.write("a", text), *FEW).stderr)
            self.assertNotIn("may be truncated", self.compare(self.write("a", text + "\n"), *FEW).stderr)

    def solvers(self):
        """The direct ones."""
        names = self.compare("--help").stdout.split("--solver TEXT:{")[1].split("}")[0].split(",")
        return [name for name in names if name != "ilu"]

    def test_a_dear_factorisation_is_skipped_with_the_flag_to_raise(self):
        for flag, value in [("--max-seconds", "0.005"), ("--max-memory", "0.002")]:
            (matrix,), notes = self.compare_json(self.write("a", cube(12)), "--orderings", "levelnd,natural", flag, value)
            self.assertEqual([one["residual"] is None for one in matrix["results"]], [False, True])
            self.assertRegex(notes, f"under natural was skipped.*{flag}")

    def test_a_bad_file_does_not_lose_the_others(self):
        (self.folder / "batch").mkdir()
        self.write("batch/a", cube(4))
        self.write("batch/b", gzip.compress(cube(6).encode())[:-300])
        self.write("batch/c", cube(5))
        batch, errors = self.compare_json("batch", "absent", *FEW, status=1)
        self.assertEqual([one["file"] for one in batch], ["batch/a", "batch/c"])
        self.assertRegex(errors, r"batch/b: error: line \d+: the gzip data are truncated")
        self.assertIn("absent: error: cannot open", errors)
        ratios = [one["results"][2]["nnz_l"] / one["results"][1]["nnz_l"] for one in batch]
        means = self.compare("batch", *FEW, status=1).stdout.split("Geometric means over 2 matrices, as ratios to amd")[1]
        self.assertRegex(means, rf"natural +{(ratios[0] * ratios[1]) ** 0.5:.3f}")

    def test_usage_errors_list_the_choices(self):
        self.assertIn("levelnd, gpsrcm, sloan", self.compare("--orderings", "best", status=2).stderr)
        self.assertIn("fast,default,strong", self.compare("--preset", "best", status=2).stderr)
        self.assertIn("0 or more", self.compare("--max-seconds", "nan", status=2).stderr)

    def test_a_lying_header_is_refused_without_allocating(self):
        def cap():
            if not IS_SANITIZED:
                resource.setrlimit(resource.RLIMIT_DATA, (300 << 20,) * 2)

        big_endian = b"".join(number.to_bytes(4, "big") for number in (1211216, 40000000, 40000000, 2000000000))
        for contents in [
            "%%MatrixMarket matrix coordinate real general\n9 9 2000000000\n1 1 1\n",
            "%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 1\n1 1 1\n",
            "title\n3 1 1 1\nrua 40000000 40000000 2000000000 0\n(8I10) (8I10) (4E20.12)\n1\n",
            "40000000 2000000000\n2\n1\n",
            big_endian,
        ]:
            done = self.compare(self.write("a", contents), status=1, preexec_fn=cap, environment={"OPENBLAS_NUM_THREADS": "1"})
            self.assertIn("the header claims", done.stderr)
        bomb = self.write("bomb", gzip.compress(b" " * 10**7))
        self.assertIn("more than the limit", self.compare(bomb, "--max-bytes", 10**6, status=1).stderr)

    def test_a_terminal_shows_progress(self):
        screen, terminal = pty.openpty()
        os.mkfifo(self.folder / "a")
        with subprocess.Popen([BUILD / "bin/terrace-compare", "a"], cwd=self.folder, stdout=subprocess.DEVNULL, stderr=terminal):
            # The file arrives only once the wait for it has been shown.
            shown = os.read(screen, 4096).decode() if select.select([screen], [], [], 60)[0] else ""
            self.write("a", cube(2))
        self.assertRegex(shown, r"reading a \.\.\. \d+ s")


class Pasting(CommandTest):
    """Runs each printed line in a program that knows nothing of Terrace, on the same matrix."""

    def advised(self, solver, ordering):
        self.require("bin/plain_petsc")
        arguments = self.write("a", cube(10)), "--solver", solver, "--orderings", ordering
        lines = dict(re.findall(r"^  (\w+): (.*)", self.compare(*arguments).stdout, re.M))
        return lines, self.compare_json(*arguments)[0][0]["results"][0]

    def paste(self, line, *more):
        done = self.run_program("plain_petsc", "-side", 10, "-ksp_view", *shlex.split(line), *more)
        self.assertNotIn("no effect", done.stderr)
        return done.stdout

    def test_petsc_gets_the_solver_and_the_fill_that_were_measured(self):
        fills = {
            "petsc": r"factor fill[\s\S]*?nonzeros=(\d+)",
            "cholmod": r"Common.lnz +(\d+)",
            "mumps": r"INFOG\(29\).*: *(\d+)",
        }
        for solver, fill in fills.items():
            for ordering in ("levelnd", "amd") + (("nd", "metis") if solver != "mumps" else ()):
                with self.subTest(solver=solver, ordering=ordering):
                    lines, measured = self.advised(solver, ordering)
                    if ordering == "metis" and "PETSc" not in lines:
                        continue
                    view = self.paste(lines["PETSc"])
                    self.assertRegex(view, f"type: cholesky[\\s\\S]*factorization: {solver}")
                    # Each library has an AMD of its own.
                    slack = 0.15 if ordering in ("amd", "metis") else 0.02
                    self.assertAlmostEqual(int(re.search(fill, view)[1]) / measured["solver_nnz_l"], 1, delta=slack)

    def test_petsc_takes_the_iterations_that_were_measured(self):
        for ordering in ("mdf", "rcm"):
            lines, measured = self.advised("ilu", ordering)
            view = self.paste(lines["PETSc"], "-ksp_rtol", "1e-8", "-ksp_converged_reason")
            self.assertRegex(view, f"type: cg[\\s\\S]*type: icc[\\s\\S]*matrix ordering: {ordering}")
            self.assertAlmostEqual(int(re.search(r"iterations (\d+)", view)[1]), measured["iterations"], delta=3)
        self.assertIn("add --solver ilu", self.compare("--orderings", "mdf", status=2).stderr)

    def test_python_gets_the_fill_that_was_measured(self):
        lines, measured = self.advised("cholmod", "levelnd")
        code = f"import scipy.io; A = scipy.io.mmread('a'); {lines['Python']}\nprint(terrace.factor_size(A).nonzeros)"
        if IS_SANITIZED or not (BUILD / "python").exists():
            return self.assertIn("terrace.order(A", code)
        printed = self.run_program(sys.executable, "-c", code, environment={"PYTHONPATH": str(BUILD / "python")}).stdout
        self.assertEqual(int(printed), measured["nnz_l"])


class Limits(CommandTest):
    def test_an_iteration_that_does_not_converge_is_shown_as_failed(self):
        self.require("bin/plain_petsc")
        arguments = self.write("a", cube(8, diagonal=1.5)), "--solver", "ilu", "--orderings", "natural"
        (matrix,), notes = self.compare_json(*arguments)
        self.assertIn("the solve under natural failed: PETSc stopped with DIVERGED", notes)
        self.assertEqual((matrix["recommended"], matrix["results"][0]["failed"]), (None, True))
        self.assertRegex(self.compare(*arguments).stdout, "failed[\\s\\S]*Nothing is recommended")

    def test_a_signal_ends_the_command_and_its_child(self):
        command = [BUILD / "bin/terrace-compare", self.write("a", cube(30)), "--write-permutation", "p"]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE) as running:
            children = f"/proc/{running.pid}/task/{running.pid}/children"
            while os.path.exists(children) and not Path(children).read_text() and running.poll() is None:
                time.sleep(0.005)
            running.terminate()
            self.assertEqual(running.stdout.read(), b"", "this ends once the child, too, has closed the pipe")
        self.assertEqual((running.returncode, os.listdir(self.folder)), (-signal.SIGTERM, ["a"]))

    def test_far_apart_numbers_are_refused_with_the_cause(self):
        done = self.compare(self.write("a", "source,target\n7,40000003\n7,9\n"), status=1)
        self.assertIn("40000000 of these numbers are unused", done.stderr)


class Writing(CommandTest):
    def test_the_matrix_is_the_input_under_the_permutation(self):
        text = cube(4, diagonal=6.100000000000001)
        self.compare(self.write("a", text), "--orderings", "sloan", "--write-permutation", "p", "--write-matrix", "m.gz")
        old = [None, *map(int, (self.folder / "p").read_text().split())]
        written = entries(gzip.decompress((self.folder / "m.gz").read_bytes()).decode())
        restored = {tuple(sorted((old[row], old[column]), reverse=True)): value for (row, column), value in written.items()}
        self.assertEqual(restored, entries(text))
        self.assertNotEqual(written, entries(text))

    def test_a_failed_write_leaves_the_old_file_and_no_other(self):
        def cap():
            resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

        self.write("m", "precious")
        done = self.compare(self.write("a", cube(6)), *FEW, "--write-matrix", "m", status=1, preexec_fn=cap)
        self.assertIn("cannot write m", done.stderr)
        self.assertEqual((self.folder / "m").read_text(), "precious")
        self.assertEqual(sorted(os.listdir(self.folder)), ["a", "m"])

    def test_outputs_that_would_lose_something_are_refused_at_once(self):
        self.write("a", cube(3))
        self.assertIn("would overwrite", self.compare("a", "--write-matrix", "./a", status=2).stderr)
        self.assertIn("would overwrite", self.compare("a", "--report", "x", "--write-matrix", "x", status=2).stderr)
        self.assertIn("take one matrix", self.compare("a", "a", "--write-permutation", "p", status=2).stderr)
        done = self.compare("a", "--report", "absent/r.html", status=1)
        self.assertEqual((done.stdout, "cannot write absent/r.html" in done.stderr), ("", True))

    def test_a_full_disk_under_standard_output_is_an_error(self):
        with open("/dev/full", "w", encoding="utf-8") as full:
            self.assertIn("cannot write", self.compare(self.write("a", cube(3)), *FEW, status=1, stdout=full).stderr)

    def test_file_names_stay_text_in_csv(self):
        names = [self.write(name, cube(2)) for name in ['a,"b"\n.mtx', "=1+1"]]
        rows = list(csv.DictReader(io.StringIO(self.compare(*names, "--format", "csv", "--orderings", "amd").stdout)))
        self.assertEqual([(row["file"], row["n"]) for row in rows], [(names[0], "8"), ("'=1+1", "8")])


if __name__ == "__main__":
    main()
