"""Switches Terrace on for petsc4py, and so for FEniCSx, Firedrake and SLEPc."""

import ctypes
import importlib.machinery
import importlib.util
from pathlib import Path
from typing import Optional

from ._arguments import LARGEST, choice, whole_number
from ._library import library_path
from ._ordering import PRESETS, Preset

__all__ = ["disable", "enable"]

_REINSTALL = "and then install terrace-ordering again, with pip's --force-reinstall --no-cache-dir --no-deps"
_WHAT_TO_INSTALL = "Install petsc4py and pkg-config (on Debian: python3-petsc4py-real and libpetsc-real-dev)"
_own_options: set[str] = set()  # The options that this module has set in PETSc's database.


def _petsc4py_library() -> ctypes.CDLL:
    """Loads petsc4py's extension without importing it, which would initialise PETSc before the program can."""
    if importlib.util.find_spec("petsc4py") is None:
        raise ImportError(f"this Python has no petsc4py. {_WHAT_TO_INSTALL}, {_REINSTALL}")
    folder, architecture = importlib.import_module("petsc4py.lib").getPathArchPETSc()
    for path in Path(folder, architecture).glob("PETSc*"):
        if path.name.endswith(tuple(importlib.machinery.EXTENSION_SUFFIXES)):
            return ctypes.CDLL(str(path))
    raise ImportError(f"petsc4py has no extension module in {Path(folder, architecture)}")


def _plugin() -> tuple[Path, ctypes.CDLL]:
    """Raises ImportError unless the plugin fits the PETSc of this Python."""
    path = library_path("petsc")
    if path is None:
        raise ImportError(f"terrace was built where it found no PETSc. {_WHAT_TO_INSTALL}, {_REINSTALL}")
    host = _petsc4py_library()
    advice = f"Activate the environment of this Python, {_REINSTALL}"
    try:
        plugin = ctypes.CDLL(str(path))
    except OSError as error:
        raise ImportError(f"terrace was built for a PETSc that is gone: {error}. {advice}") from error
    if len({ctypes.cast(library.PetscInitialize, ctypes.c_void_p).value for library in (host, plugin)}) > 1:
        raise ImportError(f"terrace was built for another PETSc than that of petsc4py. {advice}")
    return path, plugin


def _check(code: int) -> None:
    if code != 0:
        raise RuntimeError(f"PETSc refused Terrace with error {code}; standard error says why")


def _is_initialised(plugin: ctypes.CDLL) -> bool:
    answer = ctypes.c_int(0)
    _check(plugin.PetscInitialized(ctypes.byref(answer)))
    return bool(answer)


def _has_option(plugin: ctypes.CDLL, name: str) -> bool:
    answer = ctypes.c_int(0)
    _check(plugin.PetscOptionsHasName(None, None, name.encode(), ctypes.byref(answer)))
    return bool(answer)


def _set_options(plugin: ctypes.CDLL, options: dict[str, str]) -> None:
    """Replaces the options of our last call. The command line wins, whether or not PETSc is initialised yet."""
    while _own_options:
        _check(plugin.PetscOptionsClearValue(None, _own_options.pop().encode()))
    for name, value in options.items():
        if not (_is_initialised(plugin) and _has_option(plugin, name)):
            _check(plugin.PetscOptionsSetValue(None, name.encode(), value.encode()))
            _own_options.add(name)


def enable(preset: Optional[Preset] = None, *, view: bool = False, factorizations: Optional[int] = None) -> None:
    """Gives levelnd to each direct LU or Cholesky solver that is created from now on, if that can save time.

    A solver that names an ordering keeps it. Call this on every rank, before or after petsc4py is initialised. Where a
    solver cannot use the order, one line on standard error says why. Raises ImportError, with what to install, if there is
    no plugin for this Python's PETSc.

    preset: the time spent on quality. With one, even small systems get levelnd.
    view: prints the fill and the time of each order, or why a solver keeps its own.
    factorizations: how often each solver will factor a matrix. More of them repay a better order.
    """
    options = {"-terrace_enable": "true"}
    if preset is not None:
        options["-mat_ordering_terrace_preset"] = PRESETS[choice("preset", preset, PRESETS)]
    if view:
        options["-mat_ordering_terrace_view"] = "true"
    if factorizations is not None:
        options["-mat_ordering_terrace_factorizations"] = str(whole_number("factorizations", factorizations, 1, LARGEST))
    path, plugin = _plugin()
    if not _is_initialised(plugin):
        # PETSc keeps options that are set before PetscInitialize. We avoid -dll_append, as the user's own would replace ours.
        _check(plugin.PetscOptionsSetValue(None, b"-dll_prepend", bytes(path)))
    _set_options(plugin, options)
    if _is_initialised(plugin):
        _check(plugin.TerraceRegisterOrderings())


def disable() -> None:
    """Undoes enable(), or -terrace_enable, for the solvers that are set up from now on. Call it on every rank."""
    try:
        plugin = _plugin()[1]
    except ImportError:  # Then nothing was switched on.
        return
    _set_options(plugin, {})
    _check(plugin.PetscOptionsSetValue(None, b"-terrace_enable", b"false"))
    _own_options.add("-terrace_enable")
