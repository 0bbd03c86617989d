"""Beats in hard rhythms. The signals are synthetic, apart from the shared cases at the end."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import ecgtune
from ecgtune import EcgtuneError, EcgtuneWarning
from ecgtune.datasets.synthetic import Rhythm, Shape, synthesize
from ecgtune.detectors.registry import DETECTORS
from ecgtune.io.wfdb.annotations import read_beats
from ecgtune.io.write import marks_of
from ecgtune.marks import BOUNDARIES, P_ON, P_PEAK, QRS_ON, R_PEAK, T_OFF
from ecgtune.scoring.beats import count_matches
from ecgtune.species import SPEEDS

FS = 500
CASES = Path(__file__).parents[3] / "shared/cases/signals"


def strip(seconds=30, shape=None, **rhythm):
    record = synthesize(seconds, FS, {"ECG": shape or Shape()}, Rhythm(**rhythm))
    return record.recording.signal[:, 0], record.marks[0]


def blocked(dropped):
    signal, marks = strip()
    for start, stop in marks[dropped][:, [QRS_ON, T_OFF]].astype(int):
        signal[start:stop] = np.linspace(signal[start], signal[stop], stop - start)
    return signal, np.delete(marks, dropped, axis=0), marks[dropped]


def with_ectopics(chosen, gain):
    """Put a wide beat without a P wave in place of each chosen one."""
    signal, marks = strip()
    wide, _ = strip(shape=Shape(q=0, r=-gain, s=0, t=0.45 * gain), qrs_s=0.17, has_p=False)
    for start, stop in marks[chosen][:, [P_ON, T_OFF]].astype(int):
        signal[start:stop] = wide[start:stop]
    return signal, marks


@pytest.mark.parametrize("dropped", [slice(10, 22), slice(1, -1, 2)], ids=["standstill", "2:1"])
def test_a_lone_p_wave_is_no_beat_but_is_reported(dropped):
    signal, beats, lone = blocked(dropped)
    assert ecgtune.detect_beats(signal, FS) == pytest.approx(beats[:, R_PEAK], abs=3)
    for leads, fuse in ((signal, False), (np.column_stack([signal, -2 * signal]), True)):
        waves = ecgtune.find_p_waves(leads, FS, fuse=fuse)
        assert list(waves) == ["lead", "p_on", "p_peak", "p_off", "beat", "fused_beat"]
        found = waves["p_peak"][waves["beat"].isna()].to_numpy(float)
        assert found == pytest.approx(lone[:, P_PEAK], abs=12)


def test_conducted_p_waves_are_those_of_the_table():
    signal, *_ = blocked([5])
    waves = ecgtune.find_p_waves(signal, FS).dropna()
    table = ecgtune.delineate(signal, FS).dropna(subset="p_peak")
    np.testing.assert_equal(marks_of(waves, waves.columns[1:]), marks_of(table, waves.columns[1:]))
    with pytest.raises(EcgtuneError, match="for wavelet, not unet"):
        ecgtune.find_p_waves(signal, FS, "paper")


def test_large_ectopics_are_found_typed_and_written(tmp_path):
    chosen = [6, 13, 20]
    signal, marks = with_ectopics(chosen, gain=4)
    table = ecgtune.delineate(signal, FS)
    assert table["r_peak"].to_numpy(float) == pytest.approx(marks[:, R_PEAK], abs=25)
    assert np.flatnonzero(table["beat_type"] == "V").tolist() == chosen
    ecgtune.write_table(table, tmp_path / "strip.ann")
    assert read_beats(tmp_path / "strip", "ann")[1].tolist() == table["beat_type"].tolist()


def test_a_plot_shows_types_and_blocked_p_waves():
    figure = ecgtune.plot(with_ectopics([6], gain=2)[0], FS)
    assert [text.get_text() for text in figure.axes[0].texts] == ["V"]
    assert "P, not conducted" not in figure.axes[0].get_legend_handles_labels()[1]
    figure = ecgtune.plot(blocked([20])[0], FS, start=12)
    assert "P, not conducted" in figure.axes[0].get_legend_handles_labels()[1]


def test_tall_atrial_spikes_are_no_beats(method):
    signal, marks = strip()
    signal[marks[:, P_ON].astype(int)] += 4
    table = ecgtune.delineate(signal, FS, method)
    assert table["r_peak"].to_numpy(float) == pytest.approx(marks[:, R_PEAK], abs=3)
    assert 70 < table["qrs_ms"].median() < 130


@pytest.mark.parametrize("detector", DETECTORS)
def test_r_keeps_to_one_side_where_s_is_as_tall(detector, random):
    signal, marks = strip(shape=Shape(r=0.8, s=-0.8))
    found = ecgtune.detect_beats(
        signal + random.normal(0, 0.02, len(signal)), FS, detector=detector
    )
    assert found == pytest.approx(marks[:, R_PEAK], abs=3)


def test_a_small_r_before_a_deep_s_is_the_r_peak(method):
    signal, marks = strip(shape=Shape(q=0, r=0.35, s=-1.2))
    found, turned = (marks_of(ecgtune.delineate(sign * signal, FS, method)) for sign in (1, -1))
    assert found[:, R_PEAK] == pytest.approx(marks[:, R_PEAK], abs=3)
    np.testing.assert_equal(found[:, BOUNDARIES], turned[:, BOUNDARIES])


@pytest.mark.parametrize("late_ms", [-100, 30, 100])
def test_own_beats_are_moved_onto_their_qrs_unless_exact(ecg, late_ms):
    table = ecgtune.delineate(ecg, FS)
    given = table["r_peak"].to_numpy(int) + late_ms * FS // 1000
    assert ecgtune.delineate(ecg, FS, beats=given).equals(table)
    exact = ecgtune.delineate(ecg, FS, beats=given, exact_beats=True)
    assert exact["r_peak"].tolist() == given.tolist()
    with pytest.raises(EcgtuneError, match="in one dimension"):
        ecgtune.delineate(ecg, FS, beats=np.column_stack([given, given]))


@pytest.mark.parametrize("detector", DETECTORS)
def test_a_stretch_between_gaps_gives_the_beats_that_it_gives_alone(ecg, detector):
    start, stop = 2500, 3750
    printed = np.full(5000, np.nan)
    printed[start:stop] = ecg[start:stop]
    alone = ecgtune.detect_beats(ecg[start:stop], FS, detector=detector)
    assert len(alone) >= 2
    assert ecgtune.detect_beats(printed, FS, detector=detector) == pytest.approx(
        start + alone, abs=1
    )


def pulse_wave(size):
    impulses = np.zeros(size)
    impulses[100::430] = 1
    return gaussian_filter1d(impulses, 45) + 0.4 * np.roll(gaussian_filter1d(impulses, 55), 140)


def test_a_channel_that_is_no_ecg_adds_no_beats(ecg, random):
    for other in (pulse_wave(len(ecg)), gaussian_filter1d(random.standard_normal(len(ecg)), 8)):
        with pytest.warns(EcgtuneWarning, match="lead 1"):
            fused = ecgtune.detect_beats(np.column_stack([ecg, other]), FS)
        assert fused == pytest.approx(ecgtune.detect_beats(ecg, FS), abs=2)


def test_leads_that_disagree_draw_a_warning(ecg):
    with pytest.warns(EcgtuneWarning, match="leads disagree"):
        ecgtune.detect_beats(np.column_stack([ecg, ecg, strip(20, bpm=95)[0]]), FS)


@pytest.mark.parametrize("kind", ["pulse wave", "calibration"])
def test_what_is_no_ecg_is_unusable_with_a_warning(kind, random):
    size = 30 * FS
    signal = pulse_wave(size) if kind == "pulse wave" else 1.0 * (np.arange(size) % FS < 100)
    with pytest.warns(EcgtuneWarning, match="no beats|cannot be measured"):
        table = ecgtune.delineate(signal + random.normal(0, 0.002 * np.ptp(signal), size), FS)
    assert (table["quality"] <= 0.25).all()


def test_an_animal_is_a_person_at_another_pace(ecg):
    fs = FS * SPEEDS["mouse"]
    person, mouse = ecgtune.delineate(ecg, FS), ecgtune.delineate(ecg, fs, species="mouse")
    np.testing.assert_equal(marks_of(mouse), marks_of(person))
    assert mouse["qt_ms"].median() == pytest.approx(person["qt_ms"].median() * FS / fs, abs=0.1)
    with pytest.warns(EcgtuneWarning) as caught:
        ecgtune.detect_beats(ecg, fs)
    assert any("--species" in str(warning.message) for warning in caught)
    with pytest.raises(EcgtuneError, match="choose from human, dog"):
        ecgtune.detect_beats(ecg, FS, species="cat")


def test_an_animals_irregular_rhythm_names_the_species_too():
    with pytest.warns(EcgtuneWarning) as caught:
        ecgtune.detect_beats(strip(60, irregularity=0.2)[0], FS * SPEEDS["mouse"])
    assert any("--species" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("qt_s", [0.68, 0.8])
def test_a_very_long_qt_is_not_read_short(qt_s):
    signal, marks = strip(bpm=48, qtc_s=qt_s / np.sqrt(60 / 48))
    assert (marks[0, T_OFF] - marks[0, QRS_ON]) / FS == pytest.approx(qt_s)
    assert ecgtune.delineate(signal, FS)["qt_ms"].median() == pytest.approx(1000 * qt_s, abs=40)


def shared_case(name, **options):
    if not CASES.is_dir():
        pytest.skip("the shared cases are not beside this clone")
    with warnings.catch_warnings(action="ignore"):
        table = ecgtune.delineate(CASES / f"{name}.hea", fuse=True, **options)
    return table, read_beats(CASES / name)[0]


@pytest.mark.parametrize(
    "name", ["standstill", "two_to_one_block", "ventricular_runs", "ecg_and_pulse"]
)
def test_real_hard_rhythms(name):
    table, reference = shared_case(name)
    counts = count_matches(reference, table["r_peak"].to_numpy(float), table.attrs["fs"])
    assert counts.false == counts.missed == 0


@pytest.mark.parametrize("species", ["dog", "rabbit", "mouse"])
def test_real_animals(species):
    table, reference = shared_case(species, species=species)
    pace = table.attrs["fs"] / SPEEDS[species]
    assert count_matches(reference, table["r_peak"].to_numpy(float), pace).f1 >= 0.99
