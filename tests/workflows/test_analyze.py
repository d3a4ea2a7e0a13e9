import pickle

import numpy as np
import pytest

import fraccoint_sm as fc
from tests.conformance.cases import clean_frame
from tests.support import notes_of


@pytest.fixture(scope="module")
def analysis():
    return fc.analyze(clean_frame(1500)[::-1])


def test_it_keeps_the_results_of_the_models_themselves(analysis):
    frame = clean_frame(1500)
    ratio = fc.VarianceRatioRank(frame).fit()
    assert (analysis.rank, analysis.method) == (1, "variance ratio")
    assert analysis.ranks["variance ratio"].rank_table.equals(ratio.rank_table)
    assert analysis.memory.params.equals(fc.FractionalIntegration(frame).fit().params)
    assert analysis.relations.params.equals(ratio.fit_relations().params)
    assert list(analysis.level_shifts) == ["a", "b", "c"]
    assert analysis.rank_table["valid"].tolist() == [True, True, True, False]


def test_the_summary_is_a_screen_and_a_half_and_can_be_saved(analysis):
    text = analysis.summary().as_text()
    lines = text.splitlines()
    assert len(lines) <= 60 and max(map(len, lines)) <= 80
    assert all(
        part in text for part in ("a on b", "d[a resid]", "Johansen", "newest first")
    )
    assert pickle.loads(pickle.dumps(analysis)).summary().as_text() == text


def test_independent_walks_have_no_relations():
    analysis = fc.analyze(fc.simulate.arfima(1000, [1, 1], rng=0))
    assert analysis.rank == 0 and analysis.relations is None
    assert "Every valid method gives rank 0" in notes_of(analysis)


def test_stationary_series_are_not_given_to_the_variance_ratio():
    samples = [fc.simulate.triangular(4000, dx=0.4, de=0.0, rng=i) for i in range(8)]
    found = [fc.analyze(sample) for sample in samples]
    assert all(a.rank == 1 and "variance ratio" not in a.ranks for a in found)
    assert "needs d > 0.5" in notes_of(found[0])
    # The relation's error seldom passes for level shifts.
    assert sum(a.method == "spectral" for a in found) >= 6


def test_common_level_shifts_do_not_pass_for_a_relation():
    data = fc.simulate.arfima(2000, [0.1, 0.1], rng=0)
    data += 2.0 * (np.arange(2000) // 400 % 2)[:, None]
    analysis = fc.analyze(data)
    assert (analysis.rank, analysis.method) == (0, "trimmed spectral")
    assert analysis.rank_table["valid"].sum() == 1
    assert "finds level shifts" in notes_of(analysis)


def test_unequal_memory_and_disagreement_are_said():
    unequal = fc.analyze(fc.simulate.arfima(2000, [1.3, 0.55], rng=0))
    assert "Equal memory is rejected" in notes_of(unequal)
    correlated = fc.simulate.arfima(1000, [1, 1], cov=[[1, 0.95], [0.95, 1]], rng=0)
    assert "disagree on the rank: variance ratio 0, spectral 1" in notes_of(
        fc.analyze(correlated)
    )


def test_added_trends_change_nothing_with_ct():
    frame = clean_frame(600)
    plain = fc.analyze(frame, trend="ct")
    trending = fc.analyze(frame + np.outer(np.arange(600), [1, -2, 3]), trend="ct")
    assert trending.rank_table["rank"][:3].equals(plain.rank_table["rank"][:3])
    assert trending.relations.params["b"] == pytest.approx(plain.relations.params["b"])


@pytest.mark.slow
def test_johansen_is_left_out_past_its_table():
    analysis = fc.analyze(fc.simulate.arfima(110, [1.0] * 13, rng=0))
    assert "up to 12 series" in analysis.rank_table.loc["Johansen", "remark"]
    assert "nan" not in notes_of(analysis).split()


def test_short_samples_are_refused():
    with pytest.raises(ValueError, match="Too few rows.*50"):
        fc.analyze(clean_frame(40))
