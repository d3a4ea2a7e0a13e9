"""The trials of the regression models in the designs of scenarios.py."""

import numpy as np
import statsmodels.api as sm
from scenarios import Scenario

import fraccoint_sm as fc

Outcome = dict[str, float]

# The test accepts exactly what the interval covers and is quicker, so only this
# share of the samples has its interval worked out.
_WITH_INTERVAL = 0.2
_TRUE_MEMORY = {"fractional 1, 0.4": 0.4, "noise in the error": 0.6}


def whittle_model(cell: Scenario, data: np.ndarray) -> fc.WhittleRegression:
    """The dependent series on a constant and the others."""
    r = cell.relations
    return fc.WhittleRegression(data[:, :r], sm.add_constant(data[:, r:]))


def accepts(results: object, position: int, value: float, **options: object) -> bool:
    """Whether the likelihood ratio accepts this value of one parameter."""
    row = np.eye(1, len(results.params), position)
    return not results.lr_test((row, [value]), **options).reject


def width(results: object) -> float:
    """The width of the first slope's default interval."""
    lower, upper = results.t_test(np.eye(1, len(results.params), 1)).conf_int()[0]
    return upper - lower


def slope(cell: Scenario, rng: np.random.Generator) -> Outcome:
    """The default beside the likelihood without dynamics, and beside Johansen."""
    data = cell.draw(rng)
    model = whittle_model(cell, data)
    results, plain = model.fit(), model.fit(short_run=0)
    found = width(results) if rng.random() < _WITH_INTERVAL else np.nan
    return {
        "coverage": accepts(results, 1, 1.0),
        "plain_coverage": accepts(plain, 1, 1.0),
        "median_width": found,
        "unbounded": np.nan if np.isnan(found) else np.isinf(found),
        "median_error": abs(results.params[1] - 1),
        "median_plain_error": abs(plain.params[1] - 1),
        "median_johansen_error": abs(cell.johansen(data) - 1),
        "specification": results.test_specification().reject,
        "warned": bool(results._warnings),
    }


def relations(cell: Scenario, rng: np.random.Generator) -> Outcome:
    """The first slope's default test, and the joint test of every slope."""
    data = cell.draw(rng)
    results, r = whittle_model(cell, data).fit(), cell.relations
    k = data.shape[1] - r
    positions = np.arange(r * (k + 1)).reshape(r, -1)[:, 1:].ravel()
    slopes = np.eye(len(results.params))[positions]
    return {
        "one": results.t_test((slopes[:1], [1.0])).pvalue > 0.05,
        "all": not results.lr_test((slopes, np.ones(r * k))).reject,
        "median_error": abs(results.params[1] - 1),
        "median_johansen_error": abs(cell.johansen(data) - 1),
    }


def other_parameters(cell: Scenario, rng: np.random.Generator) -> Outcome:
    """The constant and the memory; and the slope when the true memory is assumed."""
    model, de = whittle_model(cell, cell.draw(rng)), _TRUE_MEMORY.get(cell.design, 0.0)
    results, assumed = model.fit(), model.fit(memory={"d[x1]": 1, "d[resid]": de})
    outcome = {
        "constant": accepts(results, 0, 2.0),
        "dx": accepts(results, 2, 1.0),
        "de": accepts(results, 3, de),
        "assumed": accepts(assumed, 1, 1.0),
        "median_narrowing": np.nan,
    }
    if rng.random() < _WITH_INTERVAL and np.isfinite(free := width(results)):
        outcome["median_narrowing"] = width(assumed) / free
    return outcome


def wild(cell: Scenario, rng: np.random.Generator) -> Outcome:
    """The wild bootstrap's test of the slope, with the fewest draws for a 5% level."""
    results = whittle_model(cell, cell.draw(rng)).fit()
    return {"coverage": accepts(results, 1, 1.0, replications=19, rng=rng)}


def other_models(cell: Scenario, rng: np.random.Generator) -> Outcome:
    """FDLS with each covariance, and the slope of MultivariateLocalWhittle."""
    data = cell.draw(rng)
    model = fc.FDLS(data[:, 0], sm.add_constant(data[:, 1:]))
    default, drawn = (
        model.fit(),
        model.fit(cov_type="bootstrap", replications=49, rng=rng),
    )
    limits = {
        "default": default.conf_int()[1],
        "bootstrap": drawn.conf_int()[1],
        "multivariate": fc.MultivariateLocalWhittle(data).fit(rank=1).conf_int()[0],
    }
    outcome = {name: lower <= 1 <= upper for name, (lower, upper) in limits.items()}
    is_flagged = "not reliable" in " ".join(default.notes)
    return outcome | {
        "silent_miss": not (outcome["default"] or is_flagged),
        "median_width": np.ptp(limits["bootstrap"]),
    }
