import errno
import json
import shutil
from pathlib import Path

import fastexcel
import pytest

from paveplan.analyses.compare import files, plan_folders
from paveplan.analyses.compare import run as comparing
from tests.files import read_rows

SWEEP = "compare roads.csv --years 2 --budgets"


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_failure_leaves_the_folder_as_it_was(run, here, monkeypatch):
    def full_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    run(f"{SWEEP} 5k")
    before = contents(here / "out")
    monkeypatch.setattr(files, "write_json", full_disk)
    assert "the disk is full" in run(f"{SWEEP} 5k,9k", 2).output
    assert contents(here / "out") == before


def after_the_searches(monkeypatch, action):
    """Do this once every early folder is written, before any is delivered."""
    begun, begin, tables = [], plan_folders.PlanFolders.begin, comparing.comparison_tables

    def begin_and_wait(plans, result):
        begin(plans, result)
        begun.append(plans._begun[result].result())

    def act(outcomes):
        assert len(begun) >= 2
        action()
        return tables(outcomes)

    monkeypatch.setattr(plan_folders.PlanFolders, "begin", begin_and_wait)
    monkeypatch.setattr(comparing, "comparison_tables", act)


def comparable(folder):
    """A workbook holds the time at which it was made, so its cells stand for it."""
    return {
        path.relative_to(folder): fastexcel.read_excel(path).load_sheet(1).to_polars().rows()
        if path.suffix == ".xlsx"
        else content
        for path, content in contents(folder).items()
    }


@pytest.mark.parametrize("emptied", [False, True])
def test_early_folders_are_those_written_at_the_end(run, here, monkeypatch, emptied):
    run(f"{SWEEP} 5k,9k --jobs 1 --out late")

    def empty():
        for path in list((here / "out").rglob("*.csv")) * emptied:
            path.unlink()

    after_the_searches(monkeypatch, empty)
    run(f"{SWEEP} 5k,9k --jobs 2")
    assert comparable(here / "out") == comparable(here / "late")


def test_a_second_ctrl_c_drops_the_early_folders(run, here, monkeypatch):
    def press():
        raise KeyboardInterrupt

    after_the_searches(monkeypatch, press)
    run(f"{SWEEP} 5k,9k --jobs 2", 130)
    assert not (here / "out").exists()


def test_a_plan_that_is_improved_replaces_its_early_folder(run, here, unlucky_from):
    unlucky_from(60_000)
    run(f"{SWEEP} 20k,60k --jobs 2 --gap 20%")
    for row in read_rows(here / "out" / "scenarios.csv"):
        summary = json.loads((here / "out" / row["scenario"] / "summary.json").read_bytes())
        assert summary["benefit"] == pytest.approx(float(row["benefit"]))
        assert summary["benefit"] > 0


def test_a_full_disk_under_an_early_folder_changes_nothing(run, here, monkeypatch):
    def full_disk(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    run(f"{SWEEP} 5k")
    before = contents(here / "out")
    monkeypatch.setattr("paveplan.planning.folder.write_workbook", full_disk)
    said = run(f"{SWEEP} 5k,9k --jobs 2", 2).output
    assert f"{Path('out', 'budget_')}" in said
    assert "the disk is full" in said
    assert contents(here / "out") == before


def test_earlier_scenarios_go_and_a_users_files_stay(run, here):
    run(f"{SWEEP} 5k,6k")
    (here / "out" / "budget_6k" / "notes.txt").write_text("mine")
    run(f"{SWEEP} 7k")
    assert not (here / "out" / "budget_5k").exists()
    assert [path.name for path in (here / "out" / "budget_6k").iterdir()] == ["notes.txt"]


def test_an_input_is_never_replaced(run, here):
    shutil.copy("roads.csv", "scenarios.csv")
    assert "your file" in run("compare scenarios.csv --budgets 5k --out .", 2).output
    assert (here / "scenarios.csv").read_bytes() == (here / "roads.csv").read_bytes()
