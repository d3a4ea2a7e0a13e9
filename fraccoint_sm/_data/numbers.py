"""Reading one column as float64, whatever pandas made of it."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from fraccoint_sm._data.dates import looks_like_date
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.wording import counted, quoted, row_name

_MISSING_MARKERS = frozenset(
    ["", ".", "..", "-", "nd", "na", "n/a", "#n/a", "nan", "null", "none"]
)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_DECIMAL_COMMA = re.compile(r"[+-]?\d+(\.\d{3})*,\d+([eE][+-]?\d+)?")
_PERCENT = re.compile(r"[+-]?[\d.,]+\s*%")
_DATE_REMEDY = (
    "Make the dates the index: read_csv(..., index_col=0, parse_dates=True), with "
    "dayfirst or date_format if they are not in the order year, month, day."
)


def read_numbers(column: pd.Series, label: Hashable) -> FloatArray:
    """The column's values, with NaN for every marker of a missing value."""
    if types.is_complex_dtype(column.dtype):
        raise TypeError(
            f"Column {quoted([label])} holds complex values; real numbers are needed."
        )
    if types.is_numeric_dtype(column.dtype):
        return column.to_numpy(dtype=float, na_value=np.nan)
    entries = column.to_numpy(dtype=object)
    values = np.full(len(entries), np.nan)
    unreadable = []
    for position in np.flatnonzero(~pd.isna(entries)).tolist():
        entry = entries[position]
        if isinstance(entry, str) and entry.strip().lower() in _MISSING_MARKERS:
            continue
        try:
            values[position] = float(entry)
        except (TypeError, ValueError):
            unreadable.append(position)
    if unreadable:
        example, remedy = _diagnose([entries[i] for i in unreadable])
        raise ValueError(
            f"Column {quoted([label])} is not numeric: it holds "
            f"{entries[unreadable[example]]!r} at row "
            f"{row_name(column.index, unreadable[example])} "
            f"({counted(len(unreadable), 'such value')}). {remedy}"
        )
    return values


def rounding_error(dtype: Any) -> float:
    """Relative precision with which a column's numbers were stored."""
    stored = getattr(dtype, "numpy_dtype", dtype)
    is_float = isinstance(stored, np.dtype) and stored.kind == "f"
    return float(np.finfo(stored if is_float else float).eps)


def _diagnose(entries: list[Any]) -> tuple[int, str]:
    """Which entry shows the cause best, and the remedy for that cause."""
    texts = [str(entry).strip() for entry in entries]

    def matching(pattern: re.Pattern[str]) -> list[int]:
        return [i for i, text in enumerate(texts) if pattern.fullmatch(text)]

    commas, thousands = matching(_DECIMAL_COMMA), matching(_THOUSANDS)
    decimal_remedy = (
        'read the file with read_csv(..., decimal=","), and list its markers of '
        'missing values, as in na_values=["."], or the column stays text.'
    )
    if certain := sorted(set(commas) - set(thousands)):
        return certain[0], f"That is a decimal comma: {decimal_remedy}"
    if thousands:
        remedy = 'For a thousands separator, use read_csv(..., thousands=",").'
        if set(commas) == set(thousands):
            remedy += f" For a decimal comma, {decimal_remedy}"
        return thousands[0], remedy
    if percents := matching(_PERCENT):
        return percents[0], (
            "Remove the percent sign, with read_csv(..., converters={name: lambda "
            'text: text.rstrip("% ")}) or column.str.rstrip("% ").'
        )
    if isinstance(entries[0], complex):
        return 0, "It holds complex values; real numbers are needed."
    if looks_like_date(entries[len(entries) // 2]):
        return len(entries) // 2, _DATE_REMEDY
    return 0, (
        "Skip title or unit rows with read_csv(..., skiprows=...) or header=..., "
        "name a marker of missing values in na_values=..., or leave the column out. "
        "In a formula, C(name) makes dummies of a column of categories."
    )
