"""Real files, with the studies that docs/inventory.md shows. Counts are the publishers' rows."""

import re

import pytest

import paveplan
from tests.paths import ROOT

MANUAL = ROOT / "docs" / "inventory.md"


@pytest.mark.parametrize(
    ("file", "rows", "unrated", "miles", "condition"),
    [
        # 736 blanks and 4 zeros. The ranges are wide: they catch a wrong unit or column.
        ("madison_street_centerlines.zip", 10_003, 740, (750, 900), (5.5, 7)),
        ("road_inv_mpo_nhs_interstate_2015.geojson", 865, 72, (300, 400), (70, 100)),
    ],
)
def test_the_manuals_studies_plan(real_data, tmp_path, file, rows, unrated, miles, condition):
    studies = re.findall(r"```toml\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    [text] = [study for study in studies if file in study]
    assert len(text.splitlines()) < 15
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    study = paveplan.load_study(tmp_path / "study.toml", inventory={"file": str(real_data / file)})
    assert (study.inventory.rows_read, len(study.problem.sections)) == (rows, rows - unrated)
    assert miles[0] < study.problem.sections.length.sum() < miles[1]
    assert study.inventory.geometry.null_count() == 0

    result = paveplan.plan(study, gap=0.01)
    assert condition[0] < result.mean_condition_now < condition[1]
    assert result.years["spend"][0] == pytest.approx(result.years["budget"][0], rel=0.01)
    gain = result.years["mean_condition"] - result.do_nothing["mean_condition"]
    assert (gain * study.problem.scale.direction > 0).all()
    assert result.savings_cost_ratio > 1


def test_san_diego_needs_no_study(real_data, read):
    """The sum and the mean of the file's own area_sq_ft and oci."""
    sections = read(real_data / "oci_2015_datasd.csv").sections
    area = sections["area"].sum()
    assert (len(sections), round(area / 1e6, 2)) == (30_712, 70.29)
    assert round(sections["area"].dot(sections["condition"]) / area, 2) == 71.57


def test_a_survey_without_sizes_is_refused(real_data, refusal):
    path = real_data / "pavement_condition_assessment_2023_datasd.csv"
    assert "no column gives the sections' size" in refusal(path)
