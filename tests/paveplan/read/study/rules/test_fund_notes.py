"""The notes on funds follow the budget that each plan has, as `load_study` gives them for it."""

import paveplan

FUND = '[funds.a]\namount = "30k"\nclasses = ["arterial"]\n'


def on_funds(study):
    return [note for note in study.notes if note.startswith("Funds: ")]


def test_each_scenario_has_the_notes_of_its_own_budget(write):
    path = write(FUND + '[scenarios.less]\nfunds.a.amount = "10k"', budget='budget = "30k"')
    comparison = paveplan.compare(path, "15k,90k", years=2, jobs=1)
    for budget in ("15k", "90k"):
        alone = paveplan.load_study(path, years=2, budget=budget)
        assert on_funds(comparison.results[f"budget_{budget}"].study) == on_funds(alone) != []
    assert any("Scenario less. Funds: in 2 years" in note for note in comparison.lineup.notes)


def test_a_need_has_the_notes_of_the_budget_found(load):
    result = paveplan.needs(load(FUND, head="", years=2), condition=85, jobs=1)
    alone = load(FUND, head="", years=2, budget=result.budget)
    assert on_funds(result.plan.study) == on_funds(alone)
    assert "unrestricted" in on_funds(alone)[0]
