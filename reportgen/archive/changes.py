"""Which inputs differ between two studies."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Literal

from reportgen.model.study import Device, Element, Imprint, Study, System

Part = Literal["settings", "elements", "devices"]
_Inputs = Element | Device | System | Imprint
# Compared by row, or following from other inputs.
_NOT_INPUTS = ("elements", "has_losses")


@dataclass(frozen=True, slots=True)
class Change:
    """A changed value; or, without a field, a row that only `old` or only `new` has."""

    part: Part
    row: str | None  # the name of an element or a device
    field: str | None  # as the model names it
    old: object
    new: object


def changes(old: Study, new: Study) -> Iterator[Change]:
    """Rows are matched by name, so that an inserted row does not change all below it."""
    if old.time_unit != new.time_unit:
        yield Change("settings", None, "time_unit", old.time_unit, new.time_unit)
    yield from _values("settings", None, old.imprint, new.imprint)
    if old.system and new.system:
        yield from _values("settings", None, old.system, new.system)
    before, after = (study.system.elements if study.system else () for study in (old, new))
    yield from _rows("elements", before, after)
    yield from _rows("devices", old.devices, new.devices)


def _values(part: Part, row: str | None, old: _Inputs, new: _Inputs) -> Iterator[Change]:
    for field in fields(old):
        before, after = getattr(old, field.name), getattr(new, field.name)
        if field.name not in _NOT_INPUTS and before != after:
            yield Change(part, row, field.name, before, after)


def _rows(
    part: Part, old: Sequence[Element | Device], new: Sequence[Element | Device]
) -> Iterator[Change]:
    before, after = _by_name(old), _by_name(new)
    for key in before | after:
        if key in before and key in after:
            yield from _values(part, key[0], before[key], after[key])
        else:
            yield Change(part, key[0], None, before.get(key), after.get(key))


def _by_name(rows: Sequence[Element | Device]) -> dict[tuple[str, int], Element | Device]:
    """Namesakes are told apart by their order."""
    seen: Counter[str] = Counter()
    named = {}
    for row in rows:
        seen[row.name] += 1
        named[row.name, seen[row.name]] = row
    return named
