"""One A4 page for a recording, laid out as an electrocardiograph prints it.

Everything is placed in millimetres, so that the paper is true to scale when printed.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ecgtune.io.channels import lead_key
from ecgtune.io.names import TWELVE_LEADS
from ecgtune.io.recording import Recording
from ecgtune.io.units import MILLIVOLTS
from ecgtune.marks import BEAT_TYPES, WAVES, beat_positions
from ecgtune.measures.summary import MACHINE, Summary
from ecgtune.plots.fonts import legible, lettering, width_of
from ecgtune.plots.strip import WAVE_COLOURS

# A longer title is drawn smaller, down to half the size, and then cut.
_TITLE_LETTERS = 40
_PAGE_MM = (297, 210)
_LEFT, _RIGHT, _BOTTOM, _TOP = 18, 278, 14, 134
_TRACE_LEFT = _LEFT + 10
_MEDIAN_BOX = (168, 278, 142, 202)
_MM_PER_S = 25
_STRIP_S = 10
_USUAL_MM_PER_MV = 10
_UNCALIBRATED_MM = 25
_RHYTHM_LEADS = ("ii", "mlii", "v1", "i")
_MOST_ROWS = 6
# A single lead goes on over this many rows.
_FEW_ROWS = 3
_VERDICT_COLOURS = {"good": "#1b7f3b", "check": "#b36200", "unusable": "#c2185b"}
_MACHINE_COLOUR = "0.4"
_FIGURES = (
    ("Heart rate", "heart_rate_bpm", "bpm"),
    ("PR", "pr_ms", "ms"),
    ("QRS", "qrs_ms", "ms"),
    ("QT", "qt_ms", "ms"),
    ("QTc Fridericia", "qtc_fridericia_ms", "ms"),
    ("QTc Bazett", "qtc_bazett_ms", "ms"),
    ("Ventricular beats", "ventricular_pct", "%"),
)
_MORE_FIGURES = (
    ("P axis", "p_axis_deg", "°"),
    ("QRS axis", "qrs_axis_deg", "°"),
    ("T axis", "t_axis_deg", "°"),
    ("P duration", "p_ms", "ms"),
    ("QT by tangent", "qt_tangent_ms", "ms"),
    ("Sokolow-Lyon", "sokolow_lyon_mv", "mV"),
    ("Cornell", "cornell_mv", "mV"),
)


@dataclass(frozen=True)
class _Piece:
    """A stretch of one lead, `offset_s` from the left edge of its row."""

    lead: int
    start_s: float
    seconds: float = _STRIP_S
    offset_s: float = 0
    is_marked: bool = True


def draw_page(summary: Summary) -> Figure:
    recording = summary.delineation.recording
    figure = Figure((_PAGE_MM[0] / 25.4, _PAGE_MM[1] / 25.4))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, _PAGE_MM[0]), ylim=(0, _PAGE_MM[1]))
    axes.set_axis_off()
    _write_figures(axes, recording, summary)
    # An animal's ECG is drawn on a person's time scale, on paper that runs that much faster.
    recording = replace(recording, fs=recording.fs / summary.delineation.speed)
    rows = _layout(recording, _first_second(recording, summary))
    height = (_TOP - _BOTTOM) / max(len(rows), 2)
    gains, mm_per_mv = _gains(recording, rows, height)
    _rule_paper(axes, _LEFT, _RIGHT, _BOTTOM, _TOP)
    for number, row in enumerate(rows):
        middle = _TOP - (number + 0.5) * height
        level = middle - _middle_of(recording, row, gains).clip(-height / 4, height / 4)
        if mm_per_mv:
            pulse = np.array([[1, 2.5, 2.5, 7.5, 7.5, 9], [0, 0, mm_per_mv, mm_per_mv, 0, 0]])
            axes.plot(_LEFT + pulse[0], level + pulse[1], color="black", linewidth=0.6)
        for piece in row:
            _draw_piece(axes, recording, summary, piece, middle, level, height, gains[piece.lead])
    _draw_median_beat(axes, recording, summary, gains, mm_per_mv)
    speed = f"{_MM_PER_S * summary.delineation.speed:g} mm/s"
    gain = f"{mm_per_mv:g} mm/mV" if mm_per_mv else "amplitude not calibrated"
    shown = len({piece.lead for row in rows for piece in row})
    leads = f", {shown} of {len(recording.leads)} leads" if shown < len(recording.leads) else ""
    _write(axes, _LEFT, 9, f"{speed}, {gain}{leads}. A beat in brackets was not measured.")
    _write(axes, _RIGHT, 9, "ecgtune is research software, not a medical device.", ha="right")
    return figure


def _first_second(recording: Recording, summary: Summary) -> float:
    """Return the start of the ten seconds that hold the largest share of measured beats."""
    last = len(recording.signal) / recording.fs - _STRIP_S
    starts = np.arange(0, max(last, 0) + 1e-6, _STRIP_S)
    times = summary.beats.positions / recording.fs
    edges = np.append(starts, starts[-1] + _STRIP_S)
    counts = np.histogram(times, edges)[0]
    measured = np.histogram(times[summary.selection.measured], edges)[0]
    return float(starts[np.argmax(measured / np.maximum(counts, 1))])


def _layout(recording: Recording, start_s: float) -> list[list[_Piece]]:
    """Return three rows of four leads and a rhythm strip; or, for other sets of leads, only strips."""
    keys = [lead_key(name) for name in recording.leads]
    rhythm = _rhythm_lead(recording)
    seconds = len(recording.signal) / recording.fs
    if all(name.lower() in keys for name in TWELVE_LEADS):
        quarter = _STRIP_S / 4
        rows: list[list[_Piece]] = [[], [], []]
        for place, name in enumerate(TWELVE_LEADS):
            offset_s = place // 3 * quarter
            # A recording too short for columns that follow each other shows one stretch in all.
            own_start_s = start_s + offset_s if seconds > 0.9 * _STRIP_S else 0
            piece = _Piece(keys.index(name.lower()), own_start_s, quarter, offset_s, False)
            rows[place % 3].append(piece)
        return [*rows, [_Piece(rhythm, start_s)]]
    leads = range(min(len(keys), _MOST_ROWS))
    strips = max(min(_FEW_ROWS // len(leads), int(np.ceil(seconds / _STRIP_S - 0.02))), 1)
    start_s = max(min(start_s, (np.ceil(seconds / _STRIP_S) - strips) * _STRIP_S), 0)
    return [[_Piece(lead, start_s + k * _STRIP_S)] for k in range(strips) for lead in leads]


def _rhythm_lead(recording: Recording) -> int:
    keys = [lead_key(name) for name in recording.leads]
    return next((keys.index(key) for key in _RHYTHM_LEADS if key in keys), 0)


def _samples(recording: Recording, piece: _Piece) -> np.ndarray:
    """Return a piece's samples around their median."""
    first = round(piece.start_s * recording.fs)
    stop = first + round(piece.seconds * recording.fs)
    samples = recording.signal[first:stop, piece.lead].astype(float)
    known = np.isfinite(samples)
    return np.where(known, samples - (np.median(samples[known]) if known.any() else 0), np.nan)


