"""The thresholds behind defaults, warnings and refusals, from both sides."""

import numpy as np
import pytest
from scipy import special

import fraccoint_sm as fc
from fraccoint_sm._spectral.bandwidth import Band
from fraccoint_sm.memory.checks import is_coherent, range_problem
from fraccoint_sm.memory.deterministic import _is_deterministic
from fraccoint_sm.memory.drift import has_drift
from fraccoint_sm.memory.local_whittle import differences_serve, whittle_from_transform
from fraccoint_sm.memory.partial_scores import largest_partial_score
from tests.support import literal_transform, literal_whittle, quiet


@pytest.mark.parametrize(("se", "margin"), [(0.03, 0.06), (0.2, 0.15)])
def test_an_estimate_may_be_two_standard_errors_out_of_range(se, margin):
    d = np.array([-margin - 0.005, 0.005 - margin, 0.995 + margin, 1.005 + margin])
    message = range_problem(d, np.full(4, se), list("abcd"), (0, 1), "")
    assert "of 'a' and 'd' is" in message and "from 0 to 1 " in message


@pytest.mark.parametrize(
    ("method", "trend", "diff", "valid"),
    [
        ("exact", "n", 0, "-0.5 to 3,"),
        ("exact", "c", 0, "-0.5 to 2,"),
        ("exact", "ct", 0, "-0.5 to 1.75,"),
        ("exact", "ct", 1, "0.5 to 3,"),
        ("whittle", "c", 0, "-0.5 to 0.75,"),
        ("whittle", "c", 1, "0.5 to 1.75,"),
        ("tapered", "c", 0, "-1.5 to 0.75,"),
        ("tapered", "c", 1, "-0.5 to 1.5,"),
    ],
)
def test_the_notes_give_the_valid_range(method, trend, diff, valid):
    x = fc.simulate.arfima(200, 0.6, rng=0)
    with quiet():
        results = fc.FractionalIntegration(x, trend=trend, diff=diff).fit(method=method)
    assert f"d from {valid}" in results.notes[0]


def test_strong_coherence_starts_at_three_tenths():
    assert is_coherent(np.array([[4, 0.61], [0.61, 1]]))
    assert not is_coherent(np.array([[4, 0.59], [0.59, 1]]))


def test_where_first_differences_serve():
    d = np.array([0.49, 0.51, 0.89, 0.91, 1.74, 1.76])
    assert differences_serve(d, 1).tolist() == [0, 0, 0, 1, 1, 0]
    assert differences_serve(d, 2).tolist() == [0, 1, 1, 1, 1, 0]


@pytest.mark.parametrize("diff", [0, 1])
def test_an_exact_power_law_is_recovered_within_the_bounds(diff):
    d = np.array([-4.0, -1.4, 0.3, 1.9, 4.0])
    freq = 2 * np.pi * np.arange(1, 31)[:, None] / 200
    memory = whittle_from_transform(freq**-d + 0j, Band(30), 200, diff)
    np.testing.assert_allclose(memory.d, [-1.5, *(d[1:-1] + diff), 2 + diff], atol=1e-9)
    assert memory.on_bound.tolist() == [1, 0, 0, 0, 1]


def test_partial_sums_start_at_epsilon():
    j = np.arange(1.0, 101)
    power = np.ones(100)
    power[:5] = [4, 0, 0, 0, 0]
    nu = np.log(j) - np.log(j).mean()
    sums = np.cumsum(nu * (power / power.mean() - 1)) / np.sqrt(nu @ nu)
    for epsilon, first in [(0.001, 1), (0.02, 2), (0.05, 5)]:
        score = largest_partial_score(np.sqrt(power)[:, None] + 0j, j, epsilon)
        assert score == pytest.approx(max(sums[first - 1 :], key=abs))


@pytest.mark.parametrize("d", [0.4, 1.0])
def test_drift_is_a_move_of_four_standard_deviations(d):
    x = fc.simulate.arfima(200, d, rng=0)
    time, j = np.linspace(0, 1, 200), np.arange(1, 32)
    x -= (x[-1] - x[0]) * time
    memory = literal_whittle(np.diff(x), 1, 31)
    power = np.abs(literal_transform(np.diff(x), j)) ** 2
    variance = 2 * np.pi * np.mean(power * (2 * np.pi * j / 199) ** (2 * memory))
    sd = np.sqrt(variance * np.sum(special.binom(-memory - 1, np.arange(200)) ** 2))
    moved = x[:, None] + np.outer(time, [3.99, 4.01, -4.01]) * sd
    assert has_drift(moved).tolist() == [False, True, True]


