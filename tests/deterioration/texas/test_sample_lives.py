"""Expected values are printed in Garcia-Diaz and Allison (1984): Appendix J, unless said."""

import numpy as np
import pytest

from deterioration.texas.axle_loads import texas_esal_per_truck
from deterioration.texas.discriminants import TEXAS_DISCRIMINANTS


def test_the_three_lives(sample):
    lives = sample.life.to_dict(as_series=False)
    assert texas_esal_per_truck() == pytest.approx(0.99008, abs=5e-6)
    assert lives["esal_per_month"] == pytest.approx([7411.004, 35120.24, 263.5046], rel=1e-5)
    assert lives["life_esal"] == pytest.approx([714805.1, 1526561, 21908.03], rel=1e-5)
    assert lives["remaining_esal"] == pytest.approx([303809.8, 0, 16790.44], rel=1e-5)
    assert lives["life_months"] == [100, 48, 80]
    assert lives["remaining_months"] == [39, 0, 59]
    assert lives["analysis_years"] == [7, 4, 6]
    # The first is printed as 0.955, which the printed coefficients do not give.
    assert lives["probability_needs_work"] == pytest.approx([0.9505, 0.81344, 0.91711], abs=5e-5)


@pytest.mark.parametrize(
    ("pavement", "counts"),
    [("asphalt_concrete", (76, 5)), ("overlay", (64, 16)), ("surface_treated", (77, 56))],
)
def test_each_constant_follows_from_its_matrix(pavement, counts):
    """Equation C-1, with the group sizes of Tables 9 to 11: a misread coefficient would show."""
    function = TEXAS_DISCRIMINANTS[pavement]
    for group, count in zip((function.kept, function.resurfaced), counts, strict=True):
        expected = -np.log(np.linalg.det(group.precision)) - 2 * np.log(count / sum(counts))
        assert group.constant == pytest.approx(expected, abs=0.002)
