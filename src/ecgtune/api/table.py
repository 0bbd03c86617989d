"""The table that `delineate` returns."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ecgtune.delineators.measuring import Beats
from ecgtune.delineators.quality import PEAKS
from ecgtune.marks import BEAT_TYPES, MARKS, R_PEAK, intervals_ms


def beat_table(leads: Sequence[Beats], fs: float) -> pd.DataFrame:
    def joined(field: str) -> np.ndarray:
        return np.concatenate([getattr(lead, field) for lead in leads])

    marks = joined("marks")
    rr_ms = joined("rr") * 1000 / fs
    intervals = {"rr": rr_ms, **intervals_ms(marks, fs)}
    intervals["qtc"] = fridericia(intervals["qt"], rr_ms)
    amplitudes = zip(PEAKS, joined("amplitudes").astype(np.float32).T, strict=True)
    columns = {
        **numbering({lead.lead: lead.marks[:, R_PEAK] for lead in leads}, fs),
        **{name: nullable(samples) for name, samples in zip(MARKS, marks.T, strict=True)},
        **{f"{name}_ms": ms.round(1) for name, ms in intervals.items()},
        **{f"{wave}_amp": heights for wave, heights in amplitudes},
        "quality": joined("quality").round(3),
        "confidence": joined("confidence").round(3),
        "beat_type": type_column(joined("types")),
    }
    return pd.DataFrame(columns, copy=False)


def numbering(peaks: dict[str, np.ndarray], fs: float) -> dict[str, object]:
    """Return the columns `lead`, `beat` and `time_s`, from each lead's R peaks."""
    counts = [len(samples) for samples in peaks.values()]
    return {
        "lead": pd.array(list(peaks), "str").take(np.repeat(np.arange(len(counts)), counts)),
        "beat": np.concatenate([np.arange(count) for count in counts]),
        "time_s": (np.concatenate(list(peaks.values())) / fs).round(6),
    }


def type_column(types: np.ndarray) -> pd.api.extensions.ExtensionArray:
    return pd.array(BEAT_TYPES, "str").take(types)


def fridericia(qt_ms: np.ndarray, rr_ms: np.ndarray) -> np.ndarray:
    return qt_ms / np.cbrt(rr_ms / 1000)


def bazett(qt_ms: np.ndarray, rr_ms: np.ndarray) -> np.ndarray:
    return qt_ms / np.sqrt(rr_ms / 1000)


def nullable(samples: np.ndarray) -> pd.arrays.IntegerArray:
    missing = np.isnan(samples)
    return pd.arrays.IntegerArray(np.where(missing, 0, samples).astype(np.int64), missing)
