"""Plans under rules. Expected: their own proven bound, and the replay's yearly shares."""

import pytest

import paveplan
from paveplan.planning.demo import DEMO_STUDY


def test_a_fund_with_no_money_does_not_spoil_the_search():
    funds = {
        "state": {"amount": 0, "classes": ["arterial"], "carry_forward": True},
        "general": {"amount": "1.4M"},
    }
    floors = {"busy": {"classes": ["arterial"], "mean_condition": 68, "from_year": 2031}}
    study = paveplan.load_study(DEMO_STUDY, years=8, budget="1.4M", funds=funds, floors=floors)
    assert paveplan.plan(study, gap=0.005, rule_costs=False).gap <= 0.005


def test_a_cap_on_poor_roads_is_reported_as_the_share_that_is_poor(load):
    result = paveplan.plan(load('[floors.all]\nmost_poor = "30%"'), rule_costs=False)
    assert set(result.limits.select("measure", "least", "most").rows()) == {
        ("share poor", None, 0.3)
    }
    assert result.limits["planned"].to_list() == pytest.approx(result.years["share_poor"].to_list())
