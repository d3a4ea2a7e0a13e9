"""Likelihood-ratio tests and profile intervals, over every peak that matters."""

import math
from functools import cached_property

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm._numerics.warnings import ConvergenceWarning, warn
from fraccoint_sm.regression.whittle.quadratic import Gaps
from fraccoint_sm.regression.whittle.short_run.correction import (
    bartlett_factor,
    weakness,
)
from fraccoint_sm.regression.whittle.short_run.estimation import Fit, held_memory
from fraccoint_sm.regression.whittle.short_run.information import (
    hessian,
    information,
    persistence,
    scaled_inverse,
)
from fraccoint_sm.regression.whittle.short_run.search import (
    Optimum,
    Restriction,
    minimize,
)
from fraccoint_sm.regression.whittle.short_run.starts import large_roots

# A coefficient this many standard errors away is as good as infinite.
_FAR = 300.0
# A likelihood ratio under this rejects at no usual level, so a search for a
# still smaller one could change no decision.
_HARMLESS = 1.5
# Past this root of the ratio, a p-value is under 1e-6 and its digits do not matter.
_DECISIVE = 5.0
_PLAUSIBLE = 6.0
_MISSED_PEAK = 4.0
# A second ridge is looked for this many times as far out as a limit.
_BEYOND = 1.4
_CLEAR_GAP, _STRONG_GAP = 1.5, 3.5  # standard errors
_TOLERANCE, _COARSE = 2e-4, 2e-2
_ROOT_TOLERANCE = 3e-3
_MARGIN = 8.0
_MOST_STEPS = 30
# The Hessian takes one gradient for each parameter.
_LARGEST_HESSIAN = 300


