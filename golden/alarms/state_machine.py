"""A machine that follows a table of transitions."""

from ..spec.machines import Table


class StateMachine:
    """It starts in state 0."""

    def __init__(self, table: Table) -> None:
        self.rows = [(frozenset(row.sources), int(row.when), row.ticks, row.to) for row in table]
        self.state, self.entered, self.lasted = 0, False, [0] * len(table)

    def step(self, seen: int) -> int:
        """`seen` is a mask of `Seen`. Gives the state after this tick."""
        due = []
        for at, (sources, when, ticks, to) in enumerate(self.rows):
            self.lasted[at] = self.lasted[at] + 1 if seen & when and self.state in sources else 0
            if self.lasted[at] >= ticks:
                due.append(int(to))
        self.state, self.entered = due[0] if due else self.state, bool(due)
        return self.state
