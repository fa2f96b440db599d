"""How much memory this process holds."""

import os
import sys

_MEGABYTE = 1024 * 1024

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
