// The figures and verdict that `summarize` will give. This mirrors the part of measures/ that
// depends on the marks, and a test holds the two equal. Python supplies the rest in `data.automatic`.

import { isKept, P_ON, position, QRS_OFF, QRS_ON, T_OFF } from "editor/beats.js";
import { laidOver } from "editor/overlay.js";
import {
  count,
  exactTenths,
  known,
  mean,
  median,
  runningMedian,
  tenths,
} from "editor/statistics.js";

const FEWEST_BEATS = 3;
const REGULAR = 0.06;
const PREMATURE = 0.8;
const OUTNUMBERING = 2;
const LIKE_PR_SHARE = 1 / 3;
const LIKE_PR_MS = 30;

const isReviewed = (beat) => beat.status !== "automatic";
const isClean = (beat) => beat.found?.isClean ?? true;
const isMost = (beats) => {
  const reviewed = count(beats.map(isReviewed));
  return reviewed >= FEWEST_BEATS && 2 * reviewed > beats.length;
};

/** Give each beat its intervals in ms. An RR across a gap in the signal is unknown. */
function timed(beats, automatic, fs) {
  const timeOf = (beat) =>
    beat.found && position(beat) === position(beat.found) ? beat.found.time : position(beat);
  const gaps = automatic.flatMap((beat, k) =>
    k > 0 && beat.found.followsGap ? [(position(beat) + position(automatic[k - 1])) / 2] : [],
  );
  const ms = (from, to) =>
    from === null || to === null ? Number.NaN : tenths(((to - from) * 1000) / fs);
  let gap = 0;
  return beats.map((beat, k) => {
    const gapsBefore = gap;
    while (gaps[gap] <= timeOf(beat)) gap++;
    const { marks } = beat;
    return {
      ...beat,
      rr: ms(k > 0 && gap === gapsBefore ? timeOf(beats[k - 1]) : null, timeOf(beat)),
      pr: ms(marks[P_ON], marks[QRS_ON]),
      qrs: ms(marks[QRS_ON], marks[QRS_OFF]),
      qt: ms(marks[QRS_ON], marks[T_OFF]),
    };
  });
}

/** `select_beats` of measures/selection.py. */
function selected(beats, isVouched) {
  const clean = beats.map((beat) => isClean(beat) || isVouched(beat));
  const votes = (type) =>
    count(beats.map((beat, k) => clean[k] && beat.type === type)) *
    (type === "N" ? OUTNUMBERING : 1);
  const type = [..."NVQ"].reduce((best, other) => (votes(other) > votes(best) ? other : best));
  const rr = beats.map((beat) => beat.rr);
  const logs = rr.map((ms) => Math.log(Math.max(ms, 1)));
  const isRegular = median(logs.slice(1).map((log, k) => Math.abs(log - logs[k]))) < REGULAR;
  const usual = runningMedian(rr);
  const isEarly = (k) => isRegular && rr[k] < PREMATURE * usual[k];
  const measured = beats.filter((beat, k) => clean[k] && beat.type === type && !isEarly(k));
  return { type, clean, isRegular, measured, isAlone: false };
}

/** `Review.selection` of measures/review.py. */
function selectionOf(beats, decision, automatic) {
  if (decision === "reviewed_beats") {
    const usual = selected(beats, isReviewed);
    const measured = [usual.measured, beats.filter((beat) => beat.type === usual.type)]
      .map((candidates) => candidates.filter(isReviewed))
      .find((reviewed) => reviewed.length);
    if (measured) return { ...usual, measured, isAlone: true };
  }
  const isMostReviewed = isMost(beats);
  const isVouched = (beat) => decision === "accepted" || (isMostReviewed && isReviewed(beat));
  return selected(beats, (beat) => automatic.verdict === "unusable" && isVouched(beat));
}

