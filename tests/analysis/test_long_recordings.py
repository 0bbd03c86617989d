"""Chunks and sections must not show in the marks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.analysis.sections import JoinedLead, Section, sections_of
from ecgtune.datasets.records import write_wfdb
from ecgtune.datasets.synthetic import synthesize
from ecgtune.marks import MARKS

FS = 500
SECTION_S = 128


@pytest.fixture(scope="module")
def recording():
    """One lead has a gap across the first seam, a flat stretch up to the second, and a dropout."""
    whole = synthesize(seconds=420).recording
    signal = np.column_stack([whole.signal, -whole.signal])
    signal[120 * FS : 135 * FS, 0] = np.nan
    signal[250 * FS : 256 * FS, 0] = 0.05
    signal[200 * FS : 200 * FS + 5, 0] = np.nan
    return replace(whole, signal=signal, leads=("II", "aVR"))


def cut_into_sections(monkeypatch):
    for name, seconds in (("LONGEST_WHOLE_S", 0), ("SECTION_S", SECTION_S), ("MARGIN_S", 128)):
        monkeypatch.setattr(f"ecgtune.analysis.sections.{name}", seconds)


def test_a_file_read_in_chunks_gives_the_same_table(tmp_path, monkeypatch, recording):
    write_wfdb(recording, tmp_path)
    path = tmp_path / recording.name
    whole = ecgtune.delineate(ecgtune.read_recording(path))
    for name in ("io.lazy.LONG", "io.channels.LONG", "dsp.chunks.CHUNK"):
        monkeypatch.setattr(f"ecgtune.{name}", 31_001)
    pd.testing.assert_frame_equal(ecgtune.delineate(path), whole, check_exact=True)


@pytest.mark.parametrize("options", [{}, {"method": "wavelet", "fuse": True}])
def test_sections_give_the_same_beats_and_marks(monkeypatch, recording, options):
    whole = ecgtune.delineate(recording, **options)
    cut_into_sections(monkeypatch)
    joined = ecgtune.delineate(recording, **options)
    same = ["lead", "beat", "rr_ms", "beat_type", *MARKS]
    pd.testing.assert_frame_equal(joined[same], whole[same], check_exact=True)
    pd.testing.assert_frame_equal(joined, whole, atol=0.02)


def test_sections_give_the_same_r_peaks_and_p_waves(monkeypatch, recording):
    beats, p_waves = ecgtune.detect_beats(recording), ecgtune.find_p_waves(recording)
    cut_into_sections(monkeypatch)
    np.testing.assert_array_equal(ecgtune.detect_beats(recording), beats)
    pd.testing.assert_frame_equal(ecgtune.find_p_waves(recording), p_waves)
    given = ecgtune.delineate(
        recording, None, "wavelet", leads=1, beats=beats + 3, exact_beats=True
    )
    assert given["r_peak"].tolist() == (beats + 3).tolist()


@pytest.mark.parametrize("fs", [128, 499.907])
def test_sections_cover_a_fortnight_once(fs):
    size = round(14 * 86_400 * fs) + 1
    sections = sections_of(size, fs)
    edges = [edge for section in sections for edge in (section.own.start, section.own.stop)]
    assert (edges[0], edges[1:-1:2], edges[-1]) == (0, edges[2::2], size)
    assert max(rows.stop - rows.start for rows, _ in sections) < 4 * 3600 * fs
    assert len(sections_of(round(48 * 3600 * fs), fs)) == 1


@pytest.mark.parametrize(("early", "late"), [(999, 1001), (1001, 999)])
def test_a_beat_on_a_seam_is_kept_once(early, late):
    lead = JoinedLead(100)
    first = Section(slice(0, 1200), slice(0, 1000))
    second = Section(slice(800, 2000), slice(1000, 2000))
    for section, on_seam in ((first, early), (second, late)):
        r_peaks = np.array([900.0, on_seam, 1100])
        lead.begin(section, r_peaks, np.zeros((0, 2), int))
        lead.add(r_peaks, r_peaks=r_peaks)
    assert lead["r_peaks"].tolist() == [900, 999, 1100]


def test_leads_vote_and_are_fused_alike_in_blocks(monkeypatch, recording):
    whole = ecgtune.analyze(recording, method="wavelet", end=150)
    expected = whole.beats, whole.fused, whole.delineation.agreement.disagreement
    for module in ("voting", "fusion"):
        monkeypatch.setattr(f"ecgtune.delineators.{module}.BLOCK_BEATS", 7)
    blocks = ecgtune.analyze(recording, method="wavelet", end=150)
    pd.testing.assert_frame_equal(blocks.beats, expected[0], check_exact=True)
    pd.testing.assert_frame_equal(blocks.fused, expected[1], check_exact=True)
    np.testing.assert_array_equal(blocks.delineation.agreement.disagreement, expected[2])


@pytest.mark.parametrize("fuse", [False, True])
@pytest.mark.parametrize("suffix", ["csv", "json", "parquet", "ann"])
def test_the_command_writes_the_same_table_in_parts(tmp_path, monkeypatch, command, suffix, fuse):
    write_wfdb(example := ecgtune.example(), tmp_path)
    source, whole, parts = (
        tmp_path / name for name in (example.name, f"a.{suffix}", f"b.{suffix}")
    )
    table = ecgtune.delineate(source, fuse=fuse)
    ecgtune.write_table(table, whole)
    monkeypatch.setattr("ecgtune.api.parts._ROWS", 4)
    assert command("delineate", source, "-o", parts, *["--fuse"] * fuse)[0] == 0
    if suffix != "parquet":
        assert parts.read_bytes() == whole.read_bytes()
        return
    pd.testing.assert_frame_equal(read := pd.read_parquet(parts), table, check_exact=True)
    assert read.attrs == table.attrs
