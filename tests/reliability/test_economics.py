"""Improve the device, or duplicate it?"""

import itertools
import math

import pytest

from reportgen.model.study import Device, Study
from reportgen.reliability.analysis import analyse
from reportgen.reliability.curves import trace
from tests.reliability.systems import assert_plain, close


def answer(initial, target, exponent, cost=10_000, t=10):
    return analyse(Study(None, (Device("device", initial, target, cost, exponent, t),))).devices[0]


@pytest.mark.parametrize(
    ("exponent", "regime", "expected"),
    [
        (0.55, "both", (0.8033628383, 2, 0.7763932023, 24153.09830, 29054.71399)),
        (1.4, "redundancy", (0.3164775405, 3, 0.7, 30000, 151041.6815)),
        (0.3, "improvement", (0.9619598670, 1, 0.95, 17892.19417, 17892.19417)),
    ],
)
def test_the_mine_ventilation_instrument(exponent, regime, expected):
    found = answer(0.7, 0.95, exponent)
    best = found.best
    assert (found.P_optimum, best.devices, best.P_device, best.cost, found.single.cost) == close(
        expected
    )
    assert (found.a_initial, found.a_target) == close((0.6912461252, 0.3253203238))
    assert (found.regime, found.redundant.devices, found.redundant.cost) == (regime, 3, 30000)
    assert round(found.rate_initial, 4) == 0.0357


@pytest.mark.parametrize("initial", [0.01, 0.3, 0.7, 0.94])
def test_the_best_whole_count_is_the_cheapest_of_all(initial):
    for target, a in itertools.product([0.95, 0.999, 0.999999], [0.05, 0.3, 0.55, 1, 1.5, 4]):

        def cost(count, target=target, a=a):
            P = max(initial, 1 - (1 - target) ** (1 / count))
            return count * 10_000 * (math.log(initial) / math.log(P)) ** a

        found = answer(initial, target, a)
        assert found.best.devices == min(range(1, 1500), key=cost)
        assert [option.cost for option in found.options] == close(
            [cost(option.devices) for option in found.options]
        )
        assert {found.best, found.single, found.redundant} <= set(found.options)
        assert len(found.options) <= 12


@pytest.mark.parametrize(("initial", "count"), [(0.9, 2), (0.9, 6), (0.7, 2), (0.99, 4), (0.1, 3)])
def test_a_target_that_plain_copies_reach_exactly_needs_no_improvement(initial, count):
    found = answer(initial, round(1 - (1 - initial) ** count, 10), 3)
    assert (found.redundant.devices, found.redundant.P_device) == (count, initial)


@pytest.mark.parametrize("initial", [0.95, 0.99])
def test_a_device_that_is_good_enough_needs_nothing(initial):
    found = answer(initial, 0.95, 1, t=None)
    assert (found.regime, found.best.devices, found.best.cost) == ("enough", 1, 10_000)
    assert (found.P_reached, found.rate_device) == (initial, None)


def test_extreme_devices_give_plain_finite_figures():
    levels = [1e-300, 1e-9, 0.5, 1 - 1e-15]
    for initial, target, a, cost in itertools.product(levels, levels, [1e-9, 1, 1e6], [0, 1e9]):
        found = answer(initial, target, a, cost)
        assert_plain(found)
        assert found.best.cost <= min(found.single.cost, found.redundant.cost)


def test_the_curve_of_the_optimum_passes_through_every_device():
    study = Study(None, tuple(Device("device", 0.7, 0.95, 1, a) for a in (0.1, 0.55, 2.5)))
    curve = trace(study, analyse(study)).optimum
    assert (curve[0][0], curve[-1][0], round(dict(curve)[0.55], 1)) == (0.1, 2.5, 0.8)
    for a, P in curve:
        assert P * math.log(P) / ((1 - P) * math.log(1 - P)) == close(a)
