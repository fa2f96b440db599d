"""Finds and runs Graphviz's `dot`."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache

from rprs._automata.meter import Meter
from rprs._model.tasks import RefusalError

_POLL_SECONDS = 0.2


def find(is_windows: bool = sys.platform == "win32") -> str | None:
    """Only on the PATH. Left to itself, Windows would look in the working folder first."""
    for folder in os.environ.get("PATH", os.defpath).split(os.pathsep):
        path = os.path.join(folder.strip('"'), "dot.exe" if is_windows else "dot")
        if folder.strip('"') and shutil.which(path):
            return path
    return None


@cache
def _end_children_with_this_process() -> None:
    """Elsewhere a worker's process group sees to that. Windows has a job object for it.

    This process holds the job's only handle, so the job closes when the process ends in any way.
    """
    if sys.platform == "win32":
        import ctypes
        import struct

        kill_on_close, extended_limits, this_process = 0x2000, 9, ctypes.c_void_p(-1)
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION: two times and the flags, and then zeros.
        size = 144 if ctypes.sizeof(ctypes.c_void_p) == 8 else 112
        limits = struct.pack("=qqI", 0, 0, kill_on_close).ljust(size, b"\0")
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        if job and kernel.SetInformationJobObject(job, extended_limits, limits, size):
            kernel.AssignProcessToJobObject(job, this_process)


def render(source: str, format: str, meter: Meter) -> str:
    program = find()
    if program is None:
        raise RefusalError(
            "`svg` needs Graphviz, whose `dot` is not on the PATH; install it, or export `dot`"
        )
    _end_children_with_this_process()
    pipe, flags = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        process = subprocess.Popen(
            [program, f"-T{format}"], stdin=pipe, stdout=pipe, stderr=pipe, creationflags=flags
        )
    except OSError as error:
        raise RefusalError(f"Graphviz could not be started: {error}") from None
    # `communicate` sends no more input after a timeout, so it runs whole, on a thread.
    with process, ThreadPoolExecutor(1) as thread:
        talk = thread.submit(process.communicate, source.encode())
        try:
            while not wait([talk], _POLL_SECONDS).done:
                meter.spend(1)
        finally:
            process.kill()
    picture, errors = talk.result()
    if process.returncode:
        raise RefusalError(f"Graphviz failed: {errors.decode(errors='replace').strip()[:300]}")
    return picture.decode()
