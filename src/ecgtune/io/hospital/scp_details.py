"""SCP-ECG's section 7, with the machine's figures, and section 1, with the time and the patient."""

import math
import struct
from contextlib import suppress

from ecgtune.io.hospital.machine import identifiers_of, machine_figures, terminated_text
from ecgtune.io.recording import Identifiers

# The numbers of measured beats and of pacing spikes, and the mean RR.
_COUNTS = struct.Struct("<BBH2x")
# P onset, QRS onset and end, T end, and the three axes.
_BEAT = struct.Struct("<H2x3H3h")
_SPIKE_BYTES = 10
_QRS_COUNT = struct.Struct("<H")
_RATE_AND_QTC = struct.Struct("<H2xH")
# From here up, a value is a code for why it is missing.
_MISSING = 19999
_TAG = struct.Struct("<BH")
_PATIENT_ID, _DATE, _TIME, _LAST_TAG = 2, 25, 26, 255


def figures_in(section: bytes) -> dict[str, float]:
    """The first beat is the reference beat. Older files end before the rate and the QTc."""
    stated: dict[str, float] = {}
    with suppress(struct.error):
        beats, spikes, stated["rr_ms"] = _COUNTS.unpack_from(section)
        if beats:
            *marks, p_axis, qrs_axis, t_axis = _BEAT.unpack_from(section, _COUNTS.size)
            p_on, qrs_on, qrs_off, t_off = (at if 0 < at < _MISSING else math.nan for at in marks)
            stated |= {"pr_ms": qrs_on - p_on, "qrs_ms": qrs_off - qrs_on, "qt_ms": t_off - qrs_on}
            stated |= {"p_axis_deg": p_axis, "qrs_axis_deg": qrs_axis, "t_axis_deg": t_axis}
        at = _COUNTS.size + beats * _BEAT.size + spikes * _SPIKE_BYTES
        at += _QRS_COUNT.size + _QRS_COUNT.unpack_from(section, at)[0]
        stated["heart_rate_bpm"], stated["qtc_ms"] = _RATE_AND_QTC.unpack_from(section, at)
    return machine_figures(stated)


def identifiers_in(section: bytes) -> Identifiers:
    fields: dict[int, bytes] = {}
    at = 0
    while at + _TAG.size <= len(section) and _LAST_TAG not in fields:
        tag, length = _TAG.unpack_from(section, at)
        at += _TAG.size + length
        fields[tag] = section[at - length : at]
    date = fields.get(_DATE, b"")
    moment = (int.from_bytes(date[:2], "little"), *date[2:4], *fields.get(_TIME, b"")[:3])
    return identifiers_of(terminated_text(fields.get(_PATIENT_ID, b"")), *moment)
