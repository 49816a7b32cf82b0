"""`paveplan risk` on the hamlet: its files and its refusals."""

import json

import polars as pl
import pytest
from typer.testing import CliRunner

from paveplan.cli import app


def run(*line, status=0):
    outcome = CliRunner().invoke(app, ["risk", *map(str, line)], catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def test_the_command_writes_its_files(cases, tmp_path):
    hamlet = cases / "hamlet"
    files = hamlet / "study.toml", hamlet / "best_work_plan.csv"
    assert "12 to plan, 0 set aside" in run(*files, "--poor", "15%", "--out", tmp_path).stdout
    assert {path.name for path in tmp_path.iterdir()} == {"risk.html", "risk.json", "risk.csv"}
    document = json.loads((tmp_path / "risk.json").read_bytes())
    years = pl.read_csv(tmp_path / "risk.csv")
    assert years["chance_of_missing"].to_list() == [None] * 7 + [document["chance_of_missing"]]
    assert (years["mean_condition_p05"] < years["mean_condition"]).all()
    assert (years["mean_condition"] < years["mean_condition_p95"]).all()


def test_every_bad_flag_is_named_at_once(cases, tmp_path):
    flags = ["--runs", "0", "--seed", "-1", "--by", "2030", "--out", tmp_path]
    outcome = run(cases / "hamlet" / "study.toml", *flags, status=2)
    assert {line.split(":")[0] for line in outcome.stderr.splitlines()} == {
        "--runs",
        "--seed",
        "--by",
    }


@pytest.mark.parametrize("work_plan", ["", "hamlet/best_work_plan.csv"])
def test_an_input_is_never_overwritten(here, work_plan):
    inventory = (here / "hamlet" / "sections.csv").rename(here / "hamlet" / "risk.csv")
    study, before = here / "hamlet" / "study.toml", inventory.read_bytes()
    study.write_text(study.read_text("utf-8").replace("sections.csv", "risk.csv"), "utf-8")
    assert "overwritten" in run(study, *work_plan.split(), "--out", "hamlet", status=2).stderr
    assert inventory.read_bytes() == before
    assert not (here / "hamlet" / "report.html").exists()
