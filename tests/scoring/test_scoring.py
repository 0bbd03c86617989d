import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ecgtune
from ecgtune.datasets.splits import patient_folds
from ecgtune.io.wfdb.annotations import parse_waves
from ecgtune.marks import P_PEAK, R_PEAK, SEVEN_POINTS, T_OFF, no_marks
from ecgtune.scoring import statistics
from ecgtune.scoring.beats import count_by_ec57
from ecgtune.scoring.boundaries import count_boundaries
from ecgtune.scoring.costs import BIAS_WEIGHTS_MS, dumont_cost
from ecgtune.scoring.matching import match
from ecgtune.scoring.tally import tally_record
from ecgtune.studies.papers.dumont.published import SCORES

INSTANTS = st.lists(st.integers(0, 300), max_size=20).map(lambda values: np.array(values, float))


def beats(count):
    return 250.0 * np.arange(1, count + 1)[:, None] + [-50, -40, -30, -10, -5, 0, 5, 10, 40, 60, 90]


@given(INSTANTS, INSTANTS)
def test_matching_is_one_to_one_and_leaves_no_close_pair(reference, found):
    pairs = match(reference, found, 10)
    made = pairs[pairs >= 0]
    assert len(set(made)) == len(made)
    assert (abs(found[made] - reference[pairs >= 0]) <= 10).all()
    assert (abs(np.delete(found, made) - reference[pairs < 0, None]) > 10).all()


def test_a_constant_error_in_each_record_shows_only_in_the_pooled_sd():
    tallies = np.stack(
        [tally_record(beats(4), [beats(4) + shift], 250, [T_OFF]) for shift in (2, 6)]
    )
    assert statistics.mean_error(tallies) == 16
    assert statistics.record_sd(tallies) == 0
    assert statistics.pooled_sd(tallies) == pytest.approx(np.std([8] * 4 + [24] * 4, ddof=1))
    assert statistics.close_share(tallies) == 0.5


def test_best_of_two_takes_the_closer_lead_and_either_can_be_false():
    reference, first, second = beats(3), beats(3) + 5, beats(3) - 1
    reference[0, :3] = second[0, :3] = first[1, :3] = second[1, :3] = np.nan
    (tally,) = tally_record(reference, [first, second], 250, [P_PEAK])
    assert (tally["annotated"], tally["found"], tally["false"], tally["error"]) == (2, 1, 1, -4)


def test_the_cost_takes_the_absolute_bias_and_the_floor():
    early = tally_record(beats(3), [beats(3) - 1], 250, SEVEN_POINTS)[None]
    assert dumont_cost(early).cost == pytest.approx(sum(4 / b for b in BIAS_WEIGHTS_MS))
    assert dumont_cost(early, bias_floor_ms=4).cost == pytest.approx(7)
    averaged = (
        np.abs([SCORES[name]["mean_ms"] for name in ("Martínez 2004", "Laguna 1994")])
    ).mean(0)
    assert dumont_cost(early, reading="averaged").cost == pytest.approx((4 / averaged).sum())


def test_boundaries_are_false_only_inside_the_annotated_span():
    assert count_boundaries(beats(5)[[1, 3]], beats(5), 250, 40).tolist() == [[2, 1, 0]] * 6
    assert count_boundaries(beats(2), no_marks(0), 250, 40).tolist() == [[0, 0, 2]] * 6


def test_ec57_skips_the_first_five_minutes_and_flutter():
    counts = count_by_ec57(
        np.array([100, 40000, 60000]),
        np.array([900, 40001, 50000, 70000]),
        100,
        np.array([[49000, 51000]]),
    )
    assert counts == (1, 1, 1)


def test_annotation_quirks():
    symbols = list("(p)(A)t)(u)(N)(tt)")
    waves = parse_waves(range(len(symbols)), symbols)
    assert waves["qrs"].tolist() == [[3, 4, 5], [11, 12, 13]]
    np.testing.assert_equal(waves["t"], [[np.nan, 6, 7], [14, 15, 17]])


def test_folds_take_whole_patients():
    assert sorted(patient_folds("aabbccdd", 2, 0).values()) == [1, 1, 2, 2]


def test_score_reports_shifts_misses_and_extra_beats():
    reference = ecgtune.example_marks()
    found = reference.assign(t_off=reference["t_off"] + 15).drop(index=0)
    extra = pd.DataFrame({"r_peak": [reference["r_peak"][4] + 200]})
    scores = ecgtune.score(pd.concat([found, extra]), reference, 500)
    marks, count = scores.marks.set_index("mark"), len(reference)
    assert marks.loc["t_off", ["mean_ms", "within_20ms_pct"]].tolist() == [30, 0]
    assert marks.loc["r_peak", ["sensitivity_pct", "predictivity_pct"]].tolist() == pytest.approx(
        [100 * (count - 1) / count] * 2
    )
    assert scores.intervals.set_index("interval")["mean_ms"].to_dict() == {
        "pr": 0,
        "qrs": 0,
        "qt": 30,
    }


def test_beats_are_paired_by_their_qrs():
    far = beats(2)
    far[:, R_PEAK] += 40
    assert tally_record(beats(2), [far], 250)["found"].sum() == 0
