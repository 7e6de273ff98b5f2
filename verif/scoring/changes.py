"""What differs between two tables of scores, of the same cases under different settings."""

import pandas as pd

KEYS = ("part", "record", "alarm", "algorithm", "configuration", "fault", "test")


def changes(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """A row for each cell that differs. Rows with the same keys are paired in their order."""
    keys = [name for name in KEYS if name in before and name in after]
    cells = []
    for table in (before, after):
        turn = table.groupby(keys, dropna=False).cumcount() if keys else table.index
        flat = table.assign(row=turn + 1).astype(object).melt([*keys, "row"], var_name="measure")
        cells.append(flat.set_index([*keys, "row", "measure"]).value)
    both = pd.concat(cells, axis=1, keys=["against", "config"])
    differing = both[(both.against != both.config) & both.notna().any(axis=1)].reset_index()
    differing = differing.sort_values([*keys, "row"], kind="stable", ignore_index=True)
    return differing if differing.row.gt(1).any() else differing.drop(columns="row")
