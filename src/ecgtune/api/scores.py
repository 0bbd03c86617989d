"""`score`."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgtune.api.own_marks import single_marks
from ecgtune.delineators.fusion import FUSED, fuse_marks
from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.limits import check_rate
from ecgtune.io.read_marks import ALL_LEADS, MarkSet, MarksSource
from ecgtune.marks import ANNOTATED, beat_positions, no_marks
from ecgtune.scoring import statistics
from ecgtune.scoring.costs import single_lead_cost
from ecgtune.scoring.intervals import interval_errors, paired_intervals
from ecgtune.scoring.matching import MATCH_MS, match
from ecgtune.scoring.tally import pair_beats, tally_record

# Annotated beats farther apart than this many usual RRs have unannotated ones between them.
_UNBROKEN = 1.5

# One lead's reference, its marks, and their rate.
Comparison = tuple[np.ndarray, np.ndarray, float]


@dataclass(frozen=True)
class Scores:
    """How well marks agree with a reference, as `score` returns it.

    Attributes
    ----------
    marks
        A row of statistics for each kind of mark that the reference has.
    intervals
        A row of statistics for each of PR, QRS and QT.
    pairs
        Each beat's intervals beside the reference's.
    cost_ms
        The mean absolute error, capped at 60 ms, with 60 for a miss and 40 for a false mark.

    Examples
    --------
    >>> import ecgtune
    >>> ecgtune.score(ecgtune.example_marks(), ecgtune.example_marks(), fs=500).cost_ms
    0.0
    """

    marks: pd.DataFrame
    intervals: pd.DataFrame
    pairs: pd.DataFrame
    cost_ms: float


def score(
    marks: MarksSource | Sequence[MarksSource],
    reference: MarksSource | Sequence[MarksSource],
    fs: float | None = None,
) -> Scores:
    """Compare marks with reference marks. Error is found minus reference, matched within 150 ms.

    Parameters
    ----------
    marks, reference
        Each a table like that of `delineate`, or the path of one, of a WFDB annotation file or of
        an annotated WFDB record; or two lists of those, an item for each recording. Leads are
        paired by name, and a reference that names none holds for every lead. Of a reference
        saved by the editor, only the beats that a person confirmed or changed count.
    fs
        Samples per second, where neither side states it.

    Returns
    -------
    Scores
        Statistics of each mark and interval, and one cost for them all.

    Raises
    ------
    EcgtuneError
        If a side cannot be read, the lists differ in length, the rate is unknown, the reference
        holds no beats, or no lead is on both sides.

    Examples
    --------
    >>> import ecgtune
    >>> scores = ecgtune.score(ecgtune.delineate(ecgtune.example()), ecgtune.example_marks())
    >>> float(scores.marks.set_index("mark").loc["qrs_on", "within_20ms_pct"])
    100.0
    """
    found, true = (
        list(side) if isinstance(side, list | tuple) else [side] for side in (marks, reference)
    )
    if not found or len(found) != len(true):
        raise EcgtuneError(
            f"{len(found)} sets of marks for {len(true)} references; give them in pairs"
        )
    pairs = zip(map(single_marks, found), map(single_marks, true), strict=True)
    leads = []
    for marked, whole in pairs:
        vouched, unreviewed = whole.as_reference()
        leads += [without_beats(lead, unreviewed) for lead in _paired_leads(marked, vouched, fs)]
    return score_leads(leads)


def without_beats(lead: Comparison, unreviewed: np.ndarray) -> Comparison:
    """Leave out the marks of beats that nobody reviewed, which are neither right nor false."""
    reference, marks, fs = lead
    positions = np.concatenate([beat_positions(reference), unreviewed])
    partners = match(positions, beat_positions(marks), MATCH_MS * fs / 1000)[len(reference) :]
    return reference, np.delete(marks, partners[partners >= 0], axis=0), fs


def score_leads(leads: Iterable[Comparison]) -> Scores:
    leads = list(leads)
    tallies = np.stack([_tally(*lead) for lead in leads])
    pairs = pd.concat([paired_intervals(*lead) for lead in leads], ignore_index=True)
    table = pd.DataFrame(statistics.describe(tallies, ANNOTATED))
    table = table[table["annotated"] > 0].reset_index(drop=True)
    return Scores(table, interval_errors(pairs), pairs, _cost(tallies))


def cost_of_leads(leads: Iterable[Comparison]) -> float:
    return _cost(np.stack([_tally(*lead) for lead in leads]))


def _cost(tallies: np.ndarray) -> float:
    # A reference without some kind of mark says nothing of it.
    annotated = statistics.total(tallies, "annotated") > 0
    return float(single_lead_cost(tallies[:, annotated]))


def _tally(reference: np.ndarray, marks: np.ndarray, fs: float) -> np.ndarray:
    """Tally one lead. An extra beat is false only where the reference plainly skips none."""
    tally = tally_record(reference, [marks], fs)
    annotated = np.sort(beat_positions(reference))
    positions = beat_positions(marks)
    if len(annotated) > 1:
        rr = np.diff(annotated, prepend=-np.inf, append=np.inf)
        extra = rr[np.searchsorted(annotated, positions)] <= _UNBROKEN * np.nanmedian(rr[1:-1])
        paired = pair_beats(reference, positions, fs)
        extra[paired[paired >= 0]] = False
        tally["false"] += (~np.isnan(marks[extra][:, ANNOTATED])).sum(axis=0)
    return tally


def _paired_leads(found: MarkSet, true: MarkSet, fs: float | None) -> Iterator[Comparison]:
    if not true.leads:
        raise EcgtuneError(f"{true.name}: the reference holds no beats; give one that does")
    if (rate := fs or found.fs or true.fs) is None:
        raise EcgtuneError(f"{found.name}: the sampling rate is not stated; give it with --fs")
    rate = check_rate(rate)
    found = found.at_rate(rate)
    true = true.at_rate(rate)
    if list(found.leads) in ([FUSED], [ALL_LEADS]) and true.of_lead(FUSED, -1) is None:
        yield fuse_marks([*true.leads.values()], rate), next(iter(found.leads.values())), rate
        return
    # Leads pair by position only where one side has no names, and both have as many.
    nameless = any(all(name.isdecimal() for name in side.leads) for side in (found, true))
    paired = {name: true.of_lead(name, -1) for name in found.leads}
    if nameless and len(found.leads) == len(true.leads):
        paired = dict(zip(found.leads, true.leads.values(), strict=True))
    if found.leads and all(reference is None for reference in paired.values()):
        raise EcgtuneError(
            f"{found.name}: its leads ({', '.join(found.leads)}) are not those of {true.name} "
            f"({', '.join(true.leads)}); name them alike"
        )
    if unpaired := [name for name, reference in paired.items() if reference is None]:
        warn(f"{true.name}: no reference for lead {', '.join(unpaired)}, which is left out")
    yield from ((ref, found.leads[name], rate) for name, ref in paired.items() if ref is not None)
    if not found.leads:
        yield from ((reference, no_marks(0), rate) for reference in true.leads.values())
