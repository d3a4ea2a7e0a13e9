"""The stages that read whatever the user passed as numbers, and name the columns."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fraccoint_sm._data.dates import date_column
from fraccoint_sm._data.degeneracy import constant_columns
from fraccoint_sm._data.numbers import read_numbers, rounding_error
from fraccoint_sm._data.tables import (
    Table,
    check_unique_names,
    fixed_labels,
    label_index,
)
from fraccoint_sm._numerics.wording import quoted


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


def name_series(endog: Table) -> Table:
    """Call the columns ``y``, or ``y1``, ``y2``, ..., unless all have names."""
    if _has_names(endog):
        return endog
    count = len(endog.columns)
    names = ["y"] if count == 1 else [f"y{i + 1}" for i in range(count)]
    return replace(endog, columns=fixed_labels(*names).view())


def name_regressors(exog: Table) -> Table:
    """Use statsmodels' names, ``const``, ``x1``, ..., unless all have names."""
    if _has_names(exog):
        return exog
    constant = constant_columns(exog.values)
    names = [f"x{i + 1}" for i in range(len(constant))]
    if constant.any():
        names.pop()
        names.insert(int(np.argmax(constant)), "const")
    return replace(exog, columns=fixed_labels(*names).view())


def index_by_dates(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Move a frame's one date column to the index, if the index is the default."""
    check_unique_names(frame.columns)
    label = date_column(frame) if len(frame) else None
    if label is None:
        return frame, []
    return frame.set_index(label), [f"Column {quoted([label])} is used as the index."]


def _has_names(table: Table) -> bool:
    return all(label is not None for label in table.columns.tolist())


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
