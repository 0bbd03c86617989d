// Which part of the signal is on the screen.

const FIRST_SPAN_S = 10;
const SHORTEST_SPAN_S = 0.3;
const BEAT_SPAN_S = 3;
// Beyond this, marks lie too close together to draw or to grab.
const LONGEST_MARKED_SPAN_S = 40;

/** The leads and the gain that the reader chose. They hold for every view, and the next recording. */
export class Display {
  constructor() {
    this.leadNames = new Set();
    // Null fits each lead to its band, times `magnification`.
    this.mmPerMv = null;
    this.magnification = 1;
  }
}

export class View {
  constructor(signal, display, { overlaysLeads = false } = {}) {
    this.signal = signal;
    this.width = 1;
    this.display = display;
    this.overlaysLeads = overlaysLeads;
    this.show(signal.start, FIRST_SPAN_S * signal.humanFs);
  }

  get leads() {
    const chosen = this.signal.leads.filter((lead) => this.display.leadNames.has(lead.name));
    return chosen.length ? chosen : this.signal.leads;
  }

  get isInVolts() {
    return this.signal.leads.every((lead) => lead.millivolts !== null);
  }

  /** The chosen gain, if the recording's units allow one. */
  get mmPerMv() {
    return this.isInVolts ? this.display.mmPerMv : null;
  }

  get end() {
    return this.start + this.span;
  }

  get showsMarks() {
    return this.span <= LONGEST_MARKED_SPAN_S * this.signal.humanFs;
  }

  /** Whether a mark at this sample can be seen. */
  shows(sample) {
    return this.showsMarks && sample >= this.start && sample <= this.end;
  }

  xOf(sample) {
    return ((sample - this.start) / this.span) * this.width;
  }

  sampleAt(x) {
    return this.start + (x / this.width) * this.span;
  }

  allowedSpan(span) {
    const { start, stop, humanFs } = this.signal;
    return Math.min(Math.max(span, SHORTEST_SPAN_S * humanFs), stop - start);
  }

  show(start, span = this.span) {
    this.span = this.allowedSpan(span);
    this.start = Math.min(Math.max(start, this.signal.start), this.signal.stop - this.span);
  }

  centreOn(sample, span = this.span) {
    this.show(sample - this.allowedSpan(span) / 2, span);
  }

  zoom(factor, about = this.start + this.span / 2) {
    const span = this.allowedSpan(this.span * factor);
    this.show(about - ((about - this.start) * span) / this.span, span);
  }

  /** Bring a sample into view, if it is outside or at the edge. */
  reveal(sample) {
    const margin = this.span / 10;
    if (sample < this.start + margin || sample > this.end - margin) this.centreOn(sample);
  }

  closeIn(sample) {
    this.centreOn(sample, Math.min(this.span, BEAT_SPAN_S * this.signal.humanFs));
  }
}
