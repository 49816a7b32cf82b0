"""This machine's worker processes. They can be started before the libraries have loaded."""

import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from joblib import Parallel, delayed, effective_n_jobs, parallel_config

from optimizer.worker_processes import PROCESS_SETTINGS, starting_deaf

# A worker that has loaded the search takes 150 MB, and few comparisons could use more of them.
_MOST_LOADED_AHEAD = 10


def process_backend() -> dict[str, Any]:
    """Processes, since PuLP and the rules of thumb hold the interpreter lock."""
    # joblib replaces a process that has grown by 300 MB, which loses nothing.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs", UserWarning)
    return PROCESS_SETTINGS


@contextmanager
def starting_processes(jobs: int | None) -> Iterator[None]:
    """Have the workers load the search, while this process does something else."""
    count = effective_n_jobs(jobs or -1)

    def start() -> None:
        # If they cannot start, the searches will find that out for themselves.
        with (
            suppress(BrokenExecutor, OSError),
            parallel_config(**process_backend()),
            starting_deaf(),
        ):
            loads = [delayed(_load_search)()] * min(count, _MOST_LOADED_AHEAD)
            Parallel(count, batch_size=1)(loads)

    if count == 1:
        yield
        return
    thread = threading.Thread(target=start, daemon=True)
    thread.start()
    try:
        yield
    finally:
        thread.join()


def _load_search() -> None:
    import_module("scenarios.parallel.searches")
