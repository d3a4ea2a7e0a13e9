"""Figures, axes and the few marks that every plot shares."""

import math
from typing import Any

import numpy as np
import pandas as pd

from fraccoint_sm._data.dates import read_dates
from fraccoint_sm._numerics.extras import import_extra

LINE, ACCENT, GUIDE = "C0", "C3", "0.4"
_MOST_PANELS = 64


def _pyplot() -> Any:
    return import_extra("matplotlib.pyplot", "plot", "Plotting")


def one_axes(ax: Any) -> Any:
    """The user's axes, or those of a new figure."""
    if ax is not None:
        return ax
    return _pyplot().subplots(figsize=(6.4, 4.0), layout="constrained")[1]


def panels(
    fig: Any, count: int, columns: int | None = None, **shared: Any
) -> list[Any]:
    """`count` axes in the user's figure or a new one, near square unless told."""
    if count > _MOST_PANELS:
        raise ValueError(
            f"This plot would have {count} panels; the limit is {_MOST_PANELS}."
        )
    columns = columns or (count if count <= 3 else math.ceil(math.sqrt(count)))
    rows = math.ceil(count / columns)
    if fig is None:
        size = (max(3.2 * columns, 6.4), max(2.4 * rows, 3.8))
        fig = _pyplot().figure(figsize=size, layout="constrained")
    axes = fig.subplots(rows, columns, squeeze=False, **shared).ravel().tolist()
    for spare in axes[count:]:
        spare.remove()
    return axes[:count]


def line_with_band(
    ax: Any, x: Any, estimate: Any, lower: Any, upper: Any, **style: Any
) -> None:
    """A line inside its interval; an infinite limit runs off the axes."""
    finite = np.concatenate([estimate, lower, upper])
    finite = finite[np.isfinite(finite)]
    is_unbounded = len(finite) < 3 * len(estimate)
    low, high, margin = finite.min(), finite.max(), 0.1 * np.ptp(finite)
    band = np.clip([lower, upper], low - 2 * margin, high + 2 * margin)
    colour = style.setdefault("color", LINE)
    ax.fill_between(x, *band, color=colour, alpha=0.2, linewidth=0)
    ax.plot(x, estimate, **style)
    if is_unbounded and margin > 0:
        ax.set_ylim(low - margin, high + margin)


def literal(name: Any) -> str:
    """A name that matplotlib will not take for mathematics."""
    return str(name).replace("$", r"\$")


def time_axis(index: pd.Index | None, nobs: int) -> Any:
    """Dates where the rows have them, and otherwise their numbers."""
    if index is None:
        return np.arange(nobs)
    dates = read_dates(index)
    if dates is not None:
        return dates
    return index if index.dtype.kind in "iuf" else np.arange(nobs)


def tidy_dates(ax: Any, time: Any) -> None:
    """Short date labels, which do not run into one another."""
    if isinstance(time, pd.DatetimeIndex):
        dates = import_extra("matplotlib.dates", "plot", "Plotting")
        ax.xaxis.set_major_formatter(
            dates.ConciseDateFormatter(ax.xaxis.get_major_locator())
        )
