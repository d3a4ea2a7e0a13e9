"""Forecasts and impulse responses."""

from typing import Any

import numpy as np
import pandas as pd

from fraccoint_sm._data.sample import Sample
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._plotting.canvas import (
    ACCENT,
    GUIDE,
    LINE,
    line_with_band,
    literal,
    panels,
    tidy_dates,
    time_axis,
)


def forecasts(
    sample: Sample,
    future: pd.Index,
    paths: FloatArray,
    alpha: float,
    history: int,
    fig: Any,
) -> Any:
    """The last `history` rows, then `paths`: the forecast and its two limits."""
    past = time_axis(sample.index, sample.nobs)
    later = time_axis(future, len(future))
    if isinstance(past, pd.DatetimeIndex) != isinstance(
        later, pd.DatetimeIndex
    ) or not (later[0] > past[-1]):
        past, later = np.split(np.arange(sample.nobs + len(future)), [sample.nobs])
    axes = panels(fig, sample.n_endog, columns=1, sharex=True)
    label = f"forecast and {100 * (1 - alpha):g}% interval"
    for i, ax in enumerate(axes):
        ax.plot(
            past[-history:], sample.values[-history:, i], color=LINE, label="observed"
        )
        line_with_band(
            ax, later, *paths[:, :, i], color=ACCENT, marker=".", label=label
        )
        ax.set_title(literal(sample.names[i]), fontsize="medium")
    axes[0].legend(fontsize="small")
    tidy_dates(axes[-1], past)
    return axes[0].figure


def responses(values: FloatArray, names: list[str], title: str, fig: Any) -> Any:
    """`values` by period, response and impulse; a row of panels for each response."""
    count = len(names)
    axes = panels(fig, count**2, columns=count, sharex=True, sharey="row")
    for ax, (response, impulse) in zip(axes, np.ndindex(count, count), strict=True):
        ax.plot(values[:, response, impulse], color=LINE)
        ax.axhline(0, color=GUIDE, linewidth=0.8)
        ax.set_title(
            literal(f"{names[impulse]} → {names[response]}"), fontsize="medium"
        )
    figure = axes[0].figure
    figure.supxlabel("periods after the shock")
    figure.suptitle(title)
    return figure
