"""Runs the code in the README and the docs, with only the inputs that the text leaves to the reader."""

import importlib.util
import re
import shutil
import sys

from harness import BUILD, FORTRAN_MODULE, ROOT, CommandTest, cube, main

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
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


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors_of(page):
    """As GitHub makes them: a heading that comes again gets a number."""
    names = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall(r"^#+ (.*)", prose_of(page), re.M)]
    return {f"{name}-{names[:place].count(name)}" if name in names[:place] else name for place, name in enumerate(names)}


def counts_in(output):
    """The whole numbers, such as nnz(L) and the bandwidth. Those in the advice depend on the times."""
    return [word for word in re.split(r"[\s,]+", output.partition("Recommended")[0]) if word.isdigit()]


class Docs(CommandTest):
    def run_built(self):
        done = self.run_program(str(self.folder / "a.out"), environment={"LD_LIBRARY_PATH": str(BUILD / "lib")})
        self.assertEqual(done.stderr, "")

    def test_every_language_is_covered(self):
        languages = {name for page in PAGES for name in re.findall(r"^```(\w+)", page.read_text(), re.M)}
        # The CMake lines are those of tests/consumer, which CI builds.
        self.assertEqual(languages, {"python", "c", "cpp", "fortran", "sh", "cmake"})

    def test_every_link_has_its_file_and_heading(self):
        links = [(page, *link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose_of(page))]
        self.assertGreater(len(links), 100)
        for page, file, anchor in links:
            with self.subTest(page=page.name, file=file, anchor=anchor):
                target = page.parent / file if file else page
                self.assertTrue(target.exists())
                self.assertTrue(not anchor or anchor in anchors_of(target))

    def test_the_reference_has_the_options_that_petsc_lists(self):
        self.require("bin/plain_petsc")
        listed = self.run_program("plain_petsc", "-help", "-dll_append", BUILD / "lib/libterrace_petsc.so").stdout
        documented = re.findall(r"^\| `(-\w*terrace\w+)", (ROOT / "docs/options.md").read_text(), re.M)
        self.assertIn("-terrace_enable", documented)
        self.assertEqual(set(re.findall(r"^ +(-\w*terrace\w+)", listed, re.M)), set(documented))

    def test_the_tutorial_prints_what_it_shows(self):
        self.require("bin/petsc_cholesky", "bin/eigen_cholesky", "bin/terrace-compare")
        (self.folder / "build").mkdir()
        (self.folder / "build/bin").symlink_to(BUILD / "bin")
        blocks = re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text(), re.M | re.S)
        compared = 0
        for language, text in blocks:
            if text.startswith("build/bin/"):
                printed = self.run_program("bash", "-ec", text).stdout
            elif not language:
                self.assertEqual(counts_in(printed), counts_in(text))
                compared += len(counts_in(text))
        self.assertGreater(compared, 15)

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
        lines = [code for code in snippets("sh") if wanted.search(code) and not code.startswith("build/bin/")]
        self.assertGreaterEqual(len(lines), 3)
        for code in lines:
            done = self.run_program("bash", "-ec", "PATH=.:$PATH\n" + code.replace("/path/to", str(BUILD / "lib")))
            self.assertNotIn("no effect", done.stderr)


if __name__ == "__main__":
    main()
