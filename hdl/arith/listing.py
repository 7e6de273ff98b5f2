"""A ROM with a listing."""

from collections.abc import Iterable


class Listed(tuple[int, ...]):
    """MyHDL takes it for a tuple. In the Verilog, each word has its note beside it."""

    notes: tuple[str, ...]

    def __new__(cls, rows: Iterable[tuple[int, str]]) -> "Listed":
        words, notes = zip(*rows, strict=True)
        listed = super().__new__(cls, words)
        listed.notes = notes
        return listed

    def part(self, first: int, count: int) -> "Listed":
        return Listed(list(zip(self, self.notes, strict=True))[first : first + count])
