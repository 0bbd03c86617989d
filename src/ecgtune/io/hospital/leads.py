"""From the leads that a file stores to the standard ones, in their usual order."""

from dataclasses import dataclass, replace

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.hospital import calibration
from ecgtune.io.lazy import LazyArray
from ecgtune.io.limits import check_length, check_rate
from ecgtune.io.names import LIMB_LEADS, TWELVE_LEADS, Kind, kind_of, standard_name
from ecgtune.io.recording import Channel, Source
from ecgtune.io.units import MILLIVOLTS, voltage_unit

# The lowest 16-bit value marks a lead that is off.
LEAD_OFF = -32768
_LARGEST_SCALE = 1e12
# The numbers of SCP-ECG, which DICOM and IEEE 11073 share.
_FROM_CODE_1 = "I II V1 V2 V3 V4 V5 V6 V7 V2R V3R V4R V5R V6R V7R X Y Z CC5 CM5"
_FROM_CODE_61 = "III aVR aVL aVF -aVR V8 V9 V8R V9R"
LEAD_CODES = dict(enumerate(_FROM_CODE_1.split(), 1)) | dict(enumerate(_FROM_CODE_61.split(), 61))
# Each limb lead as a sum of I and II (Einthoven, Goldberger).
_FROM_I_AND_II = np.array([(1, 0), (0, 1), (-1, 1), (-0.5, -0.5), (1, -0.5), (-0.5, 1)])


@dataclass(frozen=True)
class Lead:
    """A stored lead, which is `counts` × `scale` + `offset` in `unit`, from sample `start` on."""

    name: str
    counts: np.ndarray
    scale: float = 1
    unit: str = ""
    offset: float = 0
    start: int = 0
    missing: float = LEAD_OFF
    alias: str = ""

    def values(self, rows: slice) -> np.ndarray:
        values = np.full(rows.stop - rows.start, np.nan, np.float32)
        counts = self.counts[max(rows.start - self.start, 0) : max(rows.stop - self.start, 0)]
        own = values[max(self.start - rows.start, 0) :][: len(counts)]
        own[:] = counts
        own[own == self.missing] = np.nan
        own *= self.scale
        own += self.offset
        return values


def microvolt_lead(name: str, counts: np.ndarray, microvolts: float) -> Lead:
    """Return a lead of that many µV for each count. A file that states none leaves counts."""
    return Lead(name, counts, microvolts, "uV") if microvolts > 0 else Lead(name, counts)


def source_of_leads(leads: list[Lead], fs: float, all_ecg: bool = True) -> Source:
    """Offer the leads, and the limb leads that follow from them. A format may hold `all_ecg`."""
    if not leads:
        raise EcgtuneError("it holds no rhythm strip; export the ECG with its waveforms")
    if not all(abs(lead.scale) + abs(lead.offset) < _LARGEST_SCALE for lead in leads):
        raise EcgtuneError("a lead's scale is not a sensible number; export the ECG again")
    size = max(lead.start + len(lead.counts) for lead in leads)
    check_length(size, 1)
    leads = [replace(lead, name=standard_name(lead.name)) for lead in leads]
    size -= _closing_pulse(leads, size, check_rate(fs))
    # Each channel is a weighted sum of stored leads.
    sums = [(lead.name, [(1.0, lead)]) for lead in leads] + _derived_limb_leads(leads)
    order = {name: k for k, name in enumerate(TWELVE_LEADS)}
    sums.sort(key=lambda channel: order.get(channel[0], len(order)))
    aliases = {lead.name: lead.alias for lead in leads}
    channels = []
    for name, terms in sums:
        unit = terms[0][1].unit
        is_ecg = all_ecg and kind_of(name, unit) is not Kind.OTHER
        channels.append(
            Channel(name, size, fs, unit, Kind.ECG if is_ecg else None, aliases.get(name, ""))
        )

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        signal = np.zeros((rows.stop - rows.start, len(chosen)), np.float32, order="F")
        for samples, k in zip(signal.T, chosen, strict=True):
            for weight, lead in sums[k][1]:
                samples += np.float32(weight) * lead.values(rows)
        return signal

    return Source(channels, load, on_demand=isinstance(leads[0].counts, LazyArray))


def undo_differences(values: np.ndarray, order: int) -> np.ndarray:
    """Return samples from differences that follow `order` plain samples. They wrap at 16 bits."""
    values = values.astype(np.int64)
    if order == 2 and len(values) > 1:
        values[1] -= 2 * values[0]
    for _ in range(order):
        values = np.cumsum(values)
    return values.astype(np.int16)


def _closing_pulse(leads: list[Lead], size: int, fs: float) -> int:
    """The leads that follow from I and II may show the pulse at any height, or not at all."""
    window = min(round(calibration.LONGEST_FLAT_S * fs), size)
    ends = [
        lead.counts[-window:]
        for lead in leads
        if len(lead.counts) == size and lead.name not in LIMB_LEADS[2:]
    ]
    return calibration.closing_pulse(np.array(ends, float).reshape(-1, window), fs)


def _derived_limb_leads(leads: list[Lead]) -> list[tuple[str, list[tuple[float, Lead]]]]:
    """Any two of I, II and III give the rest, if they were recorded together."""
    by_name = {lead.name: lead for lead in reversed(leads)}
    stored = [k for k, name in enumerate(LIMB_LEADS[:3]) if name in by_name][:2]
    if len(stored) < 2:
        return []
    first, second = (by_name[LIMB_LEADS[k]] for k in stored)
    units = [MILLIVOLTS.get(voltage_unit(lead.unit), 0) for lead in (first, second)]
    if first.start != second.start or units[0] != units[1]:
        return []
    weights = _FROM_I_AND_II @ np.linalg.inv(_FROM_I_AND_II[stored])
    return [
        (name, [(of_first, first), (of_second, second)])
        for name, (of_first, of_second) in zip(LIMB_LEADS, weights, strict=True)
        if name not in by_name
    ]