def _extremes(recording: Recording, piece: _Piece) -> np.ndarray:
    """Return a piece's lowest and highest level, which a brief artefact does not set."""
    return np.quantile(np.append(np.nan_to_num(_samples(recording, piece)), 0), [0.002, 0.998])


def _middle_of(recording: Recording, row: list[_Piece], gains: np.ndarray) -> np.ndarray:
    """Return how many mm the middle of a row's traces lies above their baseline."""
    extremes = np.array([_extremes(recording, piece) * gains[piece.lead] for piece in row])
    return (extremes.min() + extremes.max()) / 2


def _gains(
    recording: Recording, rows: list[list[_Piece]], height: float
) -> tuple[np.ndarray, float | None]:
    """Return each lead's mm per unit and, if every unit is known, the mm per mV that they all share."""
    is_calibrated = all(recording.units)
    to_mv = np.array([MILLIVOLTS[unit] if is_calibrated else 1 for unit in recording.units])
    pieces = [piece for row in rows for piece in row]
    tallest = max(np.ptp(_extremes(recording, piece)) * to_mv[piece.lead] for piece in pieces) or 1
    fitting = height / tallest
    if not is_calibrated:
        return to_mv * min(0.7 * fitting, _UNCALIBRATED_MM / tallest), None
    halvings = max(np.ceil(np.log2(_USUAL_MM_PER_MV / fitting)), 0)
    mm_per_mv = _USUAL_MM_PER_MV / 2**halvings
    return to_mv * mm_per_mv, mm_per_mv


