"""Checks of arguments, with messages that state the valid values."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np

from fraccoint_sm._numerics.arrays import FloatArray


def check_choice(value: Any, name: str, choices: Iterable[str]) -> str:
    """Return `value` if it is one of `choices`."""
    valid = list(choices)
    if not isinstance(value, str) or value not in valid:
        listed = ", ".join(map(repr, valid))
        raise ValueError(f"{name} must be one of {listed}; got {value!r}.")
    return value


def check_flag(value: Any, name: str) -> bool:
    """Return `value` if it is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; got {value!r}.")
    return bool(value)


def check_integer(value: Any, name: str, low: int, high: int | None = None) -> int:
    """Return `value` if it is an integer from `low` to `high`."""
    valid = f"of at least {low}" if high is None else f"from {low} to {high}"
    message = f"{name} must be an integer {valid}; got {value!r}."
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(message)
    number = int(value)
    if number < low or (high is not None and number > high):
        raise ValueError(message)
    return number


def check_real(
    value: Any, name: str, low: float = -math.inf, high: float = math.inf
) -> float:
    """Return `value` if it is a finite number from `low` to `high`."""
    valid = "a finite number"
    if math.isfinite(high):
        valid = f"a number from {low:g} to {high:g}"
    elif math.isfinite(low):
        valid += f" of at least {low:g}"
    message = f"{name} must be {valid}; got {value!r}."
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(message)
    number = float(value)
    if not (math.isfinite(number) and low <= number <= high):
        raise ValueError(message)
    return number


def check_probability(value: Any, name: str) -> float:
    """Return `value` if it lies strictly between 0 and 1."""
    number = check_real(value, name)
    if not 0 < number < 1:
        raise ValueError(
            f"{name} must lie strictly between 0 and 1, such as 0.05; got {value!r}."
        )
    return number


def check_numbers(values: Any, name: str, fewest: int = 0) -> FloatArray:
    """Return one number, or a flat sequence of finite numbers, as a 1-d array."""
    message = f"{name} must be a finite number or a sequence of them; got {values!r}."
    try:
        numbers = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        raise TypeError(message) from None
    if numbers.ndim != 1 or len(numbers) < fewest or not np.isfinite(numbers).all():
        raise ValueError(message)
    return numbers
