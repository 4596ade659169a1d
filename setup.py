"""Builds the libraries into the Python package with CMake, which also gets the words of CMAKE_ARGS."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # Before setuptools 70.
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent
LEFT_OUT = ("BUILD_TESTING", "TERRACE_BUILD_EXAMPLES", "TERRACE_INSTALL")


class BuildLibrary(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        if shutil.which("cmake") is None:
            raise SystemExit("terrace is built with CMake 3.21 or later and a C++17 compiler, but cmake was not found")
        build = Path(self.build_temp).resolve()
        options = [f"-D{name}=OFF" for name in LEFT_OUT]
        # Sources compile in half the time when several share their headers.
        options += [f"-DTERRACE_PYTHON={sys.executable}", "-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=16"]
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
        subprocess.run(["cmake", "-S", ROOT, "-B", build, *options], check=True)
        subprocess.run(["cmake", "--build", build, "--config", "Release", "-j", jobs, "-t", "terrace_python"], check=True)
        package = Path(self.get_ext_fullpath("terrace.libterrace_c")).parent
        package.mkdir(parents=True, exist_ok=True)
        for stale in package.glob("libterrace_*"):
            stale.unlink()
        for library in (build / "python/terrace").glob("libterrace_*"):
            shutil.copy(library, package)


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    """The library is called through ctypes, so it depends on the platform alone."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


header = (ROOT / "plugin/include/terrace/version.h").read_text()
setup(
    version=".".join(re.findall(r"#define TERRACE_VERSION_[A-Z]+ (\d+)", header)),
    setup_requires=[] if shutil.which("cmake") else ["cmake>=3.21"],
    ext_modules=[Extension("terrace.libterrace_c", [])],
    cmdclass={"build_ext": BuildLibrary, "bdist_wheel": WheelForAnyPython},
    options={"build": {"build_base": "build-python"}},
)
