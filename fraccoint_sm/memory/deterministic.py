"""Regressors that are trends or dummies, and trends that a model has left out."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from fraccoint_sm._data.sample import Sample
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.wording import quoted
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm._spectral.fourier import fourier_transform, real_rows
from fraccoint_sm._spectral.trends import detrend
from fraccoint_sm.memory.drift import has_drift

_PROBE_ROWS = 200
_MOST_KINKS = 8
# A dummy with under this fraction of white noise's power in the band gets there
# only by leakage from the ends of the sample.
_LEAKAGE = 0.2


def deterministic_positions(sample: Sample) -> list[int]:
    """Columns of exog that are dummies or trends, but not the constant."""
    return [
        i
        for i, x in enumerate(sample.exog.T)
        if i != sample.constant
        and _is_deterministic(x[:_PROBE_ROWS])
        and _is_deterministic(x)
    ]


def has_trend(sample: Sample, deterministic: Sequence[int]) -> bool:
    """Whether one of these columns of exog is more than a dummy."""
    return any(not _is_dummy(sample.exog[:, i]) for i in deterministic)


def refuse_seasonal_dummies(sample: Sample, bandwidth: int) -> None:
    """Refuse dummies whose coefficients the low frequencies say nothing about."""
    dummies = [
        i for i in deterministic_positions(sample) if _is_dummy(sample.exog[:, i])
    ]
    if not dummies:
        return
    x = detrend(sample.exog[:, dummies], 1)
    rows = real_rows(fourier_transform(x, Band(bandwidth)))
    power, directions = linalg.eigh(
        2 * np.pi * rows.T @ rows / bandwidth, x.T @ x / len(x)
    )
    if power[0] < _LEAKAGE:
        weights = np.abs(directions[:, 0])
        names = np.array(sample.names[sample.n_endog :])[dummies]
        raise ValueError(
            f"The dummies {quoted(names[weights > 0.1 * weights.max()].tolist())} do "
            f"not vary at the frequencies 1 to {bandwidth}, as happens with seasons. "
            "Leave them out: what lies outside the band does not affect the slopes."
        )


def drift_notes(values: FloatArray, names: Sequence[str], remedy: str) -> list[str]:
    """A caution if some of these series have a trend that the model does not allow."""
    drifting = [
        name for name, flag in zip(names, has_drift(values), strict=True) if flag
    ]
    if not drifting:
        return []
    return [
        f"Caution: there seems to be a linear trend in {quoted(drifting)}, which this "
        f"model takes for memory. That distorts its estimates and tests. {remedy}"
    ]


def _is_dummy(x: FloatArray) -> bool:
    return bool(((x == x.min()) | (x == x.max())).all())


def _is_deterministic(x: FloatArray) -> bool:
    """A dummy, a cubic with a few breaks at most, or a calendar's uneven count."""
    if _is_dummy(x):
        return True
    kinks = np.abs(np.diff(x, 4)) > 1e-14 * np.abs(x).max()
    if kinks.sum() <= min(4 * _MOST_KINKS, len(x) // 8):
        return True
    steps = np.diff(x)
    is_monotone = steps.min() >= 0 or steps.max() <= 0
    off_line = np.abs(detrend(x[:, None], 2)).max()
    return bool(len(x) >= 50 and is_monotone and off_line < 3 * abs(steps.mean()))
