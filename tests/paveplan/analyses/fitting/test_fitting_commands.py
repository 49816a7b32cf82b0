"""The three commands as a user runs them."""

import json
import re
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import typer
from scipy import stats

import paveplan
from paveplan.cli import app
from tests.paths import ROOT

DOCS = ROOT / "docs"
PAGES = {"curve": "curves.md", "survival": "survival.md", "duration": "survival.md"}


def text_of(page):
    return (DOCS / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


def plan_with(families):
    Path("study.toml").write_text(
        f'years = 2\nbudget = "150k"\n{families}\n[inventory]\nfile = "named.csv"\n'
    )
    return paveplan.load_study("study.toml")


@pytest.mark.parametrize("page", ["curves.md", "survival.md"])
def test_the_manuals_commands_run_and_their_families_load(run, page):
    lines = re.findall(r"^paveplan (.*)", "".join(blocks(page, "sh")), re.MULTILINE)
    for number, line in enumerate(lines):
        run(f"{line} --out {number}")
        folder = Path(str(number))
        document = json.loads((folder / f"{line.split()[0]}.json").read_text())
        assert sorted(path.name for path in folder.iterdir()) == sorted(document["files"])
        names = [*document, *document["files"]]
        for table in folder.glob("*.csv"):
            assert not re.search(r"(?i),-?(nan|inf)\b", table.read_text())
            names += pl.read_csv(table, n_rows=0).columns
        names = {re.sub("_(low|high)$", "", name) for name in names}
        assert [name for name in names if f"`{name}`" not in text_of(page)] == []
        if (families := folder / "families.toml").exists():
            family = re.search(r"\[families\.(\w+)", families.read_text())[1]
            Path("named.csv").write_text(f"id,pci,area_sqyd,family\nA,55,3000,{family}\n")
            problem = plan_with(f'families_file = "{number}/families.toml"').problem
            assert problem.families[problem.sections.family[0]].chain.oldest_age_years > 0
    assert len(lines) > 3


@pytest.mark.parametrize("page", ["curves.md", "survival.md"])
def test_the_manuals_python_and_families_run(here, page):
    for block in blocks(page, "python"):
        exec(block, {})
    assert list(Path("out").glob("*.html"))
    for block in blocks(page, "toml"):
        family = re.search(r"\[families\.(\w+)", block)[1]
        Path("named.csv").write_text(f"id,pci,area_sqyd,family,sn\nA,55,3000,{family},3\n")
        assert paveplan.plan(plan_with(block), jobs=1).sections.height == 1


def test_every_flag_is_documented():
    commands = typer.main.get_command(app).commands
    for name, page in PAGES.items():
        flags = [flag for p in commands[name].params for flag in p.opts if flag.startswith("--")]
        assert [flag for flag in flags if f"`{flag}" not in text_of(page)] == []


def test_a_fitted_curve_is_near_the_one_that_generated_the_readings(here):
    points = paveplan.curve("histories.csv").tables["points"][1:]
    true = 99 - 80 * np.exp(-((12 / points["exposure"].to_numpy()) ** 1.5))
    assert points["condition"].to_numpy() == pytest.approx(true, abs=1.1)


def test_a_distress_index_is_fitted_from_1_to_0():
    months = np.array([30, 60, 90, 150])
    table = {"age_months": months, "distress": 1 - np.exp(-((85.57 / months) ** 1.47))}
    fit = paveplan.curve(table).tables["fits"].select("initial", "final", "rho", "beta")
    assert fit.row(0) == pytest.approx((1, 0, 85.57, 1.47))


def test_censoring_lengthens_every_texas_life():
    fits = paveplan.survival(texas=True).tables["fits"].filter(pl.col("source") != "readings")
    dropped, censored = (fits.filter(unfailed=way) for way in ("dropped", "censored"))
    assert len(dropped) == 18
    assert (censored["median"] > 2 * dropped["median"]).all()
    # Table 9 of Garcia-Diaz, Riggins and Liu (1984).
    assert dropped.select("lambda", "shape").row(0) == pytest.approx((0.276, 2.111), abs=1e-3)


def test_each_way_to_write_censoring_gives_scipys_fit():
    life, failed = [4, 7, 9, 12, 15, 15], [1, 1, 0, 1, 1, 0]
    data = stats.CensoredData.right_censored(life, [not one for one in failed])
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    for table in (
        {"life_years": life, "failed": failed},
        {"Life (years)": life, "Censored": ["No", "no", "YES", "no", "no", "yes"]},
        {"lower_years": life, "upper_years": [4, 7, None, 12, 15, None]},
    ):
        fit = paveplan.survival(table).tables["fits"]
        assert fit.select("scale", "shape").row(0) == pytest.approx((scale, shape), rel=1e-4)


def test_a_family_that_cannot_be_fitted_is_named_and_the_rest_go_on(run):
    Path("lives.csv").write_text(Path("lives.csv").read_text() + "new,4,100,3,false\n" * 5)
    assert "family new: all 5 are censored" in run("survival lives.csv")
    assert pl.read_csv("out/survival_fits.csv")["median"].is_null().to_list() == [0, 0, 1]


def test_readings_after_a_repair_are_warned_of(here):
    table = {"id": ["A"] * 6, "age_years": [1, 4, 8, 12, 13, 25], "pci": [99, 90, 70, 50, 95, 30]}
    assert "jumps up in 1 section (A)" in paveplan.curve(table).warnings[0]


def test_small_figures_keep_their_digits(run):
    run("duration --road-test --structural-number 5")
    hazard = pl.read_csv("out/duration_points.csv")["hazard"]
    assert 0 < hazard.min() < hazard.max() < 1e-6


@pytest.mark.parametrize(
    ("line", "table", "messages"),
    [
        ("curve", "age_years,pci\n1,99\n5,90\n", ["too few readings"]),
        ("curve", "age_years,pci\n1,140\n-5,x\n", ["row 2, column pci", "-5 is", "x is not"]),
        ("curve", "age_years,pci\n2015,99\n", ["2015 is above 500"]),
        ("curve", "age,condition\n1,99\n", ["has no unit", "Give --scale"]),
        ("curve --final 100", "age_years,pci\n1,99\n", ["--final: 100 is not worse"]),
        ("curve --shape z --esal-per-year 0", "", ["--shape: z", "--esal-per-year: 0"]),
        ("curve --predict", "id,pavement\nA,overlay\n", ["no column gives thornthwaite_index"]),
        ("survival", "life_years,failed\n4,0\n5,0\n6,0\n", ["all 3 are censored"]),
        ("survival", "life_years\n5\n5\n5\n", ["did not converge"]),
        ("survival", "life_years,failed\n0,1\n5,2\n", ["0 is not above 0", "2 is not yes or no"]),
        ("survival", "lower_years,upper_years\n5,4\n", ["4 is below the lower bound"]),
        ("survival --unit months", "life_years\n5\n", ["given as months and years"]),
        ("survival --column life=kESAL", "kESAL\n5\n", ["has no unit"]),
        ("survival --texas", "", ["TABLE and --texas are given"]),
        ("duration --tandem", "", ["--tandem: it has no effect"]),
        ("duration --covariate thik", "life_years,thick\n5,1\n", ["The nearest is thick"]),
        ("duration --covariate ln(x)", "life_years,x\n5,0\n", ["0 has no logarithm"]),
        ("duration --covariate x", "life_years,x\n5,1\n6,2\n7,4\n", ["too few observations"]),
    ],
)
def test_bad_input_is_refused_with_every_fault(run, line, table, messages):
    Path("bad.csv").write_text(table)
    output = run(f"{line} bad.csv", status=2)
    assert [message for message in messages if message not in output] == []
    assert not Path("out").exists()


def test_a_run_never_replaces_its_input(run):
    Path("lives.csv").rename("survival_fits.csv")
    assert "this input would be overwritten" in run("survival survival_fits.csv --out .", status=2)


def test_a_familys_name_may_be_written_in_several_ways():
    table = {"family": ["Local", "local", "LOCAL.", "local"], "life_years": [4, 7, 9, 12]}
    assert paveplan.survival(table).tables["fits"]["observations"].to_list() == [4]
