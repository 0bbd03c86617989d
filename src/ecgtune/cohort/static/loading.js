// A page without a server may not fetch a file, but it may frame one, which then posts its content.

// The frame's message may come a little after it has loaded.
const PATIENCE_MS = 2000;

export function loadContent(row) {
  const frame = Object.assign(document.createElement("iframe"), { hidden: true });
  const listening = new AbortController();
  return new Promise((resolve, reject) => {
    const receive = ({ source, data }) =>
      source === frame.contentWindow && resolve(JSON.parse(data));
    addEventListener("message", receive, { signal: listening.signal });
    const fault = `${row.recording} cannot be opened. Keep the folder review beside this page.`;
    frame.addEventListener("load", () => setTimeout(() => reject(new Error(fault)), PATIENCE_MS));
    frame.src = row.page;
    document.body.append(frame);
  }).finally(() => {
    listening.abort();
    frame.remove();
  });
}
