"""From each sample's class scores (logits) to waves in their natural order."""

import numpy as np

from ecgtune.compiled import inlined, kernel
from ecgtune.delineators.unet.inputs import CLASSES, NONE, P_FALL, P_RISE, QRS, T_FALL, T_RISE
from ecgtune.dsp.arrays import fill, index_of_largest
from ecgtune.marks import FS, P_OFF, P_ON, P_PEAK, QRS_OFF, QRS_ON, T_OFF, T_ON, T_PEAK

# The states from one beat to the next, and the mark made on entering each. T and P may be skipped.
_CHAIN = np.array([QRS, NONE, T_RISE, T_FALL, NONE, P_RISE, P_FALL, NONE, QRS])
_MARKS = np.array([-1, QRS_OFF, T_ON, T_PEAK, T_OFF, P_ON, P_PEAK, P_OFF, QRS_ON])
_BEFORE_T = 1
_BEFORE_P = 4
_AFTER_P = 7
_T_REACH = round(1.0 * FS)
_P_REACH = round(0.55 * FS)
_QRS_REACH = round(0.2 * FS)
# No class trails the best by more than this, so a path can pass over a wave of a missed beat.
_FLOOR = -5.0
# Anything shorter is a flicker between two classes.
SHORTEST_P = round(0.02 * FS)
# The network's doubt of a T end counts up to this far after it.
_DOUBT_REACH = round(0.2 * FS)
# A loss that forgives stray marks makes the network about this many times too sure.
_TEMPERATURE = 2


@kernel
def decode(logits: np.ndarray, beats: np.ndarray, marks: np.ndarray) -> None:
    """Fill in the marks of `beats` from logits laid out as class × sample."""
    size = logits.shape[1]
    came_from = np.empty((size, len(_CHAIN)), np.uint8)
    scores = np.empty(len(_CHAIN), np.float32)
    for b in range(-1, len(beats)):
        start = beats[b] if b >= 0 else max(beats[0] - _P_REACH, 0)
        stop = beats[b + 1] if b + 1 < len(beats) else min(start + _T_REACH, size - 1)
        fill(scores, -np.inf if b >= 0 else 0.0)
        scores[0] = 0 if b >= 0 else -np.inf
        for i in range(start + 1, stop + 1):
            _advance(scores, came_from[i], logits, i)
            if i - start > _QRS_REACH and b >= 0:
                scores[0] = -np.inf
            if i - start > _T_REACH:
                fill(scores[_BEFORE_T + 1 : _BEFORE_P], -np.inf)
            if stop - i > _P_REACH and b + 1 < len(beats):
                fill(scores[_BEFORE_P + 1 : _AFTER_P], -np.inf)
            if stop - i > _QRS_REACH or b + 1 == len(beats):
                scores[-1] = -np.inf
        state = len(_CHAIN) - 1 if b + 1 < len(beats) else index_of_largest(scores)
        for i in range(stop, start, -1):
            earlier = np.int64(came_from[i, state])
            # Skipping a wave marks nothing, except that leaving or entering the QRS always does.
            if earlier == 0 and state > 0 and b >= 0:
                marks[b, QRS_OFF] = _crossing(logits, i, earlier, state)
            owner = b if state <= _BEFORE_P else b + 1
            if earlier == state - 1 and state > 1 and 0 <= owner < len(beats):
                marks[owner, _MARKS[state]] = _crossing(logits, i, earlier, state)
            state = earlier
    for row in marks:
        if row[P_OFF] - row[P_ON] < SHORTEST_P:
            row[P_ON] = row[P_PEAK] = row[P_OFF] = np.nan


@kernel
def p_runs(logits: np.ndarray) -> np.ndarray:
    """Return onset, peak and end of each stretch that is more likely a P wave than anything else."""
    size = logits.shape[1]
    waves = np.empty((size // SHORTEST_P + 1, 3))
    count = length = rising = 0
    for i in range(size):
        other = max(logits[NONE, i], logits[QRS, i], logits[T_RISE, i], logits[T_FALL, i])
        if max(logits[P_RISE, i], logits[P_FALL, i]) > other:
            length += 1
            rising += logits[P_RISE, i] > logits[P_FALL, i]
            continue
        if length >= SHORTEST_P:
            onset = i - length - 0.5
            waves[count, 0] = onset
            waves[count, 1] = onset + min(max(rising, 1), length - 1)
            waves[count, 2] = onset + length
            count += 1
        length = rising = 0
    return waves[:count]


@kernel
def t_end_doubts(logits: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """Return how many samples around each T end the network expects to have labelled wrongly."""
    doubts = np.empty(len(marks))
    fill(doubts, 0.0)
    for b, row in enumerate(marks):
        if not row[T_PEAK] < row[T_OFF]:
            continue
        for i in range(int(row[T_PEAK]), min(int(row[T_OFF]) + _DOUBT_REACH, logits.shape[1])):
            inside = max(logits[T_RISE, i], logits[T_FALL, i])
            outside = max(logits[NONE, i], logits[P_RISE, i], logits[P_FALL, i], logits[QRS, i])
            margin = inside - outside if i < row[T_OFF] else outside - inside
            doubts[b] += 1 / (1 + np.exp(margin / _TEMPERATURE))
    return doubts


@inlined
def _advance(scores: np.ndarray, came_from: np.ndarray, logits: np.ndarray, i: int) -> None:
    top = logits[0, i]
    for label in range(1, CLASSES):
        top = max(top, logits[label, i])
    for state in range(len(_CHAIN) - 1, -1, -1):
        best = state
        if state and scores[state - 1] > scores[best]:
            best = state - 1
        if state in (_BEFORE_P, _AFTER_P) and scores[state - 3] > scores[best]:
            best = state - 3
        came_from[state] = best
        scores[state] = scores[best] + max(logits[_CHAIN[state], i] - top, np.float32(_FLOOR))


@inlined
def _crossing(logits: np.ndarray, i: int, earlier: int, later: int) -> float:
    """Return where, between sample `i` and the one before, the later class overtakes."""
    old, new = _CHAIN[earlier], _CHAIN[later]
    before = logits[old, i - 1] - logits[new, i - 1]
    after = logits[new, i] - logits[old, i]
    return i - (after / (before + after) if before > 0 and after > 0 else 0.5)
