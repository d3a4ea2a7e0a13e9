"""What the summary says, and when."""

import pytest

import fraccoint_sm as fc
from tests.fcvar.support import pair
from tests.support import notes_of, quiet

PHRASES = {
    "d fixed": "d (fixed):",
    "b fixed": "b (fixed):",
    "tied": "b (tied to d):",
    "b free": "With b free",
    "level": "learnt from the first rows",
    "known beta": "treat beta as known",
    "rho": "constant (rho)",
    "xi": "Unrestricted constant (xi)",
    "restricted": "Restrictions:",
    "normalised": "normalised on",
    "no b": "b does not appear",
    "b at d": "upper bound",
    "start": "nearest to start",
    "rival": "Another peak",
    "peaks": "Peaks of the likelihood",
}


@pytest.mark.parametrize(
    ("made", "options", "expected"),
    [
        ({}, {}, {"b free", "level"}),
        ({}, {"d": 0.5, "b": 0.4}, {"d fixed", "b fixed"}),
        ({}, {"d": 0.6, "b": 0.4}, {"d fixed", "b fixed", "level"}),
        ({"deterministic": "ci"}, {"d": 0.9}, {"d fixed", "b free", "rho"}),
        ({"deterministic": "co"}, {"b": 0.6}, {"b fixed", "xi"}),
        (
            {"equal_db": True},
            {"cov_type": "fixed-beta"},
            {"tied", "level", "known beta"},
        ),
        ({"coint_rank": 0}, {"start": 0.8}, {"tied", "level", "no b", "start"}),
    ],
)
def test_notes(made, options, expected):
    data = pair(0, 300, d=0.9, b=0.6)
    with quiet():  # a d that is far too low makes the fit explosive
        text = notes_of(fc.FCVAR(data, k_ar_diff=0, **made).fit(**options))
    assert {key for key, phrase in PHRASES.items() if phrase in text} == expected


def test_numbers(fitted):
    text = notes_of(fitted)
    for name, value in [("Log-Likelihood", fitted.llf), ("HQIC", fitted.hqic)]:
        assert f"{name}: {value:.3f}" in text
    assert "Free parameters: 22" in text and "implies 1 unit root;" in text
    assert "modulus" in text and "beta[ec1] beta[ec2] alpha[ec1] alpha[ec2]" in text
    roots = fitted.summary().tables[-1]
    assert [str(row[0]).strip() for row in roots[1:]] == list("123456")
