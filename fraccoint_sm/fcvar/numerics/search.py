"""The search for every peak of the likelihood in d and b."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.distributions._fcvar_rank import MEMORY_BOUNDS
from fraccoint_sm.fcvar.numerics.likelihood import improved_level
from fraccoint_sm.fcvar.numerics.moments import Moments
from fraccoint_sm.fcvar.numerics.parameters import Layout
from fraccoint_sm.fcvar.numerics.profile import Peak, Profile
from fraccoint_sm.fcvar.numerics.restrictions import Space, memory_limits

MAXITER = 100

_D_STEP = 0.125
_B_GRID = np.r_[0.03, np.linspace(0.1, 1.0, 10), 1.15, 1.3, 1.5, 1.75, 2.0]
_LINE_POINTS = 41
_LEVEL_ROUNDS = 2
_MOST_STARTS = 6
# A start this far below the best peak, in log-likelihood and for each row, is
# further than the coarseness of the grid can explain.
_HOPELESS, _HOPELESS_PER_ROW = 8.0, 0.005
_SAME_RIDGE = 0.15
_SAME_PEAK = 0.01


class _Start(NamedTuple):
    """A local minimum of the log determinant on one line of the grid."""

    log_det: float
    line: int
    memory: FloatArray
    mu: FloatArray


class Search:
    """The data and the grid of (d, b), which models of every rank can share."""

    def __init__(self, moments: Moments, memory: Space) -> None:
        self.moments, self.memory = moments, memory

    def peaks(
        self,
        layout: Layout,
        space: Space | None = None,
        *,
        also: Sequence[Peak] = (),
        start: FloatArray | None = None,
        maxiter: int = MAXITER,
    ) -> list[Peak]:
        """
        The distinct peaks, highest first; with `start`, only the one above it.

        `also` holds peaks of nested models, which the highest must not fall below.
        """
        profile = Profile(self.moments, layout, self.memory, space)
        if start is None:
            lines, stack = self._grid
        else:
            lines = [profile.inside(start)[None]]
            stack = self.moments.at(lines[0][0])[None]
        starts = _starts(
            lines, *_profile_on_grid(profile, stack, np.concatenate(lines))
        )
        margin = 2 * (_HOPELESS / self.moments.nobs + _HOPELESS_PER_ROW)
        found: list[Peak] = []
        for log_det, _, memory, mu in starts[:_MOST_STARTS]:
            if not found or log_det < min(peak.log_det for peak in found) + margin:
                found.append(profile.maximize(memory, mu, maxiter))
        for nested in also:
            memory, mu = profile.inside(nested.parameters.memory), nested.parameters.mu
            moments = self.moments.at(memory)
            _, log_dets = profile.solve(moments[None], memory[None], mu[None])
            if log_dets[0] < min(peak.log_det for peak in found):
                found.append(profile.maximize(memory, mu, maxiter))
        return _distinct(found)

    @cached_property
    def _grid(self) -> tuple[list[FloatArray], FloatArray]:
        """Lines of equally spaced points (d, b), and the moments at all of them."""
        count, moments = len(self.memory.free), self.moments
        if count == 2:
            lines, stacks = [], []
            for b in _B_GRID:
                d = np.arange(b, MEMORY_BOUNDS[1] + 1e-9, _D_STEP)
                lines.append(np.column_stack([d, np.full(len(d), b)]))
                stacks.append(moments.on_grid(d, [b])[:, 0])
            return lines, np.concatenate(stacks)
        line: FloatArray = self.memory.offset[None]
        if count:
            free = np.linspace(*memory_limits(self.memory), _LINE_POINTS)
            line = self.memory.point(free[:, None])
        return [line], np.array([moments.at(point) for point in line])


def _profile_on_grid(
    profile: Profile, stack: FloatArray, points: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The profile at each point, with a level that is nearly the best."""
    mu: FloatArray = np.zeros((len(points), profile.layout.neqs))
    p, log_det = profile.solve(stack, points, mu)
    if profile.layout.deterministic == "level":
        for _ in range(_LEVEL_ROUNDS):
            mu = improved_level(p, stack)
            p, log_det = profile.solve(stack, points, mu, p.beta)
    return log_det, mu


def _starts(
    lines: list[FloatArray], log_det: FloatArray, mu: FloatArray
) -> list[_Start]:
    """
    The tops of the ridges that cross the grid, best first.

    The likelihood is sharp in d and flat along a ridge, so the grid's own peaks
    mostly show where it happens to meet one. A parabola in d finds its top.
    """
    candidates, first = [], 0
    for j, line in enumerate(lines):
        values = log_det[first : first + len(line)]
        padded = np.r_[np.inf, values, np.inf]
        for i in np.flatnonzero((values <= padded[:-2]) & (values < padded[2:])):
            lowest, memory = _parabolic_minimum(values, line, int(i))
            candidates.append(_Start(lowest, j, memory, mu[first + i]))
        first += len(line)
    tops = [
        start
        for start in candidates
        if not any(_is_higher_on_ridge(other, start) for other in candidates)
    ]
    return sorted(tops, key=lambda start: start.log_det)


def _is_higher_on_ridge(other: _Start, start: _Start) -> bool:
    """Whether `other` has a higher likelihood, on the next line and at a similar d."""
    return (
        abs(other.line - start.line) == 1
        and other.log_det < start.log_det
        and abs(other.memory[0] - start.memory[0]) < _SAME_RIDGE
    )


def _parabolic_minimum(
    values: FloatArray, line: FloatArray, i: int
) -> tuple[float, FloatArray]:
    """The lowest value near point `i` of a line, and where it lies."""
    if len(line) > 2:
        middle = min(max(i, 1), len(line) - 2)
        below, centre, above = values[middle - 1 : middle + 2]
        curvature = below - 2 * centre + above
        if 2 * curvature > abs(below - above):
            shift = (below - above) / (2 * curvature)
            point = line[middle] + shift * (line[1] - line[0])
            return centre - shift * (below - above) / 4, point
    return values[i], line[i]


def _distinct(found: list[Peak]) -> list[Peak]:
    kept: list[Peak] = []
    for peak in sorted(found, key=lambda peak: peak.log_det):
        gaps = [np.abs(peak.parameters.memory - k.parameters.memory) for k in kept]
        if all(gap.max() > _SAME_PEAK for gap in gaps):
            kept.append(peak)
    return kept
