// Each command's keys and what it needs. A button names its command in `data-command`.

import { isKept, position, WAVES } from "editor/beats.js";

const NUDGE_MS = 2;
const LONG_NUDGE_MS = 10;
const ZOOM = 1.6;
export const GAINS_MM_PER_MV = [2.5, 5, 10, 20, 40];

const isOnStrip = (editor) => !editor.isOnMedian;
const hasBeat = (editor) => isOnStrip(editor) && editor.beat !== undefined;
const hasMarks = (editor) => editor.beat !== undefined && isKept(editor.beat);
const hasKeptBeat = (editor) => isOnStrip(editor) && hasMarks(editor);
const lacksQrs = (editor) =>
  hasKeptBeat(editor) && WAVES.QRS.some((mark) => editor.beat.marks[mark] === null);
const pan = (editor, screens) => editor.view.show(editor.view.start + screens * editor.view.span);

// Where a command makes its change, which must be on the screen.
const atBeat = ({ beat }) => position(beat);
const atMark = ({ beat, mark }) => (mark === null ? null : beat.marks[mark]);
const onBeat = (keys, run, needs = hasKeptBeat) => ({ keys, run, needs, actsAt: atBeat });
const nudging = (key, ms) => ({ keys: [key], run: (e) => e.nudge(ms), actsAt: atMark });

function magnify({ view }, step) {
  const { display, mmPerMv } = view;
  if (mmPerMv === null) display.magnification *= ZOOM ** step;
  else display.mmPerMv = GAINS_MM_PER_MV[GAINS_MM_PER_MV.indexOf(mmPerMv) + step] ?? mmPerMv;
}

/** Show the next lead alone, and after the last one all of them. */
function stepLead({ view }, step) {
  const choices = [[], ...view.signal.leads.map((lead) => [lead.name])];
  const place = view.leads.length > 1 ? 0 : view.signal.leads.indexOf(view.leads[0]) + 1;
  view.display.leadNames = new Set(choices.at((place + step) % choices.length));
}

function askForBeat(editor) {
  editor.isAdding = !editor.isAdding;
  editor.message = editor.isAdding ? "Click on the QRS of the missing beat." : "";
}

function discard(editor) {
  editor.work.discard();
  editor.message = "The marks are as this page was written. Undo brings your changes back.";
}

export const COMMANDS = {
  save: { keys: ["Ctrl+s"], run: (e) => e.save(), isSingle: true },
  undo: { keys: ["Ctrl+z"], run: (e) => e.travel("undo"), needs: (e) => e.work.past.length > 0 },
  redo: {
    keys: ["Ctrl+y", "Ctrl+Shift+z"],
    run: (e) => e.travel("redo"),
    needs: (e) => e.work.future.length > 0,
  },
  discard: { keys: [], run: discard, needs: (e) => e.work.isChanged },
  takeOffer: { keys: [], run: (e) => e.work.takeOffer() },
  dropOffer: { keys: [], run: (e) => e.work.dropOffer() },
  nextDoubtful: { keys: ["d"], run: (e) => e.nextDoubtful(1) },
  previousDoubtful: { keys: ["Shift+d"], run: (e) => e.nextDoubtful(-1) },
  nextBeat: { keys: ["."], run: (e) => e.stepBeat(1) },
  previousBeat: { keys: [","], run: (e) => e.stepBeat(-1) },
  nextMark: { keys: ["ArrowDown"], run: (e) => e.stepMark(1), needs: hasMarks },
  previousMark: { keys: ["ArrowUp"], run: (e) => e.stepMark(-1), needs: hasMarks },
  later: nudging("ArrowRight", NUDGE_MS),
  earlier: nudging("ArrowLeft", -NUDGE_MS),
  muchLater: nudging("Shift+ArrowRight", LONG_NUDGE_MS),
  muchEarlier: nudging("Shift+ArrowLeft", -LONG_NUDGE_MS),
  letGo: { keys: ["Escape"], run: (e) => e.letGo() },
  confirm: onBeat(["Enter", "c"], (e) => e.confirm()),
  confirmInView: {
    keys: ["Shift+c"],
    run: (e) => e.confirmInView(),
    needs: (e) => isOnStrip(e) && e.view.showsMarks,
  },
  typeN: onBeat(["n"], (e) => e.setType("N")),
  typeV: onBeat(["v"], (e) => e.setType("V")),
  typeQ: onBeat(["q"], (e) => e.setType("Q")),
  toggleP: onBeat(["p"], (e) => e.toggleWave("P"), hasMarks),
  toggleT: onBeat(["t"], (e) => e.toggleWave("T"), hasMarks),
  completeQrs: onBeat(["r"], (e) => e.completeQrs(), lacksQrs),
  addBeat: { keys: ["b"], run: askForBeat, needs: isOnStrip },
  toggleBeat: onBeat(["Delete", "Backspace"], (e) => e.toggleBeat(), hasBeat),
  applyToAlike: onBeat(["a"], (e) => e.applyToAlike(), hasBeat),
  median: { keys: ["m"], run: (e) => e.toggleMedian(), needs: (e) => e.median !== null },
  nextLead: { keys: ["l"], run: (e) => stepLead(e, 1) },
  previousLead: { keys: ["Shift+l"], run: (e) => stepLead(e, -1) },
  zoomIn: { keys: ["+", "="], run: (e) => e.zoom(1 / ZOOM) },
  zoomOut: { keys: ["-"], run: (e) => e.zoom(ZOOM) },
  showAll: { keys: ["0"], run: (e) => e.view.zoom(Infinity) },
  taller: { keys: ["]"], run: (e) => magnify(e, 1) },
  flatter: { keys: ["["], run: (e) => magnify(e, -1) },
  pageLater: { keys: ["PageDown"], run: (e) => pan(e, 0.9) },
  pageEarlier: { keys: ["PageUp"], run: (e) => pan(e, -0.9) },
  help: { keys: ["?"], run: () => document.getElementById("help").showModal() },
};

export const isPossible = (command, editor) => command.needs?.(editor) ?? true;

export function perform(command, editor) {
  if (!isPossible(command, editor)) return;
  const at = command.actsAt?.(editor) ?? null;
  if (at === null || editor.view.shows(at)) command.run(editor);
  else editor.message = "Nothing changed, as the chosen beat is out of sight. Click on a beat.";
}

export function commandOf(event, commands) {
  // AltGr, which some keyboards need for a bracket, counts as Ctrl and Alt.
  const isSign = event.key.length === 1 && !/[a-z]/i.test(event.key);
  if (event.altKey && !isSign) return undefined;
  const control = (event.ctrlKey || event.metaKey) && !event.altKey ? "Ctrl+" : "";
  const shift = event.shiftKey && !isSign ? "Shift+" : "";
  const name = control + shift + (event.key.length === 1 ? event.key.toLowerCase() : event.key);
  return Object.values(commands).find((command) => command.keys.includes(name));
}