/** `Summary.figures` of measures/summary.py. */
function figuresOf(beats, { clean, isRegular, measured, isAlone }, { medianBeatPrMs }) {
  const fewest = isAlone ? 1 : Math.max(FEWEST_BEATS, measured.length / 2);
  const values = (name) => known(measured.map((beat) => beat[name]));
  const usual = (name) => (values(name).length >= fewest ? median(values(name)) : Number.NaN);
  const rr = mean(known(beats.filter((_, k) => clean[k] && clean[k - 1]).map((beat) => beat.rr)));
  const isShared = (prMs) =>
    count(values("pr").map((ms) => Math.abs(ms - prMs) <= LIKE_PR_MS)) >=
    LIKE_PR_SHARE * measured.length;
  const pr = isAlone || isShared(usual("pr")) ? usual("pr") : Number.NaN;
  const hasMedianBeatPr = medianBeatPrMs > 0 && isShared(medianBeatPrMs);
  const takesMedianBeat = Number.isNaN(pr) && isRegular && !isAlone && hasMedianBeatPr;
  return {
    heart_rate_bpm: exactTenths(60000 / rr),
    pr_ms: exactTenths(takesMedianBeat ? medianBeatPrMs : pr),
    qrs_ms: exactTenths(usual("qrs")),
    qt_ms: exactTenths(usual("qt")),
    qtc_fridericia_ms: exactTenths(usual("qt") / Math.cbrt(rr / 1000)),
    qtc_bazett_ms: exactTenths(usual("qt") / Math.sqrt(rr / 1000)),
  };
}

/** `Review.verdict` of measures/review.py. */
function verdictOf(beats, { measured, isAlone }, figures, decision, automatic) {
  const counted = `${measured.length} of ${beats.length} beats`;
  const lifted = (reason) =>
    Number.isNaN(figures.qt_ms) ? ["check", "no reviewed beat has a QT"] : ["good", reason];
  if (decision === "rejected") return ["unusable", "the reader rejected it"];
  if (decision === "accepted" && measured.length) {
    return ["good", `the reader accepted it; measured on ${counted}`];
  }
  if (isAlone) return lifted(`measured on the ${counted} that were reviewed`);
  if (isMost(beats) && isMost(measured)) {
    return lifted(`measured on ${counted}, most of them reviewed`);
  }
  if (automatic.verdict === "unusable") return [automatic.verdict, automatic.reason];
  if (measured.length < FEWEST_BEATS) {
    return ["unusable", "too few beats are clean enough to measure"];
  }
  if (automatic.verdict === "check") return [automatic.verdict, automatic.reason];
  if (Number.isNaN(figures.qt_ms + figures.qrs_ms)) {
    return ["check", "most beats have no clear QRS or T wave"];
  }
  return ["good", `measured on ${counted}`];
}

/** `broken_limit` of measures/limits.py. */
function brokenLimit(figures, limits) {
  const isBroken = ([below, above]) =>
    Object.entries(below).every(([name, value]) => figures[name] < value) &&
    Object.entries(above).every(([name, value]) => figures[name] > value);
  return limits.find(isBroken)?.at(-1);
}

/** `Rhythm.is_pause` of measures/rhythm.py. */
function hasPause(beats, longest) {
  const isMeasured = (beat, k) => !Number.isNaN(beat.rr) && isClean(beat) && isClean(beats[k - 1]);
  return beats.some(
    (beat, k) => isMeasured(beat, k) && position(beat) - position(beats[k - 1]) > longest,
  );
}

export function summaryOf(analysed, { edits, decision }, { automatic, fs, humanFs }) {
  const isInside = (beat) => position(beat) >= automatic.start && position(beat) < automatic.stop;
  const kept = laidOver(analysed, edits, humanFs).filter((beat) => isKept(beat) && isInside(beat));
  const beats = timed(kept, analysed, fs);
  const selection = selectionOf(beats, decision, automatic);
  const figures = figuresOf(beats, selection, automatic);
  let [verdict, reason] = verdictOf(beats, selection, figures, decision, automatic);
  const broken = verdict !== "unusable" && brokenLimit(figures, automatic.limits);
  if (broken) [verdict, reason] = ["check", broken];
  if (hasPause(beats, automatic.pauseS * humanFs)) reason += `; ${automatic.pauseNotice}`;
  return { ...(verdict === "unusable" ? {} : figures), verdict, reason };
}