def _draw_piece(
    axes: Axes, recording: Recording, summary: Summary, piece: _Piece, middle: float,
    level: float, height: float, gain: float,
) -> None:  # fmt: skip
    """The row is `height` tall around its `middle`, and its baseline lies at `level`."""
    left = _TRACE_LEFT + piece.offset_s * _MM_PER_S
    samples = _samples(recording, piece)
    across = left + np.arange(len(samples)) / recording.fs * _MM_PER_S
    trace = axes.plot(across, level + samples * gain, color="black", linewidth=0.55, zorder=3)[0]
    trace.set_clip_path(
        Rectangle((_LEFT, _BOTTOM), _RIGHT - _LEFT, _TOP - _BOTTOM, transform=axes.transData)
    )
    name = recording.leads[piece.lead]
    label = next((usual for usual in TWELVE_LEADS if usual.lower() == lead_key(name)), name)
    real_start_s = round((recording.start_s + piece.start_s) / summary.delineation.speed, 1)
    since = f"  from {real_start_s:g} s" if piece.is_marked and real_start_s else ""
    _write(axes, left + 1, middle + 0.42 * height, label + since, weight="bold")
    if piece.offset_s:
        axes.vlines(left, level - 3, level + 3, color="black", linewidth=0.6)
    if not piece.is_marked:
        return
    marks = summary.beats.marks / recording.fs - piece.start_s
    times = beat_positions(marks)
    floor = middle - height / 2 + 4
    for beat in np.flatnonzero((times >= 0) & (times < piece.seconds)):
        _shade(axes, left + marks[beat].clip(0, piece.seconds) * _MM_PER_S, floor, floor + 1.5, 0.7)
        kind = BEAT_TYPES[summary.beats.types[beat]]
        text = kind if summary.selection.measured[beat] else f"({kind})"
        _write(axes, left + times[beat] * _MM_PER_S, floor - 2, text, size=6, ha="center")


def _draw_median_beat(
    axes: Axes, recording: Recording, summary: Summary, gains: np.ndarray, mm_per_mv: float | None
) -> None:
    """Draw all leads over each other, with the marks that the page's figures stand for."""
    left, right, bottom, top = _MEDIAN_BOX
    _rule_paper(axes, left, right, bottom, top)
    usual = summary.median_beat
    if usual is None or summary.row["verdict"] == "unusable":
        _write(axes, (left + right) / 2, (bottom + top) / 2, "No median beat", 10, ha="center")
        return
    # Speed and gain are the strips', doubled or halved until the beat fits.
    marks = summary.marks_on_median_beat
    spanned = np.append(marks[~np.isnan(marks)], usual.centre)
    seconds = max(1.3 * np.ptp(spanned), 0.6 * len(usual.cycle)) / recording.fs
    speed = _MM_PER_S * 2 ** np.floor(np.log2((right - left) / (seconds * _MM_PER_S)))
    heights = usual.cycle * gains
    zoom = 2 ** min(np.floor(np.log2((top - bottom - 4) / (np.ptp(heights) or 1))), 3)
    level = (bottom + top - zoom * (heights.max() + heights.min())) / 2
    origin = (left + right) / 2 - (spanned.min() + spanned.max()) / 2 / recording.fs * speed
    across = origin + np.arange(len(heights)) / recording.fs * speed
    inside = (across >= left) & (across <= right)
    axes.plot(across[inside], level + zoom * heights[inside], color="0.5", linewidth=0.5, zorder=3)
    rhythm = _rhythm_lead(recording)
    axes.plot(across[inside], level + zoom * heights[inside, rhythm], "k", linewidth=1.1, zorder=4)
    places = (origin + marks / recording.fs * speed).clip(left, right)
    _shade(axes, places, bottom, top, 0.2)
    for name, (onset, _, end) in WAVES.items():
        if not np.isnan(middle := (places[onset] + places[end]) / 2):
            _write(axes, middle, top + 2, name.upper(), ha="center", color=WAVE_COLOURS[name])
    gain = f", {zoom * mm_per_mv:g} mm/mV" if mm_per_mv else ""
    black = f"; {recording.leads[rhythm]} in black" if len(recording.leads) > 1 else ""
    scale = f"{speed * summary.delineation.speed:g} mm/s{gain}"
    _write(axes, left, bottom - 3, f"Median of {usual.beats} beats{black}. {scale}")


