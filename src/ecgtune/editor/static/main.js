// The page of one recording.

import { openEditor } from "editor/editor.js";
import { Session } from "editor/session.js";
import { Display } from "editor/view.js";

const data = JSON.parse(document.getElementById("data").textContent);
const editor = await openEditor(data, new Display());
new Session().show(editor);
addEventListener("beforeunload", (event) => {
  if (editor.work.isUnsaved) event.preventDefault();
});
