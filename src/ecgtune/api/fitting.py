"""The two ways in which `tune` fits a model to some of the recordings."""

import importlib.util
import inspect
from collections.abc import Callable, Collection, Sequence
from typing import Any

from ecgtune.api.references import Compared, Reference
from ecgtune.delineators.loading import Params, choose_model
from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import Model
from ecgtune.io.read_intervals import Measured
from ecgtune.methods import DEFAULT_METHOD, METHODS
from ecgtune.registry import imported
from ecgtune.training import offsets

# From the numbers of the recordings to learn from.
Fit = Callable[[list[int]], Model]

_WAVELET_OPTIONS = {"evaluations", "optimizer", "extensions"}


def choose_start(method: str | None, params: Params, options: Collection[str]) -> Model:
    """An option of the wavelet method selects that one."""
    is_for_wavelet = not _WAVELET_OPTIONS.isdisjoint(options)
    return choose_model(method, params, default="wavelet" if is_for_wavelet else DEFAULT_METHOD)


def wants_offsets(
    start: Model, is_named: bool, options: Collection[str], references: Sequence[Reference]
) -> bool:
    """Tell whether to fit offsets, or run the method's trainer.

    A U-Net that `is_named` by the user, and has no offsets, is trained further where it can be.
    """
    if start.method != "unet" or options:
        return False
    can_train = importlib.util.find_spec("torch") is not None and not _has_intervals(references)
    return not (is_named and can_train and not start.values)


def offsets_fit(start: Model, compared: Sequence[Compared]) -> Fit:
    """Each recording has been `compared` with the start."""
    lags = [own.lags() for own in compared]
    return lambda rows: offsets.fit([lags[k] for k in rows], start)


def trainers_fit(
    start: Model,
    references: Sequence[Reference],
    seed: int,
    progress: bool,
    options: dict[str, Any],
) -> Fit:
    trainer = imported(METHODS[start.method].trainer)
    if unknown := set(options) - set(inspect.signature(trainer.fit).parameters):
        raise EcgtuneError(f"the {start.method} method has no option {min(unknown)}; leave it out")
    if _has_intervals(references):
        raise EcgtuneError(
            "only the default method's offsets can be tuned on intervals; "
            "leave out the method, its options and its parameters, or give marks"
        )

    def fit(rows: list[int]) -> Model:
        examples = [example for k in rows for example in references[k].examples]
        # A fold may be left with nothing but flat recordings.
        if not any(len(example.lead.beats) for example in examples):
            return start
        return trainer.fit(examples, start, seed, progress, **options)

    return fit


def _has_intervals(references: Sequence[Reference]) -> bool:
    return any(isinstance(reference.record, Measured) for reference in references)
