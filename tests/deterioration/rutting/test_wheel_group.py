"""Expected values are from the layered solver, which uses Hankel transforms, on uniform ground."""

import numpy as np
import pytest

from deterioration.layered.elastic import Geometry, Point, elastic_response
from deterioration.rutting.wheel_group import WheelGroup


@pytest.mark.parametrize("depth_in", [3, 13.5, 40])
@pytest.mark.parametrize(
    ("dual_in", "tandem_in", "tires"),
    [(13.5, 0, [0, 13.5]), (0, 30, [0, 30j]), (13.5, 48, [0, 13.5, 48j, 13.5 + 48j])],
)
def test_one_wheel_deflects_the_subgrade_as_far_as_the_group(depth_in, dual_in, tandem_in, tires):
    offsets = np.append(np.arange(0, 16, 0.25), np.arange(16, 52.0))
    ground = Geometry((50.0, 10.0), (0.5, 0.5, 0.5), 4.5)
    points = [Point(offset, depth_in) for offset in offsets]
    basin = elastic_response(ground, [1e-4] * 3, points)[0, :, 0]
    places = np.add.outer(np.linspace(0, dual_in, 55), 1j * np.linspace(0, tandem_in, 97))
    group = sum(np.interp(abs(places - tire), offsets, basin) for tire in tires)
    factor = WheelGroup(4.5, dual_in, tandem_in).load_factor(depth_in)
    assert factor == pytest.approx(group.max() / basin[0], rel=0.002)


def test_tires_act_alone_when_far_apart_and_as_one_at_depth():
    assert WheelGroup(4.5, 1e5).load_factor(10) == pytest.approx(1, abs=1e-3)
    assert WheelGroup(4.5, 13.5, 48).load_factor(1e4) == pytest.approx(4, abs=1e-3)
