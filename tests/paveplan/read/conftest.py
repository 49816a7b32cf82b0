from pathlib import Path

import pytest

from deterioration.errors import InputError
from paveplan.read.inventory import InventoryOptions, read_inventory


@pytest.fixture
def saved(tmp_path):
    def save(content, name="roads.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """Reads a path, or a file's content. Formats go by content, so the name does not matter."""

    def read_(content, scale=None, system=None, guess=False, **options):
        path = content if isinstance(content, Path) else saved(content)
        return read_inventory(
            path,
            InventoryOptions(**options),
            scale=scale,
            units=system,
            start_year=2026,
            guess=guess,
        )

    return read_


@pytest.fixture
def refusal(read):
    def message(content, **options):
        with pytest.raises(InputError) as raised:
            read(content, **options)
        return str(raised.value)

    return message
