"""Each method's own steps."""

import numpy as np
import pytest
from hmmlearn.hmm import GaussianHMM

from ecgtune.datasets.synthetic import synthesize
from ecgtune.delineators.dtw.approximation import apca
from ecgtune.delineators.dtw.warping import Layers, Pieces, warp
from ecgtune.delineators.hmm.features import moments
from ecgtune.delineators.hmm.model import density_weights
from ecgtune.delineators.hmm.recursions import NO_SKIP, best_path_scores, forward_backward, viterbi
from ecgtune.delineators.prepared import examples_of
from ecgtune.delineators.unet.inputs import NONE, QRS, T_FALL, T_RISE, network_inputs
from ecgtune.delineators.wavelet.delineator import mark_waves
from ecgtune.delineators.wavelet.lead import describe_beats, transform
from ecgtune.delineators.wavelet.parameters import P_AND_QRS, T_WAVE, population_of
from ecgtune.marks import QRS_OFF, QRS_ON, R_PEAK, T_OFF, T_ON, T_PEAK, no_marks
from ecgtune.studies.papers.dumont.published import TABLE_II
from ecgtune.training.dtw import leader_clusters
from ecgtune.training.hmm import PAPER_STATES, cluster
from ecgtune.training.hmm_waves import annotated_complexes
from ecgtune.training.waves import labels


def t_wave(*bumps, verify=True, **values):
    """Mark one beat whose T wave is made of bumps: centre in samples after R, width, height."""
    times = np.arange(-500, 500)
    signal = sum(h * np.exp(-(((times - at) / w) ** 2)) for at, w, h in ((0, 3, 1), *bumps)).astype(
        np.float32
    )
    lead = transform(signal, describe_beats(signal, np.array([500])))
    return mark_waves(lead, population_of(TABLE_II, values), verify)[0, 0, T_ON:]


def test_the_paper_has_19_and_11_parameters():
    assert (len(P_AND_QRS), len(T_WAVE)) == (19, 11)


@pytest.mark.parametrize("height", [0.3, -0.3])
def test_upright_and_inverted_waves_peak_between_samples(height):
    onset, peak, end = t_wave((70.4, 12, height))
    assert peak == pytest.approx(70.4, abs=0.1) and onset < 55 and end > 85


def test_a_biphasic_wave_spans_both_phases_and_peaks_at_the_larger():
    onset, peak, end = t_wave((60, 10, -0.25), (85, 10, 0.35))
    assert peak == pytest.approx(85, abs=2) and onset < 50 and end > 95


def test_a_slow_wave_is_found_on_scale_5_only_if_it_passes_there():
    assert t_wave((75, 28, 0.12), t_exists=0.3)[1] == pytest.approx(75, abs=1)
    assert np.isnan(t_wave((75, 28, 0.02), t_exists=0.3)).all()


def test_by_the_papers_rule_one_steep_slope_shows_a_wave():
    """The wave rises slowly, over two bumps, and falls fast."""
    bumps = (50, 30, 0.1), (72, 16, 0.1), (84, 7, 0.06)
    thresholds = np.arange(0, 1.5, 0.05)
    found = [
        sum(np.isfinite(t_wave(*bumps, t_exists=share, rule=rule)[1]) for share in thresholds)
        for rule in (0, 1)
    ]
    assert 0 < found[0] < found[1]


def test_by_the_papers_rule_a_wave_may_rise_before_its_window():
    assert t_wave((34, 12, 0.3))[1] == pytest.approx(34, abs=0.5)
    assert np.isnan(t_wave((34, 12, 0.3), rule=0)).all()


def test_verification_keeps_the_next_p_wave_out_of_the_t_wave():
    bumps = (55, 12, 0.2), (112, 12, 0.35)
    assert t_wave(*bumps, verify=False)[2] > 100 > t_wave(*bumps)[2] > 65


