"""The published example of the tool supply system, figure by figure."""

import pytest

from tests.reliability.systems import results_of, tool_supply


@pytest.fixture(scope="module")
def results():
    return results_of(tool_supply())


def printed(*values):
    return tuple(round(value, 3) for value in values)


def test_table_1_without_redundancy(results):
    none = results.variants["none"]
    assert printed(*(e.rate for e in tool_supply().elements)) == (0.002, 0.001, 0.2, 0.004)
    assert printed(*none.group_P) == (0.991, 0.996, 0.407, 0.982)
    assert printed(*none.group_Q) == (0.009, 0.004, 0.593, 0.018)
    assert printed(results.system_rate, none.P, none.Q) == (0.207, 0.394, 0.606)
    assert printed(none.R, results.allowed_risk) == (13.409, 4.47)


def test_table_2_general_redundancy(results):
    published = results.variants["general_published"]
    assert (published.spares, published.meets) == (2, True)
    assert printed(published.P, published.Q, published.R) == (0.777, 0.223, 2.985)


def test_the_exact_check_needs_a_third_spare_chain(results):
    assert printed(results.general_by_spares[2].R) == (4.925,)
    assert [design.meets for design in results.general_by_spares] == [False, False, False, True]
    assert (results.variants["general"].spares, results.variants["general"].cost) == (3, 12)


def test_table_3_element_wise_redundancy(results):
    assert [printed(t.spares, t.group_P, t.P, t.group_Q, t.Q, t.R) for t in results.trials] == [
        (4, 1, 0.398, 0, 0.602, 12.285),
        (4, 1, 0.396, 0, 0.604, 13.376),
        (4, 0.926, 0.898, 0.074, 0.102, 3.963),
        (4, 1, 0.401, 0, 0.599, 13.04),
    ]


def test_the_conclusion_spares_the_cutting_tool_alone(results):
    assert (results.recommended, results.best_trial) == ("element", 2)


def test_the_same_four_spares_can_be_placed_better(results):
    cheapest = results.variants["cheapest"]
    assert (cheapest.spares, printed(cheapest.R)) == ((1, 0, 3, 0), (3.229,))
