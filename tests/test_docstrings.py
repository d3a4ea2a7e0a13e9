"""Every public name is documented, and the examples in the docstrings run."""

import doctest
import inspect

import numpy as np
import pandas as pd
import pytest

import fraccoint_sm as fc

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (fc, fc.stats, fc.simulate, fc.distributions)
    for name in module.__all__
    if callable(getattr(module, name))
}


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring(name):
    assert inspect.getdoc(PUBLIC[name])
    names = {"fc": fc, "np": np, "pd": pd}
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for examples in doctest.DocTestFinder().find(PUBLIC[name], globs=names):
        assert runner.run(examples).failed == 0
