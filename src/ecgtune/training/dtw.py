"""DTW templates from the leader clustering of annotated beats."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from ecgtune.delineators.dtw.approximation import BEFORE
from ecgtune.delineators.dtw.method import Template, time_scales_of, windows_of
from ecgtune.delineators.dtw.warping import PARTS
from ecgtune.delineators.prepared import Example
from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import Model
from ecgtune.marks import FS, P_OFF, QRS_OFF, QRS_ON, R_PEAK, T_ON, T_PEAK, WAVES, no_marks
from ecgtune.scoring.tally import pair_beats

TEMPLATES = {"p": 5, "qrs": 8, "t": 10}
_POINTS_PER_STRETCH = 12
_MOST_BEATS = 2500
# The QRS part reaches this far beyond the complex.
_QRS_MARGIN = 6
_THRESHOLDS = np.geomspace(1.2, 0.02, 14)


class Part(NamedTuple):
    """A part of a beat, stretched so that its marks fall on fixed points, and its true lengths."""

    shape: np.ndarray
    lengths: np.ndarray
    t_onset: float


def fit(
    examples: Sequence[Example],
    start: Model | None = None,
    seed: int = 0,
    progress: bool = False,
    compression: float = 1.5,
    stiffness: float = 0.3,
) -> Model:
    """Make 5 P, 8 QRS and 10 T templates. From a `start`, its settings carry over."""
    templates = []
    beats = [beat for example in examples for beat in _annotated_windows(example)]
    order = np.random.default_rng(seed).permutation(len(beats))[:_MOST_BEATS]
    for number, name in enumerate(tqdm(PARTS, "tuning", disable=not progress)):
        parts = [part for k in order.tolist() if (part := _cut(name, *beats[k]))]
        if not parts:
            raise EcgtuneError(
                f"no beat has its QRS and its {name.upper()} wave fully marked; annotate some"
            )
        clusters = _largest_clusters(np.array([part.shape for part in parts]), TEMPLATES[name])
        templates += [_template(number, [parts[k] for k in members]) for members in clusters]
    arrays = {
        "parts": np.array([template.part for template in templates]),
        "lengths": np.array([len(template.signal) for template in templates]),
        "signals": np.concatenate([template.signal for template in templates]),
        "marks": np.array([template.marks for template in templates]),
    }
    return Model(
        "dtw",
        start.values if start else {"compression": compression, "stiffness": stiffness},
        arrays,
    )


def leader_clusters(vectors: np.ndarray, threshold: float) -> np.ndarray:
    """Give each vector to the nearest centroid within `threshold`, or else start a cluster with it."""
    centroids, sizes = np.empty_like(vectors), np.zeros(len(vectors))
    labels, count = np.empty(len(vectors), int), 0
    for i, vector in enumerate(vectors):
        distances = ((centroids[:count] - vector) ** 2).sum(axis=1)
        if count and distances.min() < threshold:
            k = int(distances.argmin())
            centroids[k] = (centroids[k] * sizes[k] + vector) / (sizes[k] + 1)
        else:
            k, count = count, count + 1
            centroids[k] = vector
        labels[i], sizes[k] = k, sizes[k] + 1
    return labels


def _largest_clusters(windows: np.ndarray, count: int) -> list[np.ndarray]:
    """Lower the threshold until twice as many clusters appear as are wanted, and keep the largest."""
    centred = windows - windows.mean(axis=1, keepdims=True)
    vectors = centred / np.linalg.norm(centred, axis=1, keepdims=True).clip(1e-12)
    for threshold in _THRESHOLDS:
        labels = leader_clusters(vectors, threshold)
        if labels.max() >= 2 * count:
            break
    return [
        np.flatnonzero(labels == k) for k in np.argsort(-np.bincount(labels), kind="stable")[:count]
    ]


def _annotated_windows(example: Example) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    lead = example.lead
    if not len(lead.beats):
        return
    windows, time_scales = windows_of(lead), time_scales_of(lead.beats)
    for b, marks in zip(pair_beats(example.marks, lead.beats, FS), example.marks, strict=True):
        if b >= 0:
            moved = (marks - lead.beats[b]) / time_scales[b] + BEFORE
            moved[R_PEAK] = BEFORE
            yield windows[b], moved


def _anchors(name: str) -> list[int]:
    """T onset is marked too seldom to align by."""
    return [mark for mark in WAVES[name] if mark != T_ON]


def _cut(name: str, window: np.ndarray, marks: np.ndarray) -> Part | None:
    before, after = (
        np.fmax(marks[QRS_ON] - _QRS_MARGIN, (marks[P_OFF] + marks[QRS_ON]) / 2),
        marks[QRS_OFF] + _QRS_MARGIN,
    )
    start, stop = {"p": (0, before), "qrs": (before, after), "t": (after, len(window) - 1)}[name]
    knots = np.array([start, *marks[_anchors(name)], stop])
    if not (np.diff(knots) > 0).all():
        return None
    along = np.arange((len(knots) - 1) * _POINTS_PER_STRETCH + 1) / _POINTS_PER_STRETCH
    shape = np.interp(
        np.interp(along, np.arange(len(knots)), knots), np.arange(len(window)), window
    )
    return Part(
        shape,
        np.diff(knots),
        (marks[T_ON] - start) / (marks[T_PEAK] - start) if name == "t" else np.nan,
    )


def _template(number: int, members: list[Part]) -> Template:
    """Return a cluster's median shape, stretched back to its median lengths."""
    shape = np.median([part.shape - part.shape.mean() for part in members], axis=0)
    knots = np.cumsum([0, *np.median([part.lengths for part in members], axis=0)])
    along = np.interp(np.arange(int(knots[-1]) + 2), knots, np.arange(len(knots)))
    marks = no_marks(1)[0]
    marks[_anchors(PARTS[number])] = knots[1:-1]
    if PARTS[number] == "t":
        onsets = [part.t_onset for part in members if not np.isnan(part.t_onset)]
        marks[T_ON] = max(np.median(onsets or [0.45]), 0) * marks[T_PEAK]
    return Template(
        number, np.interp(along * _POINTS_PER_STRETCH, np.arange(len(shape)), shape), marks
    )
