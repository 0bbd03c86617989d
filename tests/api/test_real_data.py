"""Checks and accuracy floors on the real databases.

The shipped delineators trained on these patients, so the floors guard against breakage and say nothing
of accuracy. The beat detector did not train on the records that test it here.
"""

import string
from itertools import islice

import numpy as np
import pytest
from scipy.signal import resample_poly

import ecgtune
from ecgtune.datasets import ludb, mitdb, nstdb, qtdb
from ecgtune.datasets.numbering import is_sealed
from ecgtune.datasets.rdb import RHYTHMS
from ecgtune.delineators.wavelet.delineator import mark_waves
from ecgtune.delineators.wavelet.parameters import SPACE, population_of
from ecgtune.io.model_files import shipped
from ecgtune.io.write import marks_of
from ecgtune.marks import SEVEN_POINTS
from ecgtune.methods import METHODS
from ecgtune.scoring import statistics
from ecgtune.scoring.beats import Counts, count_matches
from ecgtune.scoring.boundaries import boundary_f1, count_boundaries
from ecgtune.scoring.tally import tally_record
from ecgtune.studies.papers.dumont.cohort import dumont_cohort
from ecgtune.studies.papers.dumont.evaluation import ecgpuwave_tallies, tally_beats
from ecgtune.studies.papers.dumont.published import SCORES, TABLE_II
from ecgtune.studies.papers.hernando.noisy_set import gain_for
from ecgtune.training.training_set import TrainingSet


def test_the_papers_protocol_gives_lagunas_published_row(database):
    scores = statistics.describe(ecgpuwave_tallies(database("qtdb")), SEVEN_POINTS)
    printed = SCORES["Laguna 1994"]
    assert list(scores["annotated"]) == [3194, 3194, 3194, 3623, 3623, 3542, 3542]
    assert scores["sensitivity_pct"] == pytest.approx(printed["sensitivity_pct"], abs=0.1)
    assert scores["record_sd_ms"] == pytest.approx(printed["record_sd_ms"], rel=0.04)
    assert scores["predictivity_pct"][1] == pytest.approx(printed["predictivity_pct"][1], abs=0.1)
    # An independent scorer's means. The printed ones differ by a sample at P, and in sign at T peak.
    assert scores["mean_ms"] == pytest.approx([10.6, 1.1, -3.7, -3.7, -0.9, -6.8, 12.7], abs=0.1)


@pytest.fixture(scope="module")
def qtdb_beats(database, tmp_path_factory):
    path = tmp_path_factory.mktemp("dumont") / "cohort.npz"
    dumont_cohort(database("qtdb"), path)
    return TrainingSet.load(path)


def test_table_iis_untuned_values_find_the_waves(qtdb_beats):
    (tallies,) = tally_beats(qtdb_beats, population_of(TABLE_II))
    assert statistics.sensitivity(tallies).min() > 0.97


def test_each_of_the_30_parameters_moves_some_mark(qtdb_beats):
    lead = qtdb_beats.lead
    for parameter in SPACE:
        marks = mark_waves(
            lead, population_of(TABLE_II, {parameter.name: [parameter.low, parameter.high]})
        )
        assert not np.array_equal(marks[:, 0], marks[:, 1], equal_nan=True), parameter.name


def test_noise_gains_are_those_of_nst(database):
    noise = nstdb.read_noises(database("nstdb"), nstdb.TEST_CHANNEL, 360)["em"]
    gains = [
        gain_for(mitdb.read_record(database("mitdb") / name), noise, 6) for name in ("118", "119")
    ]
    assert gains == pytest.approx([1.48, 1.28], abs=0.005)


