"""Which of the editor's saves are a recording's own: by their fingerprint, or else by their beats."""

import warnings
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.stages import Settings, detect_in_leads
from ecgtune.delineators.fusion import fuse_positions
from ecgtune.delineators.loading import choose_model
from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.corrections import AUTO_MARKS, STATUS, original_positions
from ecgtune.io.finding_corrections import file_name_in, names_of, split_repeat, without_extension
from ecgtune.io.fingerprint import fingerprint_of, fingerprint_of_file
from ecgtune.io.mark_sets import MarkSet, NoReferenceError
from ecgtune.io.read import as_recording
from ecgtune.io.read_marks import MarksSource, read_mark_set
from ecgtune.io.recording import Recording
from ecgtune.io.saves import merged
from ecgtune.io.write import marks_of
from ecgtune.scoring.matching import MATCH_MS, match
from ecgtune.species import human_fs_of

# All at a person's time scale. Another lead may peak this much sooner or later,
_LAG_S = 0.06
# but its beats keep their spacing within this, and another heart's do not.
_JITTER_S = 0.008
_FITTING_SHARE = 0.8
# The beats are compared over at most this long, with some signal around them.
_COMPARED_S = 120
_CONTEXT_S = 15
# Marks whose rate is unknown are merged as if it were this.
_USUAL_FS = 250


def own_marks(
    source: MarksSource, recording: Recording, species: str | None = None
) -> MarkSet | None:
    """Return the recording's own saves, merged; or marks from elsewhere, as they are."""
    given = read_mark_set(source)
    if not given.saves:
        return given.at_rate(recording.fs)
    judge = _Judge(recording, species)
    is_shared = len({save.recording for save in given.saves}) > 1
    own, refused = [], {}
    for save in given.saves:
        is_named = judge.is_named_in(save)
        if cause := judge.why_not(save, is_named or not is_shared or given.table is None):
            if is_named or not is_shared:
                refused[save.name] = cause
        else:
            own.append(save)
    for name in refused.keys() - {save.name for save in own}:
        warn(f"{name}: not used for {recording.name}, as {refused[name]}")
    # A file that a sheet lists twice has two sets of saves.
    own = [save for save in own if not split_repeat(save.recording)[1]] or own
    return merged(own, MATCH_MS * judge.human_fs / 1000) if own else None


def required_marks(
    source: MarksSource, recording: Recording, species: str | None = None
) -> MarkSet:
    given = read_mark_set(source)
    if (own := own_marks(given, recording, species)) is None:
        raise NoReferenceError(
            f"{given.name}: it holds no marks of {recording.name}; give that recording's own"
        )
    return own


def single_marks(source: MarksSource) -> MarkSet:
    """Return marks that come with no signal, and so must be those of one recording."""
    given = read_mark_set(source)
    if given.beside is not None:
        return required_marks(given, as_recording(given.beside))
    if not given.saves:
        return given
    if (count := len({save.recording for save in given.saves})) > 1:
        raise EcgtuneError(f"{given.name}: it holds {count} recordings; give the rows of one")
    return merged(given.saves, MATCH_MS * (given.fs or _USUAL_FS) / 1000)


class _Judge:
    def __init__(self, recording: Recording, species: str | None) -> None:
        self.recording = recording
        self.species = species
        self.human_fs = human_fs_of(recording.fs, species)
        self.names = names_of(recording.files[0] if recording.files else Path(recording.name))

    def is_named_in(self, save: MarkSet) -> bool:
        stated = file_name_in(save.recording)
        return bool({stated, split_repeat(stated)[0]} & self.names)

    def why_not(self, save: MarkSet, is_candidate: bool) -> str:
        """Return "" for the recording's own save. Only a candidate is judged by its beats."""
        stated = save.cell("fingerprint").lower()
        if stated and stated == self._fingerprint:
            save.at_rate(self.recording.fs)
            return ""
        # An array may be a filtered copy of the file, or some of its leads.
        if stated and self._file_fingerprint:
            return "it was saved for another signal; if this is a copy of that, empty its column fingerprint"
        if is_candidate and self._has_beats_of(save, is_doubted=bool(stated)):
            return ""
        return "its beats are not this recording's; review the recording again"

    @cached_property
    def _file_fingerprint(self) -> str:
        return fingerprint_of_file(self.recording)

    @cached_property
    def _fingerprint(self) -> str:
        return self._file_fingerprint or fingerprint_of(self.recording)

    def _has_beats_of(self, save: MarkSet, is_doubted: bool) -> bool:
        recording = self.recording
        stem = without_extension(file_name_in(save.recording))
        is_foreign = bool(stem) and stem not in self.names and not self.is_named_in(save)
        if not (is_foreign or is_doubted):
            save.at_rate(recording.fs)
        positions = _found_positions(save)
        if positions.max(initial=0) >= recording.file_size:
            return False
        first = recording.first_sample
        positions = positions[(positions >= first) & (positions < first + len(recording.signal))]
        if not len(positions):
            return not (is_foreign or is_doubted)
        positions = positions[positions <= positions[0] + _COMPARED_S * self.human_fs]
        # Two hearts may beat at one steady rate, so a save under another name gets no lag.
        lag_s = _JITTER_S if is_foreign and recording.files else _LAG_S
        part = self._around(positions)
        # The analysis proper tells of the signal's faults.
        with warnings.catch_warnings(action="ignore"):
            return any(
                fitting_share(positions - part.first_sample, found, self.human_fs, lag_s)
                >= _FITTING_SHARE
                for found in self._beats_in(part)
            )

    def _around(self, positions: np.ndarray) -> Recording:
        recording = self.recording
        context = _CONTEXT_S * self.human_fs
        start, end = max(positions[0] - context, 0), positions[-1] + context
        leads = list(recording.leads)
        return as_recording(
            recording, leads=leads, start=start / recording.fs, end=end / recording.fs
        )

    def _beats_in(self, part: Recording) -> Iterator[np.ndarray]:
        """Yield each lead's beats and the fused ones; last the delineator's, which differ in noise."""
        found = [lead.votes.positions for lead in detect_in_leads(part, None, self.species, False)]
        yield from found
        yield fuse_positions(found, self.human_fs)
        settings = Settings(choose_model(None, None), species=self.species)
        yield Delineation(part, settings).automatic.positions


def fitting_share(given: np.ndarray, found: np.ndarray, human_fs: float, lag_s: float) -> float:
    """Return the share of the `given` beats that lie on `found` ones, but for one lag."""
    jitter = max(_JITTER_S * human_fs, 1)
    partners = match(given, found, max(lag_s * human_fs, jitter))
    lags = (given - np.append(found, np.nan)[partners])[partners >= 0]
    return (abs(lags - np.median(lags)) <= jitter).sum() / len(given) if len(lags) else 0


def _found_positions(save: MarkSet) -> np.ndarray:
    """A changed beat may have been added, or moved, so it counts only if most beats are such."""
    assert save.table is not None
    positions = original_positions(marks_of(save.table), marks_of(save.table, AUTO_MARKS))
    is_known = ~np.isnan(positions)
    is_unmoved = is_known & ~save.table[STATUS].isin(["changed", "copied"]).to_numpy()
    return np.sort(positions[is_unmoved if 2 * is_unmoved.sum() >= is_known.sum() else is_known])
