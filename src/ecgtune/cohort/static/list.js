// The table of recordings, with its filter and order. Text reaches the page only as `textContent`.

import { reviewOf, reviewText } from "cohort/progress.js";

const table = document.getElementById("recordings");
const filters = document.getElementById("filters");
const more = document.getElementById("more");
const collator = new Intl.Collator(undefined, { numeric: true });
const VERDICTS = ["unusable", "check", "good"];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A column has a heading, a row's `text`, and perhaps a `number` to sort by. */
function columnsOf({ sheet, figures }) {
  return [
    { heading: "Recording", text: (row) => row.recording },
    ...sheet.map((heading, k) => ({ heading, text: (row) => row.sheet[k] })),
    {
      heading: "Verdict",
      text: (row) => row.verdict,
      number: (row) => VERDICTS.indexOf(row.verdict),
      isVerdict: true,
    },
    { heading: "Reason", text: (row) => row.reason },
    { heading: "Reviewed", text: reviewText },
    ...figures.map(({ heading, decimals }, k) => ({
      heading,
      text: (row) => row.figures[k]?.toFixed(decimals) ?? "–",
      number: (row) => row.figures[k],
    })),
  ];
}

/** Missing figures go last, whichever the direction. */
function sorted(rows, column, direction) {
  const keys = new Map(rows.map((row) => [row, (column.number ?? column.text)(row)]));
  const byNumber = (a, b) => (a === null) - (b === null) || direction * (a - b);
  const byText = (a, b) => direction * collator.compare(a, b);
  const compare = column.number ? byNumber : byText;
  return rows.toSorted((a, b) => compare(keys.get(a), keys.get(b)));
}

export class List {
  /** `onChoice` is given each change of the filter or order, which live in the page's address. */
  constructor(data, onChoice) {
    this.data = data;
    this.columns = columnsOf(data);
    this.most = data.listed;
    this.headings = this.columns.map(({ heading }, k) => {
      const cell = element("th", {}, element("button", { type: "button" }, heading));
      cell.addEventListener("click", () =>
        onChoice({ sort: k, descending: cell.ariaSort === "ascending" ? "yes" : "" }),
      );
      return cell;
    });
    table.tHead.rows[0].append(...this.headings);
    const searched = this.columns.slice(0, data.sheet.length + 1);
    filters.elements.column.append(...searched.map(({ heading }, k) => new Option(heading, k)));
    filters.addEventListener("input", () => onChoice(Object.fromEntries(new FormData(filters))));
    filters.addEventListener("submit", (event) => event.preventDefault());
    more.addEventListener("click", () => {
      this.most += Math.max(data.listed, 100);
      onChoice({});
    });
  }

  /** The rows that pass the filter, in order. */
  chosen({ verdict, reason, reviewed, column, search = "", sort, descending }) {
    const words = search.toLowerCase().split(/\s+/);
    const isFound = (row) => {
      const cells = [row.recording, ...row.sheet];
      const text = (cells[column] ?? cells.join("\n")).toLowerCase();
      return words.every((word) => text.includes(word));
    };
    const rows = this.data.rows.filter(
      (row) =>
        (!verdict || verdict.split(" or ").includes(row.verdict)) &&
        (!reason || row.reason === reason) &&
        (!reviewed || reviewOf(row).isDone === (reviewed === "yes")) &&
        isFound(row),
    );
    return this.columns[sort] ? sorted(rows, this.columns[sort], descending ? -1 : 1) : rows;
  }

  show(choices, addressOf) {
    for (const control of filters.querySelectorAll("[name]")) {
      if (control !== document.activeElement) control.value = choices[control.name] ?? "";
    }
    const order = choices.descending ? "descending" : "ascending";
    for (const [k, cell] of this.headings.entries()) {
      cell.ariaSort = String(k) === choices.sort ? order : null;
    }
    const rows = this.chosen(choices);
    const done = rows.filter((row) => reviewOf(row).isDone).length;
    const count = `${rows.length} of ${this.data.rows.length} chosen, ${done} done`;
    document.getElementById("count").textContent = count;
    for (const body of [...table.tBodies]) body.remove();
    for (const row of rows.slice(0, this.most)) table.append(this.bodyOf(row, addressOf(row)));
    more.hidden = rows.length <= this.most;
  }

  bodyOf(row, href) {
    const cells = this.columns.map(({ text, isVerdict }) =>
      element("td", { className: isVerdict ? row.verdict : "" }, text(row)),
    );
    if (row.page) cells[0].replaceChildren(element("a", { href }, row.recording));
    else cells[0].append(" (no longer readable)");
    const body = element("tbody", {}, element("tr", {}, ...cells));
    const extras = [
      row.warnings && element("p", { className: "note" }, row.warnings),
      row.picture && element("img", { alt: "Marked strip", src: row.picture }),
    ].filter(Boolean);
    if (extras.length) {
      body.append(element("tr", {}, element("td", { colSpan: cells.length }, ...extras)));
    }
    return body;
  }
}
