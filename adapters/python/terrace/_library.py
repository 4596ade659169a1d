"""The C library, through ctypes, which releases the GIL for each call."""

import ctypes
from pathlib import Path
from typing import Any

import numpy as np

MESSAGE_SIZE = 256
ERRORS = {1: ValueError, 2: ValueError, 3: MemoryError}


class Options(ctypes.Structure):
    _fields_ = [
        ("preset", ctypes.c_int32),
        ("threads", ctypes.c_int32),
        ("base", ctypes.c_int32),
        ("exact_endpoints", ctypes.c_int32),
        ("seed", ctypes.c_uint64),
        ("reserved", ctypes.c_int64 * 5),
    ]


class Figures(ctypes.Structure):
    _fields_ = [
        ("nonzeros", ctypes.c_int64),
        ("flops", ctypes.c_double),
        ("bandwidth", ctypes.c_int64),
        ("profile", ctypes.c_int64),
        ("rms_wavefront", ctypes.c_double),
    ]


def _load() -> ctypes.CDLL:
    for path in Path(__file__).parent.glob("libterrace_c.*"):
        try:
            return ctypes.CDLL(str(path))
        except OSError as error:
            advice = "install what it names, or build with CMAKE_ARGS=-DTERRACE_WITH_SUITESPARSE=OFF"
            raise ImportError(f"terrace cannot load its library: {error}; {advice}") from error
    raise ImportError("terrace has no library beside it; install it with pip")


_LIBRARY = _load()
_LIBRARY.terrace_version.restype = ctypes.c_char_p


def version() -> str:
    return str(_LIBRARY.terrace_version().decode())


def destroy_reorderer(handle: ctypes.c_void_p) -> None:
    _LIBRARY.terrace_reorderer_destroy(handle)


def _passed(argument: Any) -> Any:
    if isinstance(argument, np.ndarray):
        return ctypes.c_void_p(argument.ctypes.data)
    if isinstance(argument, ctypes.Structure):
        return ctypes.byref(argument)
    return ctypes.c_int64(argument) if isinstance(argument, int) else argument


def call(name: str, *arguments: Any) -> None:
    """Calls terrace_<name>, with a message as its last argument. Arrays must be contiguous, and as C expects them."""
    message = ctypes.create_string_buffer(MESSAGE_SIZE)
    status = getattr(_LIBRARY, f"terrace_{name}")(*map(_passed, arguments), message)
    if status != 0:
        raise ERRORS.get(status, RuntimeError)(message.value.decode(errors="replace"))
