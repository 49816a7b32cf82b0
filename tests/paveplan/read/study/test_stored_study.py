"""A stored format-1 study keeps its meaning. Expected values are worked from the file by hand."""

from pathlib import Path

import pytest

import paveplan
from tests.paveplan.read.study.forecasts import chain_of, moments


def test_format_1():
    study = paveplan.load_study(Path(__file__).parent / "format_1" / "study.toml")
    problem = study.problem
    assert problem.budget.tolist() == [60e3, 60e3, 90e3, 100e3]
    assert (problem.discount_rate, problem.max_repairs, problem.scale.good) == (0.04, 1, 75)
    assert problem.sections.aadt[:2].tolist() == [9000, 12000]
    assert problem.sections.area[0] == pytest.approx(900 * 40 / 9)
    assert problem.families[0].upkeep_cost.tolist() == [0, 1, 2]
    after_two_years = [moments(chain_of(study, section), 2)[0][2] for section in range(6)]
    assert after_two_years == pytest.approx([91.8, 91.8, 94, 91, 92, 84], abs=0.1)
    assert [each.to_family for each in problem.treatments] == [None, None, "main"]
    result = paveplan.plan(study, gap=0, jobs=1)
    assert result.benefit > 0
    assert result.gap < 1e-6
