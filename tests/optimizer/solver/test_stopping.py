"""A stopped search returns a plan that keeps the rules, with its true gap."""

import signal

import pytest

from deterioration.errors import InputError
from optimizer.errors import InfeasibleError
from optimizer.rules import Floor
from scenarios.planning import plan
from tests.optimizer.random_studies import changed
from tests.optimizer.solver.test_known_cases import expected


def assert_true_gap(result, cases):
    assert result.bound >= expected(cases, "town")["a_feasible_plan_reaches"]
    assert result.gap == pytest.approx(1 - result.benefit / result.bound)
    assert result.benefit > 0
    assert (result.years["spend"] <= result.years["budget"]).all()


def test_no_time_at_all(town, cases):
    result = plan(town, time_limit=0)
    assert result.stopped == "time limit"
    assert_true_gap(result, cases)


@pytest.mark.parametrize("stage", ["Building", "Pricing", "Choosing"])
def test_ctrl_c(town, cases, stage):
    pressed = []

    def press_once(progress):
        if progress.stage.startswith(stage) and not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    before = signal.getsignal(signal.SIGINT)
    result = plan(town, gap=0, progress=press_once)
    assert result.stopped == "interrupted"
    assert_true_gap(result, cases)
    assert signal.getsignal(signal.SIGINT) is before


def test_a_time_limit_that_is_not_reached_changes_nothing(hamlet):
    assert plan(hamlet, time_limit=3600).work_plan.equals(plan(hamlet).work_plan)


def test_a_stop_before_any_plan_keeps_the_rules_says_so(town):
    study = changed(town, floors=(Floor("mean", 72, range(5, 20), each=False),))
    with pytest.raises(InfeasibleError, match="before the search was stopped"):
        plan(study, time_limit=0)


def test_bad_settings_are_all_named(hamlet):
    with pytest.raises(InputError) as raised:
        plan(hamlet, gap=5, time_limit=-1, jobs=0)
    assert [fault.place for fault in raised.value.faults] == ["gap", "time limit", "jobs"]
