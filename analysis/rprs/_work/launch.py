"""Starts a worker process. This module is light, so a command can do that before all else."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

_PACKAGES = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
_BOOT = (
    "import gc, sys; gc.disable(); sys.path.append(sys.argv[1]);"
    " from rprs._work.child import main; main()"
)

Process = subprocess.Popen[bytes]


def launch(is_polite: bool = False) -> Process:
    """The worker needs only the standard library and this package, and can import nothing else.

    A polite one runs at a lower priority, so that typing never waits for it.
    """
    command = [sys.executable, "-I", "-S", "-c", _BOOT, _PACKAGES]
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    pipe = subprocess.PIPE
    process = subprocess.Popen(
        command, stdin=pipe, stdout=pipe, start_new_session=True, creationflags=flags
    )
    if is_polite and sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, os.getpriority(os.PRIO_PROCESS, 0) + 5)
    return process


def kill(process: Process) -> None:
    """Does not wait for it to end."""
    with suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        elif process.returncode is None:
            os.killpg(process.pid, signal.SIGKILL)
