// The ECG paper, and the overview beneath it.

import { firstFrom, isDoubtful, isKept, position, present, WAVES, waveOf } from "editor/beats.js";

const WAVE_COLOURS = { P: "#0173b2", QRS: "#c47a00", T: "#028a65" };
const COLOURS = {
  ink: "#111",
  faint: "#667",
  doubt: "#c2185b",
  reviewed: "#1b7f3b",
  chosen: "#3d3db8",
  handles: "#eceef4",
};
const STATUS_SIGNS = { confirmed: "✓", changed: "✎", copied: "≈", removed: "✕" };
// Beats' labels lie above the paper, and the times below it.
export const TOP = 26;
const BOTTOM = 20;
// The strip at the paper's top by which marks are dragged.
export const HANDLES = 22;
const SMALL_SQUARE_S = 0.04;
const LARGE_SQUARE_S = 0.2;
const TICKS_S = [0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600];

export function clock(seconds, decimals = 0) {
  const rounded = Number(seconds.toFixed(decimals));
  const digits = decimals ? decimals + 3 : 2;
  const rest = (rounded % 60).toFixed(decimals).padStart(digits, "0");
  const minutes = Math.floor(rounded / 60);
  if (minutes < 60) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:${rest}`;
}

function blankPen(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "13px system-ui, sans-serif";
  return { pen, width, height };
}

function statusColour(beat) {
  if (beat.status !== "automatic") return isKept(beat) ? COLOURS.reviewed : COLOURS.faint;
  return isDoubtful(beat) ? COLOURS.doubt : COLOURS.faint;
}

function rulePaper(pen, view, bottom) {
  for (const [seconds, colour] of [
    [SMALL_SQUARE_S, "#fbe6e6"],
    [LARGE_SQUARE_S, "#f2c4c4"],
  ]) {
    const samples = seconds * view.signal.fs;
    const side = (samples / view.span) * view.width;
    if (side < 5) continue;
    pen.fillStyle = colour;
    for (let k = Math.ceil(view.start / samples); k * samples < view.end; k++) {
      pen.fillRect(Math.round(view.xOf(k * samples)), TOP, 1, bottom - TOP);
    }
    for (let y = TOP; y < bottom; y += side) pen.fillRect(0, Math.round(y), view.width, 1);
  }
}

function writeTimes(pen, view, bottom) {
  const fs = view.signal.fs;
  const step = TICKS_S.find((s) => ((s * fs) / view.span) * view.width > 90) ?? TICKS_S.at(-1);
  pen.fillStyle = COLOURS.faint;
  pen.textAlign = "left";
  for (let k = Math.ceil(view.start / fs / step); k * step * fs < view.end; k++) {
    const x = Math.round(view.xOf(k * step * fs));
    pen.fillRect(x, bottom, 1, 6);
    pen.fillText(clock(k * step, step < 1 ? 1 : 0), x + 3, bottom + 15);
  }
}

function levelOf(lead, view) {
  const pieces = 31;
  const middles = [];
  for (let k = 0; k < pieces; k++) {
    const from = Math.floor(view.start + (k * view.span) / pieces);
    const extremes = lead.extremes(from, from + Math.ceil(view.span / pieces));
    if (extremes) middles.push((extremes[0] + extremes[1]) / 2);
  }
  return middles.sort((a, b) => a - b)[middles.length >> 1] ?? 0;
}

/** The pixels for one of a lead's units, in a band of this height. */
function scaleOf(lead, view, height) {
  // A small square is a millimetre, however far the paper is zoomed.
  const pxPerMm = (SMALL_SQUARE_S * view.signal.fs * view.width) / view.span;
  if (view.mmPerMv) return view.mmPerMv * lead.millivolts * pxPerMm;
  // In a narrow band the QRS may reach its neighbours, or the P wave would be too small to see.
  const qrsPx = Math.max(0.46 * Math.min(height, 420), Math.min(height, 60));
  const inOwnUnit = (other) => (other.height * other.millivolts) / lead.millivolts;
  const sharesScale = view.overlaysLeads && view.isInVolts;
  const qrs = sharesScale ? Math.max(...view.leads.map(inOwnUnit)) : lead.height;
  return (view.display.magnification * qrsPx) / qrs;
}

/** A lead's band of the paper, and where a value lies in it. */
function bandOf(lead, number, view, bottom) {
  const isShared = view.overlaysLeads;
  const height = (bottom - TOP - HANDLES) / (isShared ? 1 : view.leads.length);
  const top = TOP + HANDLES + (isShared ? 0 : number * height);
  const level = isShared ? 0 : levelOf(lead, view);
  const scale = scaleOf(lead, view, height);
  return { lead, top, height, scale, yOf: (value) => top + height / 2 - (value - level) * scale };
}

function trace(pen, { lead, yOf }, view) {
  const perPixel = view.span / view.width;
  if (perPixel > 8) {
    pen.fillStyle = COLOURS.ink;
    for (let x = 0; x < view.width; x++) {
      const from = Math.floor(view.sampleAt(x));
      const extremes = lead.extremes(from, Math.ceil(from + perPixel) + 1);
      if (extremes) pen.fillRect(x, yOf(extremes[1]), 1, yOf(extremes[0]) - yOf(extremes[1]) + 1);
    }
    return;
  }
  pen.beginPath();
  let isDown = false;
  for (let sample = Math.floor(view.start); sample <= view.end + 1; sample++) {
    const y = yOf(lead.at(sample));
    if (isDown) pen.lineTo(view.xOf(sample), y);
    else pen.moveTo(view.xOf(sample), y);
    isDown = !Number.isNaN(y);
  }
  pen.strokeStyle = COLOURS.ink;
  pen.lineJoin = "bevel";
  pen.stroke();
}

/** The lead's name, and a bar of a round size in its unit. */
function nameLead({ pen, width }, { lead, top, height, scale }, name = lead.name) {
  const most = Math.min(height * 0.6, 110) / scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const size = [5, 2, 1].map((k) => k * power).find((value) => value <= most) ?? power;
  const middle = top + height / 2;
  pen.fillStyle = COLOURS.ink;
  pen.font = "bold 13px system-ui, sans-serif";
  pen.fillText(name, 6, middle, width - 14);
  if (!lead.unit) return;
  pen.fillRect(width - 4, middle - (size * scale) / 2, 2, size * scale);
  pen.fillStyle = COLOURS.faint;
  pen.font = "11px system-ui, sans-serif";
  pen.fillText(`${Number(size.toPrecision(1))} ${lead.unit}`, 6, middle + 13);
}

function drawWaves(pen, beat, view, bands, bottom, isChosen) {
  for (const [wave, marks] of Object.entries(WAVES)) {
    const [onset, peak, end] = marks.map((mark) => beat.marks[mark]);
    pen.fillStyle = WAVE_COLOURS[wave];
    if (onset !== null && end !== null) {
      pen.globalAlpha = isChosen ? 0.24 : 0.11;
      pen.fillRect(view.xOf(onset), TOP, view.xOf(end) - view.xOf(onset), bottom - TOP);
    }
    pen.globalAlpha = isChosen ? 1 : 0.45;
    for (const sample of present([onset, end])) {
      pen.fillRect(view.xOf(sample) - 0.5, TOP, 1, bottom - TOP);
      pen.fillRect(view.xOf(sample) - 3, TOP, 6, HANDLES - 4);
    }
    pen.globalAlpha = 1;
    if (peak === null) continue;
    const dots = bands.map(({ lead, yOf }) => yOf(lead.at(peak)));
    for (const y of [TOP + HANDLES / 2 - 2, ...dots]) {
      pen.beginPath();
      pen.arc(view.xOf(peak), y, isChosen ? 3 : 2, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}

function labelBeat(pen, beat, view, isChosen) {
  const x = view.xOf(position(beat));
  const sign = isDoubtful(beat) ? "?" : (STATUS_SIGNS[beat.status] ?? "");
  if (isChosen) {
    pen.fillStyle = COLOURS.chosen;
    pen.fillRect(x - 20, 3, 40, TOP - 6);
  }
  pen.fillStyle = isChosen ? "#fff" : statusColour(beat);
  pen.textAlign = "center";
  pen.fillText(isKept(beat) ? `${beat.type} ${sign}`.trim() : sign, x, TOP - 8);
}

/** A tick for each beat. Doubtful beats go last, so that a crowd of others cannot hide one. */
function tickBeats(pen, beats, xOf, top, height) {
  const layers = [
    [(beat) => beat.status === "automatic", "#c4c6d0"],
    [(beat) => beat.status !== "automatic", COLOURS.reviewed],
    [isDoubtful, COLOURS.doubt],
  ];
  for (const [belongs, colour] of layers) {
    pen.fillStyle = colour;
    const columns = new Set(beats.filter(belongs).map((beat) => Math.round(xOf(position(beat)))));
    for (const x of columns) pen.fillRect(x - 1, top, 2, height);
  }
}

export function beatsInView(beats, view) {
  return beats.slice(Math.max(firstFrom(beats, view.start) - 1, 0), firstFrom(beats, view.end) + 1);
}

export function drawPaper(canvas, margin, view, beats, chosen, mark) {
  const { pen, width, height } = blankPen(canvas);
  const bottom = height - BOTTOM;
  view.width = width;
  rulePaper(pen, view, bottom);
  const bands = view.leads.map((lead, number) => bandOf(lead, number, view, bottom));
  for (const band of bands) trace(pen, band, view);
  pen.fillStyle = COLOURS.handles;
  if (view.showsMarks) pen.fillRect(0, TOP, width, HANDLES);
  const shown = beatsInView(beats, view);
  for (const beat of view.showsMarks ? shown.filter(isKept) : []) {
    drawWaves(pen, beat, view, bands, bottom, beat === chosen);
  }
  pen.clearRect(0, 0, width, TOP);
  pen.clearRect(0, bottom, width, BOTTOM);
  if (view.showsMarks) for (const beat of shown) labelBeat(pen, beat, view, beat === chosen);
  else tickBeats(pen, shown, (sample) => view.xOf(sample), 6, TOP - 12);
  if (mark !== null) {
    pen.fillStyle = WAVE_COLOURS[waveOf(mark)];
    pen.fillRect(view.xOf(chosen.marks[mark]) - 1.5, TOP, 3, bottom - TOP);
  }
  const beside = blankPen(margin);
  if (view.overlaysLeads && bands.length > 1) nameLead(beside, bands[0], `${bands.length} leads`);
  else for (const band of bands) nameLead(beside, band);
  writeTimes(pen, view, bottom);
}

export function drawOverview(canvas, view, beats) {
  const { pen, width, height } = blankPen(canvas);
  const { start, stop } = view.signal;
  const xOf = (sample) => ((sample - start) / (stop - start)) * width;
  tickBeats(pen, beats, xOf, 6, height - 12);
  pen.strokeStyle = COLOURS.chosen;
  pen.lineWidth = 2;
  pen.strokeRect(xOf(view.start), 1, Math.max(xOf(view.end) - xOf(view.start), 3), height - 2);
}
