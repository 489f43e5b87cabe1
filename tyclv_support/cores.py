"""How much work can run at once."""

import os
import sys
from contextlib import suppress
from pathlib import Path

#: What one running notebook takes. Its kernel costs about 28 descriptors on Linux, and more on macOS.
DESCRIPTORS_EACH, MEMORY_EACH = 64, 768 * 2**20
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_cores() -> int:
    """The cores this process may use, which a container or a batch system can limit."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def affordable_processes() -> int:
    """How many notebooks the cores, the memory and the limit on open files allow at once."""
    count = min(available_cores(), _free_memory() // MEMORY_EACH)
    descriptors = _allow_descriptors((count + 1) * DESCRIPTORS_EACH)  # one share is this process's own
    return max(1, min(count, descriptors // DESCRIPTORS_EACH - 1))


def _free_memory() -> int:
    from psutil import virtual_memory

    free = virtual_memory().available
    for limit in _CONTAINER_LIMITS:  # as on Binder, which shows the whole host's memory
        with suppress(OSError, ValueError):
            free = min(free, int(Path(limit).read_bytes()))
    return free


def _allow_descriptors(wanted: int) -> int:
    """Raise the limit on open files towards ``wanted``, and return how many of those may be open."""
    if sys.platform == "win32":
        return wanted
    try:
        import resource
    except ImportError:
        return wanted
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return wanted
    with suppress(OSError, ValueError):
        most = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]
