"""The cheapest element-wise design that meets the requirements."""

from collections.abc import Sequence

from reportgen.model.results import CheapestProof
from reportgen.reliability.mission import Mission, Spares


def cheapest(mission: Mission, known: Sequence[Spares]) -> tuple[Spares | None, CheapestProof]:
    limit = mission.system.max_spares
    passing = [s for s in known if max(s) <= limit and mission.design(s).meets]
    if not passing:
        return None, CheapestProof(False, None)
    best = min(passing, key=mission.cost)
    return best, CheapestProof(mission.cost(best) == 0, 0.0)
