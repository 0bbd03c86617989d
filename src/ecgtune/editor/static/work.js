// What the reader has done to one recording, the way back, and the browser's copy of it.
//
// A state is {edits, decision}. `edits` are the beats that are not automatic, in order. A beat's id
// is the sample at which it was found, or a negative number if it was added.

import { byPosition, position, present } from "editor/beats.js";
import { summaryOf } from "editor/figures.js";
import { laidOver, origin, partnersOf } from "editor/overlay.js";
import { unpacked } from "editor/signal.js";
import { copyAt, forget, isRefused, keyOf, keysBySignal, store, stored } from "editor/storage.js";

const MOST_UNDOS = 500;
// With more beats than this, the figures wait for the end of a drag.
const MOST_LIVE_BEATS = 2000;

const asAutomatic = (found) => {
  const { marks, type } = found;
  return { id: position(found), marks, type, status: "automatic", found };
};

function asEdit({ id, marks, type, status, found, was }) {
  const before = found && id >= 0 ? { marks: found.marks, type: found.type } : null;
  return { id, marks, type, status, was: was ?? before };
}

const contentOf = ({ marks, type, status }) => `${marks},${type},${status}`;

/** FNV-1a, to tell states apart without storing each. */
function digestOf({ edits, decision }) {
  const text = [decision, ...edits.map(contentOf)].join(";");
  let digest = 0x811c9dc5;
  for (let k = 0; k < text.length; k++) digest = Math.imul(digest ^ text.charCodeAt(k), 0x01000193);
  return digest;
}

/** The ids of the beats in which two states differ. */
function differences(a, b) {
  const lacking = (own, other) => {
    const contents = new Set(other.edits.map(contentOf));
    return own.edits.filter((beat) => !contents.has(contentOf(beat))).map((beat) => beat.id);
  };
  return [...new Set([...lacking(a, b), ...lacking(b, a)])];
}

export async function openWork(data) {
  const analysed = data.analysed ? await unpacked(data.analysed).json() : data.beats;
  return new Work(data, analysed);
}

class Work {
  /** `analysed` are the automatic beats behind the figures, which may reach beyond the page. */
  constructor(data, analysed) {
    this.data = data;
    this.key = keyOf(data);
    this.automatic = data.beats.map(asAutomatic);
    this.analysed = analysed.map(asAutomatic);
    this.written = this.numbered(data);
    this.writtenDigest = digestOf(this.written);
    // The digests of the page and of each save, and where their edits lie.
    this.saves = [this.writtenDigest];
    this.stated = data.edits.map(origin);
    this.past = [];
    this.future = [];
    this.lastRead = null;
    this.offer = null;
    this.set(this.written);
    this.catchUp();
    this.considerOtherPages();
  }

  get isUnsaved() {
    return this.digest !== this.saves.at(-1);
  }

  get isChanged() {
    return this.digest !== this.writtenDigest;
  }

  get canKeep() {
    return !isRefused(this.key);
  }

  /** The row that `summarize` will give once this is saved. */
  get summary() {
    const state = this.analysed.length > MOST_LIVE_BEATS ? this.state : this.shownState;
    if (this.summarized?.state !== state) {
      this.summarized = { state, row: summaryOf(this.analysed, state, this.data) };
    }
    return this.summarized.row;
  }

  /** A state from a file or another page, with this page's ids. */
  numbered({ edits, decision }) {
    const partners = partnersOf(edits, this.automatic, this.data.humanFs);
    const numbered = (beat, k) =>
      asEdit({ ...beat, found: partners[k], id: partners[k]?.id ?? -1 - position(beat) });
    return { decision, edits: edits.map(numbered) };
  }

  isOnPage(beat) {
    return position(beat) >= this.data.start && position(beat) < this.data.stop;
  }

  stateWith(beats) {
    const own = beats.filter((beat) => beat.status !== "automatic").map(asEdit);
    const elsewhere = this.state.edits.filter((beat) => !this.isOnPage(beat));
    return { ...this.state, edits: [...own, ...elsewhere].sort(byPosition) };
  }

