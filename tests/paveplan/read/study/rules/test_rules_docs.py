"""The manual's examples, and the starter study's, run as they are written."""

import re

import pytest

import paveplan
from paveplan.analyses.init.run import starter_study
from tests.paths import ROOT

PAGE = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
KEYS, REFUSALS = PAGE.split("## When no plan meets the rules")


def blocks(language, text):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("text", blocks("toml", KEYS), ids=lambda text: text[:20])
def test_examples_plan_within_their_rules(load, tmp_path, text):
    (tmp_path / "edited_plan.csv").write_text("section_id,year,treatment\nB1,2027,seal\n")
    study = load(text)
    result = paveplan.plan(study, jobs=1)
    assert paveplan.evaluate(study, result.work_plan).benefit == pytest.approx(result.benefit)


@pytest.mark.parametrize(
    ("text", "message"),
    list(zip(blocks("toml", REFUSALS), blocks("text", REFUSALS), strict=True)),
    ids=lambda text: text[:20],
)
def test_messages(load, text, message):
    with pytest.raises(paveplan.InfeasibleError) as caught:
        paveplan.plan(load(text), jobs=1)
    assert " ".join(message.split()) in str(caught.value)


def test_the_starters_rules_load_once_uncommented(write):
    path = write()
    text = starter_study(path.with_name("roads.csv"), path.parent, budget="1M")
    start = text.index("# [funds.")
    path.write_text(text[:start] + re.sub("(?m)^# ", "", text[start:]), encoding="utf-8")
    rules = paveplan.load_study(path).problem.rules
    assert (len(rules.funds), len(rules.spending), len(rules.floors)) == (1, 2, 1)
    assert all(each is not None for each in (rules.committed, rules.blocked, rules.projects))
