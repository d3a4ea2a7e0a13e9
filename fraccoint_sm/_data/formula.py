"""
Formulas, evaluated on data that have already been through the data check.

statsmodels' own ``from_formula`` drops interior gaps in silence and makes dummies
of numbers read as text, so the engines are called directly.
"""

import importlib
from collections.abc import Mapping
from dataclasses import replace
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
import patsy
import statsmodels.formula
from pandas.api import types

from fraccoint_sm._data.dates import check_unused_dates
from fraccoint_sm._data.formula_text import caller_names, split_formula, variables
from fraccoint_sm._data.gaps import close_gaps, cut_to_common_sample
from fraccoint_sm._data.numbers import read_numbers, rounding_error
from fraccoint_sm._data.ordering import date_rows, order_rows
from fraccoint_sm._data.pipeline import Joined
from fraccoint_sm._data.reading import index_by_dates, read_table
from fraccoint_sm._data.tables import Table, check_unique_names
from fraccoint_sm._numerics.wording import quoted

_LONGEST_CONSTANT = 1000  # knots and levels are saved; data are not
_BY_ROW = (pd.Series, pd.DataFrame, pd.Index, pd.Categorical, np.ndarray, list)


class Design:
    """One side of a formula, which can be evaluated again on new data."""

    def __init__(self, terms: str, frame: pd.DataFrame, names: dict[str, Any]) -> None:
        options = getattr(statsmodels.formula, "options", None)
        self.engine = getattr(options, "formula_engine", "patsy")
        self.terms = terms
        self.dropped: list[str] = []
        self.frame: pd.DataFrame | None = frame
        self.names = names
        self.modules: dict[str, str] = {}
        self.has_state = False
        self.spec: Any = None

    def build(self) -> pd.DataFrame:
        """Evaluate on the sample, and learn any means, knots and categories."""
        matrix = self._evaluate(self.terms, self.frame, self.names)
        if self.engine == "patsy":
            self.spec = matrix.design_info
            self.has_state = any(
                info.type == "categorical" or info.state["transforms"]
                for info in self.spec.factor_infos.values()
            )
        else:
            self.spec = matrix.model_spec
            self.has_state = bool(
                any(self.spec.transform_state.values()) or self.spec.factor_contrasts
            )
        return pd.DataFrame(matrix).drop(columns=self.dropped)

    def evaluate(self, data: Any) -> pd.DataFrame:
        """The same columns for new rows, in the order given."""
        if isinstance(data, pd.Series):
            is_column = data.name in variables(self.terms)[0]
            data = data.to_frame() if is_column else data.to_frame().T
        elif isinstance(data, Mapping) and all(map(np.isscalar, data.values())):
            data = [data]
        elif not isinstance(data, pd.DataFrame | Mapping):
            raise TypeError(
                "A model made from a formula predicts from a DataFrame with the "
                "formula's columns. Pass transform=False to give the design matrix."
            )
        given = pd.DataFrame(data)
        frame = index_by_dates(given)[0]
        frame = _columns_used(self.terms, given).set_axis(frame.index)
        if self.spec is None:  # loaded from a file, which holds no functions
            imported = {k: importlib.import_module(v) for k, v in self.modules.items()}
            self.names = caller_names(self.terms, None) | imported | self.names
            if self.frame is not None:
                self.build()
            elif self.has_state:
                raise ValueError(
                    f"The formula {self.terms!r} learns from the sample, which "
                    "remove_data has removed. Pass the design matrix with "
                    "transform=False, or save with remove_data=False."
                )
        matrix = self._evaluate(self.spec or self.terms, frame, self.names)
        return pd.DataFrame(matrix).drop(columns=self.dropped).set_axis(frame.index)

    def without_data(self) -> "Design":
        """A copy that does not keep the sample."""
        design = object.__new__(Design)
        vars(design).update(vars(self), frame=None)
        return design

    def _saved_state(self) -> dict[str, Any]:
        modules, constants = dict(self.modules), {}
        for name, value in self.names.items():
            if isinstance(value, ModuleType):
                modules[name] = value.__name__
            elif _is_constant(value):
                constants[name] = value
        return vars(self) | {"names": constants, "modules": modules, "spec": None}

    def _evaluate(self, spec: Any, frame: Any, names: dict[str, Any]) -> Any:
        try:
            with np.errstate(all="ignore"):
                if self.engine == "patsy":
                    keep_all = patsy.NAAction(NA_types=[])
                    environment = patsy.EvalEnvironment([names])
                    return patsy.dmatrix(
                        spec, frame, environment, keep_all, "dataframe"
                    )
                formulaic = importlib.import_module("formulaic")
                options = {"na_action": "ignore"} if isinstance(spec, str) else {}
                return formulaic.model_matrix(spec, frame, context=names, **options)
        except Exception as error:
            raise ValueError(
                f"The formula's terms {self.terms!r} cannot be evaluated: {error}\n"
                "Each name must be a column of the data or be defined where this is "
                'called; write a name with spaces or signs as Q("name").'
            ) from error


