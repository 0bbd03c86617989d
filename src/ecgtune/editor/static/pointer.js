// Mouse, pen and finger: dragging a mark, panning and zooming.

import { isKept, position, WAVES, waveOf } from "editor/beats.js";
import { beatsInView, HANDLES, TOP } from "editor/drawing.js";

const GRAB_PX = 6;
// A hand that clicks moves a little, which must change nothing.
const STILL_PX = 3;
const ZOOM_PER_PX = 0.002;
const PX_PER_LINE = 30;

/** The mark within reach of the pointer. Of two at one sample, the one whose wave the pointer is in. */
function markAt(editor, x, y) {
  const { view } = editor;
  if (!view.showsMarks || y < TOP) return null;
  let best = null;
  for (const beat of beatsInView(editor.drawn, view).filter(isKept)) {
    for (const mark of editor.movableMarks(beat)) {
      const inwards = 1 - WAVES[waveOf(mark)].indexOf(mark);
      const distance = Math.abs(view.xOf(beat.marks[mark]) + inwards / 10 - x);
      if (distance <= (best?.distance ?? GRAB_PX)) best = { beat, mark, distance };
    }
  }
  return best;
}

/** Marks cover much of the paper, so a drag takes one only by its handle, or once it is chosen. */
function grabbedAt(editor, { offsetX: x, offsetY: y }) {
  if (editor.isAdding) return null;
  if (y < TOP + HANDLES || editor.isOnMedian) return markAt(editor, x, y);
  const { beat, mark, view } = editor;
  const isNear = mark !== null && Math.abs(view.xOf(beat.marks[mark]) - x) <= GRAB_PX;
  return isNear && view.showsMarks ? { beat, mark } : null;
}

function click(editor, { x, y }) {
  const sample = editor.view.sampleAt(x);
  const clicked = markAt(editor, x, y);
  if (editor.isAdding) editor.addBeat(sample);
  else if (clicked) editor.choose(clicked.beat, clicked.mark);
  else chooseNearestBeat(editor, sample);
  editor.isAdding = false;
}

function chooseNearestBeat(editor, sample) {
  const distance = (beat) => Math.abs(position(beat) - sample);
  const [nearest] = beatsInView(editor.drawn, editor.view).sort(
    (a, b) => distance(a) - distance(b),
  );
  if (nearest) editor.choose(nearest);
}

function startDrag(editor, event) {
  const grabbed = grabbedAt(editor, event);
  if (grabbed) editor.choose(grabbed.beat, grabbed.mark);
  editor.drag = {
    x: event.offsetX,
    y: event.offsetY,
    from: grabbed ? grabbed.beat.marks[grabbed.mark] : editor.view.start,
    before: editor.beats,
    holdsMark: grabbed !== null,
    hasMoved: false,
  };
}

function continueDrag(editor, event) {
  const { drag, view } = editor;
  drag.hasMoved ||= Math.abs(event.offsetX - drag.x) >= STILL_PX;
  if (!drag.hasMoved) return;
  const samples = view.sampleAt(event.offsetX) - view.sampleAt(drag.x);
  if (drag.holdsMark) {
    editor.work.preview(editor.withMarkAt(drag.before, Math.round(drag.from + samples)));
  } else {
    view.show(drag.from - samples);
    // Or the next drag of the paper could land on it.
    editor.chosenMark = null;
  }
}

function endDrag(editor) {
  const { drag } = editor;
  editor.drag = null;
  editor.work.commit(editor.beats);
  if (!drag.hasMoved && !drag.holdsMark) click(editor, drag);
}

function turnWheel({ view }, event) {
  const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PX_PER_LINE;
  if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    view.show(view.sampleAt((event.deltaX || event.deltaY) * unit));
  } else {
    view.zoom(Math.exp(event.deltaY * unit * ZOOM_PER_PX), view.sampleAt(event.offsetX));
  }
}

export function followPointer(paper, overview, session) {
  const whileDragging = (action, keepsMessage) =>
    session.editor?.drag && session.act(action, keepsMessage);
  paper.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || session.editor.drag) return;
    paper.setPointerCapture(event.pointerId);
    session.act((editor) => startDrag(editor, event));
  });
  paper.addEventListener("pointermove", (event) => {
    whileDragging((editor) => continueDrag(editor, event));
    if (session.editor?.drag === null) {
      paper.classList.toggle("on-mark", grabbedAt(session.editor, event) !== null);
    }
  });
  paper.addEventListener("pointerup", () => whileDragging(endDrag, true));
  paper.addEventListener("pointercancel", () => whileDragging((editor) => editor.letGo()));
  paper.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      if (!session.editor.drag) session.act((editor) => turnWheel(editor, event), true);
    },
    { passive: false },
  );

  const jump = (event) => {
    if (event.buttons !== 1) return;
    overview.setPointerCapture(event.pointerId);
    session.act((editor) => {
      const { start, stop } = editor.signal;
      editor.isOnMedian = false;
      editor.view.centreOn(start + (event.offsetX / overview.clientWidth) * (stop - start));
    });
  };
  overview.addEventListener("pointerdown", jump);
  overview.addEventListener("pointermove", jump);
}
