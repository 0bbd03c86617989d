"""Training windows for the U-Net.

A thousand resting adults are soon learnt by heart, and lack the hardest cases. So windows mix leads,
give each wave its own speed, size and sign, and add noise. Some get a long QT, an infant's rate,
a block or synthetic fibrillation. Others are built anew from one beat, with an abnormal shape.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ecgtune.datasets.nstdb import excerpt as piece_of
from ecgtune.datasets.nstdb import noise_power
from ecgtune.delineators.geometry import usual_heights
from ecgtune.delineators.prepared import Example
from ecgtune.delineators.unet.inputs import STRIDE, beat_context, network_inputs
from ecgtune.dsp.baseline import remove_baseline
from ecgtune.marks import FS, beat_positions
from ecgtune.training.augmentation import excerpts, shapes
from ecgtune.training.augmentation.beat_parts import parts_of, whole_beats
from ecgtune.training.augmentation.excerpts import Excerpt, Random
from ecgtune.training.waves import labels

WINDOW = 12 * STRIDE
_SNRS_DB = (3, 36)
# A P wave in an odd place that noise has hidden would teach the network to invent one.
_ABNORMAL_SNRS_DB = (14, 36)
_REMEMBERED = 20_000
# How often a window with P waves gets each. One without keeps its waves' proportions,
# since flutter does not follow the beats.
_AUGMENTATIONS = {
    "unchanged": 0.28, "reshaped": 0.3, "long QT": 0.12, "slowed": 0.03, "infant": 0.05,
    "sped up": 0.07, "block": 0.11, "fibrillation": 0.04,
}  # fmt: skip
_MIXED, _IRREGULAR, _NOISY, _CLIPPED = 0.6, 0.15, 0.4, 0.02
# Most single-lead recordings are lead II, so it is drawn more often than its share.
_LEAD_II = 0.15
# The share of windows with an abnormal shape, if any record has beats to build them from.
_ABNORMAL = 0.25
# The share of those with a block too, so that a lone P wave is told from a U wave.
_ALSO_BLOCKED = 0.1

Window = tuple[np.ndarray, np.ndarray]


def batches(
    examples: Sequence[Example],
    noises: Sequence[np.ndarray],
    shares: Mapping[str, float],
    size: int,
    seed: int,
) -> Iterator[Window]:
    """Yield inputs and targets, for ever. Each database has its share, and its records even ones."""
    random = np.random.default_rng(seed)
    by_record: dict[tuple[str, str, int], list[Example]] = defaultdict(list)
    for example in examples:
        if len(example.lead.beats) and (len(example.marks) or example.has_p_waves is not None):
            by_record[example.patient, example.record, len(example.lead.signal)].append(example)
    records = list(by_record.values())
    databases = [leads[0].database for leads in records]
    weights = np.array([shares.get(name, 1) / databases.count(name) for name in databases])
    whole = weights * [any(len(whole_beats(lead.marks)) > 1 for lead in own) for own in records]
    # Those records give way to what is built from them, or fibrillation would grow rare.
    weights -= _ABNORMAL * whole
    noises = [noise / np.sqrt(noise_power(noise, FS)) for noise in noises]
    recent: deque[Window] = deque(maxlen=_REMEMBERED)
    while True:
        # Making a window takes as long as learning from it, so half of a batch is repeats.
        windows = []
        if whole.any():
            count = random.binomial(size // 2, _ABNORMAL)
            drawn = random.choice(len(records), count, p=whole / whole.sum())
            windows += [_abnormal_window(records[k], noises, random) for k in drawn]
        drawn = random.choice(len(records), size // 2 - len(windows), p=weights / weights.sum())
        windows += [_window(records[k], noises, random) for k in drawn]
        recent += windows
        windows += [recent[k] for k in random.integers(len(recent), size=size // 2)]
        inputs, targets = map(np.stack, zip(*windows, strict=True))
        yield inputs, targets


def _window(leads: Sequence[Example], noises: Sequence[np.ndarray], random: Random) -> Window:
    example, excerpt = _drawn(leads, random)
    augmentation = "unchanged"
    if excerpt.has_p_waves and len(excerpt.beats) > 2:
        augmentation = random.choice(list(_AUGMENTATIONS), p=list(_AUGMENTATIONS.values()))
    excerpt = _augmented(excerpt, augmentation, random)
    start = _start(excerpt, random)
    if example.has_p_waves is None:
        targets = labels.of_marks(excerpt.marks - start, excerpt.beats - start, WINDOW)
    else:
        targets = labels.of_rhythm(example.has_p_waves, excerpt.beats - start, WINDOW)
    if augmentation == "block":
        excerpt = _with_block(excerpt, targets, start, random)
    signal = _recorded(excerpt, augmentation, noises if len(example.marks) else None, random)
    return _inputs(signal, excerpt.beats, start, random), targets


def _abnormal_window(
    leads: Sequence[Example], noises: Sequence[np.ndarray], random: Random
) -> Window:
    if (parts := parts_of(_drawn(leads, random)[1])) is None:
        return _window(leads, noises, random)
    strip = shapes.abnormal(parts, random)
    start = _start(strip, random)
    targets = labels.of_marks(strip.marks - start, strip.beats - start, WINDOW)
    if strip.has_p_waves and random.random() < _ALSO_BLOCKED:
        strip = _with_block(strip, targets, start, random)
    signal = _recorded(strip, "abnormal", noises, random)
    return _inputs(signal, strip.beats, start, random), targets


def _with_block(excerpt: Excerpt, targets: np.ndarray, start: int, random: Random) -> Excerpt:
    """Drop some beats, and clear them from the `targets` too."""
    spans = excerpts.blocked_spans(excerpt, random)
    blocked = excerpts.blocked(excerpt, spans, random)
    if not len(blocked.beats):
        return excerpt
    labels.clear(targets, spans - start)
    return blocked


def _drawn(leads: Sequence[Example], random: Random) -> tuple[Example, Excerpt]:
    example, other = (leads[k] for k in random.integers(len(leads), size=2))
    if random.random() < _LEAD_II:
        example = next((lead for lead in leads if lead.lead.name.lower() == "ii"), example)
    places = beat_positions(example.marks) if len(example.marks) else example.lead.beats
    share = random.uniform(-0.45, 0.45) * (random.random() < _MIXED)
    return example, excerpts.cut(example, int(random.choice(places)), other, share)


def _start(excerpt: Excerpt, random: Random) -> int:
    start = excerpt.centre + random.uniform(-FS, FS) - WINDOW // 2
    return int(np.clip(start, 0, max(len(excerpt.signal) - WINDOW, 0)))


def _inputs(signal: np.ndarray, beats: np.ndarray, start: int, random: Random) -> np.ndarray:
    context = beat_context(signal, beats)
    context[:, 0] *= np.exp(random.uniform(-0.4, 0.4))
    return network_inputs(signal, beats, context, start, start + WINDOW)


def _augmented(excerpt: Excerpt, augmentation: str, random: Random) -> Excerpt:
    if augmentation in ("unchanged", "block"):
        return excerpts.slowed(excerpt, np.exp(random.normal(0, 0.08)))
    if augmentation == "slowed":
        return excerpts.slowed(excerpt, random.uniform(1.2, 1.9))
    if augmentation == "sped up":
        rr = 60 * FS / random.uniform(130, 210)
        return excerpts.slowed(excerpt, np.clip(rr / np.median(np.diff(excerpt.beats)), 0.3, 1))
    knots = excerpts.knots_of(excerpt)
    p, t = np.exp(random.normal(0, 0.35, 2)) * np.where(random.random(2) < 0.15, -1, 1)
    excerpt = excerpts.with_wave_gains(excerpt, knots, p * (augmentation != "fibrillation"), t)
    if augmentation == "long QT":
        slowness = excerpts.long_qt(knots, random)
    elif augmentation == "infant":
        slowness = excerpts.infants(random)
    else:
        slowness = excerpts.another_patients(random)
    irregular = augmentation == "fibrillation" or random.random() < _IRREGULAR
    return excerpts.warped(excerpt, knots, slowness, irregular, random)


def _recorded(
    excerpt: Excerpt, augmentation: str, noises: Sequence[np.ndarray] | None, random: Random
) -> np.ndarray:
    """Return the signal as a method gets it. Without `noises` it has enough noise of its own."""
    excerpt = replace(excerpt, signal=excerpt.signal.astype(np.float32))
    signal, beats = excerpt.signal, excerpt.beats
    if not len(beats):
        return signal
    height = float(usual_heights(signal, beats).mean())
    if augmentation == "fibrillation":
        signal += height * excerpts.fibrillation(len(signal), random)
    if augmentation in ("long QT", "slowed"):
        # Stretching smooths a wave, which must not give it away.
        signal += height * random.uniform(0, 0.006) * random.standard_normal(len(signal))
    if noises is not None and random.random() < _NOISY:
        snr_db = random.uniform(*(_ABNORMAL_SNRS_DB if augmentation == "abnormal" else _SNRS_DB))
        gain = height / np.sqrt(8 * 10 ** (snr_db / 10))
        signal += gain * _noise(noises, len(signal), random)
    signal = remove_baseline(signal, beats)
    if random.random() < _CLIPPED:
        signal = signal.clip(max=np.float32(random.uniform(0.4, 0.8) * height))
    return -signal if random.random() < 0.2 else signal


def _noise(noises: Sequence[np.ndarray], size: int, random: Random) -> np.ndarray:
    if (kind := int(random.integers(len(noises) + 1))) == len(noises):
        return 0.5 * random.standard_normal(size, np.float32)
    return piece_of(noises[kind], size, int(random.integers(len(noises[kind]))))
