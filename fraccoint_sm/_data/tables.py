"""From whatever the user passed to one table of numbers in the order of time."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from fraccoint_sm._data.dates import check_order_is_known, date_column, read_dates
from fraccoint_sm._data.numbers import read_numbers, rounding_error
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.wording import counted, name_of, quoted, row_name


@dataclass(frozen=True)
class Table:
    """Numbers with their labels. `values` may still be the caller's memory."""

    values: FloatArray
    columns: pd.Index
    precision: FloatArray
    index: pd.Index | None = None
    dates: pd.Index | None = None
    rows: np.ndarray | None = None  # original positions, for those who ask
    notes: list[str] = field(default_factory=list)

    def take(self, rows: Any, *notes: str) -> "Table":
        """The table with these rows alone, and further notes."""
        by_row = {
            name: part[rows]
            for name in ("values", "index", "dates", "rows")
            if (part := getattr(self, name)) is not None
        }
        return replace(self, notes=[*self.notes, *notes], **by_row)


def label_index(labels: list[Any]) -> pd.Index:
    """An Index of these very labels, without pandas' slow search for their type."""
    values = np.fromiter(labels, dtype=object, count=len(labels))
    return pd.Index(values, dtype=object, tupleize_cols=False)


@lru_cache(maxsize=32)
def fixed_labels(*labels: str | None) -> pd.Index:
    """Labels that recur; pandas takes as long to build them as a short FFT takes."""
    return label_index(list(labels))


def read_table(data: Any, role: str) -> Table:
    """
    Read an array, list, dict, Series or DataFrame.

    Columns that have no name are labelled None; an array has no index.
    """
    if isinstance(data, Mapping) or getattr(getattr(data, "dtype", 0), "names", None):
        data = pd.DataFrame(data)
    elif hasattr(data, "to_pandas"):
        data = data.to_pandas()
    if isinstance(data, pd.Series):
        frame = data.to_frame(name=0)
        frame.columns = label_index([data.name])
        return _read_frame(frame, role)
    if isinstance(data, pd.DataFrame):
        frame, notes = index_by_dates(data)
        return replace(_read_frame(frame, role), notes=notes)
    values = _as_matrix(data, role)
    unnamed = fixed_labels(*[None] * values.shape[1])
    if values.dtype.kind in "fiub" and values.size:
        precision = np.full(len(unnamed), rounding_error(values.dtype))
        return Table(values.astype(float, copy=False), unnamed, precision)
    return replace(_read_frame(pd.DataFrame(values), role), columns=unnamed, index=None)


def index_by_dates(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Move a frame's one date column to the index, if the index is the default."""
    check_unique_names(frame.columns)
    label = date_column(frame) if len(frame) else None
    if label is None:
        return frame, []
    return frame.set_index(label), [f"Column {quoted([label])} is used as the index."]


def check_unique_names(labels: pd.Index | list[Hashable]) -> None:
    """Refuse two columns of one name."""
    names = [name_of(label) for label in labels]
    if len(set(names)) < len(names):
        repeated = sorted({name for name in names if names.count(name) > 1})
        raise ValueError(
            f"Duplicate column names: {quoted(repeated)}. Give each series its own "
            "name, or leave the repeats out."
        )


def in_time_order(table: Table) -> Table:
    """Sort by the dates in the index, if it holds dates."""
    if table.index is None:
        return table
    dates = read_dates(table.index)
    if dates is None:
        return replace(table, notes=table.notes + check_order_is_known(table.index))
    table = replace(table, dates=dates)
    if dates.hasnans:
        table = _drop_undated(table, np.asarray(dates.isna()))
        dates = table.dates
    assert dates is not None
    if not dates.is_monotonic_increasing:
        how = "newest first" if dates.is_monotonic_decreasing else "out of order"
        note = f"The {len(dates)} rows were {how}, and are sorted by date."
        table = table.take(dates.argsort(), note)
    if not dates.is_unique:
        assert table.dates is not None
        repeated = np.flatnonzero(table.dates.duplicated())
        raise ValueError(
            f"Duplicate dates: {row_name(table.index, repeated[0])} appears more than "
            f"once ({counted(len(repeated), 'repeated row')}). For a panel, choose one "
            "unit or pivot to one column for each series; otherwise drop the repeats."
        )
    return table


def join(endog: Table, exog: Table) -> Table:
    """Set two tables side by side in the order of time, matched on their labels."""
    if endog.index is None or exog.index is None or endog.index.equals(exog.index):
        if len(endog.values) != len(exog.values):
            raise ValueError(
                f"endog has {len(endog.values)} rows and exog has {len(exog.values)}. "
                "Give them the same rows, or pass both with an index of dates."
            )
        index = exog.index if endog.index is None else endog.index
        return in_time_order(_side_by_side(endog, exog, index))
    endog, exog = in_time_order(endog), in_time_order(exog)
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


def _as_matrix(data: Any, role: str) -> Any:
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(float), np.nan)
    needed = f"{role} must have one row for each period and one column for each series"
    try:
        values = np.asarray(data)
    except ValueError:
        raise ValueError(f"{needed}; its rows differ in length.") from None
    if values.ndim == 0:
        raise TypeError(
            f"{needed}, as an array or a DataFrame; got {type(data).__name__}. "
            "For a formula, use from_formula; to read a file, use pandas."
        )
    if values.ndim > 2:
        raise ValueError(f"{needed}; got shape {values.shape}.")
    return values[:, None] if values.ndim == 1 else values


def _read_frame(frame: pd.DataFrame, role: str) -> Table:
    if frame.empty:
        raise ValueError(
            f"{role} is empty, with shape {frame.shape}: it needs one row for each "
            "period and one column for each series."
        )
    dtypes = frame.dtypes.tolist()
    if all(dtype == np.float64 for dtype in dtypes):
        values = frame.to_numpy()
    else:
        columns = enumerate(frame.columns)
        values = np.array([read_numbers(frame.iloc[:, i], c) for i, c in columns]).T
    precision = np.array([rounding_error(dtype) for dtype in dtypes])
    return Table(values, frame.columns, precision, frame.index)


def _drop_undated(table: Table, undated: Any) -> Table:
    with_numbers = np.flatnonzero(undated & ~np.isnan(table.values).all(axis=1))
    if len(with_numbers):
        raise ValueError(
            f"The index holds dates, but the label of row {with_numbers[0]}, "
            f"{row_name(table.index, with_numbers[0])!r}, is not one. Mend it, or skip "
            "title rows and footers with read_csv(..., skiprows=..., skipfooter=...)."
        )
    note = f"Dropped {counted(int(undated.sum()), 'row')} with no date and no values."
    return table.take(~undated, note)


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
