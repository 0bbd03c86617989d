// What the user can do. Buttons, keys and the pointer all call these methods.

import { appliedToAlike } from "editor/alike.js";
import {
  EDITABLE,
  firstFrom,
  hasWave,
  isDoubtful,
  isKept,
  movedMarks,
  position,
  R_PEAK,
  room,
  withBeat,
  withNewBeat,
  withoutWave,
  withWave,
  withWholeQrs,
} from "editor/beats.js";
import { MedianBeat } from "editor/median.js";
import { download, marksCsv } from "editor/saving.js";
import { readSignal, rPeakNear } from "editor/signal.js";
import { View } from "editor/view.js";
import { openWork } from "editor/work.js";

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export async function openEditor(data, display) {
  const signal = await readSignal(data, data.samples, data.start);
  const cycle = data.median && (await readSignal(data, data.median.samples, 0));
  const median = cycle && new MedianBeat(cycle, data.median.centre, signal, display);
  return new Editor(await openWork(data), new View(signal, display), median);
}

class Editor {
  /** `strip` is the view of the recording. `median` is null if it has too few like beats. */
  constructor(work, strip, median) {
    this.work = work;
    this.data = work.data;
    this.signal = strip.signal;
    this.strip = strip;
    this.median = median;
    this.isOnMedian = false;
    this.chosenId = this.beats[0]?.id ?? null;
    this.chosenMark = null;
    this.isAdding = false;
    this.drag = null;
    this.message = work.isUnsaved
      ? "Your unsaved work is back."
      : "Drag a mark by its handle, at the top of the paper. Drag the paper to pan, and scroll to zoom.";
  }

  get view() {
    return this.isOnMedian ? this.median.view : this.strip;
  }

  get drawn() {
    return this.isOnMedian ? [this.beat] : this.beats;
  }

  get beats() {
    return this.work.beats;
  }

  get index() {
    return this.beats.findIndex((beat) => beat.id === this.chosenId);
  }

  get beat() {
    return this.isOnMedian ? this.median.of(this.beats) : this.beats[this.index];
  }

  /** The chosen mark, for as long as it exists. */
  get mark() {
    const beat = this.beat;
    return beat && isKept(beat) && beat.marks[this.chosenMark] != null ? this.chosenMark : null;
  }

  movableMarks(beat) {
    const marks = EDITABLE.filter((mark) => beat.marks[mark] !== null);
    return this.isOnMedian ? marks.filter((mark) => mark !== R_PEAK) : marks;
  }

  choose(beat, mark = null) {
    this.chosenId = beat.id ?? this.chosenId;
    this.chosenMark = mark;
  }

  letGo() {
    this.work.endPreview();
    this.drag = null;
    this.chosenMark = null;
    this.isAdding = false;
  }

  catchUp() {
    if (!this.work.catchUp()) return;
    this.letGo();
    this.message = "This now shows what you did in another tab.";
  }

  toggleMedian() {
    this.letGo();
    this.isOnMedian = !this.isOnMedian;
    if (this.isOnMedian)
      this.message = "A mark that you drag here moves as far in each of its beats.";
  }

  change(fields) {
    this.work.commit(this.beats.with(this.index, { ...this.beat, status: "changed", ...fields }));
  }

  /** Go on from the chosen beat or, if that is off the screen, start from the first one on it. */
  stepBeat(step) {
    if (this.isOnMedian) return;
    const at = this.beat && position(this.beat);
    const beat =
      at >= this.view.start && at <= this.view.end
        ? this.beats[this.index + step]
        : this.beats[firstFrom(this.beats, this.view.start)];
    if (!beat) return;
    this.choose(beat, this.chosenMark);
    this.view.reveal(position(beat));
  }

  stepMark(step) {
    const marks = this.movableMarks(this.beat);
    const place = this.mark === null ? Math.min(step, 0) : marks.indexOf(this.mark) + step;
    this.chosenMark = marks.at(place % marks.length);
    if (this.mark !== null) this.view.reveal(this.beat.marks[this.mark]);
  }

  nextDoubtful(step) {
    this.isOnMedian = false;
    const index = this.index;
    const others = [...this.beats.slice(index + 1), ...this.beats.slice(0, Math.max(index, 0))];
    const beat = [...(step > 0 ? others : others.reverse()), this.beat].find(
      (b) => b && isDoubtful(b),
    );
    if (!beat) {
      this.message = "No doubtful beat is left.";
      return;
    }
    this.choose(beat);
    this.view.closeIn(position(beat));
  }

