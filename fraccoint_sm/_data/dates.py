"""Recognising dates in an index, and checking their spacing."""

import datetime
import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.warnings import SpacingWarning, warn
from fraccoint_sm._numerics.wording import counted, row_name

_ISO = re.compile(
    r"\d{4}([-/]\d{1,2}([-/]\d{1,2}([T ].*)?)?|[- :]?[QqMm]\d\d?|(\d\d){1,2})?"
)
_PERIOD = re.compile(r"^(\d{4})[- :]?([QqMm])(\d\d?)$")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_OTHER_DATE = re.compile(
    r"\d{1,2}[-/.](\d{1,2}[-/.]\d{2,4}|\d{4})\b.*|\d{4}\.\d\d\.\d\d|\d{4}:\d\d?"
    rf"|q[1-4][- ]\d{{2,4}}|\d{{4}}[- ]{_MONTH}|.*{_MONTH}[-/., ]*\d.*",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(1[6-9]|2[01])\d\d")
_STAMPS = ("date", "year", "time", "period", "yyyymm", "yyyymmdd")
_DAYS_IN_YEAR = 365.25
_HOLE_DAYS = 14


def looks_like_date(value: Any) -> bool:
    """Whether one value is a date, in any notation."""
    if not isinstance(value, str):
        return isinstance(value, datetime.date | pd.Period | np.datetime64)
    return bool(_ISO.fullmatch(value.strip()) or _OTHER_DATE.fullmatch(value.strip()))


def date_column(frame: pd.DataFrame) -> Hashable | None:
    """The one column of dates in a frame that has a default index, if any."""
    if not types.is_integer_dtype(frame.index.dtype) or frame.index.name is not None:
        return None
    found = [
        label
        for i, (label, dtype) in enumerate(frame.dtypes.items())
        if not types.is_numeric_dtype(dtype) and _is_date(_typical(frame.iloc[:, i]))
    ]
    if len(found) > 1:  # such as the date of each row and that of its release
        found = [label for label in found if frame[label].is_unique]
    return found[0] if len(found) == 1 else None


def check_unused_dates(frame: pd.DataFrame) -> list[str]:
    """Warn if the rows have no dates, but a column says that they run newest first."""
    if len(frame) < 2 or read_dates(frame.index) is not None:
        return []
    for label, column in frame.items():
        is_stamp = (
            types.is_integer_dtype(column.dtype) and str(label).lower() in _STAMPS
        )
        if not (
            is_stamp
            or (column.dtype.kind in "OM" and looks_like_date(_typical(column)))
        ):
            continue
        first, last = (_YEAR.search(str(value)) for value in column.iloc[[0, -1]])
        if first and last and first[0] > last[0]:
            message = (
                f"Column {label!r} runs from {first[0]} back to {last[0]}, so the rows "
                "seem to be newest first, and they are taken as given. Make the dates "
                "the index, with pd.to_datetime, and they will be sorted."
            )
            return [warn(message, SpacingWarning)]
    return []


def read_dates(index: pd.Index) -> pd.Index | None:
    """
    The index as timestamps, or as years; None if it does not hold dates.

    A label among dates that is not one becomes a missing value.
    """
    if isinstance(index, pd.DatetimeIndex):
        return index
    if isinstance(index, pd.PeriodIndex):
        try:
            return index.to_timestamp()
        except pd.errors.OutOfBoundsDatetime:
            return pd.Index(index.year + (index.dayofyear - 1) / _DAYS_IN_YEAR)
    if isinstance(index, pd.MultiIndex):
        return _level_of_dates(index)
    if types.is_numeric_dtype(index.dtype):
        return _numeric_dates(index)
    typical = _typical(index)
    if isinstance(typical, str) and _ISO.fullmatch(typical.strip()):
        return _iso_dates(index, typical.strip())
    if isinstance(typical, datetime.date | np.datetime64):
        return pd.to_datetime(index.astype(object), errors="coerce")
    return None


def check_order_is_known(index: pd.Index) -> list[str]:
    """Warn about dates that `read_dates` does not read because they are ambiguous."""
    typical = _typical(index)
    if not (isinstance(typical, str) and looks_like_date(typical)):
        return []
    message = (
        f"The index holds dates such as {typical!r}, which are not ISO dates, so "
        "their order cannot be checked and the rows are taken as given, oldest "
        "first. Convert them with pd.to_datetime(index, format=...)."
    )
    return [warn(message, SpacingWarning)]


def is_daily(dates: pd.Index | None) -> bool:
    """Whether rows are typically one day apart."""
    return dates is not None and 0.9 < _typical_step(_steps(dates)) < 1.1


def check_spacing(dates: pd.Index, index: pd.Index) -> list[str]:
    """Warn about absent periods, or a hole of weeks in daily data."""
    steps = _steps(dates)
    typical = _typical_step(steps)
    weekly_or_slower = typical > 5
    holes = np.flatnonzero(
        steps > 1.5 * typical if weekly_or_slower else steps >= _HOLE_DAYS
    )
    if len(holes) == 0:
        return []
    widest = holes[np.argmax(steps[holes])]
    place = f"between {row_name(index, widest)} and {row_name(index, widest + 1)}"
    if weekly_or_slower:
        absent = int(np.sum(np.round(steps[holes] / typical) - 1))
        cause = f"The index has {counted(absent, 'period')} absent, most {place}."
    else:
        cause = (
            f"The dates have {counted(len(holes), 'hole')} of two weeks or more; the "
            f"longest gap is {steps[widest]:.0f} days, {place}."
        )
    remedy = (
        "The rows are treated as equally spaced. Fill the gap, or fit the sample on "
        "one side of it."
    )
    return [warn(f"{cause} {remedy}", SpacingWarning)]


def _typical(values: pd.Index | pd.Series) -> Any:
    """A value from the middle, away from title rows and footers."""
    middle = np.asarray(values.array[len(values) // 2 :][:50], dtype=object)
    return next(iter(middle[~pd.isna(middle)]), None)


def _is_date(value: Any) -> bool:
    if isinstance(value, str):
        return bool(_ISO.fullmatch(value.strip())) and not value.strip().isdigit()
    return looks_like_date(value)


def _level_of_dates(index: pd.MultiIndex) -> pd.Index | None:
    levels = [index.get_level_values(i) for i in range(index.nlevels)]
    years = read_dates(levels[0]) if types.is_numeric_dtype(levels[0].dtype) else None
    if years is not None and len(levels) == 2 and types.is_numeric_dtype(levels[1]):
        per_year = levels[1].max()
        if per_year in (4, 12):
            return years + (levels[1] - 1) / per_year
    return next((d for d in map(read_dates, levels) if d is not None), None)


def _numeric_dates(index: pd.Index) -> pd.Index | None:
    """Years, or integers such as 200103 and 20010315."""
    if len(index) == 0 or types.is_bool_dtype(index.dtype):
        return None
    low, high = index.min(), index.max()
    if (low >= 1000 and high <= 2200) or str(index.name).lower() == "year":
        return pd.Index(index.to_numpy(dtype=float, na_value=np.nan))
    for scale, layout in ((100, "%Y%m"), (10_000, "%Y%m%d")):
        if types.is_integer_dtype(index.dtype) and 1700 < low / scale < high / scale:
            if high / scale > 2200:
                continue
            dates = pd.to_datetime(index.astype(str), format=layout, errors="coerce")
            return None if dates.hasnans else dates
    return None


def _iso_dates(index: pd.Index, typical: str) -> pd.Index | None:
    text = pd.Index([str(label).strip() for label in index.tolist()], dtype=object)
    if len(typical) in (4, 6) and typical.isdigit():
        return _numeric_dates(pd.to_numeric(text, errors="coerce"))
    if _PERIOD.match(typical):
        text = text.str.replace(_PERIOD, _first_month, regex=True)
    # Offsets that change with daylight saving have no one time zone.
    has_offset = re.search(r":\d\d(\.\d+)?(Z|[+-][\d:]+)$", typical) is not None
    dates = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=has_offset)
    return dates if dates.notna().mean() > 0.5 else None


def _first_month(match: re.Match[str]) -> str:
    year, unit, number = match.groups()
    month = 3 * int(number) - 2 if unit in "Qq" else int(number)
    return f"{year}-{month:02d}"


def _steps(dates: pd.Index) -> FloatArray:
    """Days from each row to the next."""
    if isinstance(dates, pd.DatetimeIndex):
        one_day = np.timedelta64(1, "D") / np.timedelta64(1, dates.unit)
        return np.diff(dates.asi8) / one_day
    return np.diff(dates.to_numpy(dtype=float)) * _DAYS_IN_YEAR


def _typical_step(steps: FloatArray) -> float:
    if len(steps) == 0:
        return 0.0
    middle = len(steps) // 2
    return float(np.median(steps[max(middle - 1000, 0) : middle + 1000]))
