// The beats as they now stand, the way back, and the copy that the browser keeps across reloads.

import { byPosition, firstFrom, isKept, makeRoom, position, SAME_BEAT_S } from "editor/beats.js";

const MOST_UNDOS = 500;

export class Work {
  constructor(data) {
    this.key = `ecgtune-review-1:${data.signalId}`;
    this.pageId = data.pageId;
    this.humanFs = data.humanFs;
    this.originals = data.beats.map((beat, id) => ({ ...beat, id, origin: position(beat) }));
    this.beats = this.originals;
    this.saved = this.originals;
    this.past = [];
    this.future = [];
    this.canKeep = true;
    this.restore();
  }

  get isUnsaved() {
    return this.beats !== this.saved;
  }

  originalOf(beat) {
    return this.originals[beat.id];
  }

  /** Show beats without making them a step to undo, as during a drag. */
  preview(beats) {
    this.beats = beats;
  }

  commit(beats, before = this.beats) {
    this.past = [...this.past.slice(1 - MOST_UNDOS), before];
    this.future = [];
    this.beats = beats;
    this.keep();
  }

  undo() {
    return this.travel(this.past, this.future);
  }

  redo() {
    return this.travel(this.future, this.past);
  }

  travel(from, to) {
    if (!from.length) return false;
    to.push(this.beats);
    this.beats = from.pop();
    this.keep();
    return true;
  }

  markSaved() {
    this.saved = this.beats;
    this.keep();
  }

  keep() {
    const edits = this.beats.filter((beat) => beat !== this.originalOf(beat));
    const content = { pageId: this.pageId, isUnsaved: this.isUnsaved, edits };
    try {
      localStorage.setItem(this.key, JSON.stringify(content));
      this.canKeep = true;
    } catch {
      this.canKeep = false;
    }
  }

  restore() {
    let kept = null;
    try {
      kept = JSON.parse(localStorage.getItem(this.key));
    } catch {
      this.canKeep = false;
    }
    // A page that was written afresh already holds whatever was saved, and perhaps more.
    if (!kept?.edits.length || (kept.pageId !== this.pageId && !kept.isUnsaved)) return;
    this.past = [this.originals];
    this.beats = kept.pageId === this.pageId ? this.merged(kept.edits) : this.carried(kept.edits);
    if (!kept.isUnsaved) this.saved = this.beats;
  }

  merged(edits) {
    const edited = new Set(edits.map((beat) => beat.id));
    return [...this.originals.filter((beat) => !edited.has(beat.id)), ...edits].sort(byPosition);
  }

  /** Merge edits that were made to other automatic marks of this signal. */
  carried(edits) {
    const reach = SAME_BEAT_S * this.humanFs;
    const taken = new Set();
    const renumbered = edits
      .filter((beat) => beat.status !== "automatic")
      .map((beat, count) => {
        const at = beat.origin ?? position(beat);
        const near = this.originals[firstFrom(this.originals, at - reach)];
        const isSame = near && near.origin <= at + reach && !taken.has(near);
        if (isSame) taken.add(near);
        return { ...beat, id: isSame ? near.id : this.originals.length + count };
      });
    const beats = this.merged(renumbered);
    for (const beat of renumbered.filter(isKept)) {
      makeRoom(
        beats,
        beats.findIndex((other) => other.id === beat.id),
      );
    }
    return beats;
  }
}
