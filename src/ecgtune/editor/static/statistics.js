// As NumPy computes them. NaN is an unknown value.

export const known = (values) => values.filter((value) => !Number.isNaN(value));
export const count = (flags) => flags.filter(Boolean).length;
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function median(values) {
  const sorted = Float64Array.from(known(values)).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median of each value and four on each side. */
export const runningMedian = (values) =>
  values.map((_, k) => median(values.slice(Math.max(k - 4, 0), k + 5)));

/** A half goes to the even tenth. */
export function tenths(value) {
  const rounded = Math.round(10 * value);
  return (rounded - 10 * value === 0.5 && rounded % 2 ? rounded - 1 : rounded) / 10;
}

/** As Python's own `round`, which goes by the exact value. */
export const exactTenths = (value) =>
  Number.isInteger(4 * value) ? tenths(value) : Number(value.toFixed(1));
