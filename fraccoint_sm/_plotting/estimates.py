"""Estimates against frequency, bandwidth and parameter value."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import special

from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._numerics.options import check_probability
from fraccoint_sm._numerics.warnings import collect_warnings
from fraccoint_sm._plotting.canvas import (
    ACCENT,
    GUIDE,
    LINE,
    line_with_band,
    literal,
    one_axes,
    panels,
)
from fraccoint_sm._spectral.bandwidth import Band


def log_periodogram(
    transform: ComplexArray,
    frequencies: FloatArray,
    band: Band,
    d: FloatArray,
    diff: int,
    names: Sequence[str],
    fig: Any,
) -> Any:
    """Each periodogram on log scales, with the spectrum that its d implies."""
    power, used = np.abs(transform) ** 2, slice(band.trim, band.bandwidth)
    axes = panels(fig, len(names))
    for ax, series, memory, name in zip(axes, power.T, d, names, strict=True):
        shape = frequencies[used] ** (-2 * (memory - diff))
        ax.loglog(frequencies[used], series[used], ".", color=LINE, markersize=3)
        if band.trim:
            skipped = frequencies[: band.trim], series[: band.trim]
            ax.loglog(*skipped, "x", color=GUIDE, markersize=4, label="skipped")
        fitted = shape * np.mean(series[used] / shape)
        ax.loglog(frequencies[used], fitted, color=ACCENT, label="fitted")
        ax.tick_params(which="minor", labelbottom=False, labelleft=False)
        ax.set_title(f"{literal(name)}: d = {memory:.2f}")
    axes[0].legend(fontsize="small")
    figure = axes[0].figure
    figure.supxlabel("frequency (radians)")
    figure.supylabel("periodogram" + " of the differences" * (diff > 0))
    return figure


def against_bandwidth(
    results: Any,
    refit: Callable[[Any], Any],
    positions: Sequence[int],
    bandwidths: Sequence[Any] | None,
    alpha: float,
    fig: Any,
) -> Any:
    """Some of the parameters and their intervals, refitted at each bandwidth."""
    check_probability(alpha, "alpha")
    own, fits = results.bandwidth, {}
    wanted = bandwidths
    if wanted is None:
        span = np.geomspace(
            results.trim + max(own / 4, 3), min(4 * own, results.nobs / 2), 15
        )
        wanted = sorted({own, *span.astype(int).tolist()})
    with collect_warnings():
        for bandwidth in wanted:
            try:
                fit = refit(bandwidth)
            except ValueError:
                if bandwidths is not None or results._sample.stored is None:
                    raise
            else:
                fits[fit.bandwidth] = np.column_stack([fit.params, fit.conf_int(alpha)])
    if not fits:
        raise ValueError("bandwidths is empty; give at least one.")
    grid = sorted(fits)
    table, names = np.array([fits[m] for m in grid]), results.model.data.cov_names
    axes = panels(fig, len(positions))
    for ax, i in zip(axes, positions, strict=True):
        line_with_band(ax, grid, *table[:, i].T, marker=".")
        ax.axvline(own, color=GUIDE, linestyle=":", label="this fit")
        ax.set(title=literal(names[i]), xlabel="bandwidth")
    axes[0].legend(fontsize="small")
    axes[0].set_ylabel(f"estimate and {100 * (1 - alpha):g}% interval")
    return axes[0].figure


def profile(results: Any, position: int, alpha: float, ax: Any) -> Any:
    """The likelihood ratio against one parameter, with the interval that it gives."""
    row = np.eye(1, len(results.params), position)
    lower, upper = results._intervals(row, alpha)[0]
    estimate, se = results.params[position], results.bse[position]
    reach = [abs(limit - estimate) for limit in (lower, upper) if np.isfinite(limit)]
    left, right = (
        1.5 * abs(limit - estimate) if np.isfinite(limit) else 3 * max([2 * se, *reach])
        for limit in (lower, upper)
    )
    values = np.linspace(estimate - left, estimate + right, 61)
    ratios = [results._statistic(row, value) for value in values[:, None]]
    critical = special.chdtri(1, alpha)
    ax = one_axes(ax)
    inside = max(lower, values[0]), min(upper, values[-1])
    ax.axvspan(
        *inside, color=LINE, alpha=0.12, label=f"{100 * (1 - alpha):g}% interval"
    )
    ax.plot(values, ratios, color=LINE, label="likelihood ratio")
    ax.plot(values, ((values - estimate) / se) ** 2, "--", color=GUIDE, label="Wald")
    ax.axhline(critical, color=ACCENT, linewidth=1, label="critical value")
    ax.set(xlabel=literal(results.model.data.cov_names[position]), ylabel="statistic")
    ax.set(xlim=values[[0, -1]], ylim=(0, 1.15 * max(*ratios, 1.5 * critical)))
    ax.legend(fontsize="small", loc="upper center")
    return ax.figure
