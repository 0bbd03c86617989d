"""Reasons for `check` that follow from the signal and the automatic marks alone."""

from dataclasses import replace

import numpy as np

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.fused import FusedBeats
from ecgtune.delineators.offsets import OFFSETS
from ecgtune.dsp.neighbours import irregularity
from ecgtune.marks import BOUNDARIES, QRS_ON, T_OFF
from ecgtune.measures.leftovers import why_waves_seem_cut
from ecgtune.measures.selection import Selection, median
from ecgtune.measures.verdict import Verdict

HIDDEN_P = "no P wave shows, but one may be too small to see, or lie on the T wave"
# With less from a T end to the next QRS, the rate is too fast to expect a P wave of its own.
_ROOM_FOR_P_S = 0.16
# In fibrillation an RR usually differs from the last by more than this share.
_FIBRILLATING = 0.12
_SEVERAL_LEADS = 2
# A day's recording has a few beats that are taken for paced.
_FEW_PACED_PCT = 1


def with_doubts(
    verdict: Verdict, delineation: Delineation, selection: Selection, pr_ms: float
) -> Verdict:
    """Bad leads and pacing explain other reasons, so they take their place."""
    if verdict.verdict == "unusable":
        return verdict
    if causes := [*filter(None, (_lost_leads(delineation), _pacing(delineation, selection)))]:
        return Verdict("check", "; ".join(causes))
    if verdict.verdict != "good":
        return verdict
    if np.isnan(pr_ms) and _may_hide_p_waves(delineation, selection):
        return Verdict("check", HIDDEN_P)
    reason = cut_waves(delineation, selection)
    return Verdict("check", reason) if reason else verdict


def _lost_leads(delineation: Delineation) -> str:
    faults = [*filter(None, delineation.lead_faults)]
    count = len(delineation.leads)
    if len(faults) < min(_SEVERAL_LEADS, count):
        return ""
    which = "the lead is" if count == 1 else f"{len(faults)} of {count} leads are"
    return f"{which} bad ({', '.join(dict.fromkeys(faults))})"


def _pacing(delineation: Delineation, selection: Selection) -> str:
    paced = delineation.automatic.paced[selection.clean]
    if 100 * paced.mean() < _FEW_PACED_PCT:
        return ""
    return f"the ECG seems paced: a pacemaker shows in {paced.sum()} of {len(paced)} beats"


def _may_hide_p_waves(delineation: Delineation, selection: Selection) -> bool:
    """Without fibrillation or a fast rate, nothing explains why there are none."""
    beats = delineation.automatic
    room = beats.marks[1:, QRS_ON] - beats.marks[:-1, T_OFF]
    room_s = median(room[selection.typical[1:]]) / delineation.human_fs
    return room_s > _ROOM_FOR_P_S and median(irregularity(beats.positions)) < _FIBRILLATING


def cut_waves(delineation: Delineation, selection: Selection) -> str:
    signal, leads = delineation.recording.signal, ~np.array(delineation.is_bad_lead)
    beats = _without_offsets(delineation)
    return why_waves_seem_cut(signal, beats, selection.typical, leads, delineation.human_fs)


def _without_offsets(delineation: Delineation) -> FusedBeats:
    """A reader who ends every T wave early has a habit, and has missed no wave."""
    values = delineation.settings.model.values
    offsets_ms = np.array([values.get(name, 0.0) for name in OFFSETS])
    marks = delineation.automatic.marks.copy()
    marks[:, BOUNDARIES] -= offsets_ms * delineation.human_fs / 1000
    return replace(delineation.automatic, marks=marks)
