"""A channel is left out only on evidence that it is no ECG, and the user hears of it."""

import edfio
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import ecgtune
from ecgtune import EcgtuneError, EcgtuneWarning
from ecgtune.io.names import Kind, kind_of, standard_name
from ecgtune.io.read import as_recording
from ecgtune.io.recognition import Look, looks_of
from ecgtune.io.units import unit_of

ECG = ecgtune.example().signal
FS = 500


@pytest.fixture
def eeg(random):
    return lfilter([1], [1, -0.95], random.standard_normal(len(ECG)))


@pytest.fixture
def others(random):
    noise = random.standard_normal(len(ECG))
    since_beat = (np.arange(len(ECG)) / FS - 0.6) % 0.85
    return {
        "pulse wave": since_beat**2 * np.exp(-since_beat / 0.07),
        "pressure": 80 + 40 * np.sin(np.pi * np.minimum(since_beat / 0.35, 1)) + 0.1 * noise,
        "breathing": np.sin(np.arange(len(ECG)) / 300),
        "marker": 3.2 - (since_beat < 0.03) * random.uniform(0.05, 0.15, len(ECG)) + 1e-4 * noise,
        "trigger": 5.0 * (since_beat > 0.8) + 0.01 * noise,
        "mask": 1.0 * (since_beat < 0.1),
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


@pytest.fixture
def bad_leads(random):
    noise = random.standard_normal(len(ECG))
    seconds = np.arange(len(ECG)) / FS
    return {
        "flat": 0 * noise,
        "flickering": 0.005 * np.rint(noise / 2),
        "noise": noise,
        "swamped": ECG[:, 0] + 3 * noise,
        "hum": np.sin(2 * np.pi * 50 * seconds),
        "clipped hum": np.sin(2 * np.pi * 60 * seconds).clip(-0.2, 0.2) + 0.001 * noise,
        "wandering": 0.02 * noise.cumsum(),
        "falling": -seconds,
        "charging": 5 - 5 * np.exp(-seconds / 2),
        "saturating": (4 * np.sin(seconds**2 / 8) + 0.1 * noise).clip(-1, 1),
        "come off": 5.0 * (seconds > 2),
        "muscle": noise * (0.05 + (seconds % 0.85 > 0.6)),
    }


@pytest.mark.parametrize(
    "names",
    [
        "I II C1 C2 C3 C4 C5 C6",
        "II C3 C4",
        "II RV3 RV4 CS5",
        "II T3 T4 P3",
        "II Lewis Esophageal",
        "ECG mine Brustwand",
    ],
)
def test_leads_keep_their_place_whatever_their_names(names):
    names = tuple(names.split())
    frame = pd.DataFrame({name: ECG[:, k % 2] for k, name in enumerate(names)})
    assert as_recording(frame, FS).leads == names


@pytest.mark.parametrize("names", [("", "", ""), ("II", "mine", "V2"), ("V1", "V2", "V3"), "XYZ"])
def test_a_bad_lead_is_kept(tmp_path, bad_leads, names):
    for samples in bad_leads.values():
        signal = np.column_stack([ECG[:, 0], samples, ECG[:, 1]])
        np.savez(tmp_path / "a.npz", signal=signal, names=[*names])
        with pytest.warns(EcgtuneWarning, match=f"kept {names[1] or 1}, which may be a bad lead"):
            np.testing.assert_equal(ecgtune.read_recording(tmp_path / "a.npz", FS).signal, signal)


def test_bad_leads_alone_are_read_beside_another_channel(bad_leads, others):
    frame = pd.DataFrame({"a": bad_leads["swamped"], "b": 0.0, "Resp": others["breathing"]})
    with pytest.warns(EcgtuneWarning, match="no channel is named as an ECG|skipped .* Resp"):
        assert as_recording(frame, FS).leads == ("a", "b")


@pytest.mark.parametrize("name", ["", "II"])
def test_what_is_evidently_something_else_is_left_out(tmp_path, others, name):
    signal = np.column_stack([*others.values(), ECG])
    np.savez(tmp_path / "a.npz", signal=signal, names=[""] * len(others) + [name, ""])
    with pytest.warns(EcgtuneWarning, match="do not look like an ECG: 0, 1, 2, 3, 4, 5, 6, 7;"):
        recording = ecgtune.read_recording(tmp_path / "a.npz", FS)
    assert recording.channels == (8, 9)
    np.testing.assert_equal(recording.signal, ECG)


def test_a_marker_is_no_lead_even_where_there_is_no_other(others):
    frame = pd.DataFrame({"Scanner": others["marker"], "Flow": others["breathing"]})
    with pytest.raises(EcgtuneError, match=r"no channel is an ECG \(Scanner, Flow\)"):
        as_recording(frame, FS)


def test_an_eeg_that_names_its_ecg_has_no_other(eeg):
    frame = pd.DataFrame({"Fp1": eeg, "C3": eeg, "II": ECG[:, 0], "O2": eeg, "POL E": ECG[:, 1]})
    frame = frame.assign(D3=ECG[:, 1], X=eeg)
    with pytest.warns(EcgtuneWarning, match="C3, POL E, not named as ECG; .* like an ECG: X;"):
        assert as_recording(frame, FS).leads == ("II", "D3")
    assert as_recording(frame, FS, ["POL E", "X"]).leads == ("POL E", "X")


@pytest.mark.parametrize("names", [["C3", "C4"], ["x", "y", "z"]])
def test_the_scalp_and_an_accelerometer_are_told_by_their_names_together(eeg, names):
    with pytest.warns(EcgtuneWarning, match=", ".join(names)):
        frame = pd.DataFrame({"ecg": ECG[:, 0]} | dict.fromkeys(names, eeg))
        assert as_recording(frame, FS).leads == ("ecg",)


@pytest.mark.filterwarnings("ignore:.*may be a bad lead")
@pytest.mark.parametrize("step", [0.005, 1])
def test_a_drifting_lead_is_no_column_of_times(step):
    drift = step * (np.arange(len(ECG)) - 1000)
    signal = np.column_stack([drift, ECG])
    for names in (["I", "II", "V2"], ["I", "II", "C2"]):
        np.testing.assert_equal(
            as_recording(pd.DataFrame(signal, columns=names), FS).signal, signal
        )
        np.testing.assert_equal(as_recording(signal, FS, names=names).signal, signal)


@pytest.mark.filterwarnings("ignore:.*may be a bad lead")
def test_a_drift_below_zero_is_a_lead_and_a_running_total_is_not():
    seconds = np.arange(len(ECG)) / FS
    frame = pd.DataFrame({"time": seconds, "II": ECG[:, 0], "mine": seconds - 5, "km": seconds**3})
    assert as_recording(frame).leads == ("II", "mine")


def test_an_unnamed_drifting_lead_is_known_by_einthovens_law():
    drift = np.linspace(-5, 5, len(ECG))
    signal = np.column_stack([drift, ECG[:, 0], ECG[:, 0] - drift])
    np.testing.assert_equal(as_recording(signal, FS).signal, signal)


@pytest.mark.parametrize(
    ("name", "step"), [("i", 1), ("ecg_sample", 1), ("ECG_ms", 2), ("V1", 0.002)]
)
def test_times_and_row_numbers_may_be_named_much_like_a_lead(name, step):
    frame = pd.DataFrame({name: step * np.arange(len(ECG)), "V2": ECG[:, 0], "V3": ECG[:, 1]})
    np.testing.assert_equal(as_recording(frame, FS).signal, ECG)


def test_a_file_without_an_ecg_is_never_read_in_silence(tmp_path, others, bad_leads):
    for samples in [*others.values(), bad_leads["flat"], bad_leads["noise"], bad_leads["muscle"]]:
        np.save(tmp_path / "a.npy", samples)
        with pytest.warns(EcgtuneWarning, match="no channel is named as an ECG or looks like one"):
            ecgtune.read_recording(tmp_path / "a.npy", FS)
    with pytest.raises(EcgtuneError, match=r"no channel is an ECG \(PPG\)"):
        as_recording(pd.DataFrame({"PPG": others["pulse wave"]}), FS)


def test_an_eeg_is_refused_though_some_names_say_nothing(eeg):
    with pytest.raises(EcgtuneError, match="no channel is an ECG"):
        as_recording(pd.DataFrame(dict.fromkeys(["Fp1", "C3", "T7"], eeg)), FS)


def test_an_unnamed_ecg_wins_over_faster_channels(tmp_path, bad_leads):
    signals = [edfio.EdfSignal(bad_leads["muscle"], FS), edfio.EdfSignal(ECG[::2, 0], FS / 2)]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    with pytest.warns(EcgtuneWarning, match="skipped 0"):
        assert ecgtune.read_recording(tmp_path / "a.edf").leads == ("1",)


def look_like_ecg(signal, fs):
    return looks_of(signal, fs) == Look.ECG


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