class ShortRunProfile:
    """
    Inference on linear functions of the parameters, by restricted optimisation.

    Attributes
    ----------
    params, cov : ndarray
        The parameters of `Layout.jacobian`, and their corrected covariance.
    factor : float
        What each likelihood ratio is divided by.
    gap_z : ndarray
        Errors by regressors: the gap in persistence over its standard error.
    """

    def __init__(self, fit: Fit) -> None:
        self.fit, self._likelihood = fit, fit.likelihood
        self._layout, r = fit.likelihood.layout, fit.likelihood.series.r
        self._held = held_memory(fit.likelihood, fit.memory)
        self.best = self._polished(self._peak(fit.peaks[0]))
        self.params = self.parameters(self.best.point)

        filters = fit.likelihood.filters(self.best.point)
        self.persistence, derivatives = persistence(fit.likelihood, filters)
        self.gaps = self.persistence[r:] - self.persistence[:r, None]
        self.weakness = weakness(fit.likelihood, self.gaps)
        self.factor = bartlett_factor(fit.likelihood, self.weakness)
        self.point_cov = self._covariance(self.best)
        self.cov = self._layout.jacobian @ self.point_cov @ self._layout.jacobian.T
        held = (
            len(self.params) - len(fit.memory) + np.flatnonzero(~np.isnan(fit.memory))
        )
        self.cov[held], self.cov[:, held] = 0.0, 0.0
        self.params[held] = self._held.targets
        by_gap = derivatives[r:] - derivatives[:r, None]
        variance = ((by_gap @ self.point_cov) * by_gap).sum(axis=-1)
        self.gap_z = self.gaps / np.sqrt(np.maximum(variance, 1e-12))
        self._at_zero: dict[bytes, Optimum] = {}
        self._is_weak = bool(
            (self.gap_z[:, fit.likelihood.structure.is_trend] < _CLEAR_GAP).any()
        )

    def parameters(self, point: FloatArray) -> FloatArray:
        """`params` at any point."""
        return self._layout.offset + self._layout.jacobian @ point

    def ratio(self, deviance: float) -> float:
        """The corrected likelihood ratio of a fit that has this deviance."""
        return max(deviance - self.best.deviance, 0.0) / self.factor

    @cached_property
    def point_cov_root(self) -> FloatArray:
        """A square root of the covariance of the point, which may be singular."""
        unit = np.sqrt(self.best.inverse.diagonal())
        values, vectors = np.linalg.eigh(self.point_cov / unit / unit[:, None])
        return unit[:, None] * vectors * np.sqrt(np.maximum(values, 0))

    @cached_property
    def rivals(self) -> list[Optimum]:
        """The other peaks, if they are high enough to bear on some test."""
        points = self.fit.peaks[1:]
        ratios = [self.ratio(self._likelihood.evaluate(p)[0]) for p in points]
        pairs = zip(points, ratios, strict=True)
        return [self._peak(point) for point, ratio in pairs if ratio < _DECISIVE**2]

    def statistic(self, matrix: FloatArray, values: FloatArray) -> float:
        """The corrected likelihood ratio for ``matrix @ params = values``."""
        deviance = self.restricted(matrix, values).deviance
        if deviance < self.best.deviance - _MISSED_PEAK * self.factor:
            warn(
                "A restricted fit is better than the estimate, so the search missed "
                "the highest peak and these tests and intervals may be wrong. Look "
                "for outliers, or try another bandwidth.",
                ConvergenceWarning,
            )
        ratio = self.ratio(deviance)
        return min(ratio, self.ceiling(matrix[0])) if len(matrix) == 1 else ratio

    def ceiling(self, contrast: FloatArray) -> float:
        """The most that the statistic for one restriction can be."""
        regressors = list(range(self.gap_z.shape[1]))
        is_rotated = self._likelihood.structure.rotates
        return Gaps(self.gap_z, regressors, is_rotated).ceiling(contrast)

    def restricted(self, matrix: FloatArray, values: FloatArray) -> Optimum:
        """The best fit with ``matrix @ params = values``."""
        if values.any():
            return self._search(self._restriction(matrix, values))
        # A table's p-value and its interval both ask about zero.
        key = matrix.tobytes()
        if key not in self._at_zero:
            self._at_zero[key] = self._search(self._restriction(matrix, values))
        return self._at_zero[key]

    def interval(self, contrast: FloatArray, z: float) -> tuple[float, float]:
        """
        The values of ``contrast @ params`` whose statistic is at most ``z**2``.

        As for a ratio, they can run through infinity and come back with the other
        sign. They are followed there if they come back as far as minus the estimate.
        Gaps between rival peaks are filled.
        """
        centre = float(contrast @ self.params)
        se = float(np.sqrt(abs(contrast @ self.cov @ contrast)))
        if se == 0:
            return centre, centre
        if self.ceiling(contrast) <= z**2:
            return -np.inf, np.inf
        peaks = [self.best, *self.rivals]
        accepted = [peak for peak in peaks if self.ratio(peak.deviance) < z**2]
        lower, upper = (
            self._reach(accepted, side * contrast, z, se) for side in (-1, 1)
        )
        lower = -lower
        # These values can lie on a ridge that joins no peak of the free likelihood.
        probes = [0.0]
        if not contrast[: -len(self.fit.memory)].any():
            probes.append(1.0)
        elif math.isinf(lower) or math.isinf(upper):
            probes.append(-centre)
        elif self.gap_z.min() < _DECISIVE:
            probes += [centre + _BEYOND * (limit - centre) for limit in (lower, upper)]
        for value in probes:
            if lower <= value <= upper:
                continue
            found = self.restricted(contrast[None], np.array([value]))
            if self.ratio(found.deviance) >= z**2:
                continue
            if value < lower:
                lower = -self._reach([found], -contrast, z, se)
            else:
                upper = self._reach([found], contrast, z, se)
        return lower, upper

    def _search(self, restriction: Restriction) -> Optimum:
        best = self._walk(self.best, restriction)
        for rival in self.rivals:
            if rival.deviance < best.deviance and self.ratio(best.deviance) > _HARMLESS:
                best = _better(best, self._walk(rival, restriction))
        if self.ratio(best.deviance) > _HARMLESS:
            best = self._try_other_kinds(best, restriction)
        return best

    def _reach(
        self, starts: list[Optimum], contrast: FloatArray, z: float, se: float
    ) -> float:
        """The largest accepted ``contrast @ params`` on a ridge through these fits."""
        reach = -math.inf
        for start in starts:
            if reach < np.inf:
                reach = max(reach, self._limit(start, contrast, z, se, reach))
        return reach

    def _peak(self, point: FloatArray) -> Optimum:
        likelihood = self._likelihood
        deviance, gradient = likelihood.evaluate(point)
        matrix = information(likelihood, point)
        candidates = [matrix, np.diag(np.abs(matrix.diagonal()))]
        if len(point) <= _LARGEST_HESSIAN:
            observed = hessian(likelihood, point, np.abs(matrix.diagonal()) ** -0.5)
            # Along a parameter that is held fixed, the surface need not bend up.
            held = self._held.rows.any(axis=0)
            observed[held], observed[:, held] = 0.0, 0.0
            observed[held, held] = matrix[held, held]
            candidates.insert(0, observed)
        for candidate in candidates:
            try:
                return Optimum(
                    point, deviance, gradient, scaled_inverse(candidate), True
                )
            except np.linalg.LinAlgError:
                continue
        raise ValueError("The likelihood is flat: a series does not vary in the band.")

    def _polished(self, peak: Optimum) -> Optimum:
        """One step of Newton's method, so that the route taken leaves no trace."""
        point = peak.point - peak.inverse @ peak.gradient
        point += self._held.correction(point, peak.inverse)
        deviance, gradient = self._likelihood.evaluate(point)
        if abs(deviance - peak.deviance) > _TOLERANCE:
            return peak
        return peak._replace(point=point, deviance=deviance, gradient=gradient)

    def _covariance(self, peak: Optimum) -> FloatArray:
        rows, inverse = self._held.rows, peak.inverse
        gain = inverse @ rows.T
        return 2 * self.factor * (inverse - gain @ np.linalg.solve(rows @ gain, gain.T))

    def _restriction(self, matrix: FloatArray, values: FloatArray) -> Restriction:
        rows = matrix @ self._layout.jacobian
        targets = values - matrix @ self._layout.offset
        unit = np.linalg.norm(rows, axis=1)
        return Restriction(rows / unit[:, None], targets / unit) & self._held

    def _descend(
        self,
        start: FloatArray,
        rows: FloatArray,
        tolerance: float,
        inverse: FloatArray | None = None,
    ) -> Optimum:
        """A restricted search, which is finished only if its result is in doubt."""
        found = minimize(self._likelihood, start, rows, _COARSE, inverse)
        if tolerance < _COARSE and self.ratio(found.deviance) < _DECISIVE**2:
            return minimize(
                self._likelihood, found.point, rows, tolerance, found.inverse
            )
        return found

    def _walk(self, peak: Optimum, restriction: Restriction) -> Optimum:
        """Approach a distant restriction in stages, while the ridge stays high."""
        rows, known = restriction.rows, peak
        distance = restriction.targets - rows @ peak.point
        cov = 2 * self.factor * rows @ peak.inverse @ rows.T
        length = np.sqrt(abs(distance @ np.linalg.solve(cov, distance)))
        is_straight = (
            self.gap_z.min() > _STRONG_GAP
            or not rows[:, self._layout.coefficients].any()
        )
        stage = np.inf if is_straight and length > 2 * _DECISIVE else 2.0
        while 1.5 * stage < min(length, 3 * _FAR):
            targets = restriction.targets - distance * (1 - stage / length)
            known = self._follow(known, Restriction(rows, targets), _COARSE)
            if self.ratio(known.deviance) > _PLAUSIBLE + 2 * len(rows):
                break
            stage *= 2.5
        return self._follow(known, restriction)

    def _follow(
        self, known: Optimum, restriction: Restriction, tolerance: float = _TOLERANCE
    ) -> Optimum:
        """The restricted optimum on the ridge that runs through a known one."""
        likelihood, rows = self._likelihood, restriction.rows
        step = restriction.correction(known.point, known.inverse)
        length = np.abs(step / likelihood.longest_step).max()
        if length <= 1:
            start = known.point + step
            if self.ratio(likelihood.evaluate(start)[0]) < 4 * _DECISIVE**2:
                return self._descend(start, rows, tolerance, known.inverse)
        # The quadratic approximation does not reach that far.
        point = restriction.project(known.point)
        starts: list[FloatArray] = [
            restriction.project(known.point + step / max(length, 1)),
            point,
        ]
        starts += self._scanned(point, restriction)[:1]
        deviances = [likelihood.evaluate(each)[0] for each in starts]
        return self._descend(starts[np.argmin(deviances)], rows, tolerance)

    def _scanned(self, point: FloatArray, restriction: Restriction) -> list[FloatArray]:
        is_named = restriction.rows[:, self._layout.memory].any(axis=0)
        memory = np.where(is_named, point[self._layout.memory], np.nan)
        starts = self.fit.scan.starts(self._likelihood, point, _MARGIN, memory)
        return [restriction.project(start) for start in starts]

    def _try_other_kinds(self, found: Optimum, restriction: Restriction) -> Optimum:
        """A restriction can make a peak of a kind that the free likelihood lacks."""
        kind, best = large_roots(self._likelihood, found.point), found
        for start in self._scanned(found.point, restriction):
            if large_roots(self._likelihood, start) != kind:
                best = _better(best, self._descend(start, restriction.rows, _TOLERANCE))
        if self._is_weak:
            # The estimate may lie far out on a plateau, so least squares is tried too.
            origin = restriction.project(np.zeros(self._layout.size))
            start = self._scanned(origin, restriction)[0]
            best = _better(best, self._descend(start, restriction.rows, _TOLERANCE))
        return best

    def _limit(
        self, peak: Optimum, contrast: FloatArray, z: float, se: float, known: float
    ) -> float:
        """
        The largest ``contrast @ params`` that is accepted, going up from a peak.

        This is Newton's method on the root of the ratio, which is nearly straight;
        its slope comes from the Lagrange multiplier. The search ends early if it
        finds that it cannot pass a `known` limit.
        """
        row = contrast @ self._layout.jacobian
        origin = float(contrast @ self.parameters(peak.point))
        own_se = np.sqrt(abs(row @ self._covariance(peak) @ row))
        step = min(own_se, _FAR * se) * np.sqrt(z**2 - self.ratio(peak.deviance))
        inside, outside, nearest = origin, math.inf, peak
        value = max(origin + step, known)
        for _ in range(_MOST_STEPS):
            restriction = self._restriction(contrast[None], np.array([value]))
            found = self._follow(nearest, restriction)
            is_jump = outside - inside < _ROOT_TOLERANCE * se
            if is_jump or abs(self._root(found) - z) < _ROOT_TOLERANCE:
                found = self._try_other_kinds(found, restriction)
                if self._root(found) > z - _ROOT_TOLERANCE:
                    return (
                        value
                        if is_jump
                        else value + self._newton(found, row, z, se / 20)
                    )
                outside = math.inf
            if self._root(found) < z:
                inside, nearest = value, found
            elif value <= known:
                return known
            else:
                outside = value
                if self._root(found) < z + 0.5:
                    nearest = found
            if inside > origin + _FAR * se:
                return math.inf
            value += self._newton(found, row, z, _FAR * se)
            if math.isinf(outside):
                value = min(value, origin + 4 * (inside - origin))
            elif not inside < value < outside:
                value = (inside + outside) / 2
        return value

    def _root(self, fit: Optimum) -> float:
        return math.sqrt(self.ratio(fit.deviance))

    def _newton(self, fit: Optimum, row: FloatArray, z: float, longest: float) -> float:
        """How far ``row @ point`` should move for the root of the ratio to be z."""
        root, free = self._root(fit), np.where(self._held.rows.any(axis=0), 0, row)
        if math.isinf(root):
            return -longest
        gain = self.point_cov @ free
        multiplier = float(fit.gradient @ gain / (free @ gain))
        slope = multiplier / (2 * self.factor * max(root, 1e-3))
        if slope * longest <= abs(z - root):
            return math.copysign(longest, z - root)
        return (z - root) / slope


def _better(first: Optimum, second: Optimum) -> Optimum:
    return second if second.deviance < first.deviance else first
