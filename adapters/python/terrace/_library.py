"""The C library, through ctypes, which releases the GIL for each call."""

import contextlib
import ctypes
import threading
from pathlib import Path
from typing import Any, Callable, ContextManager, Optional

import numpy as np

MESSAGE_SIZE = 256
ERRORS = {1: ValueError, 2: ValueError, 3: MemoryError}
# A call on a longer array runs in a thread, so that Ctrl-C can interrupt it. Shorter calls are not worth a thread.
LONG_ARRAY = 20_000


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


def library_path(name: str) -> Optional[Path]:
    """The package's own libterrace_<name>, if it was built."""
    return next(Path(__file__).resolve().parent.glob(f"libterrace_{name}.*"), None)


def _load() -> ctypes.CDLL:
    path = library_path("c")
    if path is None:
        raise ImportError("terrace has no library beside it; install it with pip")
    try:
        return ctypes.CDLL(str(path))
    except OSError as error:
        advice = "install what it names, or build with CMAKE_ARGS=-DTERRACE_WITH_SUITESPARSE=OFF"
        raise ImportError(f"terrace cannot load its library: {error}; {advice}") from error


_LIBRARY = _load()
_LIBRARY.terrace_version.restype = ctypes.c_char_p
# This bypasses call(), whose few microseconds of overhead would be noticeable beside a small solve.
forecast_pattern = _LIBRARY.terrace_python_forecast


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


def _interruptibly(work: Callable[[], None]) -> None:
    """Runs `work` in another thread, because Python handles Ctrl-C only in the main thread, and not during a C call."""
    stop = ctypes.c_bool(False)

    def serve() -> None:
        _LIBRARY.terrace_python_stop_on(ctypes.byref(stop))
        work()

    worker = threading.Thread(target=serve, name="terrace", daemon=True)
    try:
        worker.start()
    except RuntimeError:  # No thread is to be had.
        return work()
    try:
        worker.join()
    finally:
        stop.value = True


def call(
    name: str, *arguments: Any, lock: ContextManager[Any] = contextlib.nullcontext(), is_long: Optional[bool] = None
) -> None:
    """Calls terrace_<name>, with a message as its last argument. Arrays must be contiguous, and as C expects them.

    After Ctrl-C the library may need a moment to stop, and keeps the arguments and the lock until then.
    """
    message = ctypes.create_string_buffer(MESSAGE_SIZE)
    statuses: list[int] = []

    def work() -> None:
        with lock:
            statuses.append(getattr(_LIBRARY, f"terrace_{name}")(*map(_passed, arguments), message))

    if is_long is None:
        is_long = any(isinstance(argument, np.ndarray) and argument.size > LONG_ARRAY for argument in arguments)
    if is_long and threading.current_thread() is threading.main_thread():
        _interruptibly(work)
    else:
        work()
    if statuses != [0]:
        raise ERRORS.get(statuses[0], RuntimeError)(message.value.decode(errors="replace"))
