"""The marks of a beat, and the rate at which every method works.

Inside the package, marks are a float array with a row for each beat and a column for each name in
`MARKS`. Values are sample numbers, possibly fractional; NaN means that there is no such mark.
"""

import numpy as np

FS = 250
MS_PER_SAMPLE = 1000 / FS

MARKS = (
    "p_on", "p_peak", "p_off",
    "qrs_on", "q_peak", "r_peak", "s_peak", "qrs_off",
    "t_on", "t_peak", "t_off",
)  # fmt: skip
P_ON, P_PEAK, P_OFF, QRS_ON, Q_PEAK, R_PEAK, S_PEAK, QRS_OFF, T_ON, T_PEAK, T_OFF = range(11)

WAVES = {
    "p": (P_ON, P_PEAK, P_OFF),
    "qrs": (QRS_ON, R_PEAK, QRS_OFF),
    "t": (T_ON, T_PEAK, T_OFF),
}
INTERVALS = {"pr": (P_ON, QRS_ON), "qrs": (QRS_ON, QRS_OFF), "qt": (QRS_ON, T_OFF)}
ANNOTATED = (*WAVES["p"], *WAVES["qrs"], *WAVES["t"])
BOUNDARIES = (P_ON, P_OFF, QRS_ON, QRS_OFF, T_ON, T_OFF)
SEVEN_POINTS = (P_ON, P_PEAK, P_OFF, QRS_ON, QRS_OFF, T_PEAK, T_OFF)

# Supraventricular, ventricular, and paced or unknown. Inside the package a type is its index here.
BEAT_TYPES = ("N", "V", "Q")
SUPRAVENTRICULAR, VENTRICULAR, PACED = range(3)
# A beat of this quality or less cannot be measured.
UNUSABLE_QUALITY = 0.25


def no_marks(beats: int) -> np.ndarray:
    """Return marks for `beats` beats, all missing."""
    return np.full((beats, len(MARKS)), np.nan)


def beat_positions(marks: np.ndarray) -> np.ndarray:
    """Return each beat's R peak or, where that is missing, the middle of what is marked of its QRS."""
    onset, peak, offset = marks[:, WAVES["qrs"]].T
    middle = (np.fmin(onset, offset) + np.fmax(onset, offset)) / 2
    return np.where(np.isnan(peak), middle, peak)


def intervals_ms(marks: np.ndarray, fs: float) -> dict[str, np.ndarray]:
    """Return each beat's PR, QRS and QT intervals."""
    return {
        name: (marks[:, end] - marks[:, start]) * 1000 / fs
        for name, (start, end) in INTERVALS.items()
    }


def beat_intervals_ms(marks: np.ndarray, rr: np.ndarray, fs: float) -> dict[str, np.ndarray]:
    """Return RR, PR, QRS, QT and QTc as tables give them, to a tenth. `rr` counts samples."""
    intervals = {"rr": rr * 1000 / fs, **intervals_ms(marks, fs)}
    intervals["qtc"] = fridericia(intervals["qt"], intervals["rr"])
    return {name: ms.round(1) for name, ms in intervals.items()}


def fridericia(qt_ms: np.ndarray | float, rr_ms: np.ndarray | float) -> np.ndarray:
    return np.divide(qt_ms, np.cbrt(rr_ms / 1000))


def bazett(qt_ms: np.ndarray | float, rr_ms: np.ndarray | float) -> np.ndarray:
    return np.divide(qt_ms, np.sqrt(rr_ms / 1000))
