// The median beat. Its marks are the medians of its beats' marks, so moving one moves theirs.

import {
  EDITABLE,
  hasWave,
  isKept,
  isOwnWork,
  MARKS,
  movedMarks,
  position,
  QRS_ON,
  R_PEAK,
  room,
  withCopiedMarks,
  withoutWave,
  withWave,
} from "editor/beats.js";
import { median } from "editor/statistics.js";
import { View } from "editor/view.js";

export class MedianBeat {
  /** `cycle` is its own signal, with the R peak at `centre`, and `signal` is the recording's. */
  constructor(cycle, centre, signal, display) {
    this.centre = centre;
    this.signal = signal;
    this.view = new View(cycle, display, { overlaysLeads: true });
    this.drawn = new WeakMap();
  }

  /** The indices of the beats that follow it. Those checked one by one do only if they are most. */
  members(beats) {
    const all = [...beats.keys()].filter((k) => isKept(beats[k]) && beats[k].found?.isTypical);
    const open = all.filter((k) => !isOwnWork(beats[k]));
    return 2 * open.length >= all.length ? open : all;
  }

  /** It as a beat. A mark that most of its beats lack is missing. */
  of(beats) {
    if (this.drawn.has(beats)) return this.drawn.get(beats);
    const members = this.members(beats).map((k) => beats[k]);
    const usual = (mark, from) => {
      const known = members.filter(({ marks }) => marks[mark] !== null && marks[QRS_ON] !== null);
      const offsets = known.map((beat) => beat.marks[mark] - from(beat));
      return known.length && 2 * known.length >= members.length ? median(offsets) : Number.NaN;
    };
    const onset = this.centre + Math.round(usual(QRS_ON, position));
    const marks = MARKS.map((_, mark) => onset + usual(mark, (beat) => beat.marks[QRS_ON]))
      .map((at, mark) => (EDITABLE.includes(mark) && !Number.isNaN(at) ? Math.round(at) : null))
      .with(R_PEAK, this.centre);
    const type = members[0]?.type ?? "N";
    this.drawn.set(beats, { id: null, marks, type, status: "median", count: members.length });
    return this.drawn.get(beats);
  }

  withMarkAt(beats, mark, sample) {
    const shift = sample - this.of(beats).marks[mark];
    return this.changed(beats, (all, k) => {
      const at = all[k].marks[mark];
      if (at === null) return all[k].marks;
      return movedMarks(all[k], mark, at + shift, room(all, k, this.signal));
    });
  }

  withWaveToggled(beats, wave) {
    const removes = hasWave(this.of(beats), wave);
    return this.changed(beats, (all, k) => {
      if (removes) return withoutWave(all[k], wave);
      return (hasWave(all[k], wave) ? null : withWave(all, k, wave, this.signal)) ?? all[k].marks;
    });
  }

  /** `beats` with each member's new marks, or `beats` itself if none changes. */
  changed(beats, marksOf) {
    const all = [...beats];
    for (const k of this.members(beats)) all[k] = withCopiedMarks(all[k], marksOf(all, k));
    return all.some((beat, k) => beat !== beats[k]) ? all : beats;
  }
}
