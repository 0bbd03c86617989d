"""Reasons for `check` that follow from the signal and the automatic marks alone."""

from dataclasses import replace

import numpy as np

from ecgtune.analysis.delineation import Delineation
from ecgtune.analysis.fused import FusedBeats
from ecgtune.delineators.offsets import OFFSETS
from ecgtune.marks import BOUNDARIES
from ecgtune.measures.leftovers import why_waves_seem_cut
from ecgtune.measures.selection import Selection
from ecgtune.measures.verdict import Verdict

_SEVERAL_LEADS = 2
# A day's recording has a few beats that are taken for paced.
_FEW_PACED_PCT = 1


def with_doubts(verdict: Verdict, delineation: Delineation, selection: Selection) -> Verdict:
    """Bad leads and pacing explain other reasons, so they take their place."""
    if verdict.verdict == "unusable":
        return verdict
    if causes := [*filter(None, (_lost_leads(delineation), _pacing(delineation, selection)))]:
        return Verdict("check", "; ".join(causes))
    if verdict.verdict == "good" and (reason := cut_waves(delineation, selection)):
        return Verdict("check", reason)
    return verdict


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
