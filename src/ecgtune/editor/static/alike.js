// Carrying one beat's correction over to the beats that look like it.

import {
  EDITABLE,
  fittedMarks,
  hasWave,
  movedMarks,
  position,
  R_PEAK,
  room,
  rrBefore,
  WAVES,
  waveOf,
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

/** The marks of `target` with those that were corrected in `source`, `shift` samples later. */
function copiedMarks(target, source, original, shift, limits) {
  let marks = target.marks;
  for (const wave of ["P", "T"]) {
    if (hasWave(source, wave) !== hasWave(original, wave)) {
      marks = withoutWave({ marks }, wave);
      for (const mark of WAVES[wave].filter((k) => source.marks[k] !== null)) {
        marks[mark] = source.marks[mark] + shift;
      }
    }
  }
  marks = fittedMarks({ marks }, limits);
  for (const mark of EDITABLE) {
    const isCorrected = source.marks[mark] !== null && source.marks[mark] !== original.marks[mark];
    if (isCorrected && marks[mark] !== null) {
      marks = movedMarks({ marks }, mark, source.marks[mark] + shift, limits);
    } else if (isCorrected && waveOf(mark) === "QRS" && mark !== R_PEAK) {
      marks = fittedMarks({ marks: marks.with(mark, source.marks[mark] + shift) }, limits);
    }
  }
  return marks;
}

/**
 * Give the like beats whatever tells `beats[index]` from its `original`: marks, type or removal.
 * Return the new list, how many beats changed, and how many were spared because a person had
 * already dealt with them; or null if there is no correction to give.
 */
export function appliedToAlike(beats, index, original, signal) {
  const source = beats[index];
  const isRemoved = source.status === "removed";
  const isRetyped = source.type !== original.type;
  const isMoved = EDITABLE.some((mark) => source.marks[mark] !== original.marks[mark]);
  if (!isRemoved && !isRetyped && !isMoved) return null;
  const centre = position(original);
  const template = shape(signal, centre);
  const result = { beats: [...beats], changed: 0, spared: 0 };
  beats.forEach((beat, k) => {
    if (k === index || beat.status === "removed") return;
    if (beat.type !== source.type && beat.type !== original.type) return;
    const at = alignment(signal, template, position(beat));
    const takesMarks = isMoved && hasLikeRate(beats, index, k);
    if (at === null || !(isRemoved || takesMarks || beat.type !== source.type)) return;
    if (beat.status === "confirmed" || beat.status === "changed") {
      result.spared++;
      return;
    }
    const marks = takesMarks
      ? copiedMarks(beat, source, original, at - centre, room(result.beats, k, signal))
      : beat.marks;
    result.beats[k] = {
      ...beat,
      marks,
      type: source.type,
      status: isRemoved ? "removed" : "copied",
    };
    result.changed++;
  });
  return result;
}
