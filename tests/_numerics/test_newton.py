"""The Newton solvers, against SciPy and on problems whose answers are known."""

from typing import NamedTuple

import numpy as np
import pytest
from scipy import optimize

from fraccoint_sm._numerics import newton
from fraccoint_sm._numerics.curvature import positive_inverse
from fraccoint_sm._numerics.search import refine_grid_minimum

SETTINGS = newton.Settings(
    maxiter=200, tolerance=1e-12, stall_tolerance=1e-6, trials=30
)
ROSENBROCK = optimize.rosen, optimize.rosen_der, optimize.rosen_hess


class Point(NamedTuple):
    x: np.ndarray
    value: float


def solve(function, gradient, hessian, start, longest=np.inf, **settings):
    """The solution, and every point that was evaluated."""
    visited = []

    def evaluate(x):
        visited.append(x)
        return Point(x, function(x))

    def newton_step(at):
        inverse, is_convex = positive_inverse(hessian(at.x))
        direction = -inverse @ gradient(at.x)
        decrease = -gradient(at.x) @ direction / 2
        length = newton.length_within(direction, longest) if longest < np.inf else 1
        return newton.Step(at.x, direction, decrease, length, is_convex)

    found = newton.minimize(
        evaluate(np.array(start, dtype=float)),
        newton_step,
        lambda _, step: evaluate(step.end),
        SETTINGS._replace(**settings),
    )
    return found, np.array(visited)


def scripted(values, decrease, **settings):
    """Unit steps from a value of zero that meet `values`; also the lengths tried."""
    values, lengths = iter(values), []

    def take_step(_, step):
        lengths.append(step.length)
        return Point(step.end, next(values))

    found = newton.minimize(
        Point(np.zeros(1), 0.0),
        lambda at: newton.Step(at.x, np.ones(1), decrease),
        take_step,
        SETTINGS._replace(**settings),
    )
    return found, lengths


@pytest.mark.parametrize("start", [[-1.2, 1], [0, 1], [1.3, 0.7, 0.8, 1.9, 1.2]])
def test_rosenbrock_agrees_with_scipy(start):
    function, gradient, hessian = ROSENBROCK
    peer = optimize.minimize(
        function, start, method="trust-exact", jac=gradient, hess=hessian, tol=1e-10
    )
    found, _ = solve(*ROSENBROCK, start)
    assert found.converged
    np.testing.assert_allclose(found.last_step.end, peer.x, atol=1e-8)


@pytest.mark.parametrize("units", [[1, 1], [1e-6, 1e6]])
def test_a_quadratic_takes_one_step_in_any_units(units):
    matrix = np.array([[2.0, 1.0], [1.0, 3.0]]) / np.outer(units, units)
    centre = np.array([1.0, -2.0]) * units
    found, visited = solve(
        lambda x: (x - centre) @ matrix @ (x - centre) / 2,
        lambda x: matrix @ (x - centre),
        lambda x: matrix,
        [0, 0],
    )
    assert found.converged and len(visited) == 2
    np.testing.assert_allclose(found.iterate.x, centre)


def test_backtracking_converges_where_full_steps_diverge():
    """A full step on sqrt(1 + x**2) goes from x to -x**3."""
    found, visited = solve(
        lambda x: np.hypot(1, x[0]),
        lambda x: x / np.hypot(1, x),
        lambda x: np.diag(np.hypot(1, x) ** -3),
        [2],
    )
    np.testing.assert_allclose(visited[:4, 0], [2, -8, -3, -0.5])
    assert found.converged
    assert found.last_step.end == pytest.approx(0, abs=1e-12)


def test_no_step_is_longer_than_the_limit():
    square = (lambda x: x @ x), (lambda x: 2 * x), (lambda x: 2 * np.eye(1))
    _, visited = solve(*square, [1], longest=0.4)
    np.testing.assert_allclose(visited[:, 0], [1, 0.6, 0.2, 0], atol=1e-12)


