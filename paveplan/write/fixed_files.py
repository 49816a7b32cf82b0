"""Writing a result whose files have fixed names: all or none, and never over its own inputs."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import polars as pl

from deterioration.errors import refuse
from paveplan.base.paths import AnyPath
from paveplan.write.csv_files import write_csv
from paveplan.write.json_files import write_json
from paveplan.write.staging import staged

# A file's bytes, a table for CSV, a document for JSON, or a function that writes to a path.
Content: TypeAlias = bytes | pl.DataFrame | dict[str, Any] | Callable[[Path], object]


def write_files(
    contents: Mapping[str, Content], folder: AnyPath, inputs: Iterable[Path]
) -> dict[str, Path]:
    """Each file's path by its name. Raises InputError, and then writes nothing."""
    paths = {name: Path(folder, name) for name in contents}
    with staged(Path(folder)) as stage:
        sources = [source for source in inputs if source.exists()]
        for path in filter(Path.exists, paths.values()):
            if any(map(path.samefile, sources)):
                problem = "this run's output would replace this input"
                raise refuse(str(path), problem, "Rename it, or name another folder (--out)")
        for name, content in contents.items():
            _write(content, stage / name)
    return paths


def _write(content: Content, path: Path) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
    elif isinstance(content, pl.DataFrame):
        write_csv(content, path)
    elif isinstance(content, dict):
        write_json(content, path)
    else:
        content(path)
