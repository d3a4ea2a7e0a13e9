import pytest

import fraccoint_sm as fc
from tests.fcvar.support import system
from tests.support import read_shared


@pytest.fixture(scope="package")
def vote():
    return read_shared("voting_jnp2014.csv")[["lib", "ir_can", "un_can"]]


@pytest.fixture(scope="package")
def vote_fit(vote):
    options = {"deterministic": "level", "equal_db": True}
    return fc.FCVAR(vote, k_ar_diff=2, coint_rank=1, **options).fit()


@pytest.fixture(scope="package")
def data():
    return system()


@pytest.fixture(scope="package")
def fitted(data):
    return fc.FCVAR(data, coint_rank=2).fit()