def test_a_short_step_is_convergence_if_asked():
    """A step on x**4 is -x / 3, so it is first under 0.1 at x = (2 / 3)**3."""
    quartic = (
        (lambda x: x[0] ** 4),
        (lambda x: 4 * x**3),
        (lambda x: np.diag(12 * x**2)),
    )
    found, _ = solve(*quartic, [1], step_tolerance=0.1)
    assert found.converged
    assert found.iterate.x == pytest.approx((2 / 3) ** 3)


def test_a_saddle_point_is_not_convergence():
    signs = np.array([1.0, -1.0])
    found, _ = solve(
        lambda x: signs @ x**2 / 2,
        lambda x: signs * x,
        lambda x: np.diag(signs),
        [1, 0],
    )
    np.testing.assert_allclose(found.iterate.x, 0, atol=1e-12)
    assert not found.converged and found.last_step is None


def test_running_out_of_steps_is_not_convergence():
    found, _ = solve(*ROSENBROCK, [-1.2, 1], maxiter=3)
    assert not found.converged
    assert found.iterate.value < optimize.rosen(np.array([-1.2, 1]))


def test_the_search_ends_where_there_is_no_step():
    start = Point(np.zeros(1), np.inf)
    found = newton.minimize(start, lambda _: None, pytest.fail, SETTINGS)
    assert found.iterate is start and not found.converged


@pytest.mark.parametrize(("decrease", "converged"), [(1e-7, True), (1e-5, False)])
def test_a_stall_is_convergence_only_if_little_was_to_gain(decrease, converged):
    found, lengths = scripted([np.inf, np.nan, 0], decrease, trials=3, contraction=0.25)
    assert lengths == [1, 0.25, 0.0625]
    assert (found.iterate.x[0], found.converged) == (0, converged)


@pytest.mark.parametrize(
    ("values", "end"), [([1e-8], 0), ([-1e-10], 1), ([-1e-8, 0], 1)]
)
def test_within_the_noise_a_step_that_fails_to_deliver_is_the_last(values, end):
    found, lengths = scripted(values, 1e-7, noise=1e-6)
    assert lengths == [1] * len(values)
    assert found.converged and found.iterate.x[0] == end


@pytest.mark.parametrize(("slack", "end"), [(0, 0.5), (1e-9, 1)])
def test_slack_accepts_a_tiny_rise(slack, end):
    found, _ = scripted([1e-10, -1], 1.0, slack=slack, maxiter=1)
    assert found.iterate.x[0] == end


def test_roots_agree_with_brent_where_plain_newton_diverges():
    targets = np.array([-1.4, -0.3, 0.0, 1.0, 1.45])
    roots = newton.increasing_roots(
        lambda x: (np.arctan(x) - targets, 1 / (1 + x**2)),
        np.full(5, -10.0),
        np.full(5, 30.0),
    )
    peer = [optimize.brentq(lambda x, t=t: np.arctan(x) - t, -10, 30) for t in targets]
    np.testing.assert_allclose(roots, peer, atol=1e-10)


def test_a_root_outside_the_bracket_gives_the_nearer_end():
    roots = newton.increasing_roots(
        lambda x: (x - [-5, 0.25, 5], np.ones(3)), np.zeros(3), np.ones(3)
    )
    np.testing.assert_allclose(roots, [0, 0.25, 1], atol=1e-8)


@pytest.mark.parametrize(
    ("function", "minimiser", "needs_brent"),
    [
        (lambda x: np.exp(2 * x) - 3 * x, np.log(1.5) / 2, False),
        (lambda x: np.sqrt(np.abs(x - 0.3) + 1), 0.3, True),
        (lambda x: np.exp(x), -1.0, True),
    ],
    ids=["smooth", "kink", "corner"],
)
def test_grid_search_turns_to_brent_only_if_newton_fails(
    function, minimiser, needs_brent
):
    grid, scalar_calls = np.linspace(-1, 1, 17), []

    def scalar(x):
        scalar_calls.append(x)
        return function(x)

    found = refine_grid_minimum(scalar, grid, function(grid), vectorized=function)
    assert found == pytest.approx((minimiser, function(minimiser)), abs=1e-6)
    assert bool(scalar_calls) == needs_brent
