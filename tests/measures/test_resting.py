"""Beats are drawn from corners, at 1000 Hz, so that every right value is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.datasets.synthetic import Rhythm, Shape, synthesize
from ecgtune.io.names import TWELVE_LEADS
from ecgtune.marks import ANNOTATED, QRS_OFF, T_OFF, no_marks
from ecgtune.measures.marked_beat import MarkedBeat
from ecgtune.measures.resting import lead_columns, resting_figures

P = {100: 0, 150: 0.15, 200: 0}
QRS = {300: 0, 310: -0.1, 320: 0, 340: 1, 360: 0, 380: -0.3, 400: 0}
T = {500: 0, 600: 0.3, 700: 0}


def drawn(*waves):
    corners = {ms: mv for wave in waves for ms, mv in wave.items()}
    return np.interp(np.arange(1000), list(corners), list(corners.values()))


def beat_of(leads, unit="mV", bad=(), speed=1):
    marks = no_marks(1)[0]
    marks[list(ANNOTATED)] = 100, 150, 200, 300, 340, 400, 500, 600, 700
    cycle = np.column_stack(list(leads.values())) + 7
    recording = ecgtune.Recording(cycle, 1000 * speed, tuple(leads), units=(unit,))
    return MarkedBeat.of(recording, cycle, marks, 1000, bad)


def row_of(lead, **options):
    return pd.DataFrame(lead_columns(("II",), beat_of({"II": lead}, **options))).iloc[0]


def limb_leads(p_deg, qrs_deg, t_deg):
    i, ii = (
        sum(
            np.cos(np.radians(axis - view)) * drawn(wave)
            for axis, wave in ((p_deg, P), (qrs_deg, QRS), (t_deg, T))
        )
        for view in (0, 60)
    )
    six = (i, ii, ii - i, -(i + ii) / 2, i - ii / 2, ii - i / 2)
    return dict(zip(TWELVE_LEADS, six, strict=False))


@pytest.mark.parametrize(
    ("corners", "q_r_s_r2"),
    [
        pytest.param([-0.1, 1, -0.3, 0], [-0.1, 1, -0.3, 0], id="qRs"),
        pytest.param([0.2, -2, -1, 0], [0, 0.2, -2, 0], id="rS"),
        pytest.param([-1, -2, -1, 0], [-2, 0, -2, 0], id="QS"),
        pytest.param([-1, -2, -1, 0.2], [-2, 0, -2, 0], id="QS into an elevated ST"),
        pytest.param([0.1, -2, -1, 0.3], [0, 0.1, -2, 0], id="rS into an elevated ST"),
        pytest.param([-0.1, 0.4, 0.5, 0.5], [-0.1, 0.5, 0, 0], id="qR into an elevated ST"),
        pytest.param([0.3, -0.4, 1, 0], [0, 0.3, -0.4, 1], id="rsR'"),
        pytest.param([0.8, 0.4, 1, 0], [0, 1, 0, 0], id="notched R"),
        pytest.param([0.015, -0.2, 1, 0], [-0.2, 1, 0, 0], id="a ripple before qR"),
    ],
)
def test_waves_get_their_clinical_names(corners, q_r_s_r2):
    row = row_of(drawn(P, {300: 0}, dict(zip((320, 345, 375, 400), corners, strict=True)), T))
    assert row[["q_mv", "r_mv", "s_mv", "r2_mv"]].tolist() == q_r_s_r2


def test_a_lead_is_read_in_millivolts_and_real_time():
    lead = 1000 * drawn(P, QRS, {500: 0, 600: -0.3, 700: 0})
    row = row_of(lead, unit="uV")
    assert row[["p_mv", "t_mv", "q_ms", "r_ms"]].tolist() == [0.15, -0.3, 20, 40]
    assert row_of(lead, unit="uV", speed=5)["r_ms"] == 8


def test_a_ripple_turns_no_main_r_wave_into_an_r2():
    ripple = {300: 0, 310: 0.04, 320: 0}
    tall = row_of(drawn(ripple, {330: -0.1, 360: 2, 400: 0}))
    deep = row_of(drawn(ripple, {350: -1, 380: 0.2, 400: 0}))
    assert tall[["q_mv", "r_mv", "r2_mv"]].tolist() == [-0.1, 2, 0]
    assert deep[["r_mv", "s_mv", "r2_mv"]].tolist() == [0.04, -1, 0.2]


def test_a_q_wave_starts_where_its_own_lead_moves():
    lead = drawn({300: 0, 301: -0.002, 330: -0.002, 340: -0.2, 350: 0, 370: 1, 400: 0})
    assert row_of(lead)["q_ms"] == pytest.approx(20, abs=1)


@pytest.mark.parametrize("shift", [-0.2, 0.1, 0.4])
@pytest.mark.parametrize("bpm", [45, 100])
def test_a_known_st_shift_is_not_bent(shift, bpm):
    record = synthesize(leads={"V2": Shape(s=-1)}, rhythm=Rhythm(bpm), noise_mv=0.01)
    signal = record.recording.signal.copy()
    for j_point, t_end in record.marks[0][:, [QRS_OFF, T_OFF]]:
        corners = [j_point - 15, j_point - 10, j_point + 45, t_end]
        signal[:, 0] += np.interp(np.arange(len(signal)), corners, [0, shift, shift, 0])
    before, after = (
        ecgtune.analyze(replace(record.recording, signal=own), method="wavelet").leads.iloc[0]
        for own in (record.recording.signal, signal)
    )
    assert after["st_60_mv"] - before["st_60_mv"] == pytest.approx(shift, abs=0.02)


def test_st_is_read_at_j_and_60_ms_later():
    row = row_of(drawn({300: 0, 340: 1, 400: -0.2, 500: -0.1}, {600: 0.3, 700: 0}))
    assert row[["st_j_mv", "st_60_mv"]].tolist() == [-0.2, -0.14]


@pytest.mark.parametrize("names", [TWELVE_LEADS[:6], ("I", "aVF"), ("III", "aVR")])
@pytest.mark.parametrize("axes", [(60, -45, 20), (-80, 120, -170)])
def test_any_two_limb_leads_give_the_axes_without_a_unit(names, axes):
    leads = limb_leads(*axes)
    figures = resting_figures(beat_of({name: leads[name] for name in names}, unit="")).figures
    assert [figures[f"{wave}_axis_deg"] for wave in ("p", "qrs", "t")] == list(axes)


def test_the_axis_survives_rescaled_leads_and_a_bad_one():
    leads = limb_leads(60, 15, 70)
    rescaled = beat_of({name: lead / np.ptp(lead) for name, lead in leads.items()})
    with_bad = beat_of(leads | {"II": -5 * leads["I"]}, bad=["II"])
    for beat in (rescaled, with_bad):
        assert resting_figures(beat).figures["qrs_axis_deg"] == 15


def test_the_voltages_take_a_qs_complex_for_the_s_wave():
    usual = drawn(P, QRS, T)
    qs = drawn({300: 0, 350: -2, 400: 0})
    leads = {"Lead V1": qs, "v3": 4 * usual, "V5 (mV)": 2 * usual, "V6": 3 * usual, "AVL": usual}
    figures = resting_figures(beat_of(leads)).figures
    assert (figures["sokolow_lyon_mv"], figures["cornell_mv"]) == (5, 2.2)
    assert (
        resting_figures(beat_of(leads, bad=["V6"])).reasons["sokolow_lyon_mv"]
        == "V6 cannot be used"
    )


@pytest.mark.parametrize(
    ("t_wave", "expected"),
    [
        pytest.param({450: 0, 550: 0.4, 630: 0.08, 700: 0}, [350, 150, 100], id="slow tail"),
        pytest.param({450: 0, 550: -0.4, 630: -0.08, 700: 0}, [350, 150, 100], id="inverted"),
        pytest.param({450: 0, 500: 0.4, 530: 0.1, 610: 0.3, 690: 0}, [390, 100, 190], id="notched"),
        pytest.param({450: 0, 500: 0.4, 620: -0.2, 690: 0}, [390, 100, 190], id="biphasic"),
    ],
)
def test_the_tangent_follows_the_last_limb(t_wave, expected):
    leads = {name: (k - 5.5) * drawn(P, QRS, t_wave) for k, name in enumerate(TWELVE_LEADS)}
    for beat in (beat_of(leads), beat_of({"ECG": leads["I"]})):
        figures = resting_figures(beat).figures
        found = [figures[name] for name in ("qt_tangent_ms", "j_tpeak_ms", "tpeak_tend_ms")]
        assert found == pytest.approx(expected, abs=4)


@pytest.mark.parametrize(
    ("t_wave", "reason"),
    [({}, "has no peak"), ({500: 0.5, 700: 0.45, 900: 0}, "does not return")],
)
def test_a_t_wave_without_a_last_limb_gets_no_tangent(t_wave, reason):
    resting = resting_figures(beat_of({"II": drawn(QRS, t_wave)}))
    assert np.isnan(resting.figures["qt_tangent_ms"]) and reason in resting.reasons["qt_tangent_ms"]


def test_a_bad_lead_gives_no_tangent():
    resting = resting_figures(beat_of({"II": drawn(QRS, T)}, bad=["II"]))
    assert resting.reasons["qt_tangent_ms"] == "no lead can be used"


def test_what_cannot_be_had_is_empty_and_says_why():
    analysis = ecgtune.analyze(ecgtune.example().signal, 500, method="wavelet")
    row = analysis.summary.iloc[0]
    assert row[["qrs_axis_deg", "cornell_mv"]].isna().all() and row["qt_tangent_ms"] > 300
    assert "t_axis_deg: fewer than two leads are named as limb leads" in row["not_measured"]
    assert analysis.leads["r_mv"].isna().all() and analysis.leads["usable"].all()
    assert analysis.leads["not_measured"].str.startswith("the unit is unknown").all()


@pytest.mark.filterwarnings("ignore::ecgtune.EcgtuneWarning")
def test_the_command_writes_the_leads_and_a_flat_one_is_not_usable(command, tmp_path):
    signal = ecgtune.example().signal * [1, 0]
    np.savetxt(path := tmp_path / "a.csv", signal, delimiter=",", header="II,V2", comments="")
    table = tmp_path / "leads.csv"
    words = ("summarize", tmp_path, "--fs", 500, "--units", "mV", "--leads-table", table)
    # The second run finds the first one's table in the folder.
    assert [command(*words)[0] for _ in range(2)] == [0, 0]
    good, flat = pd.read_csv(table).to_dict("records")
    assert (good["recording"], good["usable"], flat["usable"]) == (str(path), True, False)
    assert [good[f"{wave}_mv"] for wave in "pqrst"] == pytest.approx(
        list(vars(Shape()).values()), abs=0.03
    )
    assert np.isnan(flat["r_mv"]) and flat["not_measured"] == "the lead cannot be used"
    assert command(*words, "-o", table)[0] == command(*words[:-1], path)[0] == 2
