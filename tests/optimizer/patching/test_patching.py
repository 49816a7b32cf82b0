from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.special import ndtri

from deterioration.layered.loads import growing
from deterioration.layered.serviceability import expected_life_years
from optimizer.patching.diagram import refine
from optimizer.patching.evaluate import follow, score
from optimizer.patching.model import OVERLAY
from optimizer.patching.replan import replan, revised_traffic
from optimizer.patching.search import search


def changed(problem, traffic, budget=3000.0, **terms):
    traffic = np.array(traffic, dtype=float)
    terms = replace(problem.terms, budget=np.full(len(traffic), budget), **terms)
    return replace(problem, loads_per_day=traffic, terms=terms)


def test_the_first_patch_is_the_thesiss(problem):
    for level, cost, cracked, rut in ((0.5, 600.81, 93.88, 0.2508), (0.7, 841.14, 56.33, 0.2404)):
        course = follow(problem, [level])
        assert course.cost[0] * problem.discounts[0] == pytest.approx(cost, abs=0.02)
        assert course.after.cracked_per_1000[0] == pytest.approx(cracked, abs=0.01)
        assert course.after.rut_in[0] == pytest.approx(rut, abs=5e-5)
    assert problem.wear.damage_per_load == pytest.approx(0.1583e-5, rel=1e-4)
    assert score(problem, [0] * 20).budget_surplus == pytest.approx(25540.82, rel=1e-5)


def test_the_printed_psi_gives_the_printed_benefit_and_life(problem):
    """Appendix L's strategy 3 at level traffic, where reliability reveals the variance."""
    level = changed(problem, [1000] * 20)
    psi = np.array([3.74, 3.48, 3.29, 3.09, 2.89, 2.7, 2.52, 2.36, 2.21, 2.07])
    psi = np.append(psi, [1.94, 1.82, 1.69, 1.58, 1.46, 1.35, 1.25, 1.14, 1.04, 0.94])
    sound = np.array([9801, 9213, 8580, 7765, 6844, 5936, 5111, 4399, 3800, 3303])
    sound = np.append(sound, [2893, 2556, 2278, 2049, 1860, 1703, 1571, 1461, 1368, 1289]) / 1e4
    idle = score(level, [0] * 20)
    shares = level.serviceability.state_probabilities(psi, ((psi - 2.5) / ndtri(sound)) ** 2)
    value = shares @ level.terms.benefits_per_vehicle_mile * 365_250 @ level.discounts
    assert value - idle.course.user_value.sum() == pytest.approx(37816.64, rel=0.01)
    added = expected_life_years(np.append(1, sound)) - idle.life_years
    assert added == pytest.approx(4.95, abs=0.01)


def test_patches_fade_one_by_one_as_section_iv_1_says(problem):
    """The equations as printed, with each patch's relief kept apart."""
    levels, wear = [0.5, 0, 1, 0.3, 0.7, 0.2], problem.wear
    left_alone = np.array(wear.distress(problem.loads_per_day)).T
    loads = np.append(0, np.cumsum(problem.loads_per_day * 365.25))
    reliefs, expected = {}, []
    for year, level in enumerate(levels, 1):
        fades = {at: np.exp(-wear.damage_per_load * (loads[year] - loads[at])) for at in reliefs}
        before = left_alone[year] - sum(reliefs[at] * fades[at] for at in reliefs)
        cracked, rut, rut_variance, slope, slope_variance = before
        a, k = 1 - level * cracked / 1000, 4 / 0.1**2 * 0.4597548**2
        after = [
            (1 - level) * cracked,
            a * rut,
            a * (rut_variance + (1 - a) * rut**2),
            a * slope,
            a**3 * slope_variance + a**3 * (1 - a) * (k * rut**2) ** 2,
        ]
        reliefs[year] = before - after
        expected.append(after)
    assert pytest.approx(np.array(expected)) == np.array(follow(problem, levels).after).T


def test_an_overlay_starts_the_pavement_again(problem):
    level = changed(problem, [1000] * 5, overlay_cost_per_sq_yd=4)
    course = follow(level, [0.5, 0, OVERLAY, 0.5, 0])
    assert np.array(course.after)[:, 3:] == pytest.approx(np.array(course.after)[:, :2])
    assert course.cost[2] == pytest.approx(4 * 7040)
    assert course.fits.tolist() == [True, True, False, True, True]


def test_terminal_values_are_discounted_from_the_horizon(problem):
    plain = changed(problem, [1000] * 3)
    salvaged = changed(problem, [1000] * 3, terminal_values=np.array([1000.0] * 9 + [0]))
    gained = follow(salvaged, [0] * 3).user_value - follow(plain, [0] * 3).user_value
    # Appendix L prints a reliability of 0.4559 after three years of level traffic.
    assert gained == pytest.approx([0, 0, 455.9 / 1.1**3], abs=0.05)


