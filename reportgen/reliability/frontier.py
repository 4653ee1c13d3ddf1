"""What safety costs: the best element-wise designs found, by cost and risk."""

from reportgen.model.results import SystemResults
from reportgen.reliability.mission import Mission


def frontier(mission: Mission, results: SystemResults) -> tuple[tuple[float, float], ...]:
    points = [(step.cost, step.R) for step in results.steps]
    points += [(v.cost, v.R) for v in results.variants.values() if v.shares]
    best: list[tuple[float, float]] = []
    for cost, R in sorted(points):
        if not best or best[-1][1] > R:
            best.append((cost, R))
    return tuple(best)
