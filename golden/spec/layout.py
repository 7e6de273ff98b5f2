"""Places that are stated: fields at their bits, and the refusal of two things in one place."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import accumulate

from .formats import Q

Place = tuple[int, Q | int]  # a field's lowest bit, and its format or its width


class Fields(dict[str, Q]):
    """The formats of a word's fields, from bit 0 up, whatever the order in which they are given."""

    def __init__(self, **places: Place) -> None:
        self.lows: dict[str, int] = {}
        self.bits, below = 0, "the start of the word"
        for name, (low, q) in sorted(places.items(), key=lambda item: item[1][0]):
            if low != self.bits:
                fault = "overlaps" if low < self.bits else "leaves a gap after"
                raise ValueError(f"The field {name}, at bit {low}, {fault} {below}.")
            self[name], self.lows[name] = q if isinstance(q, Q) else Q(False, q), low
            self.bits, below = low + self[name].bits, name


def side_by_side(**formats: Q | int) -> Fields:
    """Fields from bit 0 up, in the order in which they are given."""
    lows = accumulate((q.bits if isinstance(q, Q) else q for q in formats.values()), initial=0)
    return Fields(**{name: (low, q) for (name, q), low in zip(formats.items(), lows, strict=False)})


def group(prefix: str, start: int = 0, /, **places: Place) -> dict[str, Place]:
    """Fields named after the ports of one group. Their bits count from `start`."""
    return {f"{prefix}_{name}": (start + low, q) for name, (low, q) in places.items()}


def placed(fields: Fields) -> Iterator[tuple[str, int, Q]]:
    """Each field with its lowest bit."""
    return ((name, fields.lows[name], q) for name, q in fields.items())


def refuse_shared(what: str, owners: Iterable[tuple[Hashable, str]]) -> None:
    """`owners` gives each place with the name of what is there."""
    taken: dict[Hashable, str] = {}
    for place, name in owners:
        if place in taken:
            raise ValueError(f"{taken[place]} and {name} have the same {what}, {place}.")
        taken[place] = name


def in_order(what: str, owners: Iterable[tuple[int, str]]) -> tuple[str, ...]:
    """The names by their numbers, which must run from 0 with none shared or left out."""
    ranked = sorted(owners)
    refuse_shared(what, ranked)
    for expected, (number, name) in enumerate(ranked):
        if number != expected:
            raise ValueError(f"{name} has the {what} {number}, but nothing has {expected}.")
    return tuple(name for _, name in ranked)
