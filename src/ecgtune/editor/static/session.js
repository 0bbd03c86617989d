// Ties the page's buttons, keys and canvases to the editor that is on show, if one is.

import { COMMANDS, commandOf, perform } from "editor/commands.js";
import { drawOverview, drawPaper } from "editor/drawing.js";
import { buildPanel, followControls, updatePanel } from "editor/panel.js";
import { followPointer } from "editor/pointer.js";

const paper = document.getElementById("paper");
const margin = document.getElementById("margin");
const overview = document.getElementById("overview");

export class Session {
  /** `commands` add to the editor's own, or replace them. `afterAction` follows every change. */
  constructor(commands = {}, afterAction = () => {}) {
    this.editor = null;
    this.commands = { ...COMMANDS, ...commands };
    this.afterAction = afterAction;
    this.isDrawPending = false;
    for (const button of document.querySelectorAll("[data-command]")) {
      button.addEventListener("click", () => this.run(this.commands[button.dataset.command]));
    }
    // A clicked button takes no focus, or Enter would press it again instead of confirming a beat.
    document.getElementById("editor").addEventListener("mousedown", (event) => {
      if (event.target.closest("button")) event.preventDefault();
    });
    document.addEventListener("keydown", (event) => this.press(event));
    addEventListener("storage", () => this.act(() => {}, true));
    followControls(this);
    followPointer(paper, overview, this);
    new ResizeObserver(() => this.draw()).observe(paper);
  }

  show(editor) {
    this.editor = editor;
    document.getElementById("editor").hidden = editor === null;
    if (editor === null) return;
    buildPanel(this);
    this.act(() => {}, true);
    this.draw();
  }

  /** Do something for the user, then show the result. Many events share one drawing. */
  act(action, keepsMessage = false) {
    const { editor } = this;
    if (!editor) return;
    if (!keepsMessage) editor.message = "";
    editor.catchUp();
    action(editor);
    updatePanel(editor, this.commands);
    this.afterAction();
    if (!this.isDrawPending) requestAnimationFrame(() => this.draw());
    this.isDrawPending = true;
  }

  run(command) {
    if (this.editor?.drag && command !== COMMANDS.letGo) return;
    this.act((editor) => perform(command, editor));
  }

  press(event) {
    const command = commandOf(event, this.commands);
    if (!command || !this.editor || document.getElementById("help").open) return;
    const isTyping = event.target.matches("input[type=text], select");
    if (isTyping && (event.key === "Enter" || event.key === "Escape")) event.target.blur();
    const pressesButton = event.key === "Enter" && event.target.closest("button");
    if (pressesButton || (isTyping && command !== this.commands.save)) return;
    event.preventDefault();
    if (!(event.repeat && command.isSingle)) this.run(command);
  }

  draw() {
    this.isDrawPending = false;
    const { editor } = this;
    if (!editor) return;
    drawPaper(paper, margin, editor.view, editor.drawn, editor.beat, editor.mark);
    drawOverview(overview, editor.strip, editor.beats);
  }
}
