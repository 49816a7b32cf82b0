"""The guard against overwriting an input."""

import os

import pytest

from deterioration.errors import InputError
from paveplan.write.fixed_files import write_files
from tests.files import snapshot


def test_an_input_is_known_under_another_name(tmp_path):
    source = tmp_path / "roads.csv"
    source.write_text("mine")
    os.link(source, tmp_path / "table.csv")
    before = snapshot(tmp_path)
    with pytest.raises(InputError, match=r"table\.csv: this input would be overwritten"):
        write_files({"page.html": b"new", "table.csv": "new"}, tmp_path, [source])
    assert snapshot(tmp_path) == before


def test_a_stale_file_stays_if_it_is_an_input(tmp_path):
    for name in ("read.csv", "stale.csv"):
        (tmp_path / name).write_text("old")
    inputs = [tmp_path / "read.csv", tmp_path / "deleted.csv"]
    write_files({"new.csv": "new"}, tmp_path, inputs, stale=["read.csv", "stale.csv"])
    assert snapshot(tmp_path) == {"read.csv": b"old", "new.csv": b"new"}
