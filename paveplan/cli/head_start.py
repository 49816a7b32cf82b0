"""A large comparison's workers start at once, on cores that would idle while its study loads."""

import tomllib
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any

# About 1,000 sections in the plainest CSV file. A wrong guess only costs a second.
_LARGE_BYTES = 30_000
_LONGEST_STUDY_BYTES = 100_000


def head_start(study: Path, jobs: int | None) -> AbstractContextManager[Any]:
    if _inventory_bytes(study) < _LARGE_BYTES:
        return nullcontext()
    from scenarios.parallel.processes import starting_processes

    return starting_processes(jobs)


def _inventory_bytes(study: Path) -> int:
    """A glance, since the readers take most of that time to import. They report any fault."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        if study.suffix == ".toml" and study.stat().st_size < _LONGEST_STUDY_BYTES:
            study = study.parent / tomllib.loads(study.read_text("utf-8-sig"))["inventory"]["file"]
        return study.stat().st_size
    return 0
