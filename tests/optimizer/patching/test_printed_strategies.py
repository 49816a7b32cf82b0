"""Why the ten strategies of Brademeyer's Appendix L score otherwise here than they are printed.

The run's two departures from Section IV.1 are inferred from its yearly tables. Its program is not
printed.
"""

from dataclasses import replace

import numpy as np
import pytest

from optimizer.patching.evaluate import score
from tests.paths import ROOT

# Benefit and cost of strategies 2 to 10, at 1,000 loads a day with no growth.
PRINTED = {
    "2": (18977.57, 12581.75),
    "3": (37816.64, 20300.52),
    "4": (39003.02, 9650.08),
    "5": (48550.77, 20393.11),
    "6": (65787.69, 25598.18),
    "7": (65248.89, 16384.38),
    "8": (64982.77, 25662.12),
    "9": (68691.25, 29357.43),
    "10": (65623.00, 22589.96),
}


@pytest.fixture(scope="module")
def level(problem):
    return replace(problem, loads_per_day=np.full(20, 1000.0))


def as_run(problem, levels, *, its_variances):
    """Benefit and cost with the run's fading, and with its variances or those of the text."""
    wear, values, costs, relief = problem.wear, [], [], 0.0
    lasting = np.exp(-wear.damage_per_load * 365_250)
    for year, share in enumerate(levels):
        # Ruts and roughness are back in full within the year.
        before = problem.unpatched[:, year + 1, :1].copy()
        before[0] -= relief
        after = problem.highest_after(np.array([share]), before, before)
        patched = share * before[0] / 1000
        if its_variances:
            # (4-7) with the variance in place of the squared mean, and then (3-8) and (3-9).
            after[2] = (1 - patched**2) * before[2]
            after[3] = wear.roughness * (after[1] ** 2 + after[2])
            after[4] = (2 * wear.roughness * after[1]) ** 2 * after[2]
        # What lasts is the level times the cracks that are left, not times those that were there.
        relief = lasting * (relief + share * after[0, 0])
        values.append(problem.highest_value(year, after, after)[0])
        costs.append(patched[0] * problem.terms.area_sq_yd)
    idle = score(problem, np.zeros(20)).course.user_value.sum()
    return sum(values) - idle, costs @ problem.discounts


@pytest.mark.parametrize("name", PRINTED)
def test_the_runs_fading_gives_its_costs_and_with_its_variances_its_benefits(
    level, thesis_case, name
):
    levels = thesis_case.maintenance.strategies[name]
    assert as_run(level, levels, its_variances=False)[1] == pytest.approx(
        PRINTED[name][1], rel=1e-4
    )
    assert as_run(level, levels, its_variances=True) == pytest.approx(PRINTED[name], rel=1e-4)


def test_the_manual_sets_the_scores_beside_the_printed_ones(level, thesis_case):
    strategies = [thesis_case.maintenance.strategies[name] for name in PRINTED]
    faded = [as_run(level, levels, its_variances=False) for levels in strategies]
    rows = {
        "Printed": [benefit - cost for benefit, cost in PRINTED.values()],
        "paveplan": [score(level, levels).net_benefit for levels in strategies],
        "With the run's fading": [benefit - cost for benefit, cost in faded],
    }
    manual = (ROOT / "docs" / "structure.md").read_text(encoding="utf-8")
    for label, nets in rows.items():
        assert f"| {label} | {' | '.join(f'{net:,.0f}' for net in nets)} |" in manual
