"""
The stages from what the user passed to one complete table in the order of time.

No stage calls another. Formulas, ``rolling`` and ``screen_pairs`` apply the later
ones to their own tables, and `sample.check_data` checks what comes out.
"""

from dataclasses import dataclass
from typing import Any

from fraccoint_sm._data.alignment import align, pair_rows
from fraccoint_sm._data.gaps import close_gaps, cut_to_common_sample
from fraccoint_sm._data.ordering import date_rows, order_rows
from fraccoint_sm._data.reading import name_regressors, name_series, read_table
from fraccoint_sm._data.tables import Table


@dataclass(frozen=True)
class Joined:
    """endog and exog in one table. `check_data` takes its rows as already tidied."""

    table: Table
    n_endog: int


def tidy(endog: Any, exog: Any, missing: str, *, keep_missing: bool = False) -> Joined:
    """
    Read, name, date, order, align and cut the data, and close their gaps.

    Parameters
    ----------
    endog, exog : array_like
        As the user gave them; `exog` may be None.
    missing : {"auto", "drop", "raise", "none"}
        What to do about missing values.
    keep_missing : bool
        Stop once the rows are aligned, for a caller that cuts each window or pair.
    """
    tables = [name_series(read_table(endog, "endog"))]
    n_endog = len(tables[0].columns)
    if exog is not None:
        tables.append(name_regressors(read_table(exog, "exog")))
    tables = pair_rows(tables)
    tables = [order_rows(date_rows(table)) for table in tables]
    table = align(tables)
    if not keep_missing:
        table = cut_to_common_sample(table, missing)
        table = close_gaps(table, missing)
    return Joined(table, n_endog)
