"""`paveplan needs` on the hamlet: its files, its words and its refusals."""

import json

import pytest
from typer.testing import CliRunner

from paveplan.cli import app


@pytest.fixture
def run(tmp_path, cases):
    """Run `needs` on the hamlet with its budget taken out."""
    lines = (cases / "hamlet" / "study.toml").read_text("utf-8").splitlines()
    study = tmp_path / "study.toml"
    study.write_text("\n".join(one for one in lines if not one.startswith("budget")), "utf-8")
    (tmp_path / "sections.csv").write_bytes((cases / "hamlet" / "sections.csv").read_bytes())

    def run(flags, status=0):
        line = ["needs", str(study), "--jobs", "1", "--out", str(tmp_path / "out"), *flags.split()]
        outcome = CliRunner().invoke(app, line, catch_exceptions=False)
        assert outcome.exit_code == status, outcome.output
        files = (tmp_path / "out").glob("*.json")
        return outcome, {path.stem: json.loads(path.read_bytes()) for path in files}

    return run


def test_the_folder_is_a_plan_at_the_budget_found(run, tmp_path):
    outcome, files = run("--condition 65 --from 2027 --gap 5%")
    budget, years = files["needs"]["budget"], files["summary"]["years"]
    assert {year["budget"] for year in years} == {budget}
    assert all(year["spend"] <= budget for year in years)
    assert all(year["mean_condition"] >= 65 - 1e-9 for year in years)
    assert outcome.stdout.startswith(f"It takes ${budget:,.0f} a year")
    assert f"It takes ${budget:,.0f} a year" in (tmp_path / "out" / "report.html").read_text(
        "utf-8"
    )


def test_a_target_that_needs_no_money(run):
    _, files = run("--condition 10")
    assert (files["needs"]["budget"], files["needs"]["proven"]) == (0, True)


def test_no_target_gives_the_plan_with_no_limit(run):
    _, files = run("")
    spend = [year["spend"] for year in files["summary"]["years"]]
    assert files["needs"]["unlimited"]["spend"] == pytest.approx(sum(spend))
    assert max(spend) <= files["needs"]["budget"] <= 1.001 * max(spend)


def test_a_target_out_of_reach_says_the_best_there_is(run):
    outcome, files = run("--condition 99", status=3)
    assert "with any budget the nearest plan has" in outcome.stderr
    assert not files


def test_every_bad_flag_is_named_at_once(run):
    outcome, _ = run("--condition 140 --poor 10 --by 2036 --from soon --gap x", status=2)
    places = {line.split(":")[0] for line in outcome.stderr.splitlines()}
    assert places == {"--condition", "--poor", "--by", "--from", "--gap"}
    assert "--years 10" in outcome.stderr