def test_likelihoods_and_paths_agree_with_hmmlearn(random):
    states, size = 5, 3
    mixing, stay = (
        random.normal(size=(states, size, size)),
        np.append(random.uniform(0.6, 0.9, states - 1), 1),
    )
    model = GaussianHMM(states, "full")
    model.startprob_, model.transmat_ = np.eye(states)[0], np.diag(stay) + np.diag(1 - stay[:-1], 1)
    model.means_, model.covars_ = (
        2 * random.normal(size=(states, size)),
        mixing @ mixing.mT + np.eye(size),
    )
    observed, _ = model.sample(90, random_state=0)
    emissions = moments(observed) @ density_weights(model.means_, model.covars_).T
    stays, leaves = np.log(stay), np.log((1 - stay).clip(1e-30))

    path, score = viterbi(emissions, stays, leaves, NO_SKIP)
    shares, likelihood = forward_backward(emissions, stays, leaves)
    assert path.tolist() == model.decode(observed)[1].tolist()
    assert score == pytest.approx(model.decode(observed)[0], rel=1e-5)
    assert likelihood == pytest.approx(model.score(observed), rel=1e-5)
    assert shares == pytest.approx(model.predict_proba(observed), abs=1e-4)
    tables = (
        np.float32(table) for table in (emissions, stays[:, None], leaves[:, None], [-np.inf])
    )
    assert best_path_scores(*tables, (0, 0))[0] == pytest.approx(score, rel=1e-4)


def test_clustering_survives_empty_clusters():
    beats = annotated_complexes(examples_of(synthesize(5))[0], (4, 8, 16))
    models = cluster(beats, PAPER_STATES, np.full(len(beats), 9), skip_p=False)
    assert len(models.stay) == 10 and np.isfinite(models.weights).all()
    assert models.boundaries(beats[1].moments)[1:] == pytest.approx(beats[1].edges[1:-1], abs=3)


def test_apca_finds_steps_and_exact_means():
    series = np.repeat([0.0, 1, -2, 0.5], [16, 8, 8, 32])
    edges, means = apca(series, 4)
    assert edges.tolist() == [0, 16, 24, 32, 64] and means.tolist() == [0, 1, -2, 0.5]


def test_the_layered_search_picks_one_template_for_each_part():
    def pieces(slopes):
        return Pieces(
            np.arange(len(slopes)) * 30.0,
            np.arange(1, len(slopes) + 1) * 30.0,
            np.array(slopes, float),
            np.zeros(len(slopes), bool),
        )

    templates = [[1, -1], [-1, 1], [5, -5], [-5, 5], [2, -2], [-2, 2]]
    layers = Layers(pieces(np.ravel(templates)), np.arange(0, 13, 2), np.repeat([0, 1, 2], 2))
    path = warp(pieces([-1, 1, 1, 5, -5, -2, 2, 2]), layers, 0.1, False)
    assert path[:, 1].tolist() == [2, 3, 3, 4, 5, 10, 11, 11]


def test_leader_clustering():
    assert leader_clusters(np.array([[0.0], [0.2], [5], [0.1], [5.3]]), 1).tolist() == [
        0,
        0,
        1,
        0,
        1,
    ]


def test_what_nobody_marked_costs_the_network_nothing():
    marks = no_marks(1)
    marks[0, [QRS_ON, R_PEAK, QRS_OFF, T_PEAK, T_OFF]] = 290, 300, 310, 370, 400
    allowed = labels.of_marks(marks, np.array([50, 300]), 600)[labels.ALLOWED]
    assert allowed[[50, 260, 300, 330, 390, 550]].tolist() == [
        63,
        1 << NONE,
        1 << QRS,
        1 << NONE | 1 << T_RISE,
        1 << T_FALL,
        63,
    ]


def test_a_wave_without_a_peak_may_turn_anywhere_in_its_middle():
    marks = no_marks(1)
    marks[0, [QRS_ON, QRS_OFF, T_ON, T_OFF]] = 290, 310, 340, 400
    allowed = labels.of_marks(marks, np.array([300]), 600)[labels.ALLOWED]
    rise, fall = 1 << T_RISE, 1 << T_FALL
    assert allowed[[342, 355, 385, 398]].tolist() == [rise, rise | fall, rise | fall, fall]


def test_the_network_sees_the_arcsinh_of_the_scaled_signal_however_large():
    signal = np.concatenate([-np.logspace(-6, 12, 200), np.logspace(-6, 12, 200)], dtype=np.float32)
    inputs = network_inputs(signal, np.array([200]), np.array([[4.0, 0.5, 2.0]]), 0, len(signal))
    expected = np.broadcast_arrays(2 * signal, 2 * signal, 0.5, 2.0)
    np.testing.assert_allclose(inputs, np.arcsinh(expected), rtol=1e-6, atol=1e-6)
