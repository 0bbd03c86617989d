// A cohort's page.

import { lookAgain } from "cohort/progress.js";
import { Queue } from "cohort/queue.js";

const queue = new Queue(JSON.parse(document.getElementById("data").textContent));
addEventListener("hashchange", () => queue.show());
addEventListener("storage", () => document.getElementById("cohort").hidden || queue.show());
addEventListener("beforeunload", (event) => {
  lookAgain();
  if (queue.unsaved.length) event.preventDefault();
});
queue.show();
