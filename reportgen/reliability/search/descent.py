"""Good designs, found by treating the risk as separable around a design and moving on."""

import math

import numpy as np

from reportgen.reliability.arrays import TINY, Floats, Ints
from reportgen.reliability.search.knapsack import Ladder, pack
from reportgen.reliability.search.options import Table
from reportgen.reliability.search.record import Record

_ROUNDS = 6
_WORK = 30_000_000  # table cells visited
_PACKING_WORK = 100_000
# Weights of the reliability requirement against the risk limit.
_BLENDS = (0.0, 0.03, 0.15, 0.5, 1.5, 6.0, 1e3)


def climb(table: Table, weights: Floats, budget: float) -> tuple[Ladder, Floats, Floats]:
    """The ladder of these weights, with the true H(t) and risk at each rung within the budget."""
    ladder = Ladder(table.choices, weights)
    top = max(ladder.rung_within(budget), 0)
    old, new = ladder.old[:top][::-1], ladder.new[:top][::-1]
    # Summed from the top down, so that the small figures there are not lost in the large.
    H, W = (
        np.cumsum(np.vstack([total, curve[old] - curve[new]]), axis=0)[::-1]
        for total, curve in zip(table.totals(ladder.entries(top)), (table.H, table.W), strict=True)
    )
    return ladder, H[:, -1], np.einsum("ij,ij->i", W, np.exp(-H))


def descend(table: Table, record: Record, starts: list[Ints]) -> None:
    """Offer the record every design met on the way down from each start."""
    mission, choices = record.mission, table.choices
    risk_limit, hazard_limit = max(mission.risk_limit, 1e-200), max(mission.hazard_limit, 1e-200)
    blends = _BLENDS if math.isfinite(hazard_limit) else _BLENDS[:1]
    work = _WORK
    seen = set()

    def offer(entries: Ints) -> float:
        _, H, risk = table.figures(entries)
        record.offer(choices.spares[entries], H, risk)
        return risk

    for entries in starts:
        for _ in range(_ROUNDS):
            if entries.tobytes() in seen or work < 0:
                break
            seen.add(entries.tobytes())
            work -= table.H.size * (1 + len(blends))
            risks = table.swap_risks(entries)
            _offer_best_swap(table, record, entries, risks)
            landings = []
            for blend in blends:
                weights = risks - risks[entries][choices.owner]
                weights += blend * (risk_limit / hazard_limit) * table.H[:, -1]
                ladder, H, risk = climb(table, weights, 1.5 * record.cost + record.prices.max())
                excess = np.maximum(np.maximum(risk / risk_limit, H / hazard_limit), 1)
                rung = int(excess.argmin())
                landings.append(
                    (excess[rung], ladder.cost[rung], blend, ladder.entries(rung), weights)
                )
            excess, _, blend, landing, weights = min(landings, key=lambda found: found[:3])
            offer(landing)
            if excess == 1:
                # Whole spares overshoot; the exact knapsack uses up the room that they leave.
                _, H_t, risk_t = table.figures(landing)
                room = risk_limit - risk_t
                if blend:
                    room += blend * risk_limit * (1 - H_t / hazard_limit)
                for part in (1, 0.9, 0.5):
                    capacity = float(weights[landing].sum()) + part * room
                    step = record.step_at(record.cost)
                    packed = pack(choices, weights, capacity, step, _PACKING_WORK)
                    if packed is None:
                        break
                    if part == 1:
                        following = packed.entries
                    if offer(packed.entries) <= risk_limit + TINY:
                        break
                entries = landing if packed is None else following
            else:
                entries = landing


def _offer_best_swap(table: Table, record: Record, entries: Ints, risks: Floats) -> None:
    choices, hazards = table.choices, table.H[:, -1]
    own = entries[choices.owner]
    costs = choices.cost[entries].sum() + choices.cost - choices.cost[own]
    H = hazards[entries].sum() + hazards - hazards[own]
    passing = np.flatnonzero(record.mission.may_meet(H, risks))
    if len(passing):
        best = passing[np.lexsort((risks[passing], costs[passing]))[0]]
        changed = entries.copy()
        changed[choices.owner[best]] = best
        record.offer(choices.spares[changed], *table.figures(changed)[1:])
