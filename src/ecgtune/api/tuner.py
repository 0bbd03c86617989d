"""`tune`."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from ecgtune.api.fitting import choose_start, offsets_fit, trainers_fit, wants_offsets
from ecgtune.api.own_marks import required_marks
from ecgtune.api.references import Compared, Reference, scores_of
from ecgtune.api.tuned import Tuned
from ecgtune.delineators.loading import Params
from ecgtune.delineators.offsets import offsets_in
from ecgtune.errors import EcgtuneError, naming, warn
from ecgtune.io.channels import Leads
from ecgtune.io.model_files import Model, shipped
from ecgtune.io.read import Signal, as_recording
from ecgtune.io.read_intervals import Measured, intervals_in, is_row_of_intervals
from ecgtune.io.read_marks import MarksSource, annotations_beside, read_mark_set
from ecgtune.io.recording import Annotated
from ecgtune.marks import BOUNDARIES
from ecgtune.methods import DEFAULT_METHOD
from ecgtune.training.offsets import with_offsets
from ecgtune.training.validation import folds_of, gain_of
from ecgtune.version import version

Marked = str | os.PathLike | tuple[Signal, MarksSource] | Annotated
Item = Marked | tuple[Signal, Mapping[str, float] | pd.Series] | Measured

_HOLD_OUT = 0.3


def tune(
    recordings: Iterable[Item],
    method: str | None = None,
    params: Params = None,
    *,
    fs: float | None = None,
    leads: Leads = None,
    annotator: str | None = None,
    hold_out: float | None = None,
    seed: int = 0,
    progress: bool = False,
    **options: Any,
) -> Tuned:
    """Fit a method to your marks or intervals, and keep the result if cross-validation favours it.

    By default it learns how much earlier or later than the U-Net you put each wave's onset and
    end. These offsets need no PyTorch, and take seconds.

    Parameters
    ----------
    recordings
        At least two, and better twenty: paths with their annotations beside them, or pairs of a
        signal and its marks. Of marks saved by the editor, only the beats that a person confirmed
        or changed are used. In place of marks, give one row (a dict, Series or DataFrame) with any
        of `pr_ms`, `qrs_ms` and `qt_ms`.
    method, params
        What to start from, as for `delineate`. If you name "unet" and PyTorch is installed, the
        network's weights are trained in place of offsets.
    fs, leads
        As for `delineate`.
    annotator
        The annotation files' extension, such as "q1c". By default a file for each lead named
        after it, or NAME.marks.csv, NAME.q1c, NAME.ann or NAME.atr.
    hold_out
        The share of the recordings that the model does not learn from, and so the size of a fold.
        By default 0.3; but offsets learn from all, and are tested in up to ten folds.
    seed
        Fixes the folds, and the search.
    progress
        Show a progress bar on standard error.
    **options
        For a method's trainer: `evaluations` and `optimizer` (either selects "wavelet"), `steps`
        (trains the U-Net's weights, with PyTorch), `clusters` (hmm).

    Returns
    -------
    Tuned
        The model, the scores before and after, and the gain with its interval. If tuning did
        not beat its start, the model marks just as the start does.

    Raises
    ------
    EcgtuneError
        If there are fewer than two recordings, one cannot be read, its marks do not fit it or give
        no wave's boundary, an interval is not in ms, or the method has no such option.

    Warns
    -----
    EcgtuneWarning
        If tuning did not clearly beat both its start and the default method.

    Examples
    --------
    A lab whose QTs are 20 ms longer than ecgtune's:

    >>> import ecgtune
    >>> ecgs = [ecgtune.example(k) for k in range(5)]
    >>> pairs = [(ecg, ecgtune.summarize(ecg)[["qt_ms"]] + 20) for ecg in ecgs]
    >>> tuned = ecgtune.tune(pairs)
    >>> tuned.helped, round(tuned.model.values["t_off_offset_ms"])
    (True, 20)
    >>> row = ecgtune.summarize(ecgtune.example(5), params=tuned.model)
    """
    start = choose_start(method, params, options)
    if hold_out is not None and not 0 < hold_out < 1:
        raise EcgtuneError(f"cannot hold out a share of {hold_out}; give one between 0 and 1")
    records = _read_all(recordings, fs, leads, annotator)
    references = [Reference(record) for record in _shown(records, "reading", progress)]
    before = _compared(references, [start] * len(records), progress)
    if not any(own.has_findings() for own in before):
        raise EcgtuneError("found no beats in the recordings to tune on; check their sampling rate")
    is_named = method is not None or params is not None
    if fits_offsets := wants_offsets(start, is_named, options, references):
        fit = offsets_fit(start, before)
    else:
        fit = trainers_fit(start, references, seed, progress, options)
        hold_out = hold_out or _HOLD_OUT

    folds = folds_of(len(records), hold_out, seed)
    models = [fit(fold.training) for fold in folds]
    model_of = {k: model for fold, model in zip(folds, models, strict=True) for k in fold.test}
    everything = list(range(len(records)))
    after = _compared(references, [model_of[k] for k in everything], progress)
    by_default = None
    if start is not (default := shipped(DEFAULT_METHOD)):
        by_default = _compared(references, [default] * len(records), progress)

    # The default is hard to better, so it gives way only to a clear gain.
    over_start = gain_of(_costs(before), _costs(after))
    is_better = over_start.is_clear if fits_offsets else over_start.ms > 0
    if is_better:
        model = models[0] if hold_out else fit(everything)
    else:
        model = with_offsets(start, offsets_in(start.values)) if fits_offsets else start
    learnt, held = folds[0] if hold_out else (everything, everything)
    names = [Path(record.recording.name).name for record in records]
    gain = gain_of(min(_costs(before), _costs(by_default or before), key=np.mean), _costs(after))
    tuned = Tuned(
        model,
        scores_of(before),
        scores_of(after),
        held_out=[names[k] for k in held],
        default=scores_of(by_default) if by_default else None,
        gain_ms=gain.ms,
        gain_interval_ms=(gain.low, gain.high),
        kept_start=not is_better,
    )
    if not tuned.helped:
        warn(f"tuning {tuned.conclusion}")
    return _stamped(tuned, seed, [names[k] for k in learnt])


def _compared(references: list[Reference], models: list[Model], progress: bool) -> list[Compared]:
    pairs = zip(_shown(references, "scoring", progress), models, strict=True)
    return [reference.compared_with(model) for reference, model in pairs]


def _costs(recordings: list[Compared]) -> np.ndarray:
    return np.array([own.cost_ms for own in recordings])


def _stamped(tuned: Tuned, seed: int, trained_on: list[str]) -> Tuned:
    provenance = tuned.model.provenance | {
        "ecgtune": version(),
        "seed": seed,
        "trained_on": trained_on,
        "held_out": tuned.held_out,
        "held_out_cost_ms": {"before": tuned.before.cost_ms, "after": tuned.after.cost_ms},
        "gain_interval_ms": list(tuned.gain_interval_ms),
        "kept_start": tuned.kept_start,
    }
    return replace(tuned, model=replace(tuned.model, provenance=provenance))


def _shown(items: Sequence, what: str, progress: bool) -> Iterable:
    return tqdm(items, what, disable=not progress, delay=2, mininterval=1, leave=False)


def _read_all(
    recordings: Iterable[Item], fs: float | None, leads: Leads, annotator: str | None
) -> list[Annotated | Measured]:
    items = [recordings] if isinstance(recordings, str | os.PathLike) else recordings
    read = [_read(item, fs, leads, annotator) for item in items]
    records = [own for own in read if isinstance(own, Annotated) or own.ms]
    if len(records) < len(read):
        warn(
            f"left out {len(read) - len(records)} of {len(read)} recordings, which give no interval"
        )
    if len(records) < 2:
        raise EcgtuneError(
            "tuning needs at least two recordings, one of them to test on; give more"
        )
    return records


def _read(item: Any, fs: float | None, leads: Leads, annotator: str | None) -> Annotated | Measured:
    if isinstance(item, Measured):
        return item
    if isinstance(item, tuple) and is_row_of_intervals(item[1]):
        recording = as_recording(item[0], fs, leads)
        with naming(Path(recording.name)):
            return Measured(recording, intervals_in(item[1]))
    return read_annotated(item, fs, leads, annotator)


def read_annotated(
    item: Marked, fs: float | None, leads: Leads, annotator: str | None
) -> Annotated:
    if isinstance(item, Annotated):
        return item
    signal, given = item if isinstance(item, tuple) else (item, None)
    recording = as_recording(signal, fs, leads)
    reference = (
        annotations_beside(Path(signal), annotator) if given is None else read_mark_set(given)
    )
    reference, unreviewed = required_marks(reference, recording).as_reference()
    found = (
        reference.of_lead(*lead) for lead in zip(recording.leads, recording.channels, strict=True)
    )
    marks = {k: lead for k, lead in enumerate(found) if lead is not None}
    if all(np.isnan(lead[:, BOUNDARIES]).all() for lead in marks.values()):
        raise EcgtuneError(
            f"{reference.name}: it marks no wave's onset or end in lead {', '.join(recording.leads)}; "
            "give annotations that do"
        )
    if (last := max(np.nanmax(lead, initial=0) for lead in marks.values())) > len(recording.signal):
        raise EcgtuneError(
            f"{reference.name}: sample {last:g} lies past the end of {recording.name}; "
            "give that recording's own marks, as sample numbers"
        )
    recording = replace(recording, files=recording.files + reference.files)
    return Annotated(recording, marks, recording.name, unreviewed=unreviewed)
