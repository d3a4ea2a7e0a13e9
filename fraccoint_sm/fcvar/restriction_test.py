"""The likelihood-ratio test of restrictions on a fitted FCVAR."""

from typing import TYPE_CHECKING

import numpy as np

from fraccoint_sm._base.hypothesis import (
    ChiSquared,
    FractionalTestResult,
    NullDistribution,
    Resampled,
    make_test,
)
from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.warnings import ConvergenceWarning, warn
from fraccoint_sm.fcvar.constraints import describe, restrict
from fraccoint_sm.fcvar.inference import (
    HalfAndHalf,
    Resampling,
    problems,
    stability_problems,
)
from fraccoint_sm.fcvar.numerics.bootstrap import Hypothesis, WildBootstrap
from fraccoint_sm.fcvar.numerics.estimation import estimate, make_search
from fraccoint_sm.fcvar.numerics.parameters import WALLS
from fraccoint_sm.fcvar.numerics.restrictions import Space, identified_count, identify

if TYPE_CHECKING:
    from fraccoint_sm.fcvar.results import FCVARResults

_ROUNDING = 1e-6


def likelihood_ratio_test(
    results: "FCVARResults",
    equations: FloatArray,
    title: str,
    signif: float,
    resampling: Resampling | None,
) -> FractionalTestResult:
    """Fit the model again with the equations added, and compare."""
    model, rows = results.model, results._rows
    layout, names, values = model._layout, model._names, model._sample.values
    wider, fitted = Space(*results._allowed), results._space
    if identified_count(layout, wider) != len(fitted.free):
        wider = fitted  # its normalisation restricts it, and so must stay
    space = restrict(wider, equations, names)
    df = len(fitted.free) - len(identify(layout, space, rows).free)
    null = ", ".join(describe(equation, names) for equation in equations)
    if df < 1:
        raise ValueError(
            f"There is nothing to test: {null!r} already holds in the model, or only "
            "normalises beta."
        )
    start = None if results.start is None else np.array([results.d, results.b])
    search = make_search(values, layout, model.n_initial, space)
    fit = estimate(search, layout, space, rows=rows, start=start)
    subject = "The restricted fit"
    notes = [warn(*problem) for problem in problems(fit, subject)]
    statistic = 2 * (results.llf - fit.llfs[0])
    if statistic < -_ROUNDING:
        message = (
            f"{subject} has the higher likelihood, so the fit under test is not the "
            "maximum, or b > d puts the null outside its range. The statistic is set "
            "to zero. Fit again without start, or with a larger maxiter."
        )
        notes.append(warn(message, ConvergenceWarning))
    distribution: NullDistribution = ChiSquared(df)
    if resampling is not None:
        notes += [warn(*problem) for problem in stability_problems(fit, subject)]
        pair = (Hypothesis(layout, s, rows, start) for s in (space, wider))
        draw = WildBootstrap(values, model.n_initial, fit.parameters, *pair)
        draws, failures = resampling.run(draw, "Restrictions")
        distribution, notes = Resampled(_snapped(draws)), notes + failures
    elif _ties_b_to_d(space) and (WALLS[1] @ wider.basis[:2]).any():
        distribution = HalfAndHalf(df)
        notes.append("The null puts b on its upper bound, d; hence the mixture.")
    d, b = fit.parameters.memory.tolist()
    return make_test(
        title,
        float(_snapped(statistic)),
        distribution,
        signif,
        null=null,
        alternative="the model as fitted",
        notes=["The test assumes that the rank and the lags are right.", *notes],
        df=df,
        llf=results.llf,
        llf_restricted=float(fit.llfs[0]),
        d_restricted=d,
        b_restricted=b,
    )


def _snapped(statistic: FloatArray) -> FloatArray:
    """On a bound the statistic is often zero, and rounding must not break the tie."""
    return np.where(statistic > _ROUNDING, statistic, 0.0)


def _ties_b_to_d(space: Space) -> bool:
    gap = np.append(WALLS[1] @ space.basis[:2], WALLS[1] @ space.offset[:2])
    return bool(np.abs(gap).max() < 1e-12)
