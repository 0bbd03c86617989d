// Carrying one beat's correction over to the beats that look like it.

import {
  EDITABLE,
  fittedMarks,
  hasWave,
  isKept,
  isOwnWork,
  movedMarks,
  position,
  R_PEAK,
  room,
  rrBefore,
  waveOf,
  withCopiedMarks,
  withoutWave,
} from "editor/beats.js";

const QRS_REACH_S = 0.1;
const LARGEST_SHIFT_S = 0.04;
const LEAST_CORRELATION = 0.9;
const LARGEST_SIZE_RATIO = 2;
// QT follows the heart rate, so a wave's place is not copied to a beat that comes much earlier or later.
const LARGEST_RR_RATIO = 1.2;

/** Every lead around `centre`, each less its mean, in one list. */
function shape(signal, centre) {
  const step = Math.max(1, Math.round(signal.humanFs / 250));
  const reach = Math.round((QRS_REACH_S * signal.humanFs) / step);
  const width = 2 * reach + 1;
  const values = new Float32Array(signal.leads.length * width);
  signal.leads.forEach((lead, number) => {
    const own = values.subarray(number * width, (number + 1) * width);
    let sum = 0;
    for (let k = 0; k < width; k++) {
      own[k] = lead.at(centre + (k - reach) * step) || 0;
      sum += own[k];
    }
    for (let k = 0; k < width; k++) own[k] -= sum / width;
  });
  return values;
}

function dot(a, b) {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** The sample near `centre` at which the signal looks most like `template`, or null if it is unlike. */
function alignment(signal, template, centre) {
  const energy = dot(template, template);
  const reach = Math.round(LARGEST_SHIFT_S * signal.humanFs);
  let best = { correlation: -1, at: centre, ratio: 1 };
  const consider = (at) => {
    const other = shape(signal, at);
    const own = dot(other, other);
    const correlation = dot(template, other) / Math.sqrt(energy * own);
    if (correlation > best.correlation) best = { correlation, at, ratio: Math.sqrt(own / energy) };
  };
  const coarse = Math.max(1, Math.round(reach / 5));
  for (let at = centre - reach; at <= centre + reach; at += coarse) consider(at);
  const rough = best.at;
  const fine = Math.max(1, Math.round(coarse / 8));
  for (let at = rough - coarse + fine; at < rough + coarse; at += fine) consider(at);
  const sameSize = Math.max(best.ratio, 1 / best.ratio) <= LARGEST_SIZE_RATIO;
  return best.correlation >= LEAST_CORRELATION && sameSize ? best.at : null;
}

function hasLikeRate(beats, a, b) {
  const rr = (index) =>
    rrBefore(beats, index) ?? (beats[index + 1] ? rrBefore(beats, index + 1) : null);
  const ratio = rr(a) / rr(b);
  return Math.max(ratio, 1 / ratio) <= LARGEST_RR_RATIO;
}

/** The marks of `target`, with each mark that `source` has moved shifted as far from its own start. */
function shiftedMarks(target, source, limits) {
  let marks = target.marks;
  for (const mark of EDITABLE) {
    const [from, to] = [source.found.marks[mark], source.marks[mark]];
    const start = target.found.marks[mark];
    if (from !== to && ![from, to, start, marks[mark]].includes(null)) {
      marks = movedMarks({ marks }, mark, start + to - from, limits);
    }
  }
  return marks;
}

function withoutRemovedWaves(marks, source) {
  const removed = ["P", "T"].filter(
    (wave) => hasWave(source.found, wave) && !hasWave(source, wave),
  );
  return removed.reduce((left, wave) => withoutWave({ marks: left }, wave), marks);
}

/** What was added to `source` has no shift, so it goes to the same place, `lag` samples later. */
function withAddedMarks(marks, source, lag, limits) {
  const isAdded = (mark) =>
    waveOf(mark) === "QRS"
      ? mark !== R_PEAK && source.found.marks[mark] === null && marks[mark] === null
      : !hasWave(source.found, waveOf(mark)) && !hasWave({ marks }, waveOf(mark));
  const added = EDITABLE.filter((mark) => source.marks[mark] !== null && isAdded(mark));
  if (!added.length) return marks;
  const all = marks.map((at, mark) => (added.includes(mark) ? source.marks[mark] + lag : at));
  return fittedMarks({ marks: all }, limits);
}

/**
 * Give the like beats whatever tells `beats[index]` from the beat that was found: marks, type or
 * removal. Return the new list, how many beats changed, and how many were spared because a person
 * had already dealt with them; or null if there is no correction to give.
 */
export function appliedToAlike(beats, index, signal) {
  const source = beats[index];
  const { found } = source;
  if (!found || source.status === "automatic") return null;
  const isMoved = EDITABLE.some((mark) => source.marks[mark] !== found.marks[mark]);
  if (isKept(source) && source.type === found.type && !isMoved) return null;
  const centre = position(found);
  const template = shape(signal, centre);
  const result = { beats: [...beats], changed: 0, spared: 0 };
  const corrected = (beat, k, lag) => {
    if (!isKept(source)) return { ...beat, status: "removed" };
    const limits = room(result.beats, k, signal);
    let marks = withoutRemovedWaves(shiftedMarks(beat, source, limits), source);
    if (hasLikeRate(beats, index, k)) marks = withAddedMarks(marks, source, lag, limits);
    return withCopiedMarks(beat, marks, source.type);
  };
  beats.forEach((beat, k) => {
    if (k === index || !isKept(beat) || !beat.found) return;
    if (beat.type !== source.type && beat.type !== found.type) return;
    const at = alignment(signal, template, position(beat));
    const copy = at === null ? beat : corrected(beat, k, at - centre);
    if (copy === beat) return;
    if (isOwnWork(beat)) {
      result.spared++;
    } else {
      result.beats[k] = copy;
      result.changed++;
    }
  });
  return result;
}
