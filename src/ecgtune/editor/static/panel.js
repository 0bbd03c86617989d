// The text and buttons around the paper. Names from files reach the page only as `textContent`.

import { hasWave, intervalsMs, isDoubtful, isKept, position, WAVES, waveOf } from "editor/beats.js";
import { GAINS_MM_PER_MV, isPossible } from "editor/commands.js";
import { clock } from "editor/drawing.js";
import { counted } from "editor/editor.js";
import { readersName, setReadersName } from "editor/storage.js";

const STATUSES = {
  automatic: "not reviewed",
  confirmed: "confirmed",
  changed: "changed",
  copied: "changed with a like beat",
  removed: "removed",
};

const byId = (id) => document.getElementById(id);
const button = (name) => document.querySelector(`[data-command="${name}"]`);

export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function followControls(session) {
  const onChange = (id, action) =>
    byId(id).addEventListener("change", ({ target }) => {
      session.act((editor) => action(editor, target.value));
      // The keys go back to the paper.
      target.blur();
    });
  onChange("decision", (editor, decision) => editor.work.decide(decision));
  onChange("gain", ({ view }, gain) => {
    view.display.mmPerMv = Number(gain) || null;
    view.display.magnification = 1;
  });
  byId("gain").append(...GAINS_MM_PER_MV.map((gain) => new Option(`${gain} mm/mV`, gain)));
  byId("reader").addEventListener("input", ({ target }) => setReadersName(target.value));
}

/** `name` is null for the button that shows all leads. */
function leadButton(name, session) {
  const element = document.createElement("button");
  element.textContent = name ?? "All leads";
  element.title = name === null ? "Key: L" : "Show it alone. With Shift, add it or take it away";
  element.addEventListener("click", (event) =>
    session.act(({ view }) => {
      const names = new Set(event.shiftKey ? view.leads.map((lead) => lead.name) : []);
      if (!names.delete(name)) names.add(name);
      view.display.leadNames = name === null ? new Set() : names;
    }),
  );
  return element;
}

export function buildPanel(session) {
  const { data, signal, view } = session.editor;
  document.title = `${data.recording} · ecgtune review`;
  write(byId("name"), data.recording);
  write(byId("notice"), data.notice);
  write(byId("scope"), data.scope);
  byId("reader").value = readersName();
  byId("gain").disabled = !view.isInVolts;
  byId("gain").title = view.isInVolts ? "Keys: ] [" : "The unit is unknown; give it with --units";
  const names = signal.leads.length > 1 ? [null, ...signal.leads.map((lead) => lead.name)] : [];
  byId("leads").replaceChildren(...names.map((name) => leadButton(name, session)));
}

function describeRecording({ work }) {
  const { summary, offer } = work;
  for (const cell of document.querySelectorAll("[data-figure]")) {
    const value = summary[cell.dataset.figure];
    write(cell, Number.isFinite(value) ? String(value) : "–");
  }
  write(byId("verdict"), summary.verdict);
  byId("verdict").className = summary.verdict;
  write(byId("reason"), summary.reason);
  byId("reason").title = summary.reason;
  byId("decision").value = work.state.decision;
  byId("offer").hidden = offer === null;
  if (offer) {
    const when = new Date(offer.changedAt).toLocaleString();
    write(byId("offered"), `${offer.isUnsaved ? "unsaved" : "saved"} work of ${when}`);
  }
}

function describeDisplay({ view }) {
  const isAll = view.leads.length === view.signal.leads.length;
  const pressed = [isAll, ...view.signal.leads.map((lead) => !isAll && view.leads.includes(lead))];
  for (const [k, element] of [...byId("leads").children].entries()) {
    element.ariaPressed = String(pressed[k]);
  }
  byId("gain").value = view.mmPerMv ?? "";
}

function nameOfBeat({ beat, isOnMedian, signal }) {
  if (isOnMedian) return `Median of ${counted(beat.count, "beat")}`;
  return beat ? `Beat at ${clock(position(beat) / signal.fs, 2)}` : "No beat is chosen";
}

function describeBeat(editor) {
  const { beat, drawn, mark, signal } = editor;
  const intervals = beat && isKept(beat) ? intervalsMs(drawn, drawn.indexOf(beat), signal.fs) : {};
  for (const cell of document.querySelectorAll("[data-interval]")) {
    write(cell, intervals[cell.dataset.interval]?.toFixed(0) ?? "–");
  }
  write(byId("beat"), nameOfBeat(editor));
  const doubts = beat !== undefined && isDoubtful(beat);
  write(byId("status"), doubts ? `doubtful: ${beat.found.doubt}` : (STATUSES[beat?.status] ?? ""));
  byId("status").classList.toggle("doubt", doubts);
  const wave = waveOf(mark);
  const part = wave && ["onset", "peak", "end"][WAVES[wave].indexOf(mark)];
  write(byId("mark"), wave ? `${wave} ${part}: nudge it with ← →` : "");
}

function labelButtons(editor, commands) {
  const { beat } = editor;
  for (const element of document.querySelectorAll("[data-command]")) {
    element.disabled = !isPossible(commands[element.dataset.command], editor);
  }
  for (const type of "NVQ") button(`type${type}`).ariaPressed = String(beat?.type === type);
  for (const wave of "PT") {
    write(button(`toggle${wave}`), `${beat && hasWave(beat, wave) ? "Remove" : "Add"} ${wave}`);
  }
  write(button("toggleBeat"), beat && !isKept(beat) ? "Restore beat" : "Remove beat");
  button("completeQrs").hidden = button("completeQrs").disabled;
  button("median").ariaPressed = String(editor.isOnMedian);
  button("addBeat").ariaPressed = String(editor.isAdding);
  byId("paper").classList.toggle("adding", editor.isAdding);
}

export function updatePanel(editor, commands) {
  const { beats, work } = editor;
  const reviewed = beats.filter((beat) => isKept(beat) && beat.status !== "automatic").length;
  const total = counted(beats.filter(isKept).length, "beat");
  write(
    byId("progress"),
    `${total}, ${reviewed} reviewed, ${beats.filter(isDoubtful).length} doubtful`,
  );
  const unsaved = work.canKeep ? "Not saved" : "Not saved, and this browser keeps no copy";
  write(byId("unsaved"), work.isUnsaved ? unsaved : "");
  byId("unsaved").classList.toggle("unkept", !work.canKeep);
  write(byId("message"), editor.message);
  describeBeat(editor);
  describeRecording(editor);
  describeDisplay(editor);
  labelButtons(editor, commands);
}
