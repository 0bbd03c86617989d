// NAME.marks.csv. docs/reviewing.md describes its columns.

import { byPosition, MARKS, position, R_PEAK, SAME_BEAT_S } from "editor/beats.js";

const HEADER = [
  ...["lead", "beat", "time_s", ...MARKS, "beat_type"],
  ...["review_status", "recording", "saved_at", "marks_version"],
];

/** A cell that a spreadsheet will not run as a formula. */
function cell(text) {
  const safe = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",;|\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** A beat dragged far from where it was detected leaves a removed one there, or it would come back. */
function leftBehind(beats, humanFs) {
  return beats
    .filter((beat) => beat.origin !== null)
    .filter((beat) => Math.abs(position(beat) - beat.origin) > SAME_BEAT_S * humanFs)
    .map((beat) => ({
      ...beat,
      marks: MARKS.map(() => null).with(R_PEAK, beat.origin),
      status: "removed",
    }));
}

export function marksCsv(beats, data) {
  const all = [...beats, ...leftBehind(beats, data.humanFs), ...data.beatsOutside].sort(byPosition);
  const savedAt = new Date().toISOString();
  const rows = all.map((beat, number) => [
    cell(data.lead),
    number,
    (position(beat) / data.fs).toFixed(6),
    ...beat.marks,
    beat.type,
    beat.status,
    cell(data.recording),
    savedAt,
    data.marksVersion,
  ]);
  return [HEADER, ...rows].map((row) => `${row.join(",")}\n`).join("");
}

export function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  link.download = name;
  link.click();
}