def test_drift_is_not_sought_under_fifty_rows(rng):
    x = rng.normal(size=(50, 1)) + 10 * np.arange(50)[:, None]
    assert has_drift(x).all() and not has_drift(x[1:]).any()


def test_seasonal_dummies_are_refused_and_a_step_is_not():
    data = fc.simulate.triangular(400, dx=1.0, de=0.2, rng=0)
    time = np.arange(400)
    data = data.assign(season=1.0 * (time % 4 == 0), step=1.0 * (time > 150))
    with pytest.raises(ValueError, match="The dummies 'season' do not vary"):
        fc.FDLS.from_formula("y ~ x + step + season", data).fit()
    assert "step" in fc.FDLS.from_formula("y ~ x + step", data).fit().params


@pytest.mark.parametrize(
    ("fit", "fewest"),
    [
        (lambda x, m: fc.FractionalIntegration(x).fit(bandwidth=m), 4),
        (lambda x, m: fc.MultivariateLocalWhittle(x).fit(bandwidth=m), 4),
        (lambda x, m: fc.stats.mlws(x, bandwidth=m), 11),
    ],
)
def test_fewest_frequencies(fit, fewest, rng):
    with pytest.raises(ValueError, match=f"from {fewest} to "):
        fit(rng.normal(size=(100, 2)), fewest - 1)


def test_a_polynomial_may_have_eight_breaks():
    cubic = (np.arange(400.0) - 100) ** 3 / 1e4
    steps = np.arange(400)[:, None] > 30 * np.arange(1, 10)
    assert _is_deterministic(cubic + steps[:, :8].sum(axis=1))
    assert not _is_deterministic(cubic + steps.sum(axis=1))


def test_an_uneven_count_must_be_long_monotone_and_near_a_line():
    time = np.arange(100.0)
    count = time + 0.3 * np.sin(time)
    assert _is_deterministic(count[:50]) and _is_deterministic(-count)
    assert not _is_deterministic(count[:49])
    assert not _is_deterministic(time + 2 * np.sin(time))
    wave = np.cos(4 * np.pi * time / 99)
    assert _is_deterministic(time + 2.9 * wave)
    assert not _is_deterministic(time + 3.1 * wave)


@pytest.mark.parametrize(("d", "diff"), [(0.74, 0), (0.76, 1)])
def test_differences_are_taken_above_three_quarters(d, diff, rng):
    phases = np.exp(2j * np.pi * rng.random((100, 2)))
    spectrum = np.vstack([[0, 0], phases * np.arange(1.0, 101)[:, None] ** -d])
    x = np.fft.irfft(spectrum, axis=0)
    with quiet():
        assert fc.MultivariateLocalWhittle(x).fit().diff == diff
        assert fc.stats.robinson_hausman(x).diff == diff


@pytest.mark.parametrize(
    ("method", "d", "diff", "taper"),
    [("exact", 0.2, 0, 0), ("exact", 1.2, 1, 0), ("tapered", 0.2, 1, 1)],
)
def test_the_plot_shows_the_periodogram_that_d_describes(
    monkeypatch, method, d, diff, taper
):
    pytest.importorskip("matplotlib")
    monkeypatch.setattr(
        "fraccoint_sm._plotting.estimates.log_periodogram", lambda *shown: shown
    )
    x, j = fc.simulate.arfima(200, [d], rng=0), np.arange(1, 32)
    w, freq, *_ = fc.FractionalIntegration(x).fit(method=method).plot_periodogram()
    expected = literal_transform(np.diff(x, diff, axis=0), j, taper)
    np.testing.assert_allclose(abs(w), abs(expected))
    np.testing.assert_allclose(freq, 2 * np.pi * (j + taper / 2) / (200 - diff))


def test_limits_of_the_options(rng):
    x = rng.normal(size=(100, 2))
    for call, message in [
        (lambda: fc.stats.mlws(x, rank=2), "from 0 to 1;"),
        (lambda: fc.FractionalIntegration(x, diff=4), "from 0 to 3;"),
        (lambda: fc.MultivariateLocalWhittle(x, diff=3), "from 0 to 2;"),
        (lambda: fc.MultivariateLocalWhittle(x[1:]).fit(bandwidth=50), "to 49 "),
        (lambda: fc.stats.robinson_hausman(x[1:], bandwidth=50), "to 49 "),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize(("trim", "bandwidth"), [(20, 40), (46, 50)])
def test_an_automatic_band_reaches_twice_the_trim_if_it_can(trim, bandwidth, rng):
    model = fc.FractionalIntegration(rng.normal(size=100))
    with quiet():
        assert model.fit(bandwidth="auto", trim=trim).bandwidth == bandwidth