def enumerated(problem, done=()):
    nets = []
    for rest in product(problem.actions, repeat=problem.years - len(done)):
        course = follow(problem, [*done, *rest])
        if course.fits[len(done) :].all():
            nets.append(course.user_value.sum() - course.cost @ problem.discounts)
    return max(nets) - follow(problem, [0] * problem.years).user_value.sum()


@pytest.mark.parametrize("seed", range(6))
def test_the_search_equals_enumeration(problem, seed):
    rng = np.random.default_rng(seed)
    small = changed(
        problem,
        rng.uniform(500, 3000, 4 if seed < 4 else 5),
        budget=rng.uniform(1500, 9000),
        levels=(0.4, 1.0) if seed % 2 else (0.3, 0.6, 1.0),
        overlay_cost_per_sq_yd=rng.uniform(0.8, 3) if seed % 2 else None,
        overlay_in_budget=seed != 3,
        fade_per_load=rng.uniform(1e-7, 2e-6),
        terminal_values=np.linspace(rng.uniform(0, 2e4), 0, 10),
    )
    done = [OVERLAY, 1.0] if seed == 5 else []
    best, truth = search(small, done=done), enumerated(small, done)
    assert best.exact
    assert best.score.net_benefit == pytest.approx(truth, abs=1e-4)
    hurried = search(small, done=done, edges=1)
    assert hurried.score.net_benefit <= truth + 1e-6 <= hurried.bound + 1e-4


def test_a_search_cut_short_says_so_and_brackets_the_best(problem, thesis):
    hurried = search(problem, edges=2000)
    assert not hurried.exact
    assert hurried.score.fits_budget
    assert hurried.score.net_benefit <= thesis.designs["net_benefit"][0] <= hurried.bound
    assert hurried.gap == pytest.approx(1 - hurried.score.net_benefit / hurried.bound)


def test_many_levels_do_not_widen_a_pass(problem, monkeypatch):
    held = []

    def counted(problem, *others):
        held.append(others[-1] * len(problem.actions) * problem.years)
        return refine(problem, *others)

    monkeypatch.setattr("optimizer.patching.search.refine", counted)
    search(changed(problem, [500] * 10, levels=tuple(np.linspace(0, 1, 41))), edges=5000)
    assert max(held) <= 2 * 5000


def test_ranges_hold_every_pavement_within_them(problem):
    rng = np.random.default_rng(0)
    low = problem.unpatched[:, rng.integers(1, 12, 2000), 0] * rng.uniform(0.1, 0.7, (5, 2000))
    high = low * rng.uniform(1, 1.4, low.shape)
    inside, levels = low + (high - low) * rng.integers(0, 2, low.shape), rng.uniform(size=2000)
    after = problem.highest_after(levels, inside, inside)
    assert (problem.highest_after(levels, high, low) <= after).all()
    assert (after <= problem.highest_after(levels, low, high)).all()
    assert (problem.highest_value(3, inside, inside) <= problem.highest_value(3, low, high)).all()


@pytest.mark.parametrize(("budget", "fitting", "margin"), [(3000, 2, 12_666), (7000, 8, 95_708)])
def test_the_search_beats_the_ten_strategies_unaided(problem, thesis_case, budget, fitting, margin):
    funded = changed(problem, problem.loads_per_day, budget)
    scores = [score(funded, one) for one in thesis_case.maintenance.strategies.values()]
    nets = [one.net_benefit for one in scores if one.fits_budget]
    best = search(funded)
    assert (len(scores), len(nets), best.exact) == (10, fitting, True)
    assert best.score.net_benefit - max(nets) == pytest.approx(margin, abs=1)


def test_counts_revise_the_traffic_as_section_iv_4_says():
    forecast = growing(900, 0.0, 4)
    assert revised_traffic(forecast, [1000])[0] == pytest.approx([1000] * 4)
    assert revised_traffic(forecast, [1000, 1100])[0] == pytest.approx([1000, 1100, 1210, 1331])
    assert revised_traffic(forecast, [1000, 5000])[1] == 0.25


def test_each_revision_keeps_the_past_and_is_best_for_the_rest(problem):
    small = changed(problem, [1000] * 5, levels=(0.5, 1.0))
    revisions, taken = replan(small, [1000, 1200, 1100]), []
    for revision in revisions:
        actions = revision.best.score.course.actions.tolist()
        assert actions[: len(taken)] == taken
        assert revision.best.score.net_benefit == pytest.approx(enumerated(revision.problem, taken))
        taken = actions[: revision.year]
    assert [one.year for one in revisions] == [1, 2, 3]
    (only,) = replan(small, [1000, 1200], done=[0.1, 0.2])
    assert only.best.score.course.actions[:2].tolist() == [0.1, 0.2]
