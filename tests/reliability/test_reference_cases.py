"""Figures from an independent, model-written reference calculation, to ten digits."""

import pytest

from reportgen.model.study import COLD
from tests.reliability.systems import close, element, results_of, system, tool_supply

CASES = {
    "tool supply system": (
        tool_supply(),
        {
            "allowed_risk": 4.469649853,
            "none": {"P": 0.3939623235, "Q": 0.6060376765, "R": 13.40894956},
            "general": {"spares": 3, "P": 0.8651041783, "Q": 0.1348958217, "R": 2.984651515},
            "general_published": {"spares": 2, "R": 2.984651515},
            "element": {
                "spares": (0, 0, 4, 0),
                "P": 0.8976779974,
                "Q": 0.1023220026,
                "R": 3.963194889,
                "meets": True,
            },
            "trials": {
                "P": (0.3975239878, 0.3957391488, 0.8976779974, 0.4011178511),
                "R": (12.28463284, 13.37587127, 3.963194889, 13.03970001),
            },
        },
    ),
    "fixed spare counts": (
        tool_supply(spare_systems=2, spare_elements=2, allowed_risk=5),
        {
            "allowed_risk": 5,
            "none": {"P": 0.3939623235, "Q": 0.6060376765, "R": 13.40894956},
            "general": {"spares": 2, "P": 0.7774134729, "Q": 0.2225865271, "R": 4.924861325},
            "general_published": {"spares": 2, "R": 2.984651515},
            "element": {
                "spares": (0, 0, 2, 0),
                "P": 0.766489121,
                "Q": 0.233510879,
                "R": 6.488714208,
                "meets": False,
            },
            "trials": {
                "P": (0.3975237019, 0.395739113, 0.766489121, 0.4011155747),
                "R": (12.28470447, 13.37587196, 6.488714208, 13.03980264),
            },
        },
    ),
    "no single element is enough": (
        system(20, element(100, 10), element(120, 12), element(90, 9), max_spares=6),
        {
            "allowed_risk": 1.511512484,
            "none": {"P": 0.5549435462, "Q": 0.4450564538, "R": 4.534537453},
            "general": {"spares": 2, "P": 0.911845333, "Q": 0.08815466702, "R": 0.8981796262},
            "general_published": {"spares": 1, "R": 0.8981796262},
            "element": {"meets": False},
        },
    ),
    "tiny failure probability": (
        system(1, element(1000000, 1000000000, spares=2)),
        {"given": {"P": 1.0, "Q": 9.999985e-19, "R": 9.999985e-10}},
    ),
    "mission far beyond every life": (
        system(1000, element(1, 10, spares=2), element(4, 100, spares=0)),
        {"given": {"P": 0.0, "Q": 1.0, "R": 40.92307692}},
    ),
    "a spare that raises the risk": (
        system(20, element(5, 1, spares=3), element(50, 1000, spares=0)),
        {"given": {"P": 0.04777655459, "Q": 0.9522234454, "R": 178.9373832}},
    ),
    "tool supply system, cold": (
        tool_supply(standby=COLD),
        {
            "allowed_risk": 4.469649853,
            "none": {"P": 0.3939623235, "Q": 0.6060376765, "R": 13.40894956},
            "general": {"spares": 2, "P": 0.9318572552, "Q": 0.06814274481, "R": 1.507699378},
            "element": {
                "spares": (0, 0, 2, 0),
                "P": 0.9080831556,
                "Q": 0.09191684443,
                "R": 3.752713579,
                "meets": True,
            },
            "stepwise": {
                "spares": (0, 0, 2, 0),
                "P": 0.9080831556,
                "Q": 0.09191684443,
                "R": 3.752713579,
            },
            "trials": {
                "P": (0.3975239398, 0.3957391428, 0.9080831556, 0.4011174672),
                "R": (12.28464485, 13.37587139, 3.752713579, 13.03971731),
            },
        },
    ),
    "stepwise over several elements": (
        tool_supply(reduction=10),
        {
            "allowed_risk": 1.340894956,
            "none": {"P": 0.3939623235, "Q": 0.6060376765, "R": 13.40894956},
            "general": {"spares": 5, "P": 0.9504552379, "Q": 0.04954476206, "R": 1.096207779},
            "general_published": {"spares": 4, "R": 1.096207779},
            "element": {"meets": False},
            "stepwise": {
                "spares": (1, 0, 7, 0),
                "P": 0.9626360848,
                "Q": 0.03736391519,
                "R": 1.116560049,
            },
        },
    ),
    "hot with repair": (
        tool_supply(repair=(30, 15, 2, 10)),
        {
            "allowed_risk": 4.469649853,
            "none": {"P": 0.3939623235, "Q": 0.6060376765, "R": 13.40894956},
            "general": {"spares": 2, "P": 0.8661037923, "Q": 0.1338962077, "R": 2.96253445},
            "element": {
                "spares": (0, 0, 3, 0),
                "P": 0.9144380249,
                "Q": 0.0855619751,
                "R": 3.628173361,
                "meets": True,
            },
            "trials": {
                "P": (0.3975239855, 0.3957391486, 0.9144380249, 0.4011178206),
                "R": (12.2846334, 13.37587127, 3.628173361, 13.03970135),
            },
        },
    ),
    "cold with repair, two crews": (
        system(
            500,
            element(100, 5, spares=2, repair_time=10),
            element(400, 50, spares=1, repair_time=20),
            standby=COLD,
            crews=2,
        ),
        {
            "given": {
                "P": 0.9270730902,
                "Q": 0.07292690979,
                "R": 2.74196071,
                "mttf": 6393.97531,
                "availability": 0.9985852837,
            }
        },
    ),
    "hot pair with repair": (
        system(1000, element(1000, 1, spares=1, repair_time=10)),
        {
            "given": {
                "P": 0.9809512355,
                "Q": 0.01904876447,
                "R": 0.01904876447,
                "mttf": 51500.0,
                "availability": 0.99980396,
            }
        },
    ),
    "2 of 3": (
        system(20, element(100, 1, quantity=2, spares=1)),
        {"given": {"P": 0.9133368659, "Q": 0.08666313408, "R": 0.08666313408, "mttf": 83.33333333}},
    ),
    "warm spares, imperfect switch": (
        system(
            20,
            element(50, 4, quantity=3, spares=2),
            element(300, 30, quantity=1, spares=1),
            standby=0.25,
            switch=0.98,
        ),
        {"given": {"P": 0.8396417677, "Q": 0.1603582323, "R": 0.7353315665, "mttf": 44.98582373}},
    ),
    "rare failure through the switch": (
        system(10, element(100000, 1, spares=1), standby=COLD, switch=0.999),
        {"given": {"P": 0.999999895, "Q": 1.049896672e-07, "R": 1.049896672e-07}},
    ),
    "wearing tool": (
        tool_supply(tool_shape=2.5),
        {
            "allowed_risk": 3.572900509,
            "none": {"P": 0.5480873132, "Q": 0.4519126868, "R": 10.71870153},
            "general": {"spares": 2, "P": 0.907708097, "Q": 0.09229190302, "R": 2.012859765},
            "element": {
                "spares": (0, 0, 3, 0),
                "P": 0.9344947317,
                "Q": 0.06550526826,
                "R": 3.25157427,
                "meets": True,
            },
            "trials": {
                "P": (0.5530423597, 0.5505592636, 0.9344947317, 0.5580421536),
                "R": (9.245943586, 10.67270617, 3.25157427, 10.22538817),
            },
        },
    ),
    "cold Weibull spare": (
        system(8, element(5, 20, shape=2.5, standby=COLD, spares=1), element(500, 200, spares=0)),
        {"given": {"P": 0.7219293016, "Q": 0.2780706984, "R": 8.263485179}},
    ),
    "early failures": (
        system(50, element(200, 7, shape=0.5, spares=0), element(80, 3, shape=3, spares=1)),
        {"given": {"P": 0.4805133167, "Q": 0.5194866833, "R": 3.58314221, "mttf": 50.95656949}},
    ),
    "fewest spares": (
        tool_supply(max_spares=6),
        {"cheapest": {"spares": (1, 0, 3, 0), "cost": 4, "R": 3.229233991, "optimal": True}},
    ),
    "six priced elements": (
        system(
            8,
            element(106, 304, cost=49),
            element(796, 17, cost=20),
            element(19, 45, cost=27),
            element(789, 1, cost=47),
            element(42, 182, cost=8),
            element(70, 41, cost=18),
            max_spares=5,
            reduction=8,
        ),
        {
            "cheapest": {
                "spares": (1, 0, 2, 0, 2, 1),
                "cost": 137,
                "R": 4.867135733,
                "optimal": True,
            }
        },
    ),
}


