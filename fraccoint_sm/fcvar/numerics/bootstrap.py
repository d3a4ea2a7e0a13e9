"""One wild bootstrap draw of a likelihood ratio between two FCVAR models."""

from typing import NamedTuple

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray
from fraccoint_sm.fcvar.numerics.dynamics import extend, residuals
from fraccoint_sm.fcvar.numerics.estimation import estimate, make_search
from fraccoint_sm.fcvar.numerics.parameters import Layout, Parameters
from fraccoint_sm.fcvar.numerics.profile import Peak
from fraccoint_sm.fcvar.numerics.restrictions import Space


class Hypothesis(NamedTuple):
    """A model to fit to each bootstrap sample, as `estimate` takes it."""

    layout: Layout
    space: Space
    rows: list[int] | None = None
    start: FloatArray | None = None


class WildBootstrap:
    """
    Samples from the estimates `p` under the null, with residuals of random sign.

    The initial rows stay as they are. Both models are fitted to each sample by the
    search that was used on the data.
    """

    def __init__(
        self,
        values: FloatArray,
        n_initial: int,
        p: Parameters,
        null: Hypothesis,
        alternative: Hypothesis,
    ) -> None:
        self._initial, self._p = values[:n_initial], p
        self._resid = residuals(p, values)[n_initial:]
        self._hypotheses = null, alternative

    def __call__(self, rng: np.random.Generator) -> tuple[float, bool]:
        """The statistic, and whether both fits converged."""
        signs = rng.choice([-1.0, 1.0], (len(self._resid), 1))
        drawn = extend(self._p, self._initial, self._resid * signs)
        values = np.vstack([self._initial, drawn])
        peaks: list[Peak] = []
        search, llfs, converged = None, [], True
        for layout, space, rows, start in self._hypotheses:
            fresh = make_search(values, layout, len(self._initial), space)
            if search is None or not fresh.memory.equals(search.memory):
                search = fresh
            fit = estimate(search, layout, space, rows=rows, also=peaks, start=start)
            peaks = fit.peaks[:1]
            llfs.append(fit.llfs[0])
            converged &= peaks[0].converged
        return max(2 * float(llfs[1] - llfs[0]), 0.0), converged
