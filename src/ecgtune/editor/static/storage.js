// The copy of the work that the browser keeps. Each writing of a page has a key of its own, so no
// page overwrites another's. What the browser refuses to keep lasts as long as the tab.

const PREFIX = "ecgtune-review-2";
const READER = "ecgtune-reader";
const refused = new Map();

export const keyOf = ({ signalId, pageId }) => `${PREFIX}:${signalId}:${pageId}`;
export const isRefused = (key) => refused.has(key);

export function stored(key) {
  try {
    return refused.get(key) ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}

export function store(key, text) {
  try {
    localStorage.setItem(key, text);
    refused.delete(key);
  } catch {
    refused.set(key, text);
  }
}

export function forget(key) {
  refused.delete(key);
  if (stored(key) !== null) localStorage.removeItem(key);
}

function allKeys() {
  try {
    return new Set([...Object.keys(localStorage), ...refused.keys()]);
  } catch {
    return refused.keys();
  }
}

/** The keys of every signal's copies, by `signalId`. */
export function keysBySignal() {
  const keys = [...allKeys()].filter((key) => key.startsWith(`${PREFIX}:`));
  return Map.groupBy(keys, (key) => key.split(":")[1]);
}

export const copyAt = (key) => ({ ...JSON.parse(stored(key)), key });
export const readersName = () => stored(READER) ?? "";
export const setReadersName = (name) => store(READER, name.trim());
