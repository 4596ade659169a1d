"""Prints the paths of this installation, and the settings that switch it on."""

import shlex

from . import __version__
from ._library import library_path
from .petsc import _plugin


def _petsc_in_python() -> list[str]:
    try:
        _plugin()
    except ImportError as error:
        return [f"Not available: {error}."]
    return ["import terrace.petsc", "terrace.petsc.enable()    # With view=True, it prints each order."]


def main() -> None:
    plugin, stand_in = library_path("petsc"), library_path("metis")
    sections = {
        "SciPy": ["from terrace import factorized, splu, spsolve"],
        "petsc4py, FEniCSx and Firedrake": _petsc_in_python(),
        "Any program that uses that PETSc": [
            "export PETSC_OPTIONS=" + shlex.quote(f"-dll_append {plugin} -terrace_enable") if plugin else "Not available."
        ],
        "A program that calls METIS_NodeND": [
            f"LD_PRELOAD={shlex.quote(str(stand_in))} TERRACE_VIEW=1 PROGRAM"
            if stand_in else "Not available: terrace was built where it found no METIS."
        ],
        "The C library": [str(library_path("c"))],
    }
    print("Terrace", __version__)
    for title, lines in sections.items():
        print(f"\n{title}:", *lines, sep="\n    ")


if __name__ == "__main__":
    main()
