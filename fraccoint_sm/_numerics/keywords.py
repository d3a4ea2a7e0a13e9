"""An unknown keyword is refused with a list of the valid ones."""

import functools
import inspect
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from fraccoint_sm._numerics.wording import quoted

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def lists_keywords(
    function: Callable[_Arguments, _Result],
) -> Callable[_Arguments, _Result]:
    """Python's own TypeError names the wrong keyword but not the right ones."""
    parameters = inspect.signature(function).parameters
    valid = [name for name, p in parameters.items() if p.default is not p.empty]

    @functools.wraps(function)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        if unknown := [name for name in kwargs if name not in parameters]:
            raise TypeError(
                f"{function.__qualname__.removesuffix('.__init__')} got an unexpected "
                f"keyword argument {quoted(unknown)}; valid are {', '.join(valid)}."
            )
        return function(*args, **kwargs)

    return checked
