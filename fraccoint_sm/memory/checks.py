"""Checks, defaults and tests shared by the methods that estimate memory."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fraccoint_sm._base.hypothesis import ChiSquared, FractionalTestResult, make_test
from fraccoint_sm._data.sample import Sample
from fraccoint_sm._numerics.arrays import ComplexArray, FloatArray
from fraccoint_sm._numerics.warnings import InferenceWarning, warn
from fraccoint_sm._numerics.wording import quoted
from fraccoint_sm._spectral.bandwidth import (
    MEMORY_EXPONENT,
    Band,
    Bandwidth,
    frequency_count,
    parse_band,
)
from fraccoint_sm._spectral.fourier import fourier_transform
from fraccoint_sm._spectral.memory import Memory
from fraccoint_sm.memory.equal_memory import equality_statistic
from fraccoint_sm.memory.local_whittle import whittle_from_transform
from fraccoint_sm.memory.multivariate_likelihood import correlation_of

# Without a taper, local Whittle estimates are normal for d in this range.
PLAIN_RANGE = (-0.5, 0.75)
# Becker, Leschinski and Sibbertsen (2019) start at n**0.5 and end at n**0.75.
ROBUST_START = 0.5
ROBUST_EXPONENT = 0.75
DOUBTFUL_REJECTION = (
    "Equal memory is rejected, but the series are strongly coherent. If they are "
    "cointegrated, the error of the relation lowers some estimates more than others "
    "and this test rejects too often. Check with a smaller bandwidth."
)

_ROUNDING = 1e-13
# Above this squared coherence, cointegration can explain a difference in memory.
_STRONG_COHERENCE = 0.3


def parse_trimmed_band(
    bandwidth: Bandwidth,
    trim: Bandwidth,
    nobs: int,
    start: float | None,
    *,
    minimum: int = 3,
    **options: Any,
) -> Band:
    """As `parse_band`, but with no `trim` the first frequency is ``nobs**start``."""
    if trim is not None or start is None:
        return parse_band(bandwidth, trim, nobs, minimum=minimum, **options)
    skipped = frequency_count(start, nobs, "trim") - 1
    band = parse_band(bandwidth, 0, nobs, minimum=skipped + minimum, **options)
    return Band(band.bandwidth, skipped)


def checked_transform(
    x: FloatArray, names: Sequence[str], band: Band, diff: int = 0, taper: int = 0
) -> ComplexArray:
    """The transform of the differences, refused where it is only rounding error."""
    transform = fourier_transform(np.diff(x, diff, axis=0), band, taper)
    empty = np.abs(transform).max(axis=0) <= _ROUNDING * np.ptp(x, axis=0)
    if empty.any():
        raise ValueError(
            f"Column {quoted(np.array(names)[empty])} does not vary at frequencies "
            f"{band}: it is an exact trend or cycle, with no memory to estimate. "
            "Leave it out."
        )
    return transform


def refuse_collinear(transform: ComplexArray, band: Band) -> None:
    """For methods that invert G: series can be collinear in a band alone."""
    unit = transform / np.linalg.norm(transform, axis=0)
    if np.linalg.eigvalsh((unit.conj().T @ unit).real)[0] < 100 * _ROUNDING:
        raise ValueError(
            f"The series are collinear at frequencies {band}: some combination of "
            "them is no more than a trend or a cycle. Leave one of them out."
        )


def plain_memory(sample: Sample, band: Band) -> Memory:
    """Local Whittle estimates from the levels: they tend to 1 for any d above it."""
    transform = checked_transform(sample.values, sample.names, band)
    return whittle_from_transform(transform, band, sample.nobs)


def differences_needed(sample: Sample, band: Band) -> int:
    """One if every series is too persistent for a method on the levels, else none."""
    # At higher frequencies a relation's error hides how persistent a series is.
    last = min(
        band.bandwidth, frequency_count(MEMORY_EXPONENT, sample.nobs, "bandwidth")
    )
    return 1 if plain_memory(sample, Band(last)).d.min() > PLAIN_RANGE[1] else 0


def range_problem(
    d: FloatArray,
    bse: FloatArray,
    names: Sequence[str],
    limits: tuple[float, float],
    remedy: str,
) -> str | None:
    """The warning to give if an estimate is clearly outside a method's range."""
    # An estimator saturates a quarter past its range, so a wider margin would
    # hide every failure in a short sample.
    margin = np.minimum(2 * bse, 0.15)
    outside = (d < limits[0] - margin) | (d > limits[1] + margin)
    if not outside.any():
        return None
    return (
        f"The memory of {quoted(np.array(names)[outside])} is estimated at "
        f"{', '.join(f'{value:.2f}' for value in d[outside][:8])}, outside the range "
        f"from {limits[0]:g} to {limits[1]:g} where this method holds. {remedy}"
    )


def equal_memory_test(
    title: str,
    memory: Memory,
    sample: Sample,
    series: Any,
    signif: float,
    guard: float = 0.0,
    **details: Any,
) -> FractionalTestResult:
    """Test that the chosen series have one memory, and warn of a doubtful rejection."""
    chosen = sample.positions(series, "series")
    if len(chosen) < 2:
        raise ValueError("A test of equal memory needs at least 2 series; got 1.")
    cov = memory.cov[np.ix_(chosen, chosen)]
    test = make_test(
        title,
        equality_statistic(memory.d[chosen], cov, guard),
        ChiSquared(len(chosen) - 1),
        signif,
        null=f"{quoted(sample.columns[chosen])} have equal memory",
        alternative="their memory differs",
        df=len(chosen) - 1,
        **details,
    )
    if test.reject and is_coherent(cov):
        test.notes.append(warn(DOUBTFUL_REJECTION, InferenceWarning))
    return test


def is_coherent(cov: FloatArray) -> bool:
    """Whether two of the series behind these estimates of memory cohere strongly."""
    return bool(np.triu(correlation_of(cov), 1).max() > _STRONG_COHERENCE)
