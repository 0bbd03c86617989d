// Going through the chosen recordings in the editor. The list and the editor are one page, since
// browsers differ in whether two files share their storage. Its address says what is on show.

import { List } from "cohort/list.js";
import { loadContent } from "cohort/loading.js";
import { lookAgain, reviewOf } from "cohort/progress.js";
import { counted, openEditor } from "editor/editor.js";
import { write } from "editor/panel.js";
import { download, marksCsv } from "editor/saving.js";
import { Session } from "editor/session.js";
import { Display } from "editor/view.js";
import { openWork } from "editor/work.js";

const byId = (id) => document.getElementById(id);
const choices = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

function addressWith(changes) {
  const entries = Object.entries({ ...choices(), ...changes }).filter(([, value]) => value !== "");
  return `#${new URLSearchParams(entries)}`;
}

export class Queue {
  constructor(data) {
    this.rows = new Map(data.rows.filter((row) => row.page).map((row) => [row.recording, row]));
    // The recordings that the filter chose when one was opened. They stay as they get done.
    this.members = [];
    this.display = new Display();
    this.listScroll = 0;
    this.isSaving = false;
    this.list = new List(data, (changes) => this.go(changes));
    this.session = new Session(this.commands(), () => this.count());
    byId("saveAll").addEventListener("click", () => this.save());
  }

  commands() {
    const single = (key, run, needs) => ({ keys: [key], run, needs, isSingle: true });
    return {
      toList: single("Shift+Escape", () => this.go({ open: "" })),
      back: single(
        "<",
        () => this.step(-1),
        () => this.place > 0,
      ),
      next: single(">", () => this.step(1)),
      fine: single("f", ({ work }) => {
        // Accepting would change the figures of one that is measured from its reviewed beats.
        if (work.state.decision !== "reviewed_beats") work.decide("accepted");
        this.step(1);
      }),
      reject: single("x", ({ work }) => {
        work.decide("rejected");
        this.step(1);
      }),
      save: single("Ctrl+s", () => this.save()),
    };
  }

  get place() {
    return this.members.indexOf(this.rows.get(choices().open));
  }

  get unsaved() {
    return [...this.rows.values()].filter((row) => reviewOf(row).isUnsaved);
  }

  go(changes) {
    history.replaceState(changes.open === "" ? null : history.state, "", addressWith(changes));
    this.show();
  }

  /** After the last recording comes the list. */
  step(step) {
    this.go({ open: this.members[this.place + step]?.recording ?? "" });
  }

  show() {
    lookAgain();
    const row = this.rows.get(choices().open);
    if (row) this.open(row);
    else this.showList();
  }

  showList() {
    const wasHidden = byId("cohort").hidden;
    this.session.show(null);
    byId("cohort").hidden = false;
    document.title = "ecgtune cohort review";
    this.list.show(choices(), (row) => addressWith({ open: row.recording }));
    this.count();
    if (wasHidden) scrollTo(0, this.listScroll);
  }

  async open(row) {
    if (!history.state) {
      const names = this.list.chosen(choices()).map(({ recording }) => recording);
      history.replaceState(names.includes(row.recording) ? names : [row.recording, ...names], "");
    }
    this.members = history.state.map((name) => this.rows.get(name)).filter(Boolean);
    // Until it is on show, no key may act on it or on the one before.
    this.session.editor = null;
    const isWanted = () => choices().open === row.recording;
    try {
      const editor = await openEditor(await this.contentOf(row), this.display);
      if (!isWanted()) return;
      if (!byId("cohort").hidden) this.listScroll = scrollY;
      byId("cohort").hidden = true;
      this.session.show(editor);
    } catch (error) {
      this.say(error.message);
      if (isWanted()) this.go({ open: "" });
    }
  }

  /** The cohort may have run again since this page was loaded. */
  async contentOf(row) {
    const content = await loadContent(row);
    Object.assign(row, { signalId: content.signalId, pageId: content.pageId });
    return content;
  }

  count() {
    lookAgain();
    if (this.session.editor) {
      write(byId("place"), `${this.place + 1} of ${this.members.length}`);
      write(byId("done"), `${this.members.filter((row) => reviewOf(row).isDone).length} done`);
    }
    const { length } = this.unsaved;
    for (const label of document.querySelectorAll(".waiting")) {
      write(label, length ? `${counted(length, "recording")} not saved` : "");
    }
  }

  say(text) {
    write(byId("said"), text);
    this.session.act((editor) => Object.assign(editor, { message: text }));
  }

  /** One file holds all the work that the cohort has not read yet, so the latest file is enough. */
  async save() {
    if (this.isSaving) return;
    this.isSaving = true;
    this.say("Gathering your work…");
    const works = [];
    const faults = [];
    for (const row of this.rows.values()) {
      const { isChanged, isUnsaved } = reviewOf(row);
      if (!isChanged && !isUnsaved) continue;
      try {
        works.push(await this.workOn(row));
      } catch (error) {
        faults.push(error.message);
      }
    }
    const undecided = works.filter((work) => work.offer?.isUnsaved);
    faults.push(...undecided.map(({ data }) => `Open ${data.recording}: it has older work too.`));
    const outcome = saved(works.filter((work) => work.isChanged || work.isUnsaved));
    this.isSaving = false;
    this.say([...faults, outcome].join(" "));
    if (!byId("cohort").hidden) this.show();
  }

  async workOn(row) {
    const shown = this.session.editor?.work;
    return shown?.data.recording === row.recording ? shown : openWork(await this.contentOf(row));
  }
}

/** Download the works, and return what to tell the reader. */
function saved(works) {
  if (!works.length) return "There is nothing new to save.";
  const name = `review-${new Date().toISOString().slice(0, 19).replaceAll(":", "")}.marks.csv`;
  // The reader may have gone on with one while the others were gathered.
  for (const work of works) work.catchUp();
  download(name, marksCsv(works));
  for (const work of works) work.markSaved();
  const count = counted(works.length, "recording");
  return `Your browser is saving ${count} as ${name}. ${works[0].data.afterSaving}`;
}
