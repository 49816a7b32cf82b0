"""A killed run, a full disk, an open file or a lack of memory loses nothing, and says so."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from paveplan.planning import folder as plan_folder
from paveplan.write import fixed_files
from paveplan.write.staging import check_folder, staged
from tests.files import read_summary, snapshot

PLAN = "plan hamlet/study.toml --years 2"
BEFORE = {"a.csv": b"old a", "b.xlsx": b"old b", "stale.geojson": b"old", "mine.txt": b"mine"}
AFTER = {"a.csv": b"new", "b.xlsx": b"new", "low": None, "low/c.csv": b"new", "mine.txt": b"mine"}
MOVES = 6  # Three files out and three in.
# Ends as a killed process does, with no clean-up: while writing, after so many moves, or tidying.
KILLED_RUN = """
import os, shutil, sys
from pathlib import Path
from paveplan.write.staging import staged

folder, when, replace, moves = Path(sys.argv[1]), sys.argv[2], Path.replace, []

def counted(source, target):
    moves.append(replace(source, target))
    if str(len(moves)) == when:
        os._exit(9)

Path.replace, shutil.rmtree = counted, lambda *_, **__: os._exit(9)
with staged(folder, stale=["stale.geojson"]) as stage:
    (stage / "low").mkdir()
    for name in ("a.csv", "b.xlsx", "low/c.csv"):
        (stage / name).write_bytes(b"new")
    if when == "writing":
        os._exit(9)
"""


def kill_a_run(folder, when):
    folder.mkdir(exist_ok=True)
    for name, content in BEFORE.items():
        (folder / name).write_bytes(content)
    command = [sys.executable, "-c", KILLED_RUN, str(folder), str(when)]
    assert subprocess.run(command, check=False).returncode == 9


@pytest.mark.parametrize("when", ["writing", *range(1, MOVES + 1), "tidying"])
def test_the_next_run_recovers_from_a_killed_one(tmp_path, caplog, when):
    kill_a_run(tmp_path, when)
    check_folder(tmp_path)
    assert snapshot(tmp_path) == (AFTER if when == "tidying" else BEFORE)
    assert ("nothing was lost" if isinstance(when, str) else "were put back") in caplog.text


def test_recovery_keeps_what_the_user_saved_since(tmp_path, caplog):
    kill_a_run(tmp_path, MOVES)
    (tmp_path / "a.csv").write_bytes(b"edited")
    check_folder(tmp_path)
    assert snapshot(tmp_path) == BEFORE | {"a.csv": b"edited", "a_earlier_1.csv": b"old a"}
    assert "a_earlier_1.csv" in caplog.text


def test_a_live_run_is_not_taken_for_a_killed_one(tmp_path, caplog):
    check = "import sys, pathlib, paveplan.write.staging as s; s.recover(pathlib.Path(sys.argv[1]))"
    with staged(tmp_path) as stage:
        (stage / "a.csv").write_bytes(b"new")
        check_folder(tmp_path)
        subprocess.run([sys.executable, "-c", check, str(tmp_path)], check=True)
    assert (snapshot(tmp_path), caplog.text) == ({"a.csv": b"new"}, "")


def test_a_plan_after_a_killed_run_on_a_windows_code_page(here):
    kill_a_run(here / "Łódź plans", 2)
    command = [sys.executable, "-m", "paveplan", *PLAN.split(), "--out", "Łódź plans"]
    settings = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, capture_output=True, env=settings, check=True, timeout=200)
    assert "?ódz plans: an earlier run was cut short" in done.stderr.decode("cp1252")
    after = snapshot("Łódź plans")
    assert BEFORE.items() <= after.items()
    assert set(after) == {*BEFORE, *read_summary("Łódź plans")["files"]}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
@pytest.mark.parametrize("writer", ["write_csv", "write_report", "write_workbook", "write_summary"])
def test_a_full_disk(run, monkeypatch, writer):
    run(PLAN)
    module = fixed_files if writer == "write_csv" else plan_folder
    before, write = snapshot("out"), getattr(module, writer)
    monkeypatch.setattr(
        module, writer, lambda what, _, **more: write(what, Path("/dev/full"), **more)
    )
    assert "the disk is full. Nothing in the folder was changed" in run(PLAN, status=2).stderr
    assert snapshot("out") == before


def open_in_excel(monkeypatch, name):
    """Windows then lets others read the file, and neither write nor move it."""
    open_, replace = Path.open, Path.replace

    def refuse(path):
        if path == Path(name):
            raise PermissionError(errno.EACCES, "The file is being used by another process")

    def locked_open(path, mode="r", *more, **options):
        if mode not in ("r", "rb"):
            refuse(path)
        return open_(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", locked_open)
    monkeypatch.setattr(Path, "replace", lambda path, to: refuse(path) or replace(path, to))


@pytest.mark.parametrize("name", ["plan.xlsx", "sections.csv"])
def test_an_open_output_is_named_before_the_search(run, monkeypatch, name):
    run(PLAN)
    before = snapshot("out")
    open_in_excel(monkeypatch, f"out/{name}")
    refused = run(PLAN, status=2)
    assert f"{name}: this file is open in another program" in refused.stderr
    assert (refused.stdout, snapshot("out")) == ("", before)


def test_an_open_work_plan_can_be_evaluated_in_its_own_folder(run, monkeypatch):
    run(PLAN)
    open_in_excel(monkeypatch, "out/plan.xlsx")
    assert "plan_2.xlsx" in run("evaluate hamlet/study.toml out/plan.xlsx --years 2").stdout


def test_running_out_of_memory(run, monkeypatch):
    def write_workbook(*_, **__):
        raise MemoryError

    run(PLAN)
    before = snapshot("out")
    monkeypatch.setattr(plan_folder, "write_workbook", write_workbook)
    assert "ran out of memory" in run(PLAN, status=2).stderr
    assert snapshot("out") == before
