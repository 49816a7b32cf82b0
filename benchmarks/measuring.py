"""Run a paveplan command in a process of its own, and measure it."""

import os
import platform
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import psutil

SAMPLE_EVERY_S = 0.02
# Finding the workers at every sample would take a tenth of a core from the command.
SAMPLES_A_SEARCH = 25


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_gb: float

    def __str__(self):
        return f"{self.seconds:.1f} s, {self.peak_gb:.2f} GB"


def machine():
    memory_gb = psutil.virtual_memory().total / 1e9
    system = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {memory_gb:.0f} GB"
    return f"Python {platform.python_version()}, {system}"


def measure(*arguments, cores=None, environment=None):
    """Wall time, and the peak memory of the process and its workers together."""
    command = [sys.executable, "-m", "paveplan", *map(str, arguments)]
    peak, started = 0, time.perf_counter()
    variables = os.environ | (environment or {})
    # An installed paveplan starts from compiled bytecode.
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    with psutil.Popen(command, stdout=subprocess.DEVNULL, env=variables) as process:
        if cores:
            process.cpu_affinity(process.cpu_affinity()[:cores])
        members, samples = [process], count()
        while process.poll() is None:
            with suppress(psutil.Error):
                if next(samples) % SAMPLES_A_SEARCH == 0:
                    members = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in members))
            time.sleep(SAMPLE_EVERY_S)
    if process.returncode:
        sys.exit(f"paveplan {arguments[0]} ended with status {process.returncode}")
    return Measured(time.perf_counter() - started, peak / 1e9)
