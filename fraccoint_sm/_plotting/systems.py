"""Ranks, the memory of directions, and spreads."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from fraccoint_sm._data.sample import Sample
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.warnings import collect_warnings
from fraccoint_sm._plotting.canvas import (
    ACCENT,
    GUIDE,
    LINE,
    literal,
    one_axes,
    panels,
    tidy_dates,
    time_axis,
)

Axis = tuple[str, Sequence[float], float]  # name, values, and the fit's own value


def rank_map(
    sample: Sample, rank_at: Callable[[Any, Any], int], across: Axis, up: Axis, ax: Any
) -> Any:
    """The rank for each pair of two tuning choices; a blank cell is not valid."""
    count = sample.n_endog
    xs, ys = (sorted({*values, own}) for _, values, own in (across, up))
    ranks = np.full((len(ys), len(xs)), np.nan)
    with collect_warnings():
        for i, j in np.ndindex(ranks.shape):
            try:
                ranks[i, j] = rank_at(xs[j], ys[i])
            except ValueError:
                if sample.stored is None:
                    raise
    ax = one_axes(ax)
    ax.imshow(
        ranks, origin="lower", aspect="auto", cmap="Blues", vmin=-0.5, vmax=1.6 * count
    )
    for i, j in np.argwhere(np.isfinite(ranks)):
        is_own = (xs[j], ys[i]) == (across[2], up[2])
        box = {"boxstyle": "circle", "fill": False, "color": ACCENT} if is_own else None
        ax.text(j, i, f"{ranks[i, j]:.0f}", ha="center", va="center", bbox=box)
    for set_ticks, values in ((ax.set_xticks, xs), (ax.set_yticks, ys)):
        labels = [f"{v:.3g}" if isinstance(v, float) else str(v) for v in values]
        set_ticks(range(len(values)), labels)
    ax.set(xlabel=across[0], ylabel=up[0], title="Estimated rank (this fit is circled)")
    return ax.figure


def memory_by_direction(
    d: FloatArray, limits: FloatArray, dimensions: Sequence[int], alpha: float, ax: Any
) -> Any:
    """The memory of each direction, over a shade for each subspace."""
    ax, positions = one_axes(ax), np.arange(len(d))
    edges = pairwise(accumulate(dimensions, initial=0))
    for number, (start, stop) in enumerate(edges):
        name = f"relations {number}" if len(dimensions) > 2 else "relations"
        span, colour = (start - 0.5, stop - 0.5), f"C{number}"
        ax.axvspan(
            *span, color=colour, alpha=0.12, label=name if number else "common trends"
        )
    ax.errorbar(positions, d, np.abs(limits.T - d), fmt="o", color="0.15", capsize=3)
    ax.axhline(0.5, color=GUIDE, linestyle=":", label="stationary below")
    ax.set_xticks(positions, [f"v{i + 1}" for i in positions])
    ax.set(xlim=(-0.5, len(d) - 0.5), xlabel="direction")
    ax.set_ylabel(f"memory d and {100 * (1 - alpha):g}% interval")
    ax.legend(fontsize="small")
    return ax.figure


def spreads(sample: Sample, values: FloatArray, titles: Sequence[str], fig: Any) -> Any:
    """Each relation over time, about its mean."""
    time = time_axis(sample.index, sample.nobs)
    axes = panels(fig, len(titles), columns=1, sharex=True)
    for ax, series, title in zip(axes, values.T, titles, strict=True):
        ax.plot(time, series, color=LINE, linewidth=0.8)
        ax.axhline(series.mean(), color=GUIDE, linestyle=":")
        ax.set_title(literal(title), fontsize="medium")
    tidy_dates(axes[-1], time)
    return axes[0].figure
