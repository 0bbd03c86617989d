// How far each recording's review has come: what the cohort has read, and what the browser keeps.

import { copyAt, keyOf, keysBySignal, stored } from "editor/storage.js";

const DECIDED = ["accepted", "rejected"];
let keys = new Map();
const parsed = new Map();

/** Call this when the browser's copies may have changed. */
export function lookAgain() {
  keys = keysBySignal();
}

/** Thousands of copies are asked for after each key press, and seldom more than one has changed. */
function briefCopyAt(key) {
  const text = stored(key);
  if (parsed.get(key)?.text !== text) {
    const { state, isUnsaved, isChanged } = copyAt(key);
    parsed.set(key, { text, key, isUnsaved, isChanged, decision: state?.decision });
  }
  return parsed.get(key);
}

export function reviewOf(row) {
  const copies = (keys.get(row.signalId) ?? []).map(briefCopyAt);
  const copy = copies.find(({ key }) => key === keyOf(row)) ?? copies.find((c) => c.isUnsaved);
  const isChanged = copy?.isChanged ?? false;
  return {
    isDone: row.reviewed || isChanged,
    isChanged,
    isUnsaved: copies.some(({ isUnsaved }) => isUnsaved),
    decision: copy?.decision ?? row.decision,
  };
}

export function reviewText(row) {
  const { isDone, isChanged, isUnsaved, decision } = reviewOf(row);
  const outcome = DECIDED.includes(decision) ? decision : isDone ? "yes" : "no";
  if (isUnsaved) return `${outcome}, not saved`;
  return isChanged ? `${outcome}, saved` : outcome;
}
