"""How much memory this process holds, and when it frees its garbage."""

import gc
import os
import sys
import time

_MEGABYTE = 1024 * 1024
_SMALL_MEGABYTES = 100
_TASKS_PER_COLLECTION = 16
_TIME_PER_COLLECTION = 10

if sys.platform == "win32":
    import ctypes

    class _Counters(ctypes.Structure):
        """The head of Windows' PROCESS_MEMORY_COUNTERS, and room for the rest."""

        _fields_ = (
            ("size", ctypes.c_uint32),
            ("page_faults", ctypes.c_uint32),
            ("peak_working_set", ctypes.c_size_t),
            ("working_set", ctypes.c_size_t),
            ("rest", ctypes.c_size_t * 6),
        )

    def megabytes_in_use() -> float:
        counters = _Counters(size=ctypes.sizeof(_Counters))
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.psapi.GetProcessMemoryInfo(
            this_process, ctypes.byref(counters), counters.size
        )
        return int(counters.working_set) / _MEGABYTE

else:
    import resource

    def megabytes_in_use() -> float:
        try:
            with open("/proc/self/statm", "rb") as pages:
                return int(pages.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / _MEGABYTE
        except OSError:
            # Only the peak is to be had here: in bytes on macOS, in kilobytes elsewhere.
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            return peak / (_MEGABYTE if sys.platform == "darwin" else 1024)


class Collector:
    """Frees cycles between tasks, so that no keystroke waits for the garbage of many before it."""

    def __init__(self) -> None:
        self.tasks = 0
        """How many have ended since the last collection."""
        self._not_before = 0.0

    def when_idle(self, is_pause: bool) -> None:
        """A scan takes time in proportion to the heap, so a large one is scanned seldom."""
        began = time.monotonic()
        is_small = megabytes_in_use() < _SMALL_MEGABYTES
        fewest = 1 if is_small and is_pause else _TASKS_PER_COLLECTION
        if self.tasks >= fewest and (is_small or began >= self._not_before):
            gc.collect()
            self.tasks = 0
            self._not_before = began + _TIME_PER_COLLECTION * (time.monotonic() - began)
