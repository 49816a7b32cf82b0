"""Odd sizes, units and budgets. Expected values are from enumeration, or the plain network's."""

from dataclasses import replace

import numpy as np
import pytest

from scenarios.planning import plan
from scenarios.study import Study
from tests.optimizer.enumeration import best_benefit
from tests.optimizer.random_studies import changed, random_problem, with_sections

GAP = 0.005


@pytest.fixture(scope="module")
def village(town):
    return changed(with_sections(town, np.arange(400)), budget=town.problem.budget[:10] * 0.4)


@pytest.fixture(scope="module")
def plain(village):
    return plan(village, gap=GAP)


def in_other_units(study, money=1.0, area=1.0, length=1.0):
    problem, sections = study.problem, study.problem.sections
    families = tuple(
        replace(
            family,
            user_cost=family.user_cost * money / length,
            upkeep_cost=family.upkeep_cost * money / area,
            salvage=family.salvage * money / area,
        )
        for family in problem.families
    )
    return changed(
        study,
        families=families,
        treatments=tuple(replace(t, cost=t.cost * money / area) for t in problem.treatments),
        budget=problem.budget * money,
        area=sections.area * area,
        length=sections.length * length,
    )


@pytest.mark.parametrize(
    "units", [{"money": 100}, {"money": 1e-6}, {"area": 0.83612736, "length": 1.609344}], ids=str
)
def test_units_change_nothing(village, plain, units):
    result = plan(in_other_units(village, **units), gap=GAP)
    assert result.gap <= GAP
    assert result.benefit / units.get("money", 1) == pytest.approx(plain.benefit, rel=GAP)


def test_the_order_of_rows_changes_nothing(village, plain):
    result = plan(with_sections(village, np.random.default_rng(0).permutation(400)), gap=GAP)
    assert result.benefit == pytest.approx(plain.benefit, rel=GAP)


@pytest.mark.parametrize("seed", range(8))
def test_sizes_from_one_to_a_million(seed):
    area = np.array([1.0, 1e2, 1e4, 1e6])
    budget = np.random.default_rng(seed).choice([0, 30, 3e3, 3e5, 3e7], 4)
    study = Study(random_problem(seed, sections=4))
    study = changed(study, area=area, length=area / 15_000, budget=budget)
    assert plan(study, gap=0).benefit == pytest.approx(best_benefit(study.problem), rel=1e-8)


def test_a_section_dearer_than_the_whole_budget_is_left_and_loosens_no_bound(village, plain):
    giant = with_sections(village, np.r_[0:400, plain.sections["benefit"].arg_max()])
    sections, scale = giant.problem.sections, np.r_[np.ones(400), 1e5]
    result = plan(
        changed(giant, area=sections.area * scale, length=sections.length * scale), gap=GAP
    )
    assert result.sections["reason"][-1] == "too dear"
    assert result.gap <= GAP
    assert result.benefit == pytest.approx(plain.benefit, rel=GAP)


def test_years_with_no_money(village):
    budget = village.problem.budget * (np.arange(10) % 3 == 1)
    result = plan(changed(village, budget=budget), gap=GAP)
    assert result.gap <= GAP
    assert ((result.years["spend"] > 0) == (budget > 0)).all()


def test_no_money_at_all(hamlet):
    result = plan(changed(hamlet, budget=np.zeros(8)))
    assert (result.benefit, result.gap, result.work_plan.height) == (0, 0, 0)
    assert result.years["mean_condition"].equals(result.do_nothing["mean_condition"])


def test_more_money_than_can_be_spent_says_why_it_is_left(hamlet):
    result = plan(changed(hamlet, budget=np.full(8, 1e14)))
    assert result.gap == 0
    assert result.years["marginal_benefit"].sum() == 0
    assert result.years["unspent_reason"].null_count() == 0


def test_one_section():
    problem = random_problem(2, sections=1, years=6)
    assert plan(Study(problem)).benefit == pytest.approx(best_benefit(problem))


def test_no_treatments(hamlet):
    result = plan(changed(hamlet, treatments=()))
    assert set(result.sections["reason"]) == {"none allowed"}
