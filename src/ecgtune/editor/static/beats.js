// Beats and the edits to them. Nothing is changed in place, so that undoing is keeping the old list.
//
// A beat is {id, marks, type, status, found}. `marks` has a sample number or null for each name in
// MARKS. `found` is the automatic beat that it stands for, which an added beat lacks. An edit
// keeps that beat's marks and type as `was`, since a later page may find other beats.

export const MARKS = [
  "p_on",
  "p_peak",
  "p_off",
  "qrs_on",
  "q_peak",
  "r_peak",
  "s_peak",
  "qrs_off",
  "t_on",
  "t_peak",
  "t_off",
];
export const [P_ON, P_PEAK, P_OFF, QRS_ON, Q_PEAK, R_PEAK, S_PEAK, QRS_OFF, T_ON, T_PEAK, T_OFF] =
  MARKS.keys();
export const WAVES = {
  P: [P_ON, P_PEAK, P_OFF],
  QRS: [QRS_ON, R_PEAK, QRS_OFF],
  T: [T_ON, T_PEAK, T_OFF],
};
export const EDITABLE = Object.values(WAVES).flat();

// Seconds from the R peak, for a wave that no other beat can show the place of.
const USUAL_WAVES = { P: [-0.2, -0.15, -0.1], QRS: [-0.04, 0, 0.05], T: [0.14, 0.24, 0.33] };
// A corrected beat takes the place of an automatic one that is this close.
export const SAME_BEAT_S = 0.15;

export const isKept = (beat) => beat.status !== "removed";
export const isDoubtful = (beat) => beat.status === "automatic" && beat.found.doubt !== "";
export const isOwnWork = (beat) => beat.status === "confirmed" || beat.status === "changed";
export const hasWave = (beat, wave) => WAVES[wave].some((mark) => beat.marks[mark] !== null);
export const waveOf = (mark) => Object.keys(WAVES).find((wave) => WAVES[wave].includes(mark));

export const present = (marks) => marks.filter((sample) => sample !== null);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The R peak or, where that is not marked, the middle of the QRS. */
export function position(beat) {
  if (beat.marks[R_PEAK] !== null) return beat.marks[R_PEAK];
  const bounds = present([beat.marks[QRS_ON], beat.marks[QRS_OFF]]);
  return Math.round((bounds[0] + bounds.at(-1)) / 2);
}

export const byPosition = (a, b) => position(a) - position(b);

/** The beat with marks and a type that it takes from others; the same beat if they are its own. */
export function withCopiedMarks(beat, marks, type = beat.type) {
  if (type === beat.type && marks.every((sample, mark) => sample === beat.marks[mark])) return beat;
  return { ...beat, marks, type, status: isOwnWork(beat) ? "changed" : "copied" };
}

