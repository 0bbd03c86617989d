// The marks file. docs/reviewing.md describes its columns.

import { byPosition, MARKS, position, R_PEAK, SAME_BEAT_S } from "editor/beats.js";
import { origin } from "editor/overlay.js";
import { readersName } from "editor/storage.js";

/** A cell that a spreadsheet will not run as a formula. */
function cell(value) {
  if (typeof value !== "string") return value;
  const safe = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;|\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

const markCells = (prefix, marks) =>
  Object.fromEntries(MARKS.map((name, mark) => [prefix + name, marks[mark]]));

/** The page's beats, the edits elsewhere, and a row that takes back each saved edit that is gone. */
function beatsToSave(work) {
  const { edits } = work.state;
  const beats = [...work.beats, ...edits.filter((beat) => !work.isOnPage(beat))];
  const standing = new Set(edits.map(origin));
  const reach = SAME_BEAT_S * work.data.humanFs;
  for (const at of work.stated.filter((sample) => !standing.has(sample))) {
    const near = beats.filter((beat) => Math.abs(origin(beat) - at) <= reach);
    if (near.some((beat) => beat.status !== "automatic")) continue;
    const beat = near[0] ?? { marks: MARKS.map(() => null).with(R_PEAK, at), type: "N" };
    beats[near.length ? beats.indexOf(beat) : beats.length] = { ...beat, status: "restored" };
  }
  return beats.sort(byPosition);
}

function beatCells(beat, number, fs) {
  const was = beat.status === "confirmed" ? null : beat.was;
  return {
    beat: number,
    time_s: (position(beat) / fs).toFixed(6),
    ...markCells("", beat.marks),
    beat_type: beat.type,
    review_status: beat.status,
    ...(was && { ...markCells("auto_", was.marks), auto_beat_type: was.type }),
  };
}

function rowsOf(work, savedAt) {
  const { data } = work;
  const shared = {
    lead: data.lead,
    recording: data.recording,
    saved_at: savedAt,
    marks_version: data.marksVersion,
    fingerprint: data.fingerprint,
    decision: work.state.decision,
    reader: readersName(),
  };
  const beats = beatsToSave(work).map((beat, number) => beatCells(beat, number, data.fs));
  // A recording without beats still needs a row for its decision.
  const rows = beats.length ? beats : [{ review_status: "automatic" }];
  return rows.map((cells) => ({ ...shared, ...cells }));
}

/** One file for the work on any number of recordings. */
export function marksCsv(works) {
  const { header } = works[0].data;
  const savedAt = new Date().toISOString();
  const rows = works.flatMap((work) => rowsOf(work, savedAt));
  const lines = [header, ...rows.map((row) => header.map((name) => cell(row[name])))];
  return lines.map((cells) => `${cells.join(",")}\n`).join("");
}

export function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  link.download = name;
  link.click();
}
