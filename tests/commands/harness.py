"""Runs the built programs as a user would. CTest names the build folder in TERRACE_BUILD."""

import glob
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

BUILD = Path(os.environ["TERRACE_BUILD"])
ROOT = Path(__file__).resolve().parents[2]
FORTRAN_MODULE = ROOT / "adapters/c/include/terrace/terrace.f90"
IS_SANITIZED = "ASAN_OPTIONS" in os.environ
# Debian keeps petsc4py inside the PETSc that it belongs to, for its own Python.
DEBIANS_PETSC4PY = glob.glob("/usr/lib/petscdir/petsc3*/*-real/lib/python3/dist-packages") if sys.base_prefix == "/usr" else []


def cube(side, diagonal=6):
    """The 7-point Laplacian in Matrix Market."""
    size = side**3
    lines = [f"{row + 1} {row + 1} {diagonal}" for row in range(size)]
    for stride in (1, side, side * side):
        lines += [f"{row + 1} {row + 1 - stride} -1" for row in range(size) if row // stride % side]
    return f"%%MatrixMarket matrix coordinate real symmetric\n{size} {size} {len(lines)}\n" + "\n".join(lines) + "\n"


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, contents):
        (self.folder / name).write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return name

    def run_program(self, program, *arguments, status=0, environment=None, **options):
        built = BUILD / "bin" / program
        options.setdefault("stdout", subprocess.PIPE)
        options.setdefault("stderr", subprocess.PIPE)
        done = subprocess.run(
            [built if built.exists() else program, *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, **(environment or {})},
            text=True,
            errors="replace",
            timeout=300,
            check=False,
            **options,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def compare(self, *arguments, **options):
        return self.run_program("terrace-compare", *arguments, **options)

    def compare_json(self, *arguments, **options):
        done = self.compare("--format", "json", *arguments, **options)
        return json.loads(done.stdout), done.stderr

    def require(self, *built):
        for name in built:
            if not (BUILD / name).exists():
                self.skipTest(f"{name} was not built")


class CircuitTest(CommandTest):
    def analyse(self, netlist, *arguments, source="Vin", output="out", status=0):
        file = self.write("a.cir", netlist)
        return self.run_program("terrace-circuit", file, "--input", source, "--output", output, *arguments, status=status)

    def answer(self, netlist, *arguments, **options):
        return json.loads(self.analyse(netlist, "--format", "json", *arguments, **options).stdout)

    def ngspice(self, netlist, hertz):
        """V(out), as ngspice finds it."""
        if shutil.which("ngspice") is None:
            self.skipTest("ngspice is not installed")
        control = f".control\nset numdgt=15\nac lin 1 {hertz} {hertz}\nprint v(out)\nquit\n.endc\n.end\n"
        printed = self.run_program("ngspice", "-b", self.write("n.cir", netlist + control)).stdout
        return complex(*map(float, re.search(r"v\(out\) = (\S+),(\S+)", printed).groups()))


def main():
    """Names each skipped case as GoogleTest does, for scripts/list-skips. CTest shows 77 as a skipped file."""
    result = unittest.main(exit=False, verbosity=2).result
    for case, reason in result.skipped:
        print(f"[  SKIPPED ] {case.id().removeprefix('__main__.')} ({reason})")
    raise SystemExit(1 if not result.wasSuccessful() else 77 if len(result.skipped) >= result.testsRun else 0)