def _write_figures(axes: Axes, recording: Recording, summary: Summary) -> None:
    row = summary.row
    name = legible(Path(recording.name).name)
    while width_of(name) > 2 * _TITLE_LETTERS:
        name = f"{name[:-2]}…"
    _write(
        axes, _LEFT, 200, name, 13 * min(_TITLE_LETTERS / max(width_of(name), 1), 1), weight="bold"
    )
    seconds = len(recording.signal) / recording.fs
    reviewed = ", reviewed" if row["reviewed"] else ""
    _write(
        axes, _LEFT, 194, f"{seconds:.0f} s at {recording.fs:g} Hz, {row['beats']} beats{reviewed}"
    )
    if recording.identifiers and any(recording.identifiers):
        _write(axes, _LEFT, 205.5, ", ".join(filter(None, recording.identifiers))[:80])
    _write_column(axes, _LEFT, _FIGURES, row)
    _write_column(axes, _LEFT + 75, _MORE_FIGURES, row)
    if recording.machine:
        _write(axes, _LEFT + 75, 194, "In grey, the machine's own figures", color=_MACHINE_COLOUR)
    colour = _VERDICT_COLOURS[row["verdict"]]
    _write(axes, _LEFT, 146, f"Measurement: {row['verdict']}", 12, weight="bold", color=colour)
    reason = row["reason"][0].upper() + row["reason"][1:]
    _write(axes, _LEFT, 140, f"{reason}. This is no diagnosis.", 9)


def _write_column(axes: Axes, left: float, figures: tuple, row: dict) -> None:
    for place, (label, column, unit) in enumerate(figures):
        height = 186 - 5.2 * place
        decimals = 2 if unit == "mV" else 0
        value = "–" if np.isnan(row[column]) else f"{row[column]:z.{decimals}f}"
        _write(axes, left, height, label, 10)
        _write(axes, left + 44, height, value, 10, ha="right", weight="bold")
        _write(axes, left + 45.5, height, unit, 10)
        if not np.isnan(own := row.get(MACHINE + column, np.nan)):
            _write(axes, left + 64, height, f"{own:.0f}", 10, ha="right", color=_MACHINE_COLOUR)


def _shade(axes: Axes, places: np.ndarray, bottom: float, top: float, alpha: float) -> None:
    for name, (onset, _, end) in WAVES.items():
        if not np.isnan(width := places[end] - places[onset]):
            box = Rectangle((places[onset], bottom), width, top - bottom, alpha=alpha, zorder=2)
            box.set(color=WAVE_COLOURS[name], linewidth=0)
            axes.add_artist(box)


def _rule_paper(axes: Axes, left: int, right: int, bottom: int, top: int) -> None:
    for step, colour, width in ((1, "#f8dada", 0.3), (5, "#eeaaaa", 0.5)):
        style: dict = {"color": colour, "linewidth": width, "zorder": 1}
        axes.vlines(np.arange(left, right + 1, step), bottom, top, **style)
        axes.hlines(np.arange(bottom, top + 1, step), left, right, **style)


def _write(axes: Axes, x: float, y: float, text: str, size: float = 8, **style: str) -> None:
    text = legible(text)
    axes.text(x, y, text, {"size": size, "va": "center", **style}, zorder=5, **lettering(text))
