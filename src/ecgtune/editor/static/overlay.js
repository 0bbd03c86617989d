// A person's edits laid over the automatic beats, as analysis/corrections.py does with the saved file.

import {
  byPosition,
  clamp,
  firstFrom,
  isKept,
  position,
  present,
  R_PEAK,
  SAME_BEAT_S,
  WAVES,
} from "editor/beats.js";

/** Where a beat was found or, if that is not known, where it is. */
export const origin = (beat) => position(beat.was ?? beat);

/** For each of `beats`, the one of the sorted `others` that is the same heartbeat. Closest go first. */
export function partnersOf(beats, others, humanFs) {
  const reach = SAME_BEAT_S * humanFs;
  const pairs = beats.flatMap((beat, row) => {
    const at = origin(beat);
    const near = others.slice(firstFrom(others, at - reach), firstFrom(others, at + reach + 1e-6));
    return near.map((other) => ({ row, other, distance: Math.abs(position(other) - at) }));
  });
  const partners = beats.map(() => undefined);
  const taken = new Set();
  for (const { row, other } of pairs.sort((a, b) => a.distance - b.distance)) {
    if (partners[row] || taken.has(other)) continue;
    partners[row] = other;
    taken.add(other);
  }
  return partners;
}

/** An automatic beat trimmed to the room between the `fixed` ones; null if it has none. */
function givingWay(beat, fixed) {
  const after = firstFrom(fixed, position(beat));
  const low = after > 0 ? Math.max(...present(fixed[after - 1].marks)) : -Infinity;
  const high = after < fixed.length ? Math.min(...present(fixed[after].marks)) : Infinity;
  const isOutside = (sample) => sample !== null && (sample <= low || sample >= high);
  if (!beat.marks.some(isOutside)) return beat;
  if (isOutside(beat.marks[R_PEAK])) return null;
  const marks = beat.marks.map((sample) => (sample === null ? null : clamp(sample, low, high)));
  for (const [onset, peak, end] of Object.values(WAVES)) {
    if (isOutside(beat.marks[peak])) marks.fill(null, onset, end + 1);
  }
  return { ...beat, marks };
}

/** All the beats, the removed ones too. Both lists are sorted. */
export function laidOver(automatic, edits, humanFs) {
  const partners = partnersOf(edits, automatic, humanFs);
  const replaced = new Set(partners);
  const hasMoved = (beat, k) => beat.marks.some((at, mark) => at !== partners[k]?.marks[mark]);
  const fixed = edits.filter((beat, k) => isKept(beat) && hasMoved(beat, k));
  const others = automatic
    .filter((beat) => !replaced.has(beat))
    .map((beat) => givingWay(beat, fixed))
    .filter(Boolean);
  return [...edits.map((beat, k) => ({ ...beat, found: partners[k]?.found })), ...others].sort(
    byPosition,
  );
}