def evaluate_formula(
    formula: str,
    data: Any,
    *,
    has_exog: bool,
    missing: str,
    subset: Any = None,
    drop_cols: Any = None,
    eval_env: Any = None,
) -> tuple[Joined, Design]:
    """Tidy the columns that the formula uses, and then evaluate it."""
    left, right = split_formula(formula, has_exog)
    if not isinstance(data, pd.DataFrame | Mapping):
        raise TypeError(f"data must be a DataFrame; got {type(data).__name__}.")
    data = pd.DataFrame(data)
    names = caller_names(formula, eval_env)
    names = {name: value for name, value in names.items() if name not in data}
    # Whatever is as long as the data must be sorted and cut together with it.
    per_row = {
        name: names.pop(name)
        for name, value in list(names.items())
        if isinstance(value, _BY_ROW) and np.shape(value)[:1] == (len(data),)
    }
    data = data.assign(**{k: v for k, v in per_row.items() if _is_column(v)})
    rows = pd.Series(np.arange(len(data)), data.index)
    rows = (rows if subset is None else rows.loc[subset]).to_numpy()
    frame, tidied = _tidy_frame(formula, data.iloc[rows], missing)
    for name, value in per_row.items():
        if not _is_column(value):
            names[name] = _rows_of(value, data.index, rows[tidied.rows], frame.index)
    designs = [Design(terms, frame, names) for terms in (f"0 + {left}", right) if terms]
    matrices = [design.build() for design in designs]
    designs[-1].dropped = list(drop_cols or [])
    if unknown := set(designs[-1].dropped) - set(matrices[-1].columns):
        raise ValueError(
            f"drop_cols has {quoted(sorted(unknown))}, but the formula's columns are "
            f"{quoted(matrices[-1].columns)}."
        )
    matrices[-1] = matrices[-1].drop(columns=designs[-1].dropped)
    both = pd.concat([matrix.reset_index(drop=True) for matrix in matrices], axis=1)
    check_unique_names(both.columns)
    table = read_table(both, "The formula's result")
    # Without dates, a gap that the formula itself makes is never a holiday.
    table = replace(
        table,
        index=frame.index,
        notes=tidied.notes,
        precision=np.maximum(table.precision, tidied.precision.max()),
    )
    table = close_gaps(cut_to_common_sample(table, missing), missing)
    return Joined(table, matrices[0].shape[1]), designs[-1]


def _is_constant(value: Any) -> bool:
    if not isinstance(value, list | tuple | np.ndarray):
        return bool(np.isscalar(value))
    entries = np.ravel(np.array(value, dtype=object))
    return len(entries) <= _LONGEST_CONSTANT and all(map(np.isscalar, entries))


def _is_column(value: Any) -> bool:
    return np.ndim(value) == 1 and not isinstance(value, pd.Index)


def _rows_of(value: Any, given: pd.Index, rows: np.ndarray, kept: pd.Index) -> Any:
    """A frame goes by its labels if they are the data's, and all else by position."""
    if not isinstance(value, pd.DataFrame):
        return value[rows] if isinstance(value, pd.Index) else np.asarray(value)[rows]
    if value.index.is_unique and given.isin(value.index).all():
        value = value.loc[given]
    return value.iloc[rows].set_axis(kept)


def _columns_used(formula: str, data: pd.DataFrame) -> pd.DataFrame:
    """The columns that the formula uses: numbers, unless it asks for categories."""
    used, categories, has_dot = variables(formula)
    if has_dot:
        used = list(dict.fromkeys([*used, *index_by_dates(data)[0].columns]))
    columns = {}
    for label in (label for label in used if label in data.columns):
        column = data[label]
        if isinstance(column, pd.DataFrame):
            check_unique_names([label, label])
        is_text = types.is_string_dtype(column.dtype)
        if label in categories or column.dtype == bool or column.dtype.kind == "M":
            columns[label] = column.to_numpy(dtype=object) if is_text else column.array
        elif isinstance(column.dtype, pd.CategoricalDtype):
            raise ValueError(
                f"Column {quoted([label])} is categorical. Write C({label}) for "
                "dummies, or convert it to numbers with astype(float)."
            )
        else:
            columns[label] = read_numbers(column, label)
    return pd.DataFrame(columns, index=data.index)


def _tidy_frame(
    formula: str, data: pd.DataFrame, missing: str
) -> tuple[pd.DataFrame, Table]:
    """The columns that the formula uses, in order and without missing values."""
    unique = data.loc[:, ~data.columns.duplicated(keep=False)]
    dated, notes = index_by_dates(unique)
    notes += check_unused_dates(dated)
    frame = _columns_used(formula, data.set_axis(dated.index))
    if frame.empty:
        raise ValueError(
            f"The data are empty, or the formula {formula!r} uses none of their "
            f"columns. They have shape {data.shape}, with {quoted(data.columns)}."
        )
    # Of a column of categories, the check needs to know only what is missing.
    stand_ins = [
        column if column.dtype == float else np.where(column.isna(), np.nan, 0.0)
        for _, column in frame.items()
    ]
    table = Table(
        np.column_stack(stand_ins),
        frame.columns,
        np.array([rounding_error(data[label].dtype) for label in frame.columns]),
        frame.index,
        rows=np.arange(len(frame)),
        notes=notes,
    )
    table = order_rows(date_rows(table))
    table = close_gaps(cut_to_common_sample(table, missing), missing)
    return frame.iloc[table.rows], table
