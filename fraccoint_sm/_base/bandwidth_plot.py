"""The plot of estimates against the bandwidth, for any results that can refit."""

from collections.abc import Sequence
from typing import Any

from fraccoint_sm._base.results import FractionalResults
from fraccoint_sm._spectral.bandwidth import Bandwidth


class BandwidthResults(FractionalResults):
    """Results with a `bandwidth` and a `trim`. A subclass provides `_refit`."""

    def plot_bandwidth(
        self,
        bandwidths: Sequence[Bandwidth] | None = None,
        *,
        alpha: float = 0.05,
        fig: Any = None,
    ) -> Any:
        """
        Plot the slopes (or, without any, the memory) against the bandwidth.

        Parameters
        ----------
        bandwidths : sequence of int or float, optional
            Counts or exponents. The default runs from a quarter of the fit's
            bandwidth to four times it.
        alpha : float
            One less the coverage of the intervals.
        fig : matplotlib.figure.Figure, optional
            Where to draw; a new figure by default.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from fraccoint_sm._plotting.estimates import against_bandwidth

        return against_bandwidth(
            self, self._refit, self._plotted, bandwidths, alpha, fig
        )

    @property
    def _plotted(self) -> Sequence[int]:
        """Positions of the parameters worth a panel."""
        return range(len(self.params))

    def _refit(self, bandwidth: Bandwidth) -> Any:
        """The same fit at another bandwidth."""
        raise NotImplementedError
