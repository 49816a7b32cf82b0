import pytest
from typer.testing import CliRunner

import paveplan
from paveplan.cli import app

HEADINGS = "id,class,surface,{rating},{length},{width}\n"
ROWS = "A,Arterial,Asphalt,{},900,12\nB,Local,Concrete,{},400,9\nC,Local,Gravel,{},700,6\n"
INVENTORIES = {
    "pci": ("pci", "length_ft", "width_ft", (62, 55, 40)),
    "psi, metric": ("psi", "length_m", "width_m", (3.1, 2.8, 2.2)),
    "paser": ("paser", "length_ft", "width_ft", (6, 5, 4)),
    "iri": ("iri_in_mi", "length_ft", "width_ft", (120, 140, 200)),
}


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.mark.parametrize("kind", INVENTORIES)
def test_the_written_study_gives_the_plan_of_the_bare_inventory(tmp_path, kind):
    rating, length, width, ratings = INVENTORIES[kind]
    roads = tmp_path / "roads.csv"
    headings = HEADINGS.format(rating=rating, length=length, width=width)
    roads.write_text(headings + ROWS.format(*ratings))
    folder = tmp_path / "study"
    assert run("init", roads, "--budget", "300k", "--years", 5, "--out", folder).exit_code == 0
    written = paveplan.plan(paveplan.load_study(folder / "study.toml"), jobs=1)
    bare = paveplan.plan(paveplan.load_study(roads, budget="300k", years=5), jobs=1)
    assert not bare.work_plan.is_empty()
    assert written.work_plan.equals(bare.work_plan)
    assert written.benefit == bare.benefit


def test_a_study_written_without_an_inventory_is_ready_once_it_has_one(tmp_path):
    run("init", "--out", tmp_path)
    check = ("check", tmp_path / "study.toml", "--out", tmp_path)
    assert "sections.csv" in run(*check).output
    (tmp_path / "sections.csv").write_text("id,pci,length_ft,width_ft\nA,70,500,30\n")
    assert "ready to plan" in run(*check).output


def test_a_study_is_replaced_only_with_force(tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    assert run("init", "--out", tmp_path).exit_code == 2
    assert (tmp_path / "study.toml").read_text() == "mine"
    assert run("init", "--force", "--out", tmp_path).exit_code == 0
    assert "[treatments.chip_seal]" in (tmp_path / "study.toml").read_text(encoding="utf-8")