@pytest.mark.parametrize(
    ("source", "names", "floor"),
    [("mitdb", "100 104 117 221 233", 0.997), ("nstdb", "118e06 119e06 118e00 119e00", 0.92)],
)
def test_beat_detection(database, source, names, floor):
    seen = shipped("beats").provenance["mitdb_records"]
    assert not {name[:3] for name in names.split()} & set(seen)
    records = [mitdb.read_record(database(source) / name) for name in names.split()]
    counts = [
        count_matches(r.beats, ecgtune.detect_beats(r.signal[:, 0], r.fs), r.fs) for r in records
    ]
    assert Counts(*np.sum(counts, axis=0)).f1 > floor


@pytest.mark.parametrize(
    ("method", "floor"), [("unet", 0.82), ("wavelet", 0.73), ("hmm", 0.66), ("dtw", 0.68)]
)
def test_qtdb_first_lead(database, method, floor):
    records = islice(qtdb.read(database("qtdb")), 0, None, 5)
    tallies = np.stack(
        [
            tally_record(
                r.marks[0],
                [marks_of(ecgtune.delineate(r.recording.signal[:, 0], 250, method))],
                250,
                SEVEN_POINTS,
            )
            for r in records
        ]
    )
    assert tallies["close"].sum() / tallies["annotated"].sum() > floor


@pytest.fixture(scope="module")
def patients(database):
    return list(ludb.read(database("ludb")))


@pytest.mark.parametrize(
    ("method", "floor"), [("unet", 0.95), ("wavelet", 0.89), ("hmm", 0.85), ("dtw", 0.8)]
)
def test_ludb_boundaries(patients, method, floor):
    counts = 0
    for record in patients[::6]:
        for k, (_, rows) in enumerate(
            ecgtune.delineate(record.recording, method=method).groupby("lead", sort=False)
        ):
            counts += count_boundaries(record.marks[k], marks_of(rows), 500, 40)
    assert boundary_f1(counts).mean() > floor


def test_every_lead_of_a_biventricular_paced_record_has_beats(patients):
    (record,) = (record for record in patients if record.recording.name == "93")
    assert ecgtune.delineate(record.recording)["lead"].nunique() == 12


@pytest.mark.parametrize(
    "ceiling",
    [0.1, pytest.param(0.05, marks=pytest.mark.xfail(strict=True, reason="the U-Net gives 6.3%"))],
)
def test_p_waves_are_seldom_invented_in_atrial_fibrillation(patients, ceiling):
    tables = [
        ecgtune.delineate(record.recording)
        for record in patients
        if ludb.is_fibrillating(record.notes)
    ]
    assert len(tables) == 10
    assert np.mean([table["p_peak"].notna().mean() for table in tables]) < ceiling


@pytest.mark.parametrize("method", ["unet", "wavelet"])
@pytest.mark.parametrize(("fs", "floor"), [(100, 0.85), (360, 0.95), (2000, 0.95)])
def test_other_rates_give_the_same_times(patients, method, fs, floor):
    close = []
    for record in patients[::8]:
        signal = record.recording.signal[:, 1]
        expected = marks_of(ecgtune.delineate(signal, 500, method)) / 500
        found = (
            marks_of(ecgtune.delineate(resample_poly(signal, fs, 500, padtype="line"), fs, method))
            / fs
        )
        nearest = found[abs(found[:, 5] - expected[:, 5, None]).argmin(axis=1)]
        close += list((abs(nearest - expected) <= max(1 / fs, 0.004) + 1e-9)[~np.isnan(expected)])
    assert np.mean(close) > floor


@pytest.mark.parametrize("name", METHODS)
def test_nothing_that_ships_trained_on_a_sealed_record(name):
    provenance = shipped(name).provenance
    assert provenance["data"] == "PhysioNet"
    prefixes = {"ludb": ("ludb",), "rdb": tuple(RHYTHMS), "cinc2017": ("A",)}
    for database, own in prefixes.items():
        names = [n for n in provenance["patients"] if n.rstrip(string.digits) in own]
        assert bool(names) == (database in provenance["data_sha256"])
        assert not any(map(is_sealed, names))
