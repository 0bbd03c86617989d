"""Each verdict on a paper's claim can come out either way. All figures here are made up."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ecgtune.marks import MARKS, SEVEN_POINTS
from ecgtune.scoring.tally import NO_LIMIT, tally_record
from ecgtune.studies import verdicts
from ecgtune.studies.papers.dumont import claims as dumont
from ecgtune.studies.papers.dumont.gains import thesis
from ecgtune.studies.papers.hernando import claims as hernando
from ecgtune.studies.papers.thomas import claims as thomas
from ecgtune.studies.papers.zifan import claims as zifan

YES, NO, UNCLEAR = True, False, None
# Over 13 splits or patients.
JITTER = pd.Series(np.linspace(-1, 1, 13))


def held(claims):
    return [claim.held for claim in claims]


@pytest.fixture(autouse=True)
def few_resamples(monkeypatch):
    monkeypatch.setattr(verdicts, "_RESAMPLES", 100)


def test_the_intervals_are_those_of_the_usual_tests(random):
    values = random.normal(size=13)
    assert verdicts.mean_of(values)[1:] == pytest.approx(
        tuple(stats.ttest_1samp(values, 0).confidence_interval())
    )
    assert verdicts.median_of(values)[1:] == tuple(
        stats.quantile_test(values).confidence_interval()
    )


def test_too_few_values_decide_nothing():
    assert verdicts.mean_of([1]).below(100) is UNCLEAR
    assert verdicts.median_of(range(5)).below(100) is UNCLEAR
    assert verdicts.over_patients(len, ["a"] * 50).above(0) is UNCLEAR


def test_more_beats_of_the_same_patients_are_no_more_evidence():
    def interval(beats):
        errors = JITTER.to_numpy().repeat(beats)
        return verdicts.over_patients(lambda rows: errors[rows].mean(), errors)

    assert interval(50) == pytest.approx(interval(1))


def test_the_table_has_a_word_for_each_verdict():
    claims = [verdicts.Claim("", "", "", verdict) for verdict in (YES, NO, UNCLEAR)]
    assert list(verdicts.claims_table(claims)["held"]) == ["yes", "no", "unclear"]


@pytest.mark.parametrize(("shift", "verdict"), [(-1, YES), (1, NO), (-0.1, UNCLEAR)])
def test_dumonts_costs(shift, verdict):
    assert dumont.total_cost(21 + shift + JITTER, "paper").held is verdict
    assert dumont.part_of_cost(7.12 + shift + JITTER, "spread").held is verdict
    parts = pd.DataFrame(dict.fromkeys(("detection", "bias", "spread"), 7 + shift + JITTER))
    assert dumont.most_parts_improve(parts).held is verdict
    without = 40 + 20 * JITTER
    assert dumont.verification("", "", without, without + shift + JITTER).held is verdict


@pytest.mark.parametrize(
    ("gain", "expected"), [(2, [YES, YES]), (0.6, [YES, UNCLEAR]), (-2, [NO, NO])]
)
def test_tuning_needs_a_larger_gain_to_be_believed_of_new_patients(gain, expected):
    before = 20 + 10 * JITTER
    costs = pd.DataFrame({"hand_set": before, "improved": before - gain + JITTER})
    costs = costs.rename_axis("split").reset_index()
    costs = costs.melt("split", var_name="experiment", value_name="cost_averaged")
    assert held(thesis({"subrecord": costs, "patient": costs})) == expected


def test_one_large_win_does_not_show_that_verification_helps():
    without = pd.Series(np.full(13, 40.0))
    changes = [-50, *[-0.5] * 5, *[0.5] * 7]
    assert dumont.verification("", "", without, without + changes).held is UNCLEAR


@pytest.mark.parametrize(("size", "better", "worse"), [(0.001, YES, NO), (50, NO, YES)])
def test_dumonts_comparisons_with_the_literature(size, better, worse):
    rows = [(MARKS[point], size * (1 + step / 10)) for point in SEVEN_POINTS for step in JITTER]
    scores = pd.DataFrame(rows, columns=["mark", "mean_ms"])
    scores["record_sd_ms"] = scores["detection_error"] = scores["mean_ms"]
    for claim in dumont.against_the_literature(scores):
        assert claim.held is (worse if "higher" in claim.claim else better), claim


@pytest.mark.parametrize(("source", "verdict"), [("split", YES), ("trained_on", NO)])
def test_dumonts_source_of_variance(source, verdict, random):
    crossed = pd.DataFrame(np.ndindex(13, 13), columns=["trained_on", "split"])
    crossed["cost"] = crossed[source] + random.normal(size=len(crossed))
    assert dumont.source_of_variance(crossed).held is verdict


@pytest.mark.parametrize(
    ("small", "large", "expected"),
    [(5.6, 4.6, [YES, YES]), (7, 8, [NO, NO]), (6, 6, [UNCLEAR, UNCLEAR])],
)
def test_ea1_must_end_near_five(small, large, expected):
    rows = [
        (size, run, cost + step / 2)
        for size, cost in ((20, small), (60, large))
        for run, step in JITTER.items()
    ]
    curves = pd.DataFrame(rows, columns=["individuals", "run", "cost"])
    assert held(dumont.convergence(curves)) == expected


@pytest.mark.parametrize(("chosen", "verdict"), [(0.11, YES), (0.3, NO)])
def test_the_tuned_threshold_against_the_roc_curve(chosen, verdict):
    rows = [
        (split, value, chosen + step / 100, abs(value - 0.1))
        for split, step in JITTER.items()
        for value in (0, 0.1, 0.3)
    ]
    curves = pd.DataFrame(rows, columns=["split", "value", "chosen", "detection_error"])
    assert dumont.near_the_best_threshold(curves).held is verdict


@pytest.mark.parametrize(("found", "verdict"), [(3623, YES), (3622, NO)])
def test_one_missed_beat_refutes_every_beat(found, verdict):
    qrs = pd.Series({"annotated": 3623, "sensitivity_pct": 100 * found / 3623})
    assert dumont.every_beat(qrs).held is verdict


def stress_tests(gain, criteria_gains=(0, 0, 0)):
    """Thirteen patients whose cost and criteria fall by these shares with tuning."""
    names = JITTER.index.astype(str)
    default = pd.DataFrame({"patient": names, "record": names, "in_window_pct": 100, "snr_db": 0})
    gains = dict(zip((*hernando.CRITERIA, "cost"), (*criteria_gains, gain), strict=True))
    tuned = {name: 1 - share * (1 + JITTER / 10) for name, share in gains.items()}
    return pd.concat(
        [
            default.assign(parameters="default", **dict.fromkeys(gains, 1.0)),
            default.assign(parameters="tuned", **tuned),
        ],
        ignore_index=True,
    )


def test_hernandos_claims():
    helped, hurt = stress_tests(0.1, (0.3, 0.2, 0.1)), stress_tests(-0.1, (0.1, 0.2, 0.3))
    assert held(hernando.judge(helped, stress_tests(0.2))) == [YES] * 5
    assert held(hernando.judge(hurt, stress_tests(-0.2))) == [NO] * 5


def test_a_patient_outside_hernandos_window_is_left_out_and_named():
    scores = stress_tests(0.1, (0.3, 0.2, 0.1))
    outside = stress_tests(-5).query("patient == '0'")
    outside = outside.assign(patient="118", record="118e06", in_window_pct=3)
    *claims, last = hernando.judge(
        pd.concat([scores, outside], ignore_index=True), stress_tests(0.2)
    )
    assert held(claims) == [YES] * 5
    assert "118" in last.claim and last.held is NO


@pytest.mark.parametrize(
    ("spread", "bias", "verdict"), [(0.3, -2, YES), (3, 2, NO), (0.999, 0, UNCLEAR)]
)
def test_thomass_claims(spread, bias, verdict, random):
    tables = []
    for interval in ("pr", "qrs", "qt"):
        other = random.normal(size=60)
        other = np.concatenate([other, -other])
        errors = {
            "ad_hoc": bias + other,
            "hmm_generic": bias + other,
            "hmm_cluster": bias + spread * random.permutation(other),
        }
        about = {"record": np.arange(120) % 40, "interval": interval, "reference": 0.0}
        tables.append(pd.DataFrame(about | errors))
    claims = list(thomas.judge({"all": pd.concat(tables)}))
    assert held(claims) == [verdict] * 6


@pytest.mark.parametrize(("error", "power", "verdict"), [(0.5, 2, YES), (30, 1, NO)])
def test_zifans_claims(error, power, verdict, random):
    reference = 1000.0 * np.arange(1, 21)[:, None] + 10 * np.arange(len(MARKS))
    errors = random.normal(error, error, (13, *reference.shape))
    errors[..., MARKS.index("r_peak")] = errors[..., MARKS.index("r_peak")].clip(-30, 30)
    tallies = np.stack(
        [tally_record(reference, [reference + own], 250, limit_ms=NO_LIMIT) for own in errors]
    )
    rows = [(k, c, c ** -(power + step / 10)) for k, step in JITTER.items() for c in (1, 2, 4)]
    times = pd.DataFrame(rows, columns=["record", "compression", "warping_us"])
    claims = list(zifan.judge(tallies, np.arange(13), times))
    assert held(claims) == [verdict] * 12
    assert any("qrs_on" in claim.claim for claim in claims)
