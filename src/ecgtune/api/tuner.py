"""`tune`."""

import inspect
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ecgtune.api.own_marks import required_marks
from ecgtune.api.scores import Scores, score_leads, without_beats
from ecgtune.delineators.loading import Params, choose_model
from ecgtune.delineators.measuring import finished_marks
from ecgtune.delineators.prepared import Example, examples_of
from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.channels import Leads
from ecgtune.io.model_files import Model
from ecgtune.io.read import Signal, as_recording
from ecgtune.io.read_marks import MarksSource, annotations_beside, read_mark_set
from ecgtune.io.recording import Annotated
from ecgtune.marks import BOUNDARIES
from ecgtune.methods import METHODS
from ecgtune.registry import imported

Item = str | os.PathLike | tuple[Signal, MarksSource] | Annotated


@dataclass(frozen=True)
class Tuned:
    """A tuned model and its test, as `tune` returns them. See `tune` for an example.

    Attributes
    ----------
    model
        What `delineate` takes as `params`.
    before
        The starting model's scores on the held-out recordings.
    after
        The tuned model's scores on the same.
    held_out
        The names of the recordings that tuning did not see.
    """

    model: Model
    before: Scores
    after: Scores
    held_out: list[str]

    @property
    def helped(self) -> bool:
        """Whether the cost on the held-out recordings fell."""
        return self.after.cost_ms < self.before.cost_ms

    def comparison(self) -> pd.DataFrame:
        """Put the scores before and after side by side.

        Returns
        -------
        pandas.DataFrame
            A row for each mark: the share within 20 ms, the sensitivity, and the error's mean and SD.
        """
        columns = ["within_20ms_pct", "sensitivity_pct", "mean_ms", "pooled_sd_ms"]
        sides = {"before": self.before.marks, "after": self.after.marks}
        table = pd.concat({side: marks.set_index("mark") for side, marks in sides.items()}, axis=1)
        return table.swaplevel(axis=1)[[(column, side) for column in columns for side in sides]]

    def save(self, path: str | os.PathLike) -> None:
        """Write the file that `params` and `--params` take.

        Parameters
        ----------
        path
            Where to write the JSON. A file that is there is replaced.

        Raises
        ------
        EcgtuneError
            If the file cannot be written.
        """
        self.model.save(path)


def tune(
    recordings: Iterable[Item],
    method: str | None = None,
    params: Params = None,
    *,
    fs: float | None = None,
    leads: Leads = None,
    annotator: str | None = None,
    hold_out: float = 0.3,
    seed: int = 0,
    progress: bool = False,
    **options: Any,
) -> Tuned:
    """Fit a method to annotated recordings, and test it on some that are held out whole.

    Parameters
    ----------
    recordings
        At least two: paths with their annotations beside them, or pairs of a signal and its marks.
        Of marks saved by the editor, only the beats that a person confirmed or changed are used.
    method, params
        What to start from, as for `delineate`, but "wavelet" by default. "unet" needs PyTorch.
    fs, leads
        As for `delineate`.
    annotator
        The annotation files' extension, such as "q1c". By default a file for each lead named
        after it, or NAME.marks.csv, NAME.q1c, NAME.ann or NAME.atr.
    hold_out
        The share of the recordings kept for testing.
    seed
        Fixes which are held out, and the search.
    progress
        Show a progress bar on standard error.
    **options
        For the method's trainer: `evaluations` and `optimizer` (wavelet), `steps` (unet),
        `clusters` (hmm).

    Returns
    -------
    Tuned
        The model, with its scores before and after on the held-out recordings.

    Raises
    ------
    EcgtuneError
        If there are fewer than two recordings, one cannot be read, its marks do not fit it or give
        no wave's boundary, or the method has no such option.

    Warns
    -----
    EcgtuneWarning
        If the tuned model does no better on the held-out recordings.

    Examples
    --------
    >>> import ecgtune
    >>> pairs = [(ecgtune.example(k), ecgtune.example_marks(k)) for k in range(4)]
    >>> tuned = ecgtune.tune(pairs, evaluations=320)
    >>> table = ecgtune.delineate(ecgtune.example(), params=tuned.model)
    """
    start = choose_model(method, params, default="wavelet")
    items = [recordings] if isinstance(recordings, str | os.PathLike) else recordings
    records = [read_annotated(item, fs, leads, annotator) for item in items]
    if len(records) < 2:
        raise EcgtuneError(
            "tuning needs at least two recordings, one of them to test on; give more"
        )
    if not 0 < hold_out < 1:
        raise EcgtuneError(f"cannot hold out a share of {hold_out}; give one between 0 and 1")
    count = min(max(round(hold_out * len(records)), 1), len(records) - 1)
    held = sorted(np.random.default_rng(seed).permutation(len(records))[:count])
    examples = [examples_of(record) for record in records]
    training = [e for k, leads in enumerate(examples) if k not in held for e in leads]
    test = [(e, records[k].unreviewed) for k in held for e in examples[k]]
    if not any(len(example.lead.beats) for example in training):
        raise EcgtuneError("found no beats in the recordings to tune on; check their sampling rate")
    trainer = imported(METHODS[start.method].trainer)
    if unknown := set(options) - set(inspect.signature(trainer.fit).parameters):
        raise EcgtuneError(f"the {start.method} method has no option {min(unknown)}; leave it out")
    model = trainer.fit(training, start, seed, progress, **options)
    before, after = _scores(test, start), _scores(test, model)
    names = [Path(record.recording.name).name for record in records]
    provenance = model.provenance | {
        "ecgtune": metadata.version("ecgtune"),
        "seed": seed,
        "trained_on": [name for k, name in enumerate(names) if k not in held],
        "held_out": [names[k] for k in held],
        "held_out_cost_ms": {"before": before.cost_ms, "after": after.cost_ms},
    }
    tuned = Tuned(replace(model, provenance=provenance), before, after, provenance["held_out"])
    if not tuned.helped:
        warn(
            f"tuning did not help on the held-out recordings ({before.cost_ms:.1f} ms before, "
            f"{after.cost_ms:.1f} ms after); keep the earlier parameters, or annotate more recordings"
        )
    return tuned


def read_annotated(item: Item, fs: float | None, leads: Leads, annotator: str | None) -> Annotated:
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


def _scores(examples: Sequence[tuple[Example, np.ndarray]], model: Model) -> Scores:
    return score_leads(
        without_beats(
            (e.lead.clean.to_input(e.marks), finished_marks(e.lead, model), e.lead.clean.fs),
            unreviewed,
        )
        for e, unreviewed in examples
    )
