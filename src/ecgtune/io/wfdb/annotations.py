"""Wave annotations in WFDB's convention: `(`, the peak's symbol, `)`."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote, unquote

import numpy as np
import wfdb

from ecgtune.errors import EcgtuneError
from ecgtune.io.termination import scratch_folder
from ecgtune.marks import FS, MARKS, R_PEAK, WAVES, beat_positions, no_marks

BEAT_SYMBOLS = frozenset("NLRBAaJSVrFejnE/fQ?")
_SYMBOLS = {"p": "p", "qrs": "N", "t": "t"}
# A P or T wave farther than this from a QRS belongs to a beat that was not annotated.
_P_REACH_S = 0.6
_T_REACH_S = 1.0
_SAME_BEAT_S = 0.1
LEAD_NOTE = "lead="
# A note holds 255 bytes, so a long name goes on in comments after its channel's last mark.
_MORE_NOTE = "lead+"
_NOTE_LETTERS = 200
_COMMENT = '"'


def read_marks(record: Path, annotator: str, fs: float, last_peak: bool = False) -> np.ndarray:
    """Return the marks in one annotation file, a row for each QRS."""
    annotations = wfdb.rdann(str(record), annotator)
    return group_into_beats(parse_waves(annotations.sample, annotations.symbol, last_peak), fs)


def read_channels(
    record: Path, annotator: str
) -> tuple[dict[int, np.ndarray], dict[int, str], float | None]:
    """Return each channel's marks, the names that ecgtune noted, and the rate if it is stated.

    Some files use `chan` only to say where a mark was best seen. The channels then make one set.
    """
    read = wfdb.rdann(str(record.absolute()), annotator)
    symbols = np.array(_symbols_of(read), object)
    # A code may be the annotator's own, but other bytes read as annotations make little sense.
    if (np.diff(read.sample) < 0).any() or (len(symbols) and (symbols == "").all()):
        raise EcgtuneError("it is not a WFDB annotation file; give one, or a .csv table of marks")
    names = _noted_names(read)
    fs = read.fs or FS
    beats = np.isin(symbols, list(BEAT_SYMBOLS))
    apart = (np.diff(read.sample[beats]) > _SAME_BEAT_S * fs).all()
    chan = (
        np.zeros_like(read.chan) if apart and not names and len(set(read.chan)) > 1 else read.chan
    )
    return (
        {
            int(k): group_into_beats(
                parse_waves(read.sample[chan == k], list(symbols[chan == k])), fs
            )
            for k in np.unique(chan[beats])
        },
        names,
        read.fs,
    )


def _symbols_of(annotations: wfdb.Annotation) -> list[str]:
    """wfdb gives NaN for a code that has no symbol."""
    return [symbol if isinstance(symbol, str) else "" for symbol in annotations.symbol]


def _noted_names(annotations: wfdb.Annotation) -> dict[int, str]:
    quoted: dict[int, str] = {}
    for channel, note in zip(annotations.chan.tolist(), annotations.aux_note, strict=True):
        if note.startswith(LEAD_NOTE):
            quoted[channel] = note.removeprefix(LEAD_NOTE)
        elif note.startswith(_MORE_NOTE) and channel in quoted:
            quoted[channel] += note.removeprefix(_MORE_NOTE)
    return {channel: unquote(name) for channel, name in quoted.items()}


def read_beats(record: Path, annotator: str = "atr") -> tuple[np.ndarray, np.ndarray]:
    """Return the sample and the symbol of each beat label."""
    annotations = wfdb.rdann(str(record), annotator)
    symbols = np.array(_symbols_of(annotations))
    is_beat = np.isin(symbols, list(BEAT_SYMBOLS))
    return annotations.sample[is_beat], symbols[is_beat]


def parse_waves(
    samples: Sequence[int], symbols: Sequence[str], last_peak: bool = False
) -> dict[str, np.ndarray]:
    """Return the onset, peak and end of every P, QRS and T. A missing bracket gives NaN.

    A biphasic wave written as `( t t )` keeps its first peak, or its `last_peak`. U waves and
    their brackets are left out.
    """
    waves: dict[str, list[list[float]]] = {name: [] for name in WAVES}
    for i, symbol in enumerate(symbols):
        name = "qrs" if symbol in BEAT_SYMBOLS else symbol
        if name not in waves:
            continue
        before = symbols[i - 1] if i else ""
        end = samples[i + 1] if i + 1 < len(symbols) and symbols[i + 1] == ")" else np.nan
        if before == symbol and name != "qrs":
            waves[name][-1][1:] = samples[i] if last_peak else waves[name][-1][1], end
        else:
            waves[name].append([samples[i - 1] if before == "(" else np.nan, samples[i], end])
    return {name: np.array(rows, float).reshape(-1, 3) for name, rows in waves.items()}


def group_into_beats(waves: dict[str, np.ndarray], fs: float) -> np.ndarray:
    """Give each QRS the last P wave before it and the first T wave after it."""
    marks = no_marks(len(waves["qrs"]))
    marks[:, WAVES["qrs"]] = waves["qrs"]
    beats = beat_positions(marks)
    for wave in waves["p"]:
        b = np.searchsorted(beats, wave[1])
        if b < len(beats) and beats[b] - wave[1] <= _P_REACH_S * fs:
            marks[b, WAVES["p"]] = wave
    for wave in waves["t"][::-1]:
        b = np.searchsorted(beats, wave[1]) - 1
        if b >= 0 and wave[1] - beats[b] <= _T_REACH_S * fs:
            marks[b, WAVES["t"]] = wave
    return marks


def write_marks(
    path: Path,
    leads: dict[int, np.ndarray],
    fs: float,
    names: dict[int, str] | None = None,
    types: dict[int, np.ndarray] | None = None,
) -> None:
    """Write the marks of each channel to one annotation file. A channel's first mark notes its name.

    `types` give each beat's symbol, which is N without them.
    """
    symbols = np.full(len(MARKS), "", object)
    for name, wave in WAVES.items():
        symbols[list(wave)] = "(", _SYMBOLS[name], ")"
    rows: list[tuple] = []
    for channel, marks in leads.items():
        beats, columns = np.nonzero(~np.isnan(marks) & (symbols != ""))
        samples = np.rint(marks[beats, columns]).astype(int)
        own = symbols[columns]
        if types:
            own[columns == R_PEAK] = types[channel][beats[columns == R_PEAK]]
        rows += zip(samples, own, [channel] * len(samples), strict=True)
    rows.sort(key=lambda row: row[0])
    if not rows:
        # wfdb will not write an empty file, which is just the end marker.
        path.write_bytes(b"\0\0")
        return
    rows = _with_notes(rows, names or {})
    sample, symbol, channel_of, notes = (np.array(column) for column in zip(*rows, strict=True))
    # wfdb refuses many a good file name.
    with scratch_folder() as folder:
        wfdb.wrann(
            "marks",
            "ann",
            sample,
            list(symbol),
            chan=channel_of,
            aux_note=notes.tolist(),
            fs=fs,
            write_dir=str(folder),
        )
        shutil.copyfile(Path(folder, "marks.ann"), path)


def _with_notes(rows: list[tuple], names: dict[int, str]) -> list[tuple]:
    """Add a note to each row of sample, symbol and channel, and rows for what a name needs beyond it."""
    notes = [""] * len(rows)
    firsts = {row[2]: k for k, row in reversed(list(enumerate(rows)))}
    last_samples = {channel: sample for sample, _, channel in rows}
    comments = []
    for channel in firsts.keys() & names.keys():
        name = quote(names[channel])
        notes[firsts[channel]] = LEAD_NOTE + name[:_NOTE_LETTERS]
        # wfdb takes a comment at sample 0 for a definition.
        at = max(last_samples[channel], 1)
        for start in range(_NOTE_LETTERS, len(name), _NOTE_LETTERS):
            comments.append((at, _COMMENT, channel, _MORE_NOTE + name[start:][:_NOTE_LETTERS]))
    noted = [(*row, note) for row, note in zip(rows, notes, strict=True)]
    return sorted(noted + comments, key=lambda row: row[0])
