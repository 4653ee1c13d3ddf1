"""Timing things side by side, so that a busy machine slows both halves of a ratio."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

_MAXRSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    ratio: str
    target: str
    met: bool


@dataclass(frozen=True)
class Timing:
    seconds: float
    value: object  # of the slowest run; for a process, its peak memory in MB


def side_by_side(rounds, **tasks):
    """The median time of each task, which take turns. A task is given the round's number."""
    runs = {name: [] for name in tasks}
    for number in range(rounds):
        for name, task in tasks.items():
            start = time.perf_counter()
            value = task(number)
            runs[name].append((time.perf_counter() - start, value))
    return {
        name: Timing(statistics.median(t for t, _ in done), max(done, key=lambda run: run[0])[1])
        for name, done in runs.items()
    }


def python(*arguments):
    """Run a process to its end, and return its peak memory in MB (NaN on Windows)."""
    command = [sys.executable, *map(str, arguments)]
    environment = {k: v for k, v in os.environ.items() if not k.startswith("REPORTGEN_")}
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        errors, megabytes = process.stderr.read(), float("nan")
        if hasattr(os, "wait4"):
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            megabytes = usage.ru_maxrss / _MAXRSS_PER_MB
    if process.returncode:
        raise RuntimeError(f"{command} failed:\n{errors.decode(errors='replace')}")
    return megabytes


def reportgen(*arguments):
    return python("-m", "reportgen", *arguments)


def duration(seconds):
    return f"{seconds:.2f} s" if seconds >= 0.1 else f"{1000 * seconds:.1f} ms"
