"""The public Python names. Benefits are the hamlet's, found by enumeration."""

from pathlib import Path

import polars as pl
import pytest

import paveplan
from tests.paths import ROOT

BEST_BENEFIT = 324182.83


def test_the_public_names_are_all_there_and_documented():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in paveplan.__all__:
        assert getattr(paveplan, name).__name__ == name
        assert f"`{name}" in page
    assert not hasattr(paveplan, "write_folder")


def test_evaluate_takes_a_table(here):
    study = paveplan.load_study("hamlet/study.toml")
    table = pl.read_csv("hamlet/best_work_plan.csv").with_columns(tags=[1, 2])
    assert paveplan.evaluate(study, table).benefit == pytest.approx(BEST_BENEFIT, abs=0.01)
    assert paveplan.evaluate(study, table.clear()).benefit == 0
    with pytest.raises(paveplan.InputError, match="gold_leaf"):
        paveplan.evaluate(study, table.with_columns(treatment=pl.lit("gold_leaf")))


def test_writing_spares_the_evaluated_file(here):
    given = Path("hamlet/best_work_plan.csv").rename("work_plan.csv")
    before = given.read_bytes()
    result = paveplan.evaluate(paveplan.load_study("hamlet/study.toml"), given)
    assert paveplan.write_outputs(result, ".")["work_plan.csv"] == Path("work_plan_2.csv")
    assert given.read_bytes() == before
