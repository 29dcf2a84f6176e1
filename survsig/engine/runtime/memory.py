"""How much memory a job may use."""

import contextlib
import math
import numbers
import re
from pathlib import Path

from survsig.errors import InputError

_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_UNITS |= {"ki": 2**10, "mi": 2**20, "gi": 2**30, "ti": 2**40}
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def parse_size(size: object) -> float:
    """Bytes, from a number or from text.

    >>> parse_size("1.5 GB"), parse_size("2MiB")
    (1500000000.0, 2097152.0)
    """
    amount = 0.0
    if isinstance(size, str):
        if match := re.fullmatch(r"(\d+\.?\d*(?:e\d+)?)\s*([kmgt]i?|)b?", size.strip().lower()):
            amount = float(match[1]) * _UNITS[match[2]]
    elif isinstance(size, numbers.Real) and not isinstance(size, bool):
        amount = float(size)
    if not amount > 0:
        raise InputError(f"memory={size!r} is not a size: give a positive number of bytes, or text like '4GB'")
    return amount


def format_size(size: float) -> str:
    """
    >>> format_size(2.5e9), format_size(2**2000)
    ('2.5 GB', '10^602 bytes')
    """
    if size >= 1e15:
        return f"10^{math.log10(size):.0f} bytes"
    power = min(int(math.log10(max(size, 1))) // 3, 4)
    return f"{size / 1000**power:.3g} {('bytes', 'kB', 'MB', 'GB', 'TB')[power]}"


def free_memory() -> int:
    """Bytes that this process can still take, under the limits of its machine, container and shell."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    free = psutil.virtual_memory().available
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):  # no such file, or the word "max"
            free = min(free, int(Path(path).read_text()) - used.rss)
    if hasattr(psutil, "RLIMIT_AS"):
        limit, _ = process.rlimit(psutil.RLIMIT_AS)
        if limit > 0:
            free = min(free, limit - used.vms)
    return max(int(free), 0)
