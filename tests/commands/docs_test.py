"""Runs the code in the README and the docs, with only the inputs that the text leaves to the reader."""

import importlib.util
import re
import shutil
import sys

from harness import BUILD, FORTRAN_MODULE, ROOT, CommandTest, cube, main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INCLUDES = [f"-I{folder}" for folder in (*ROOT.glob("adapters/*/include"), *ROOT.glob("plugin/**/include"))]
C_INPUTS = "int rows = 3, offsets[] = {0, 1, 2, 2}, indices[] = {1, 2}, old_of_new[3];"
CPP_INPUTS = """
Eigen::SparseMatrix<double> matrix(3, 3);
matrix.setIdentity();
const std::vector<terrace::Graph> graphs(2, terrace::graph_of(matrix));
const int vertex_count = 2;
const std::vector<terrace::spanning::Edge> first_edges{{0, 1}}, second_edges{{0, 1}};
"""


def snippets(language):
    found = [code for page in PAGES for code in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)]
    assert found, language
    return found


def program(language, headers, inputs):
    """Each snippet is a block of main, and its includes go to the top."""
    include = re.compile(r"^#include.*\n", re.M)
    blocks = "".join("{\n" + include.sub("", code) + "}\n" for code in snippets(language))
    includes = "".join(include.findall("".join(snippets(language)))) + "".join(f"#include <{name}>\n" for name in headers)
    return includes + "int main(void) {\n" + inputs + blocks + "}\n"


class Docs(CommandTest):
    def run_built(self):
        done = self.run_program(str(self.folder / "a.out"), environment={"LD_LIBRARY_PATH": str(BUILD / "lib")})
        self.assertEqual(done.stderr, "")

    def test_every_language_is_covered(self):
        languages = {name for page in PAGES for name in re.findall(r"^```(\w+)", page.read_text(), re.M)}
        # The CMake lines are those of tests/consumer, which CI builds.
        self.assertEqual(languages, {"python", "c", "cpp", "fortran", "sh", "cmake"})

    def test_python(self):
        if importlib.util.find_spec("scipy") is None:
            self.skipTest("SciPy is not installed")
        # Those that need petsc4py are run by enable_test.py.
        for code in (code for code in snippets("python") if "terrace.petsc" not in code):
            self.run_program(sys.executable, "-W", "error", "-c", code, environment={"PYTHONPATH": str(BUILD / "python")})

    def test_the_recipes_for_scipy(self):
        """Each compares its result with SciPy's."""
        if importlib.util.find_spec("scipy") is None:
            self.skipTest("SciPy is not installed")
        recipes = sorted(ROOT.glob("examples/recipes/scipy_*.py"))
        self.assertEqual(len(recipes), 3)
        for recipe in recipes:
            self.run_program(sys.executable, "-W", "error", recipe, 12, environment={"PYTHONPATH": str(BUILD / "python")})

    def test_c(self):
        source = self.write("docs.c", program("c", ["stdio.h"], C_INPUTS))
        self.run_program("cc", "-Werror", *INCLUDES, source, BUILD / "lib/libterrace_c.so")
        self.run_built()

    def test_cpp(self):
        self.require("bin/eigen_cholesky")
        source = self.write("docs.cpp", program("cpp", ["Eigen/SparseCholesky"], C_INPUTS + CPP_INPUTS))
        eigen = self.run_program("pkg-config", "--cflags", "eigen3").stdout.split()
        libraries = [f"-L{BUILD}/lib", "-lterrace", "-lterrace_spanning", "-lamd", "-lcamd", "-pthread"]
        self.run_program("c++", "-std=c++17", *INCLUDES, *eigen, source, *libraries)
        self.run_built()

    def test_fortran(self):
        if shutil.which("gfortran") is None:
            self.skipTest("gfortran is not installed")
        for code in snippets("fortran"):
            self.run_program("gfortran", FORTRAN_MODULE, self.write("docs.f90", code), BUILD / "lib/libterrace_c.so")
            self.run_built()

    def test_the_command_lines_of_petsc_programs_and_terrace_compare(self):
        self.require("bin/plain_petsc", "bin/terrace-compare")
        (self.folder / "matrices").mkdir()
        for name in ("stiffness.mtx.gz", "big.rb", "matrices/cube.mtx"):
            self.write(name, cube(4))
        for name, target in (("app", "bin/plain_petsc"), ("build", ""), ("terrace-compare", "bin/terrace-compare")):
            (self.folder / name).symlink_to(BUILD / target)
        wanted = re.compile(r"^terrace-compare|-pc_factor_mat_ordering_type|-terrace_enable", re.M)
        lines = [code for code in snippets("sh") if wanted.search(code)]
        self.assertGreaterEqual(len(lines), 3)
        for code in lines:
            done = self.run_program("bash", "-ec", "PATH=.:$PATH\n" + code.replace("/path/to", str(BUILD / "lib")))
            self.assertNotIn("no effect", done.stderr)


if __name__ == "__main__":
    main()
