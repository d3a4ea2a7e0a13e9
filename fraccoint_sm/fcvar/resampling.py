"""The options of the FCVAR's wild bootstrap, and running it."""

from dataclasses import dataclass

import numpy as np

from fraccoint_sm._base.hypothesis import (
    check_replications,
)
from fraccoint_sm._base.parallel import replicate
from fraccoint_sm._numerics.arrays import FloatArray, Seed
from fraccoint_sm._numerics.warnings import (
    ConvergenceWarning,
    warn,
)
from fraccoint_sm.fcvar.numerics.bootstrap import WildBootstrap


@dataclass(frozen=True)
class Resampling:
    """The bootstrap's options, checked before any work is done."""

    replications: int
    rng: np.random.Generator
    n_jobs: int
    progress: bool | None

    @classmethod
    def requested(
        cls,
        replications: int | None,
        rng: Seed,
        n_jobs: int,
        progress: bool | None,
        signif: float,
    ) -> "Resampling | None":
        """None where no bootstrap is asked for."""
        if replications is None:
            return None
        check_replications(replications, signif)
        return cls(int(replications), np.random.default_rng(rng), n_jobs, progress)

    def run(self, draw: WildBootstrap, subject: str) -> tuple[FloatArray, list[str]]:
        """The bootstrap statistics, and a warning if many fits did not converge."""
        draws = replicate(
            draw,
            self.replications,
            self.rng,
            n_jobs=self.n_jobs,
            progress=self.progress,
            description=subject,
        )
        statistics, converged = np.array(draws).T
        failed, notes = int(np.sum(converged == 0)), []
        if failed:
            message = (
                f"{subject}: a fit did not converge in {failed} of {len(draws)} "
                "bootstrap samples, whose statistics are kept as they stood."
            )
            if failed > len(draws) / 20:
                message = warn(f"{message} Use fewer lags.", ConvergenceWarning)
            notes.append(message)
        return statistics, notes
