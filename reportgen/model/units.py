"""Units in which lives and missions are measured."""

from typing import Literal

from reportgen.model.text import Text

TimeUnit = Literal["s", "min", "h", "day", "week", "month", "year", "cycle", "km"]

UNIT_SYMBOLS: dict[TimeUnit, Text] = {
    "s": Text("с", "s"),
    "min": Text("мин", "min"),
    "h": Text("ч", "h"),
    "day": Text("сут", "d"),
    "week": Text("нед.", "wk"),
    "month": Text("мес.", "mo"),
    "year": Text("год", "yr"),
    "cycle": Text("цикл", "cycle"),
    "km": Text("км", "km"),
}
