"""The workflow's files of arrays, as written now and by version 0.1.0."""

from pathlib import Path

import numpy as np
import pytest

from ecgtune import EcgtuneError
from ecgtune.io import array_files
from ecgtune.io.array_files import read_entries, write_entries
from ecgtune.studies.beats.adaptive_clips import read_clips
from ecgtune.studies.cross_validation.corpus import read_corpus
from ecgtune.studies.papers.hernando.noisy_set import read_noisy_set
from ecgtune.training.training_set import TrainingSet

RELEASED = Path(__file__).parents[1] / "fixtures/released/arrays"


@pytest.fixture(params=["released", "current"])
def stored(request, tmp_path):
    def path_of(name, kind):
        if request.param == "released":
            return RELEASED / name
        write_entries(tmp_path / name, kind, read_entries(RELEASED / name, kind))
        return tmp_path / name

    return path_of


def test_a_training_set(stored, tmp_path):
    TrainingSet.load(stored("training_set.npz", "a training set")).save(tmp_path / "again")
    found = TrainingSet.load(tmp_path / "again")
    np.testing.assert_equal((found.signal, found.beats["at"]), (np.arange(40), [10, 30]))
    np.testing.assert_equal([*found.targets], [np.full((2, 11), 7), [[0], [1]], [10, 30], [0, 0]])


def test_a_corpus(stored):
    _, record = read_corpus(stored("corpus.npz", "a corpus"))
    recording = record.recording
    assert (recording.name, recording.fs, recording.leads) == ("r1", 250, ("i", "ii"))
    assert (record.patient, record.notes) == ("p1", ["start 5"])
    np.testing.assert_equal(recording.signal, np.ones((20, 2)))
    np.testing.assert_equal(record.marks, {0: np.full((2, 11), 1), 1: np.full((1, 11), 2)})


def test_a_noisy_set(stored):
    _, (pairs, reference) = read_noisy_set(stored("noisy_set.npz", "a noisy set"))
    np.testing.assert_equal([*pairs, reference], [np.ones((2, 3)), np.full((1, 4), 0.5), [11]])


def test_clips(stored):
    expected = [("100", np.zeros(5), [1, 3]), ("100", np.ones(3), [])]
    np.testing.assert_equal(read_clips(stored("clips.npz", "clips")), expected)


def test_another_kind_or_version_is_refused(tmp_path, monkeypatch):
    write_entries(tmp_path / "a.npz", "clips", [])
    with pytest.raises(EcgtuneError, match="it holds clips, not a corpus"):
        read_corpus(tmp_path / "a.npz")
    monkeypatch.setattr(array_files, "VERSION", 0)
    with pytest.raises(EcgtuneError, match="upgrade ecgtune"):
        read_clips(tmp_path / "a.npz")
