"""Improve a device, or duplicate it? Raising one to P costs C = C₀·(ln P₀ / ln P)^a."""

import math
import sys
from collections.abc import Sequence

from reportgen.model.results import DeviceOption, DeviceResults, Regime
from reportgen.model.study import Device

_OPTIONS = 12
_CURVE_POINTS = 120
_LOG_MAX = math.log(sys.float_info.max) - 1e-9


def break_even_exponent(P: float) -> float:
    """a(P) = P·ln P / ((1 − P)·ln(1 − P)): the a at which P is the best reliability of a device.

    >>> round(break_even_exponent(0.7), 3)
    0.691
    """
    return P / math.log1p(-P) * math.log(P) / (1 - P)


def optimum_reliability(exponent: float) -> float:
    """Pопт, the root of a(P) = a; a(P) falls from ∞ to 0 as P goes from 0 to 1.

    >>> round(optimum_reliability(0.55), 3)
    0.803
    """
    low, high = -700.0, 36.0  # of ln(P/Q): as near to 0 and 1 as a float can tell
    for _ in range(64):
        middle = (low + high) / 2
        P = 1 / (1 + math.exp(-middle))
        low, high = (middle, high) if break_even_exponent(P) > exponent else (low, middle)
    return P


def optimum_curve(devices: Sequence[Device]) -> tuple[tuple[float, float], ...]:
    """(a, Pопт) over the usual range of a and every device's own."""
    if not devices:
        return ()
    own = [float(device.exponent) for device in devices]
    low, high = min(0.2, *own), max(1.6, *own)
    even = [low + (high - low) * (step / _CURVE_POINTS) for step in range(1, _CURVE_POINTS)]
    return tuple((a, optimum_reliability(a)) for a in sorted({low, high, *even, *own}))


def analyse_device(device: Device) -> DeviceResults:
    a_initial, a_target = break_even_exponent(device.initial), break_even_exponent(device.target)
    optimum = optimum_reliability(device.exponent)
    regime: Regime = "both"
    if device.initial >= device.target:
        regime = "enough"
    elif device.exponent >= a_initial:
        regime = "redundancy"
    elif device.exponent <= a_target:
        regime = "improvement"

    most = _unimproved_count(device)
    # The cost has one minimum over a continuous M, so the best whole M is next to it or at an end.
    ideal = int(min(math.log1p(-device.target) / math.log1p(-optimum), most))
    near = {min(max(count, 1), most) for count in (1, ideal, ideal + 1, most - 1, most)}
    options = {count: _option(device, count) for count in sorted(near)}
    least = min(option.cost for option in options.values())
    best = next(option for option in options.values() if option.cost <= least * (1 + 1e-12))
    first = max(1, best.devices - _OPTIONS // 2 + 1)
    shown = {1, best.devices, most}
    for count in range(first, min(max(most + 1, 4), first + _OPTIONS) + 1):
        if len(shown) < _OPTIONS:
            shown.add(count)

    def rate(P: float) -> float | None:
        return None if device.mission_time is None else -math.log(P) / device.mission_time

    return DeviceResults(
        regime=regime,
        a_initial=a_initial,
        a_target=a_target,
        P_optimum=optimum,
        best=best,
        P_reached=max(_parallel(best.P_device, best.devices), device.target),
        single=options[1],
        redundant=options[most],
        options=tuple(_option(device, count) for count in sorted(shown)),
        rate_initial=rate(device.initial),
        rate_target=rate(device.target),
        rate_device=rate(best.P_device),
    )


def _parallel(P: float, count: int) -> float:
    return P if count == 1 else -math.expm1(count * math.log1p(-P))


def _unimproved_count(device: Device) -> int:
    """The least M that reaches the target as it is. Two of 0.9 do reach 0.99, as typed."""
    if device.initial >= device.target:
        return 1
    # Half a unit in the last place of each typed probability.
    rounding = 1e-15 + 1.2e-16 * sum(
        P / ((1 - P) * -math.log1p(-P)) for P in (device.initial, device.target)
    )
    ratio = min(math.log1p(-device.target) / math.log1p(-device.initial), 1e300)
    return max(2, math.ceil(ratio * (1 - min(rounding, 1e-6))))


def _option(device: Device, count: int) -> DeviceOption:
    if count >= _unimproved_count(device):
        return DeviceOption(
            count, device.initial, min(count * float(device.cost), sys.float_info.max)
        )
    P = device.target if count == 1 else -math.expm1(math.log1p(-device.target) / count)
    P = max(P, device.initial)
    log_factor = device.exponent * math.log(math.log(device.initial) / math.log(P))
    cost = count * float(device.cost) * math.exp(min(log_factor, _LOG_MAX))
    return DeviceOption(count, P, min(cost, sys.float_info.max))
