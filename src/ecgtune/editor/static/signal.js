// The recording's samples. Sample numbers are the whole recording's, wherever this page's part starts.

const GAP = -32768;
// Extremes are kept for blocks of this many samples, so that drawing an hour reads few values.
const BLOCK = 64;
const R_REACH_S = 0.05;
const FLANK_S = 0.032;
// An upward wave is an R wave if it stands out by this share of the downward one's depth.
const SMALLEST_R = 0.1;

/** Undo `_packed` of content.py. */
export function unpacked(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

/** Undo `_packed_counts` of content.py. */
async function unpackedCounts(base64) {
  const bytes = new Uint8Array(await unpacked(base64).arrayBuffer());
  const counts = new Int16Array(bytes.length / 2);
  for (let k = 0; k < counts.length; k++) {
    const folded = bytes[k] | (bytes[counts.length + k] << 8);
    counts[k] = (k ? counts[k - 1] : 0) + ((folded >> 1) ^ -(folded & 1));
  }
  return counts;
}

class Lead {
  constructor({ name, unit, millivolts, step, height }, counts, start) {
    this.name = name;
    this.unit = unit;
    this.millivolts = millivolts;
    this.step = step;
    this.height = height;
    this.start = start;
    this.counts = counts;
    this.lows = new Int16Array(Math.ceil(this.counts.length / BLOCK)).fill(32767);
    this.highs = new Int16Array(this.lows.length).fill(GAP);
    this.counts.forEach((count, k) => {
      const block = Math.floor(k / BLOCK);
      if (count !== GAP && count < this.lows[block]) this.lows[block] = count;
      if (count > this.highs[block]) this.highs[block] = count;
    });
  }

  /** The value at a sample; NaN in a gap or outside the page. */
  at(sample) {
    const count = this.counts[sample - this.start];
    return count === GAP ? Number.NaN : count * this.step;
  }

  /** The lowest and highest value from `from` up to `to`, or null if there is none. */
  extremes(from, to) {
    let low = 32767;
    let high = GAP;
    const stop = Math.min(to - this.start, this.counts.length);
    for (let k = Math.max(from - this.start, 0); k < stop; ) {
      const isWholeBlock = k % BLOCK === 0 && k + BLOCK <= stop;
      const lowest = isWholeBlock ? this.lows[k / BLOCK] : this.counts[k];
      if (lowest !== GAP) low = Math.min(low, lowest);
      high = Math.max(high, isWholeBlock ? this.highs[k / BLOCK] : this.counts[k]);
      k += isWholeBlock ? BLOCK : 1;
    }
    return high === GAP ? null : [low * this.step, high * this.step];
  }
}

/** `humanFs` is the sampling rate at which an animal's ECG runs like a person's. */
export async function readSignal({ leads: described, fs, humanFs }, samples, start) {
  const counts = await unpackedCounts(samples);
  const size = counts.length / described.length;
  const leads = described.map(
    (lead, k) => new Lead(lead, counts.subarray(k * size, (k + 1) * size), start),
  );
  return { leads, fs, humanFs, start, stop: start + size };
}

/** The sample from `first` to `last` that stands out most, upwards or downwards as `sign` says. */
function tallestPeak(lead, first, last, flank, sign) {
  let best = { height: 0, sample: null };
  for (let sample = first; sample <= last; sample++) {
    const top = sign * lead.at(sample);
    let before = top;
    let after = top;
    for (let distance = 1; distance <= flank; distance++) {
      before = Math.min(before, sign * lead.at(sample - distance));
      after = Math.min(after, sign * lead.at(sample + distance));
    }
    const height = top - Math.max(before, after);
    if (height > best.height) best = { height, sample };
  }
  return best;
}

/** The median of the leads' R peaks near `centre`. As in detection, only a QS complex has a trough. */
export function rPeakNear(signal, centre) {
  const reach = Math.round(R_REACH_S * signal.humanFs);
  const flank = Math.round(FLANK_S * signal.humanFs);
  const peaks = signal.leads
    .map((lead) => {
      const up = tallestPeak(lead, centre - reach, centre + reach, flank, 1);
      const down = tallestPeak(lead, centre - reach, centre + reach, flank, -1);
      return up.height > SMALLEST_R * down.height ? up.sample : down.sample;
    })
    .filter((sample) => sample !== null)
    .sort((a, b) => a - b);
  if (!peaks.length) return centre;
  return Math.round((peaks[(peaks.length - 1) >> 1] + peaks[peaks.length >> 1]) / 2);
}
