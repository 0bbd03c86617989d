"""One method's statistics for each database and view, with intervals from resampling patients."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ecgtune.datasets.ludb import is_fibrillating
from ecgtune.delineators.fusion import fuse_marks
from ecgtune.io.recording import Annotated
from ecgtune.marks import ANNOTATED, BOUNDARIES, MARKS, P_PEAK, SEVEN_POINTS, T_ON, beat_positions
from ecgtune.scoring import statistics
from ecgtune.scoring.boundaries import boundary_f1, count_boundaries
from ecgtune.scoring.costs import single_lead_cost
from ecgtune.scoring.intervals import interval_errors, paired_intervals
from ecgtune.scoring.matching import take
from ecgtune.scoring.tally import pair_beats, tally_record
from ecgtune.studies.cross_validation.corpus import read_corpus, snr_of
from ecgtune.studies.cross_validation.predictions import Predictions

BEST_OF_TWO = "best of two (uses the answer)"
RECORDING = "recording's median "
TWICE_READ = "first lead, twice-read beats"
# The corpora that are scored here, and their names in the tables.
_DATABASES = {name: name for name in ("qtdb", "ludb", "noisy", "sealed")} | {"rdb_test": "rdb"}
_RESAMPLES = 1000
_SEVEN = [ANNOTATED.index(point) for point in SEVEN_POINTS]
F1_MS, _LENIENT_MS = 40, 150


class Case(NamedTuple):
    """One comparison. With several `leads`, each mark is taken from the one nearer the reference."""

    record: Annotated
    reference: np.ndarray
    leads: list[np.ndarray]


def benchmark_scoring(
    corpora: list[Path], predictions: Path, second: Path, summary: Path, marks: Path, intervals: Path,
    method: str, setting: str,
) -> None:  # fmt: skip
    found, yardstick = Predictions(predictions), Predictions(second)
    tables: tuple[list, list, list] = ([], [], [])
    for path in (path for path in corpora if path.stem in _DATABASES):
        database = _DATABASES[path.stem]
        records, views = read_corpus(path), defaultdict(list)
        for record in records if found.covers(records) else ():
            second_reading = yardstick.marks(record)[0]
            for view, case in _cases(record, found.marks(record), database, second_reading):
                if method != "second_cardiologist" or view == TWICE_READ:
                    views[view].append(case)
        for view, cases in views.items():
            labels = {"method": method, "setting": setting, "database": database, "view": view}
            for collected, table in zip(tables, _statistics(cases, database), strict=True):
                collected.append(pd.DataFrame(labels, index=table.index).join(table))
    for collected, target in zip(tables, (summary, marks, intervals), strict=True):
        (pd.concat(collected) if collected else pd.DataFrame(columns=["method"])).to_csv(
            target, index=False
        )


def rdb_cases(record: Annotated, leads: list[np.ndarray]) -> Iterator[tuple[str, Case]]:
    yield "lead II", _single(record, leads)[record.recording.leads.index("ii")]
    yield from _twelve_leads(record, leads)


def _cases(
    record: Annotated, leads: list[np.ndarray], database: str, second_reading: np.ndarray
) -> Iterable[tuple[str, Case]]:
    if database == "noisy":
        return ((f"{snr_of(record.recording.name):g}", case) for case in _single(record, leads))
    if database == "qtdb":
        return _two_leads(record, leads, second_reading)
    return rdb_cases(record, leads) if database == "rdb" else _twelve_leads(record, leads)


def _two_leads(
    record: Annotated, leads: list[np.ndarray], second_reading: np.ndarray
) -> Iterator[tuple[str, Case]]:
    reference = record.marks[0]
    yield from zip(("first lead", "second lead"), _single(record, leads), strict=True)
    yield BEST_OF_TWO, Case(record, reference, leads)
    if len(second_reading):
        shared = pair_beats(reference, beat_positions(second_reading), record.recording.fs) >= 0
        yield TWICE_READ, Case(record, reference[shared], leads[:1])
    yield "fused", _fused(record, leads)


def _twelve_leads(record: Annotated, leads: list[np.ndarray]) -> Iterator[tuple[str, Case]]:
    yield from (("single leads", case) for case in _single(record, leads))
    yield "fused", _fused(record, leads)


def _single(record: Annotated, leads: list[np.ndarray]) -> list[Case]:
    pairs = zip(record.marks.values(), leads, strict=True)
    return [Case(record, reference, [lead]) for reference, lead in pairs]


def _fused(record: Annotated, leads: list[np.ndarray]) -> Case:
    fs = record.recording.fs
    return Case(record, fuse_marks(list(record.marks.values()), fs), [fuse_marks(leads, fs)])


def _statistics(
    cases: list[Case], database: str
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    fs, patients = cases[0].record.recording.fs, np.array([case.record.patient for case in cases])
    tallies = np.stack([tally_record(case.reference, case.leads, fs) for case in cases])
    marks = pd.DataFrame(statistics.describe(tallies, ANNOTATED))
    shares = np.stack([tallies["close"], tallies["annotated"]], axis=-1)
    low, high = _interval(shares, patients, lambda s: 100 * statistics.ratio(s[..., 0], s[..., 1]))
    marks = marks.assign(within_20ms_low=low, within_20ms_high=high)
    summary = {"patients": len(set(patients)), "cost_ms": single_lead_cost(tallies)}
    summary |= _estimate(
        "within_20ms",
        shares[:, _SEVEN].sum(axis=1),
        patients,
        lambda s: 100 * s[..., 0] / s[..., 1],
    )
    if len(cases[0].leads) > 1:
        return pd.DataFrame([summary]), marks, pd.DataFrame()
    judged = [_on_annotated_beats(c) if database == "qtdb" else c.leads[0] for c in cases]
    for ms in (F1_MS, _LENIENT_MS):
        counts = np.stack(
            [
                count_boundaries(c.reference, found, fs, ms)
                for c, found in zip(cases, judged, strict=True)
            ]
        )
        summary |= _estimate(
            f"f1_{ms}ms", counts, patients, lambda c: 100 * np.nanmean(boundary_f1(c), axis=-1)
        )
        by_mark = dict(
            zip((MARKS[k] for k in BOUNDARIES), 100 * boundary_f1(counts.sum(axis=0)), strict=True)
        )
        marks[f"f1_{ms}ms_pct"] = marks["mark"].map(by_mark)
    if fibrillating := [case.leads[0] for case in cases if is_fibrillating(case.record.notes)]:
        summary["p_in_af_pct"] = 100 * np.mean(
            ~np.isnan(np.vstack(fibrillating)[:, : P_PEAK + 1]).all(axis=1)
        )
    return pd.DataFrame([summary]), marks, _interval_errors(cases, fs)


def _on_annotated_beats(case: Case) -> np.ndarray:
    """QTDB skips beats inside its annotated span, and most T onsets. A mark there is not false."""
    pairs = pair_beats(case.reference, beat_positions(case.leads[0]), case.record.recording.fs)
    marks = take(case.leads[0], pairs)
    marks[np.isnan(case.reference[:, T_ON]), T_ON] = np.nan
    return marks


def _interval_errors(cases: list[Case], fs: float) -> pd.DataFrame:
    """Add each recording's medians to the beats' intervals, and a 95% interval to each error."""
    tables = [
        paired_intervals(case.reference, case.leads[0], fs).assign(
            patient=case.record.patient, case=k
        )
        for k, case in enumerate(cases)
    ]
    beats = pd.concat(tables)
    columns = {"reference_ms": "median", "found_ms": "median", "patient": "first"}
    medians = beats.groupby(["interval", "case"], sort=False).agg(columns).reset_index()
    medians["interval"] = RECORDING + medians["interval"]
    pairs, limits = pd.concat([beats, medians], ignore_index=True), []
    for _, group in pairs.groupby("interval", sort=False):
        error = (group["found_ms"] - group["reference_ms"]).abs()
        sums = np.column_stack([error.fillna(0), error.notna()])
        limits.append(
            _interval(
                sums, group["patient"].to_numpy(), lambda s: statistics.ratio(s[..., 0], s[..., 1])
            )
        )
    low, high = np.transpose(limits)
    return interval_errors(pairs).assign(mean_absolute_low=low, mean_absolute_high=high)


def _estimate(
    name: str, counts: np.ndarray, patients: np.ndarray, statistic: Callable
) -> dict[str, float]:
    low, high = _interval(counts, patients, statistic)
    return {f"{name}_pct": statistic(counts.sum(axis=0)), f"{name}_low": low, f"{name}_high": high}


def _interval(counts: np.ndarray, patients: np.ndarray, statistic: Callable) -> np.ndarray:
    """Return the 95% interval of a statistic of summed counts, drawing whole patients with replacement."""
    distinct, index = np.unique(patients, return_inverse=True)
    by_patient = np.zeros((len(distinct), *counts.shape[1:]))
    np.add.at(by_patient, index, counts)
    draws = np.random.default_rng(0).multinomial(
        len(distinct), np.full(len(distinct), 1 / len(distinct)), _RESAMPLES
    )
    values = statistic(np.tensordot(draws, by_patient, 1))
    return pd.DataFrame(values).quantile([0.025, 0.975]).to_numpy().reshape(2, *values.shape[1:])
