"""JSON files that any parser reads."""

import json
import math
from pathlib import Path
from typing import Any


def write_json(document: dict[str, Any], path: Path) -> None:
    """Strict JSON: a figure that is not finite is null. ASCII, so any default encoding reads it."""
    path.write_text(json.dumps(_finite(document), indent=1, allow_nan=False) + "\n", "utf-8")


def listed_files(record: Path) -> list[str]:
    """The files that an earlier run's JSON record says it wrote; none if it cannot be read."""
    try:
        return [str(name) for name in json.loads(record.read_bytes())["files"]]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(member) for member in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
