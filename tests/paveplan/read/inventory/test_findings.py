"""What a reading reports: its findings, questions and warnings. Worked by hand."""

import json
import re

import pytest

import paveplan
from paveplan.read.inventory import InventoryOptions, read_inventory
from paveplan.read.inventory.findings import UnreadInventory
from tests.command_line import output_of
from tests.paveplan.read.inventory.advice import (
    START_YEAR,
    offers,
    read_with,
    table,
)


def test_the_findings_give_the_choice_the_evidence_and_the_rivals(read):
    text = table("PCI,miles,Paved Width ft,Shoulder Width ft", "80,1,24,4")
    width = read(text).findings["width"]
    assert (width.column, width.unit) == ("Paved Width ft", "ft")
    assert [(r.column, r.why_not) for r in width.rivals] == [
        ("Shoulder Width ft", "its name also says shoulder")
    ]
    assert width.evidence == ("its name is a usual one",)


def test_a_refusal_carries_the_findings_and_the_question(saved):
    with pytest.raises(UnreadInventory) as refused:
        paveplan.load_study(saved(table("PCI,length,width", "80,500,24")), budget=1)
    [question] = refused.value.findings["length"].questions
    assert (question.key, question.guess, question.is_supported) == ("units.length", "ft", True)
    assert refused.value.findings["condition"].column == "PCI"


def test_a_study_of_format_1_keeps_its_figures_and_is_told(saved):
    text = table("PCI,sqyd,AADTX,Date Collected,Blk Ref", "80,900,4000,2020-05-01,k")
    kept = read_inventory(
        saved(text), InventoryOptions(), start_year=START_YEAR, keeps_figures=True
    )
    assert kept.sections["id", "aadt", "survey_year"].rows() == [("1", None, None)]
    advice = [word for offer in offers(" ".join(kept.record.warnings)) for word in offer]
    assert advice == ["--column", "aadt=AADTX", "--column", "survey_date=Date Collected"]
    assert read_with(saved(text)).sections["id", "aadt", "survey_year"].rows() == [
        ("k", 4000, 2020)
    ]


def test_the_summary_has_the_ratings_as_read_and_every_output_the_warning(saved, tmp_path):
    rows = ("a,69.6,2020,2000,9", "b,70,2020,1000,9", "c,39.6,2020,1000,9")
    path, out = saved(table("id,PCI,survey_year,sqyd,PCI_B", *rows)), tmp_path / "out"
    printed = output_of(f"plan {path} --budget 10k --years 2 --jobs 1 --out {out}")
    summary = json.loads((out / "summary.json").read_text("utf-8"))
    assert summary["surveyed"] == pytest.approx(
        {"mean_condition": 62.2, "share_good": 0.25, "share_fair": 0.5, "share_poor": 0.25}
    )
    assert {"role": "condition", "column": "PCI"}.items() <= summary["roles"][1].items()
    assert re.search("(?m)^Warning: column PCI: it averages", printed)
    assert '<p class="warning">Warning: column PCI' in (out / "report.html").read_text("utf-8")
