"""Expected values come from the plain evaluator, run with one kind of cost at a time."""

import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import paveplan
from optimizer.replay import replay
from paveplan.base.wording import money
from scenarios.planning import evaluate

SHARES = {"fuel": np.array([0.5, 0.1]), "time": np.array([0.5, 0.9])}


def with_families(study, change):
    families = tuple(map(change, study.problem.families))
    return replace(study, problem=replace(study.problem, families=families))


def split(family):
    """Fuel's share of the user cost falls from the best state to the worst."""
    place = np.linspace(0, 1, len(family.user_cost))
    parts = {
        name: family.user_cost * np.interp(place, [0, 1], ends) for name, ends in SHARES.items()
    }
    return replace(family, user_cost_parts=parts)


@pytest.fixture(scope="module")
def given(cases):
    study = paveplan.load_study(cases / "hamlet" / "study.toml")
    return paveplan.evaluate(study, cases / "hamlet" / "best_work_plan.csv")


def test_each_component_is_what_the_plan_saves_of_it_alone(given):
    study = with_families(given.study, split)
    components = evaluate(study, given.schedule).savings_by_component

    def alone(name):
        def only(family):
            none = 0 * family.user_cost
            return replace(
                family,
                user_cost=family.user_cost_parts.get(name, none),
                upkeep_cost=family.upkeep_cost * (name == "upkeep"),
                salvage=family.salvage * (name == "salvage"),
            )

        return replay(with_families(study, only).problem, given.schedule).savings.sum()

    assert components == pytest.approx(
        {name: alone(name) for name in (*SHARES, "upkeep", "salvage")}
    )
    assert sum(components.values()) == pytest.approx(given.savings)


def test_an_own_user_cost_is_one_component(given):
    assert list(given.savings_by_component) == ["user_cost", "upkeep", "salvage"]


def test_parts_that_no_longer_add_up_are_not_used(given):
    study = with_families(given.study, lambda f: replace(split(f), user_cost=2 * f.user_cost))
    doubled = evaluate(study, given.schedule).savings_by_component
    assert doubled["user_cost"] == pytest.approx(2 * given.savings_by_component["user_cost"])


def test_the_summary_the_report_and_the_workbook_show_them(given, tmp_path):
    files, components = paveplan.write_outputs(given, tmp_path), given.savings_by_component
    assert json.loads(files["summary.json"].read_text())["savings_by_component"] == components
    page = files["report.html"].read_text("utf-8").partition("Where the savings come from")[2]
    assert all(money(saved) in page.partition("</table>")[0] for saved in components.values())
    rows = {row[0]: row[1] for row in openpyxl.load_workbook(files["plan.xlsx"])["Summary"].values}
    assert rows["Road upkeep"] == pytest.approx(components["upkeep"])
