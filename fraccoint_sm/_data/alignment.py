"""The stages that make one table of endog and exog."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fraccoint_sm._data.tables import Table, label_index
from fraccoint_sm._numerics.wording import row_name


def pair_rows(tables: list[Table]) -> list[Table]:
    """
    Join endog and exog row by row, unless they have different indexes.

    This precedes the sorting, since an array must follow the dates of its partner.
    """
    if len(tables) == 1:
        return tables
    endog, exog = tables
    if endog.index is None or exog.index is None or endog.index.equals(exog.index):
        if len(endog.values) != len(exog.values):
            raise ValueError(
                f"endog has {len(endog.values)} rows and exog has {len(exog.values)}. "
                "Give them the same rows, or pass both with an index of dates."
            )
        index = exog.index if endog.index is None else endog.index
        return [_side_by_side(endog, exog, index)]
    return tables


def align(tables: list[Table]) -> Table:
    """Match sorted endog and exog on their labels, with NaN where one lacks a row."""
    if len(tables) == 1:
        return tables[0]
    endog, exog = tables
    left, right = _matching_keys(endog), _matching_keys(exog)
    if not _comparable(endog, exog):
        raise ValueError(
            "endog and exog have different indexes that cannot be aligned: their "
            f"first labels are {left[0]!r} and {right[0]!r}. Give both the same kind "
            "of index, with the same time zone or none."
        )
    keys = left.union(right)
    in_left, in_right = left.get_indexer(keys), right.get_indexer(keys)
    if not ((in_left >= 0) & (in_right >= 0)).any():
        raise ValueError(
            "endog and exog have no dates in common: endog runs from "
            f"{row_name(left, 0)} to {row_name(left, -1)}, and exog from "
            f"{row_name(right, 0)} to {row_name(right, -1)}."
        )
    assert endog.index is not None and exog.index is not None
    index = keys
    if endog.index.dtype == exog.index.dtype and not endog.index.equals(left):
        positions = np.where(in_left >= 0, in_left, len(left) + in_right)
        index = endog.index.append(exog.index)[positions]
    table = _side_by_side(_spread(endog, in_left), _spread(exog, in_right), index)
    notes = [*table.notes, "endog and exog are aligned on their indexes."]
    return replace(table, dates=None if endog.dates is None else keys, notes=notes)


def _matching_keys(table: Table) -> pd.Index:
    assert table.index is not None
    return table.index if table.dates is None else table.dates


def _comparable(endog: Table, exog: Table) -> bool:
    keys = _matching_keys(endog), _matching_keys(exog)
    if all(isinstance(key, pd.DatetimeIndex) for key in keys):
        return (keys[0].tz is None) == (keys[1].tz is None)
    return all(
        key.dtype.kind in "iuf" and key.is_monotonic_increasing and key.is_unique
        for key in keys
    )


def _spread(table: Table, positions: Any) -> Table:
    values = np.where(positions[:, None] >= 0, table.values[positions], np.nan)
    return replace(table, values=values)


def _side_by_side(left: Table, right: Table, index: pd.Index | None) -> Table:
    labels = left.columns.tolist() + right.columns.tolist()
    return Table(
        np.concatenate([left.values.T, right.values.T]).T,
        label_index(labels),
        np.concatenate([left.precision, right.precision]),
        index,
        notes=list(dict.fromkeys(left.notes + right.notes)),
    )