  /** `beats` with the chosen mark at `sample`, or `beats` itself if the mark cannot move. */
  withMarkAt(beats, sample) {
    if (this.isOnMedian) return this.median.withMarkAt(beats, this.chosenMark, sample);
    const index = beats.findIndex((beat) => beat.id === this.chosenId);
    const beat = beats[index];
    const marks = movedMarks(beat, this.chosenMark, sample, room(beats, index, this.signal));
    if (marks[this.chosenMark] !== sample) {
      this.message =
        "A mark stops at its R peak, at the next beat's marks, and at the signal's end.";
    }
    if (marks[this.chosenMark] === beat.marks[this.chosenMark]) return beats;
    return beats.with(index, { ...beat, marks, status: "changed" });
  }

  /** Move the chosen mark by `ms`, and a sample at least; with no mark chosen, go to another beat. */
  nudge(ms) {
    if (this.mark === null) {
      this.chosenMark = null;
      this.stepBeat(Math.sign(ms));
      return;
    }
    const samples = Math.sign(ms) * Math.max(Math.round((Math.abs(ms) * this.signal.fs) / 1000), 1);
    this.work.commit(this.withMarkAt(this.beats, this.beat.marks[this.mark] + samples));
  }

  confirm() {
    if (this.beat.status === "automatic" || this.beat.status === "copied") {
      this.change({ status: "confirmed" });
    }
    this.chosenMark = null;
    this.stepBeat(1);
  }

  confirmInView() {
    const isOpen = (beat) =>
      beat.status === "automatic" &&
      beat.marks.every((at) => at === null || (at >= this.view.start && at <= this.view.end));
    const count = this.beats.filter(isOpen).length;
    this.work.commit(
      this.beats.map((beat) => (isOpen(beat) ? { ...beat, status: "confirmed" } : beat)),
    );
    this.message = `Confirmed ${counted(count, "beat")}.`;
  }

  setType(type) {
    if (type !== this.beat.type) this.change({ type });
  }

  toggleWave(wave) {
    if (this.isOnMedian) {
      this.work.commit(this.median.withWaveToggled(this.beats, wave));
      return;
    }
    const marks = hasWave(this.beat, wave)
      ? withoutWave(this.beat, wave)
      : withWave(this.beats, this.index, wave, this.signal);
    if (marks) this.change({ marks });
    else this.message = `There is no room for a ${wave} wave. Move the marks beside it first.`;
  }

  completeQrs() {
    this.change({ marks: withWholeQrs(this.beats, this.index, this.signal) });
  }

  addBeat(near) {
    const sample = rPeakNear(this.signal, Math.round(near));
    const added = withNewBeat(this.beats, sample, this.signal);
    if (!added) {
      this.message = "There is a beat here already, or a reviewed wave that you must move first.";
      return;
    }
    this.work.commit(added.beats);
    this.choose(added);
    this.message = "Added a beat. Its marks are a guess: drag them into place.";
  }

  toggleBeat() {
    const others = this.beats.toSpliced(this.index, 1);
    if (isKept(this.beat) && this.beat.id < 0) {
      this.work.commit(others);
    } else if (isKept(this.beat)) {
      this.change({ status: "removed" });
    } else {
      const beats = withBeat(others, { ...this.beat, status: "changed" }, this.signal);
      if (beats) this.work.commit(beats);
      else this.message = "Another beat has taken its place.";
    }
  }

  applyToAlike() {
    const result = appliedToAlike(this.beats, this.index, this.signal);
    if (!result) {
      this.message = "First correct a detected beat: move a mark, change its type, or remove it.";
      return;
    }
    this.work.commit(result.beats);
    const spared = result.spared ? ` Left ${result.spared} that you had confirmed or changed.` : "";
    this.message = `Applied to ${counted(result.changed, "like beat")}.${spared}`;
  }

  travel(direction) {
    const ids = this.work[direction]();
    // Show what changed, if that is one beat.
    const beat = ids.length === 1 && this.beats.find(({ id }) => id === ids[0]);
    if (!beat) return;
    if (beat.id !== this.chosenId) this.choose(beat);
    this.strip.reveal(position(beat));
  }

  zoom(factor) {
    const at = this.beat && (this.beat.marks[this.mark] ?? position(this.beat));
    this.view.zoom(factor, at > this.view.start && at < this.view.end ? at : undefined);
  }

  save() {
    download(this.data.fileName, marksCsv([this.work]));
    this.work.markSaved();
    this.message = `Your browser is saving ${this.data.fileName}. ${this.data.afterSaving}`;
  }
}
