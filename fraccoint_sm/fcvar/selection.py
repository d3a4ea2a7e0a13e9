"""The base of the tables that compare FCVAR models."""

from collections.abc import Mapping
from typing import ClassVar

import pandas as pd

from fraccoint_sm._base.hypothesis import FractionalTestResult
from fraccoint_sm._base.results import Facts
from fraccoint_sm._base.saving import Saveable
from fraccoint_sm._base.summary import FractionalSummary
from fraccoint_sm._numerics.warnings import warn
from fraccoint_sm.fcvar import inference
from fraccoint_sm.fcvar.model import FCVAR
from fraccoint_sm.fcvar.numerics.estimation import Estimate
from fraccoint_sm.fcvar.numerics.parameters import DETERMINISTIC


class Selection(Saveable):
    """Fits that differ in one option, `_varied`, and tests between them."""

    _title: ClassVar[str]
    _varied: ClassVar[str]
    _tests_title: ClassVar[str]

    def __init__(self, model: FCVAR, fits: list[Estimate], signif: float) -> None:
        sample = model._sample
        self.deterministic, self.equal_db = model.deterministic, model.equal_db
        self.n_initial, self.signif = model.n_initial, signif
        self.nobs = fits[0].moments.nobs
        self._facts: Facts = [
            ("No. Series", sample.n_endog),
            ("No. Observations", self.nobs),
            *[("Sample", sample.span)] * sample.is_pandas,
            ("Deterministic", DETERMINISTIC[self.deterministic]),
            ("d = b", self.equal_db),
            ("Initial rows", self.n_initial),
            ("Signif. level", f"{signif:g}"),
        ]
        self._tests: dict[int, FractionalTestResult] = {}
        self._fits: list[dict[str, float]] = []
        self.notes = list(sample.notes)
        self.notes += [warn(*problem) for problem in inference.origin_problems(fits[0])]
        if not fits[-1].space.basis[0].any():
            self.notes.append("d is held fixed.")
        if not fits[-1].space.basis[1].any():
            self.notes.append("b is held fixed.")
        for number, fit in enumerate(fits):
            self._add_fit(fit, f"The fit with {self._varied}={number}")

    @property
    def fit_table(self) -> pd.DataFrame:
        """Estimates of d and b, log-likelihood and criteria of each model."""
        return pd.DataFrame(self._fits).rename_axis(self._varied)

    def summary(self) -> FractionalSummary:
        """
        Summarise the fits and the tests.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            With ``as_text``, ``as_html``, ``as_latex`` and ``as_csv``.
        """
        summary = FractionalSummary(self._title, self._facts)
        summary.add_frame("Fitted models", self._printed_fits(), self._varied)
        if self._tests:
            tests = tests_frame(self._tests, self._varied)
            tests["rejected"] = [test.reject for test in self._tests.values()]
            summary.add_frame(self._tests_title, tests, self._varied)
        summary.add_notes(self.notes)
        return summary

    def _printed_fits(self) -> pd.DataFrame:
        table = self.fit_table
        for name in ("llf", "aic", "bic", "hqic"):
            table[name] = table[name].map("{:.3f}".format)
        return table

    def _add_fit(self, fit: Estimate, subject: str) -> None:
        (d, b), llfs = fit.parameters.memory.tolist(), fit.llfs.tolist()
        criteria = inference.criteria(llfs[0], len(fit.space.free), self.nobs)
        self._fits.append({"d": d, "b": b, "llf": llfs[0], **criteria})
        if len(llfs) > 1 and llfs[1] > llfs[0] - inference.CLOSE_PEAK:
            d, b = fit.peaks[1].parameters.memory
            self.notes.append(
                f"{subject} has another peak at d = {d:.3f}, b = {b:.3f}, with "
                f"log-likelihood {llfs[1]:.3f}."
            )
        self.notes += [warn(*problem) for problem in inference.problems(fit, subject)]


def tests_frame(tests: Mapping[int, FractionalTestResult], name: str) -> pd.DataFrame:
    """One row for each test."""
    columns = ["statistic", "critical_value", "pvalue"]
    rows = [[getattr(test, column) for column in columns] for test in tests.values()]
    return pd.DataFrame(rows, pd.Index(list(tests), name=name), columns)
