"""`paveplan calibrate` as it is used: the forms of its input, its files, and its refusals."""

import json
import re
from pathlib import Path

import polars as pl
import pytest
import typer

import paveplan
from deterioration.surveys import fit
from paveplan.cli import app
from tests.paths import ROOT

DOCS = (ROOT / "docs" / "calibrate.md").read_text(encoding="utf-8")


def figures():
    return json.loads(Path("out/calibration.json").read_bytes())


def inventory_of(table):
    roads = table.filter(year=2009).select("id", pci="condition", length_ft=500, width_ft=30)
    return roads.with_columns(func_class=pl.Series(["Residential", "Major"] * (len(roads) // 2)))


def test_every_layout_gives_the_same_fit(run, saved, small):
    run(f"calibrate {saved(small)}")
    expected = figures()["families"]
    for (year,), rows in small.group_by("year"):
        saved(rows.select(seg_id="id", pci="condition"), f"pci_{year}.csv")
        saved(rows.select("id", "condition"), f"{'abcde'[year - 2005]}.csv")
    wide = small.with_columns(pl.format("PCI_{}", "year").alias("year")).pivot("year", index="id")
    dated = small.reverse().select("id", inspected=pl.format("3/14/{}", "year"), OCI="condition")
    for arguments in (
        "pci_2009.csv pci_2005.csv pci_2007.csv",
        "a.csv c.csv e.csv --year 2005 --year 2007 --year 2009",
        saved(wide, "wide.csv"),
        saved(dated.with_row_index("OBJECTID"), "export_2024.csv"),
        saved(small.rename({"id": "x", "year": "y"}), "x.csv") + " --column id=x --column year=y",
    ):
        output = run(f"calibrate {arguments}")
        assert figures()["families"] == expected, arguments
        assert ("taken from the file's name" in output) == arguments.startswith("pci_")


@pytest.mark.parametrize("by_inventory", [False, True])
def test_a_study_takes_the_families(run, saved, small, by_inventory):
    saved(inventory_of(small), "roads.csv")
    saved(small.with_columns(pl.col("id") + "-PV1"))
    output = run("calibrate surveys.csv" + " --inventory roads.csv" * by_inventory)
    fitted = paveplan.calibrate("surveys.csv", inventory="roads.csv" if by_inventory else None)
    names = ["arterial_asphalt", "local_asphalt"] if by_inventory else ["all_roads"]
    head = 'budget = "1M"\nyears = 3\n[inventory]\nfile = "roads.csv"\n'
    pasted = head + Path("out/families.toml").read_text("utf-8")
    named = output.splitlines()[-1] + "\n" + head
    Path("study.toml").write_text(named if by_inventory else pasted, "utf-8")
    study = paveplan.load_study("study.toml")
    assert sorted(family.name for family in study.problem.families) == names
    for family in study.problem.families:
        assert family.chain.step() == pytest.approx(fitted.chains[family.name].step(), abs=1e-5)
    assert not [note for note in study.notes if "normalised" in note]


def test_the_report_draws_each_family_and_says_what_is_doubtful(run, saved, small):
    names = pl.Series(["<b>Main</b>", "Local", "LOCAL"] * 300)
    run(f"calibrate {saved(small.with_columns(family=names))}")
    page = Path("out/calibration.html").read_text(encoding="utf-8")
    assert [family["pairs"] for family in figures()["families"]] == [400, 200]
    assert page.count("<polygon") == 4
    assert "<circle" in page
    assert "<b>Main" not in page
    assert "Repaired sections bias the rest" in page


def test_bad_rows_are_listed(run, saved, small):
    saved(small)
    with Path("surveys.csv").open("a") as file:
        file.write("a,2005,140\nb,soon,50\n,2005,50\nc,2005,\nS0-1,2005,55\n")
    run("calibrate surveys.csv")
    assert pl.read_csv("out/survey_bad_rows.csv").select("row", "reason").rows() == [
        (902, "outside 0–100"),
        (903, "not a year or date from 1950 on"),
        (904, "no id"),
        (905, "not rated"),
        (906, "a second rating of the section in that year"),
    ]


@pytest.mark.parametrize(
    ("change", "flags", "message"),
    [
        (lambda t: t.filter(year=2005), "", "too few observations: the ratings of 2005 give 0"),
        (lambda t: t.sort("id").head(30), "", "give 20 pairs without work between"),
        (lambda t: t.with_columns(condition=70), "", "taken as copied"),
        (lambda t: t.with_columns(condition=70), "--keep-unchanged", "show no wear"),
        (lambda t: t.with_columns(condition=None), "--column condition=condition", "not rated"),
        (lambda t: t.clear(), "", "there are no ratings"),
        (lambda t: t.drop("year"), "", "gives the year of the survey"),
        (lambda t: t.drop("id"), "", "no column gives the section's id"),
        (lambda t: t.with_columns(id=pl.lit("A")), "", "has another rating in 2005"),
        (lambda t: t.with_columns(year=7), "", "7 cannot be used"),
        (lambda t: t.with_columns(pl.col("condition") / 10), "", "with --scale paser."),
        (lambda t: t.with_columns(family="id"), "", "there are 300 families"),
        (lambda t: t, "--year 2005 --year 2007", "is not the number of files"),
        (lambda t: t, "--scale oci --largest-rise -1", "-1 is not a rise"),
        (lambda t: t, "--column width=w", "width is not a role"),
        (lambda t: t, "--history nowhere.csv", "there is no such file"),
    ],
)
def test_refusals(run, saved, small, change, flags, message):
    assert message in run(f"calibrate {saved(change(small))} {flags}", status=2)
    assert not Path("out").exists()


def test_a_fit_that_does_not_converge_is_refused(run, saved, small, monkeypatch):
    monkeypatch.setattr(fit, "MAX_ROUNDS", 1)
    assert "did not converge" in run(f"calibrate {saved(small)}", status=2)
    assert not Path("out").exists()


def test_a_thin_fit_says_so(run, saved, small):
    output = run(f"calibrate {saved(small.sort('id').head(60))}")
    assert "is rough" in output
    assert "the fit is not checked" in output
    assert figures()["check"] is None


def test_a_year_of_construction_does_not_date_a_survey(run, saved, small):
    built = small.filter(year=2005).with_columns(year=1960 + pl.int_range(300) % 30)
    assert "the file's name says 2005" in run(f"calibrate {saved(built, 'pci_2005.csv')}", status=2)


def test_a_history_must_be_readable_and_of_these_sections(run, saved, small):
    saved(small)
    saved(pl.DataFrame({"id": ["S0-1"], "year": ["spring"]}), "jobs.csv")
    assert "row 2, column year: spring" in run("calibrate surveys.csv --history jobs.csv", status=2)
    saved(pl.DataFrame({"id": ["other"], "year": [2006]}), "jobs.csv")
    assert "none of its ids" in run("calibrate surveys.csv --history jobs.csv", status=2)


def test_an_input_is_never_overwritten(run, saved, small):
    assert "overwritten" in run(f"calibrate {saved(small, 'survey_pairs.csv')} --out .", status=2)
    assert pl.read_csv("survey_pairs.csv").equals(small)


def test_the_manual_runs_and_names_everything(run, saved, small):
    saved(small)
    saved(inventory_of(small), "roads.csv")
    saved(pl.DataFrame({"id": ["S0-1"], "year": [2006]}), "jobs.csv")
    for name, year in (("pci_2016.csv", 2005), ("pci_2023.csv", 2009)):
        saved(small.filter(year=year).drop("year"), name)
    for line in re.findall(r"^paveplan (calibrate [^#\n]*)", DOCS, re.MULTILINE):
        run(line)
    exec(re.findall(r"```python\n(.*?)```", DOCS, re.DOTALL)[0], {})
    command = typer.main.get_command(app).commands["calibrate"]
    names = [
        *(flag for parameter in command.params for flag in parameter.opts if flag[0] == "-"),
        *(path.name for path in Path("out").iterdir()),
        *figures(),
        *figures()["pairs"],
        *figures()["families"][0],
        *pl.read_csv("out/survey_pairs.csv").columns,
    ]
    assert [name for name in names if f"`{name}" not in DOCS] == []
