"""Only an ECG becomes a lead, and the user hears of everything else."""

import edfio
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import ecgtune
from ecgtune import EcgtuneError, EcgtuneWarning
from ecgtune.io.names import Kind, kind_of, standard_name
from ecgtune.io.read import as_recording
from ecgtune.io.recognition import look_like_ecg
from ecgtune.io.units import unit_of

ECG = ecgtune.example().signal
FS = 500


@pytest.fixture
def others(random):
    noise = random.standard_normal(len(ECG))
    since_beat = (np.arange(len(ECG)) / FS - 0.6) % 0.85
    return {
        "pulse wave": since_beat**2 * np.exp(-since_beat / 0.07),
        "pressure": 80 + 40 * np.sin(np.pi * np.minimum(since_beat / 0.35, 1)) + 0.1 * noise,
        "breathing": np.sin(np.arange(len(ECG)) / 300),
        "eeg": lfilter([1], [1, -0.95], noise),
        "muscle": noise * (0.05 + (since_beat > 0.6)),
        "trigger": 5.0 * (since_beat > 0.8) + 0.01 * noise,
        "mask": 1.0 * (since_beat < 0.1),
        "unplugged": 0 * noise,
        "sawtooth": since_beat,
        "beeps": (since_beat < 0.3) * np.sin(np.round(since_beat * FS) * 2.2) + 0.001 * noise,
    }


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        (
            Kind.ECG,
            "MLII|aVF|V3R|ECG1|EEG EKG1-REF|ECGBIT|mod.V1|CM5|Lead 2|LL-RA|RESP_ECG_LL-RA|ЭКГ",
        ),
        (Kind.OTHER, "ECG_Rate|ECG_R_Peaks|S_ECG_RESP_CAL|HR (ECG)|CS 1-2|HIS d|PPG|EEG V1|Fc5."),
        (Kind.PERHAPS, "D3|X|DI|V"),
        (Kind.UNKNOWN, "|ch1|POL E|value|A1"),
    ],
)
def test_what_names_say(kind, names):
    assert [name for name in names.split("|") if kind_of(name) is not kind] == []


def test_standard_spellings_and_units():
    spelt = ["AVR", "Lead I (Einthoven)", "MDC_ECG_LEAD_AVL", "DIII", "v6", "-aVR", "V4R"]
    assert [*map(standard_name, spelt)] == ["aVR", "I", "aVL", "III", "V6", "-aVR", "V4R"]
    stated = [("ecg_uv", ""), ("II [V]", ""), ("lead V", ""), ("a", "MICROVOLTS"), ("a_mv", "adu")]
    assert [unit_of(*channel) for channel in stated] == ["uV", "V", "", "uV", ""]


def test_beside_a_named_ecg_only_a_likely_lead_is_judged(others):
    frame = pd.DataFrame({"II": ECG[:, 0], "POL E": ECG[:, 1], "D3": ECG[:, 1], "X": others["eeg"]})
    with pytest.warns(EcgtuneWarning, match="POL E, not named as ECG; .* not look like an ECG: X;"):
        assert as_recording(frame, FS).leads == ("II", "D3")
    assert as_recording(frame, FS, ["POL E", "X"]).leads == ("POL E", "X")


def test_unnamed_channels_are_judged_by_their_signal(tmp_path, others):
    np.save(tmp_path / "a.npy", np.column_stack([*others.values(), ECG]))
    with pytest.warns(
        EcgtuneWarning, match="do not look like an ECG: 0, 1, 2, 3, 4, 5, 6, 7, 8, 9;"
    ):
        recording = ecgtune.read_recording(tmp_path / "a.npy", FS)
    assert (recording.leads, recording.channels) == (("10", "11"), (10, 11))
    np.testing.assert_equal(recording.signal, ECG)


def test_a_file_without_an_ecg_is_never_read_in_silence(tmp_path, others):
    for samples in others.values():
        np.save(tmp_path / "a.npy", samples)
        with pytest.warns(EcgtuneWarning, match="no channel is named as an ECG or looks like one"):
            ecgtune.read_recording(tmp_path / "a.npy", FS)
    with pytest.raises(EcgtuneError, match=r"no channel is an ECG \(PPG\)"):
        as_recording(pd.DataFrame({"PPG": others["pulse wave"]}), FS)


def test_an_eeg_is_refused_though_some_names_say_nothing(others):
    with pytest.raises(EcgtuneError, match="no channel is an ECG"):
        as_recording(pd.DataFrame(dict.fromkeys(["Fp1", "C3", "T7"], others["eeg"])), FS)


def test_an_unnamed_ecg_wins_over_faster_channels(tmp_path, others):
    signals = [edfio.EdfSignal(others["muscle"], FS), edfio.EdfSignal(ECG[::2, 0], FS / 2)]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    with pytest.warns(EcgtuneWarning, match="skipped 0"):
        assert ecgtune.read_recording(tmp_path / "a.edf").leads == ("1",)


def test_poor_leads_and_a_mouse_still_look_like_an_ecg(random):
    noisy = ECG[:, 0] + 0.2 * random.standard_normal(len(ECG))
    brief = np.where(np.arange(len(ECG)) < 1250, ECG[:, 1], np.nan)
    assert look_like_ecg(np.column_stack([-ECG[:, 0], noisy, brief]), FS).all()
    humming = ECG[:, :1] + np.sin(2 * np.pi * 60 * np.arange(len(ECG)) / FS)[:, None]
    assert look_like_ecg(humming, FS).all()
    assert look_like_ecg(np.tile(ECG, (4, 1)), 8 * FS).all()


def test_the_default_names_of_r_are_not_chest_leads(others):
    with pytest.warns(EcgtuneWarning, match="V2"):
        frame = pd.DataFrame({"V1": ECG[:, 0], "V2": others["pulse wave"]})
        assert as_recording(frame, FS).leads == ("V1",)


@pytest.mark.parametrize(("unit", "per_mv", "end"), [("V", 1e-3, 10), ("mV", 1, 3), ("uV", 1e3, 6)])
def test_paper_has_its_true_scale(unit, per_mv, end):
    recording = ecgtune.Recording(ECG * per_mv, FS, ("II", "V2"), units=(unit, ""))
    figure = ecgtune.plot(recording, table=pd.DataFrame({"r_peak": [500]}), end=end)
    figure.draw_without_rendering()
    assert [axes.get_ylabel() for axes in figure.axes] == [f"II, {unit}", "V2"]
    axes = figure.axes[0]
    width, height = np.diff(axes.transData.transform([(0, 0), (0.04, 0.1 * per_mv)]), axis=0)[0]
    assert height == pytest.approx(width, rel=0.03)
    assert axes.get_xlim() == (0, end)
    assert np.ptp(axes.get_ylim()) > np.ptp(ECG[: end * FS, 0]) * per_mv
    for ruling, millivolts in zip(axes.collections[-3::2], (0.1, 0.5), strict=True):
        levels = [line[0, 1] for line in ruling.get_segments()]
        np.testing.assert_allclose(np.diff(levels), millivolts * per_mv)


def test_units_reach_the_table(tmp_path):
    table = ecgtune.delineate(ecgtune.example(), leads="V2")
    ecgtune.write_table(table, tmp_path / "a.parquet")
    assert pd.read_parquet(tmp_path / "a.parquet").attrs["units"] == {"V2": "mV"}
