"""Expected costs are worked by hand from the tables of Garcia-Diaz and Allison (1984)."""

import numpy as np
import pytest

import paveplan

KM_IN_MI, PRICE_INDEX = 1.609344, 3.153
ROADS = "id,pci,length_mi,width_ft,aadt,class\na,80,1,24,100,local\nb,50,1,24,300,local\n"


@pytest.fixture
def local_family(tmp_path):
    def load(keys="", top="", roads=ROADS):
        (tmp_path / "roads.csv").write_text(roads)
        (tmp_path / "study.toml").write_text(
            f'budget = 1\ninventory.file = "roads.csv"\n{top}\n[families.local_asphalt]\n{keys}'
        )
        return paveplan.load_study(tmp_path / "study.toml").problem.families[0]

    return load


def test_a_car_at_55_mph_on_pci_40_which_is_psi_2_5(local_family):
    family = local_family("speed_mph = 55\ntruck_percent = 0")
    by_hand = {
        "fuel": 0.0479 * 1.2 * 0.0001879 * 2.2 / (0.043771 - 0.0001879 * 4.7),
        "oil": 0.0012 * (2.2847 - 0.3188 * 2.5 - 0.85),
        "tires": 4 * 68 * 0.51e-5 * (1.37 - 0.76),
        "repairs": 0.0416 * 0.752 * (1.37 - 0.83),
        "depreciation": 7501 * 0.59e-5 * (1.04 - 0.98),
        "time": 6 / (55 * 0.8613 * 2.5**0.0928) - 6 / 55,
    }
    state = family.chain.states.tolist().index(40)
    parts = {name: part[state] / PRICE_INDEX for name, part in family.user_cost_parts.items()}
    assert parts == pytest.approx(by_hand)
    assert family.user_cost[state] == pytest.approx(PRICE_INDEX * sum(by_hand.values()))
    assert (np.diff(family.user_cost) >= 0).all()


def test_units_change_only_the_figures(local_family):
    np.testing.assert_allclose(
        local_family(top='units = "metric"').user_cost * KM_IN_MI, local_family().user_cost
    )
    np.testing.assert_allclose(
        local_family(f"speed_kmh = {50 * KM_IN_MI}").user_cost,
        local_family("speed_mph = 50").user_cost,
    )


def test_the_sections_own_figures_are_weighted_by_travel(local_family):
    header, first, second = ROADS.splitlines()
    roads = f"{header},speed_mph,truck_percent\n{first},45,20\n{second},n/a,\n"
    fast = local_family("speed_mph = 45\ntruck_percent = 20").user_cost
    expected = 0.25 * fast + 0.75 * local_family().user_cost
    np.testing.assert_allclose(local_family(roads=roads).user_cost, expected)


def test_an_own_user_cost_is_kept(local_family):
    family = local_family("user_cost = [[100, 0], [0, 1]]")
    assert family.user_cost_parts is None
    np.testing.assert_allclose(family.user_cost, 1 - family.chain.states / 100, atol=1e-12)


def test_two_speeds_are_refused(local_family):
    with pytest.raises(paveplan.InputError, match="speed_mph is given too"):
        local_family("speed_mph = 30\nspeed_kmh = 50")
