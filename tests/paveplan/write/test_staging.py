"""A folder ends up with all of the new files, or exactly as it was."""

import errno
from itertools import count
from pathlib import Path

import pytest

from deterioration.errors import InputError
from paveplan.write.staging import check_folder, staged
from tests.files import snapshot

BEFORE = {"a.csv": b"old", "b.xlsx": b"old", "stale.geojson": b"old", "mine.txt": b"old"}
MOVES = 6  # Three files out and three in.


@pytest.fixture
def folder(tmp_path):
    for name, content in BEFORE.items():
        (tmp_path / name).write_bytes(content)
    return tmp_path


def write(folder, failure=None):
    with staged(folder, stale=["stale.geojson", "absent.csv"]) as stage:
        (stage / "low").mkdir()
        for name in ("a.csv", "b.xlsx", "low/c.csv"):
            (stage / name).write_bytes(b"new")
        if failure:
            raise failure


def fail_moves(monkeypatch, when, error):
    replace, calls = Path.replace, count()

    def failing(source, target):
        if when(next(calls), source):
            raise error
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)


def test_new_files_replace_old_and_stale_ones_only(folder):
    write(folder)
    new = dict.fromkeys(("a.csv", "b.xlsx", "low/c.csv"), b"new")
    assert snapshot(folder) == new | {"low": None, "mine.txt": b"old"}


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_full_disk(folder, wrapped):
    failure = OSError(errno.ENOSPC, "No space left on device")
    if wrapped:
        failure, failure.__cause__ = RuntimeError("from a library"), failure
    with pytest.raises(InputError, match="disk is full"):
        write(folder, failure)
    assert snapshot(folder) == BEFORE


def test_a_failed_first_run_leaves_no_folder(tmp_path):
    with pytest.raises(ZeroDivisionError):
        write(tmp_path / "new" / "out", ZeroDivisionError())
    assert snapshot(tmp_path) == {}


def test_a_file_open_in_excel(folder, monkeypatch):
    locked = PermissionError(errno.EACCES, "in use")
    fail_moves(monkeypatch, lambda _, source: source == folder / "b.xlsx", locked)
    with pytest.raises(InputError, match=r"b\.xlsx: this file is open in another program"):
        write(folder)
    assert snapshot(folder) == BEFORE


@pytest.mark.parametrize("move", range(MOVES))
def test_ctrl_c_at_any_move(folder, monkeypatch, move):
    fail_moves(monkeypatch, lambda call, _: call == move, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write(folder)
    assert snapshot(folder) == BEFORE


def test_a_failed_roll_back_says_where_the_earlier_files_are(folder, monkeypatch):
    fail_moves(monkeypatch, lambda call, _: call >= 2, OSError(errno.EIO, "disk gone"))
    with pytest.raises(InputError, match="earlier files are in") as caught:
        write(folder)
    kept = Path(caught.value.faults[0].remedy.removeprefix("The earlier files are in "))
    assert snapshot(kept) == {"a.csv": b"old", "stale.geojson": b"old"}


def test_checking_a_folder_leaves_no_trace(folder):
    check_folder(folder, ["a.csv", "absent.csv"])
    check_folder(folder / "new" / "out")
    with pytest.raises(InputError, match="a file, not a folder"):
        check_folder(folder / "a.csv" / "out")
    with pytest.raises(InputError, match="cannot write here"):
        check_folder(folder / ("long" * 100))
    assert snapshot(folder) == BEFORE


def test_a_folder_in_a_files_place_is_kept(folder):
    (folder / "low" / "c.csv").mkdir(parents=True)
    with pytest.raises(InputError, match="a folder has this file's name"):
        write(folder)
    assert snapshot(folder) == BEFORE | {"low": None, "low/c.csv": None}