  show(state) {
    this.shownState = state;
    const beats = laidOver(this.automatic, state.edits, this.data.humanFs);
    this.beats = beats.filter((beat) => this.isOnPage(beat));
  }

  set(state) {
    this.state = state;
    this.digest = digestOf(state);
    this.show(state);
  }

  /** Show beats without making them a step to undo, as during a drag. */
  preview(beats) {
    this.show(this.stateWith(beats));
  }

  endPreview() {
    this.show(this.state);
  }

  commit(beats) {
    this.step(this.stateWith(beats));
  }

  decide(decision) {
    this.step({ ...this.state, decision });
  }

  discard() {
    if (this.saves.length > 1) this.saves.push(this.writtenDigest);
    this.step(this.written);
  }

  step(state) {
    if (digestOf(state) === this.digest) return;
    this.past = [...this.past.slice(1 - MOST_UNDOS), this.state];
    this.future = [];
    this.set(state);
    this.keep();
  }

  undo() {
    return this.travel(this.past, this.future);
  }

  redo() {
    return this.travel(this.future, this.past);
  }

  /** Return the ids of the beats that changed. */
  travel(from, to) {
    to.push(this.state);
    this.set(from.pop());
    this.keep();
    return differences(this.state, to.at(-1));
  }

  markSaved() {
    this.saves.push(this.digest);
    this.stated = [...new Set([...this.stated, ...this.state.edits.map(origin)])];
    this.keep();
  }

  keep() {
    const { state, saves, stated, isUnsaved, isChanged } = this;
    const changedAt = Date.now();
    this.lastRead = JSON.stringify({ state, saves, stated, isUnsaved, isChanged, changedAt });
    store(this.key, this.lastRead);
  }

  /** Take over the browser's copy if it is news, as after a reload or a change in another tab. */
  catchUp() {
    const text = stored(this.key);
    if (text === null || text === this.lastRead) return false;
    this.lastRead = text;
    const { state, saves, stated } = JSON.parse(text);
    // Undoing a step of this tab would also undo all that the other did since.
    Object.assign(this, { saves, stated, past: [], future: [] });
    this.set(state);
    return true;
  }

  /** Work from another writing of the page comes back unasked only if this one holds nothing newer. */
  considerOtherPages() {
    const keys = (keysBySignal().get(this.data.signalId) ?? []).filter((key) => key !== this.key);
    this.offer = null;
    for (const copy of keys.map(copyAt).sort((a, b) => b.changedAt - a.changedAt)) {
      const isEmpty = !copy.isChanged && !copy.isUnsaved;
      if (isEmpty || [this.writtenDigest, this.digest].includes(digestOf(copy.state))) {
        forget(copy.key);
      } else if (copy.isUnsaved && !this.isChanged && copy.saves.includes(this.writtenDigest)) {
        this.adopt(copy, copy.state.edits);
        this.past = [];
      } else {
        this.offer ??= copy;
      }
    }
  }

  adopt(copy, edits) {
    this.stated = [...new Set([...this.stated, ...copy.stated])];
    this.step(this.numbered({ decision: copy.state.decision, edits }));
    if (this.canKeep) forget(copy.key);
  }

  /** The offered beats replace those that they overlap, and the other edits stay. */
  takeOffer() {
    const offered = this.offer.state.edits;
    const span = ({ marks }) => present(marks);
    const overlaps = (a, b) => span(a)[0] < span(b).at(-1) && span(b)[0] < span(a).at(-1);
    const partners = partnersOf(this.state.edits, offered, this.data.humanFs);
    const others = this.state.edits.filter(
      (beat, k) => !partners[k] && !offered.some((other) => overlaps(beat, other)),
    );
    this.adopt(this.offer, [...offered, ...others].sort(byPosition));
    this.dropOffer();
  }

  dropOffer() {
    forget(this.offer.key);
    this.considerOtherPages();
  }
}
