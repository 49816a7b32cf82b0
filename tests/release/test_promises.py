"""Promises of 0.1.0 that are not recorded figures. Expected values come from its docs."""

import io
import json
import subprocess
import sys
from datetime import date
from pathlib import Path

import polars as pl
import pytest

import paveplan
from tests.release.releases import HERE, Release, run, run_to

PLAIN = "studies/plain.toml"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return Release(HERE / "0.1.0").copy_files(tmp_path_factory.mktemp("promises"))


@pytest.fixture(autouse=True)
def _among_the_files(files, monkeypatch):
    monkeypatch.chdir(files)


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("plan missing.toml", 2),
        ("plan roads.csv", 2),
        ("plan", 2),
        (f"plan {PLAIN} --no-such-flag", 2),
        (f"plan {PLAIN} --budget plenty", 2),
        (f"check {PLAIN} --years 0", 2),
        ("init missing.csv", 2),
        ("demo --gap wide", 2),
        (f"evaluate {PLAIN} over_budget.csv", 2),
        (f"compare {PLAIN} --budgets plenty", 2),
        (f"needs {PLAIN} --condition 140", 2),
        (f"risk {PLAIN} --runs 1", 2),
        (f"section {PLAIN} nowhere", 2),
        ("calibrate past_work.csv", 2),
        ("curve past_work.csv", 2),
        ("survival past_work.csv", 2),
        ("duration past_work.csv", 2),
        ("life past_work.csv", 2),
        (f"rut {PLAIN}", 2),
        (f"structure {PLAIN}", 2),
        ("plan impossible.toml --jobs 1", 3),
        ("compare impossible.toml --budgets 1k,2k --jobs 1", 3),
        (f"needs {PLAIN} --condition 99 --jobs 1", 3),
        ("risk impossible.toml --jobs 1", 3),
    ],
)
def test_failure_has_its_status_and_writes_nothing(line, status, tmp_path):
    assert run(*line.split(), "--out", tmp_path)[0] == status
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_outside_the_search(tmp_path):
    class InterruptedOnce(io.StringIO):
        def write(self, text):
            self.write = super().write
            raise KeyboardInterrupt

    assert run("check", PLAIN, "--out", tmp_path, terminal=InterruptedOnce)[0] == 130


def test_module_is_the_command():
    command = [sys.executable, "-m", "paveplan"]
    home = Path(paveplan.__file__).parents[1]
    shown = subprocess.run([*command, "--version"], capture_output=True, text=True, cwd=home)
    assert (shown.returncode, shown.stdout.strip()) == (0, f"paveplan {paveplan.__version__}")
    assert subprocess.run([*command, "no-such"], capture_output=True, cwd=home).returncode == 2


def test_short_help():
    assert run("plan", "-h") == run("plan", "--help")


def test_default_folders_and_force(files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    init = ("init", files / "roads.csv", "--budget", "60k", "--years", 2)
    assert [run(*init)[0], run(*init)[0], run(*init, "--force")[0]] == [0, 2, 0]
    assert run("plan", "study.toml", "--jobs", 1)[0] == 0
    assert Path("out/work_plan.csv").is_file()


def test_plan_starts_next_year(tmp_path):
    study = tmp_path / "study.toml"
    study.write_text(f"budget = [0]\ninventory.file = '{Path('every_family.csv').resolve()}'")
    result = paveplan.plan(paveplan.load_study(study), jobs=1)
    assert result.years["year"].to_list() == [date.today().year + 1]


def test_words_that_scripts_match(tmp_path):
    run_to(tmp_path, "evaluate studies/defaults.toml plans/defaults.csv")
    summary = json.loads((tmp_path / "summary.json").read_text("utf-8"))
    assert (summary["stopped"], summary["objective"]) == ("evaluated", "cost")
    assert pl.read_csv(tmp_path / "bad_rows.csv")["action"].to_list() == ["set aside"]
    result = paveplan.plan(paveplan.load_study(PLAIN), jobs=1)
    assert result.stopped == "gap reached"
    reasons = "best|shaped by budget|outbid|too dear|none pays|none allowed"
    assert set(result.sections["reason"]) <= set(reasons.split("|"))


def test_study_and_result_are_immutable():
    study = paveplan.load_study(PLAIN)
    result = paveplan.evaluate(study, "plans/plain.csv")
    assert isinstance(study, paveplan.Study)
    assert isinstance(result, paveplan.Result)
    for value, name in ((study, "title"), (result, "benefit")):
        with pytest.raises(AttributeError):
            setattr(value, name, None)
    result.work_plan.drop_in_place("cost")
    assert "cost" in result.work_plan.columns


def test_format_1_means_what_it_says(tmp_path):
    """Expected values are worked out from the file, and not recorded."""
    study = paveplan.load_study("format_1/study.toml")
    result = paveplan.plan(study, gap=0, jobs=1)
    assert result.years["budget"].to_list() == [60e3, 60e3, 90e3, 100e3]
    assert result.sections["area"][0] == pytest.approx(900 * 40 / 9)
    assert result.benefit > 0
    assert result.gap < 1e-6

    header, *rows = Path("format_1/roads.csv").read_text().splitlines()
    new = [",".join([*row.split(",")[:3], "100", *row.split(",")[4:]]) for row in rows]
    (tmp_path / "new.csv").write_text("\n".join([header, *new]))
    inventory = {"file": str(tmp_path / "new.csv")}
    unfunded = paveplan.load_study("format_1/study.toml", budget=0, inventory=inventory)
    after_two_years = paveplan.plan(unfunded, jobs=1).conditions["2029"].to_list()
    assert after_two_years == pytest.approx([91.8, 91.8, 94, 91, 92, 84], abs=0.1)