def figure(results, subject, field):
    if subject == "trials":
        return tuple(getattr(trial, field) for trial in results.trials)
    if field == "optimal":
        return results.cheapest_proof.proved
    return getattr(results.variants[subject], field)


@pytest.mark.parametrize("name", CASES)
def test_reference_case(name):
    plant, expected = CASES[name]
    results = results_of(plant)
    for subject, figures in expected.items():
        if subject == "allowed_risk":
            assert results.allowed_risk == close(figures)
            continue
        for field, value in figures.items():
            assert figure(results, subject, field) == close(value), (subject, field)


def test_reliability_target_of_thirty_elements():
    lives = [1677, 1843, 4164, 914, 3200, 3779, 1346, 748, 1737, 3458, 3030, 1175, 2447, 3512, 2403]
    lives += [
        3349,
        4853,
        3574,
        2262,
        1343,
        2057,
        2800,
        4510,
        3990,
        1932,
        4659,
        2619,
        3622,
        982,
        970,
    ]
    costs = [95, 20, 45, 88, 52, 68, 50, 85, 59, 64, 45, 41, 59, 52, 78]
    costs += [59, 47, 86, 22, 44, 49, 89, 44, 61, 8, 83, 44, 50, 10, 69]
    elements = (element(life, cost=cost) for life, cost in zip(lives, costs, strict=True))
    plant = system(100, *elements, required_reliability=0.95, max_spares=9, has_losses=False)
    results = results_of(plant)
    assert results.allowed_risk == close(0.05)
    assert (results.variants["cheapest"].cost, results.cheapest_proof.proved) == (1909, True)