/** The index of the first beat at or after `sample`. */
export function firstFrom(beats, sample) {
  let low = 0;
  let high = beats.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (position(beats[middle]) < sample) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of the nearest beat that is not removed, in the direction `step`, or -1. */
export function neighbour(beats, index, step) {
  for (let k = index + step; k >= 0 && k < beats.length; k += step) {
    if (isKept(beats[k])) return k;
  }
  return -1;
}

/** The samples since the beat before, or null. */
export function rrBefore(beats, index) {
  const before = neighbour(beats, index, -1);
  return before < 0 ? null : position(beats[index]) - position(beats[before]);
}

export function intervalsMs(beats, index, fs) {
  const marks = beats[index].marks;
  const ms = (samples) => (samples === null ? null : (samples * 1000) / fs);
  const between = (from, to) =>
    marks[from] === null || marks[to] === null ? null : ms(marks[to] - marks[from]);
  const rr = ms(rrBefore(beats, index));
  const qt = between(QRS_ON, T_OFF);
  return {
    RR: rr,
    PR: between(P_ON, QRS_ON),
    QRS: between(QRS_ON, QRS_OFF),
    QT: qt,
    QTcF: rr === null || qt === null ? null : qt / Math.cbrt(rr / 1000),
  };
}

/** The first and last sample that a beat's marks may take. */
export function room(beats, index, signal) {
  const before = beats[neighbour(beats, index, -1)];
  const after = beats[neighbour(beats, index, 1)];
  return [
    before ? Math.max(...present(before.marks)) : signal.start,
    after ? Math.min(...present(after.marks)) : signal.stop - 1,
  ];
}

// One wave may start where another ends; the marks within a wave are a sample apart at least.
const gapBetween = (a, b) => (waveOf(a) === waveOf(b) ? 1 : 0);

function withoutStrayPeaks(marks) {
  const within = (mark, from, to) =>
    marks[mark] > (marks[from] ?? -Infinity) && marks[mark] < (marks[to] ?? Infinity)
      ? marks[mark]
      : null;
  return marks
    .with(Q_PEAK, within(Q_PEAK, QRS_ON, R_PEAK))
    .with(S_PEAK, within(S_PEAK, R_PEAK, QRS_OFF));
}

/** Move a mark towards `sample`. It pushes the marks in its way, but not the R peak or another beat. */
export function movedMarks(beat, mark, sample, [low, high]) {
  const marks = [...beat.marks];
  const step = Math.sign(sample - marks[mark]);
  if (step === 0) return marks;
  const marked = EDITABLE.filter((k) => marks[k] !== null);
  const ahead =
    step > 0 ? marked.filter((k) => k >= mark) : marked.filter((k) => k <= mark).reverse();
  const stop = ahead.indexOf(R_PEAK, 1);
  const chain = stop < 0 ? ahead : ahead.slice(0, stop + 1);
  const gaps = chain.slice(1).map((k, place) => gapBetween(chain[place], k));
  const wall = stop >= 0 ? marks[R_PEAK] : step > 0 ? high : low;
  const farthest = step * (wall - marks[mark]) - gaps.reduce((sum, gap) => sum + gap, 0);
  marks[mark] += step * clamp(Math.abs(sample - marks[mark]), 0, Math.max(farthest, 0));
  gaps.forEach((gap, place) => {
    const least = marks[chain[place]] + step * gap;
    if (step * (least - marks[chain[place + 1]]) > 0) marks[chain[place + 1]] = least;
  });
  return withoutStrayPeaks(marks);
}

/** Trim a beat's waves to the room that it has. A P or T wave whose peak lies outside is dropped. */
export function fittedMarks(beat, [low, high]) {
  const marks = [...beat.marks];
  const at = position(beat);
  if (marks[QRS_ON] !== null) marks[QRS_ON] = Math.min(Math.max(marks[QRS_ON], low), at - 1);
  if (marks[QRS_OFF] !== null) marks[QRS_OFF] = Math.max(Math.min(marks[QRS_OFF], high), at + 1);
  const rooms = { P: [low, marks[QRS_ON] ?? at - 1], T: [marks[QRS_OFF] ?? at + 1, high] };
  for (const [wave, [from, to]] of Object.entries(rooms)) {
    const own = present(WAVES[wave].map((mark) => marks[mark]));
    const peak = marks[WAVES[wave][1]] ?? (own[0] + own.at(-1)) / 2;
    for (const mark of WAVES[wave].filter((k) => marks[k] !== null)) {
      marks[mark] = peak > from && peak < to ? clamp(marks[mark], from, to) : null;
    }
  }
  return withoutStrayPeaks(marks);
}

export function withoutWave(beat, wave) {
  return beat.marks.map((sample, mark) => (WAVES[wave].includes(mark) ? null : sample));
}

/** Where a wave lies from the R peak in the nearest beat of the same type that has all of it. */
function usualOffsets(beats, index, wave, humanFs) {
  for (let distance = 1; distance < beats.length; distance++) {
    for (const other of [beats[index - distance], beats[index + distance]]) {
      const samples = WAVES[wave].map((mark) => other?.marks[mark] ?? null);
      if (!samples.includes(null) && isKept(other) && other.type === beats[index].type) {
        return samples.map((sample) => sample - position(other));
      }
    }
  }
  return USUAL_WAVES[wave].map((seconds) => Math.round(seconds * humanFs));
}

/** The marks with a P or T wave in its usual place, or as near as fits; null if there is no room. */
export function withWave(beats, index, wave, signal) {
  const beat = beats[index];
  const at = position(beat);
  const [low, high] = room(beats, index, signal);
  const [from, to] =
    wave === "P" ? [low, beat.marks[QRS_ON] ?? at - 1] : [beat.marks[QRS_OFF] ?? at + 1, high];
  if (to - from < 2) return null;
  const [onset, peak, end] = usualOffsets(beats, index, wave, signal.humanFs).map((k) => at + k);
  const fits = peak > from && peak < to;
  const samples = fits
    ? [Math.max(onset, from), peak, Math.min(end, to)]
    : [from, Math.round((from + to) / 2), to];
  return beat.marks.toSpliced(WAVES[wave][0], samples.length, ...samples);
}

/** The marks with whatever the QRS lacks. */
export function withWholeQrs(beats, index, signal) {
  const beat = beats[index];
  const marks = [...beat.marks];
  usualOffsets(beats, index, "QRS", signal.humanFs).forEach((offset, place) => {
    marks[WAVES.QRS[place]] ??= position(beat) + offset;
  });
  return fittedMarks({ marks }, room(beats, index, signal));
}

/**
 * The list with `beat` in it, or null if there is no room. The P and T waves of automatic neighbours
 * give way for as long as it is there, and those of reviewed ones do not.
 */
export function withBeat(beats, beat, signal) {
  const at = position(beat);
  const index = firstFrom(beats, at);
  const result = beats.toSpliced(index, 0, beat);
  const before = result[neighbour(result, index, -1)];
  const after = result[neighbour(result, index, 1)];
  let [low, high] = room(result, index, signal);
  if (before?.status === "automatic") low = before.marks[QRS_OFF] ?? position(before) + 1;
  if (after?.status === "automatic") high = after.marks[QRS_ON] ?? position(after) - 1;
  const reach = SAME_BEAT_S * signal.humanFs;
  const isClose = (other) => other && Math.abs(position(other) - at) <= reach;
  if (isClose(before) || isClose(after) || at <= low || at >= high) return null;
  return result.with(index, { ...beat, marks: fittedMarks(beat, [low, high]) });
}

/** The list with a new beat at `sample`, which has a QRS and, where one fits, a T wave. */
export function withNewBeat(beats, sample, signal) {
  const id = beats.reduce((least, beat) => Math.min(least, beat.id), -sample) - 1;
  const marks = MARKS.map(() => null);
  USUAL_WAVES.QRS.forEach((seconds, place) => {
    marks[WAVES.QRS[place]] = sample + Math.round(seconds * signal.humanFs);
  });
  const beat = { id, marks, type: "N", status: "changed" };
  const result = withBeat(beats, beat, signal);
  if (!result) return null;
  const index = result.findIndex((other) => other.id === id);
  result[index] = {
    ...result[index],
    marks: withWave(result, index, "T", signal) ?? result[index].marks,
  };
  return { beats: result, id };
}
