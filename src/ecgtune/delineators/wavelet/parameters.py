"""The delineator's parameters. The paper gives no bounds; these are chosen wide."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ecgtune.optimize.space import Parameter, Space

# fmt: off
P_AND_QRS = Space([
    Parameter("p_from_slow", 180, 440, "P11", "ms", "P window's start before R, at a long RR"),
    Parameter("p_from_fast", 150, 380, "P12", "ms", "P window's start before R, at a short RR"),
    Parameter("p_to_slow", 30, 140, "P21", "ms", "P window's end before R, at a long RR"),
    Parameter("p_to_fast", 30, 140, "P22", "ms", "P window's end before R, at a short RR"),
    Parameter("r_before", 50, 200, "R1", "ms", "R window's start before the detected beat"),
    Parameter("r_after", 50, 200, "R2", "ms", "R window's end after the detected beat"),
    Parameter("p_rr", 400, 1200, "PRR", "ms", "RR that parts the two P windows"),
    Parameter("p_exists", 0, 0.43, "εP", "", "slope that shows a P wave, over the scale's RMS"),
    Parameter("p_significant", 0.02, 0.9, "γP", "", "significant P slope, over the steepest"),
    Parameter("p_onset", 0.1, 0.8, "ξPon", "", "slope at P onset, over the first slope"),
    Parameter("p_end", 0.3, 0.99, "ξPend", "", "slope at P end, over the last slope"),
    Parameter("q_significant", 0.01, 0.18, "γQRSpre", "", "significant slope before R, over R's"),
    Parameter("s_significant", 0.01, 0.22, "γQRSpost", "", "significant slope after R, over R's"),
    Parameter("qrs_onset_rising", 0.01, 0.3, "ξQRSon+", "", "slope at QRS onset, over a rising first slope"),
    Parameter("qrs_onset_falling", 0.01, 0.3, "ξQRSon−", "", "slope at QRS onset, over a falling first slope"),
    Parameter("qrs_end_rising", 0.01, 0.5, "ξQRSend+", "", "slope at QRS end, over a rising last slope"),
    Parameter("qrs_end_falling", 0.01, 0.8, "ξQRSend−", "", "slope at QRS end, over a falling last slope"),
    Parameter("q_limit", 40, 140, "QRSQlim", "ms", "reach of the Q wave's slopes before R"),
    Parameter("s_limit", 60, 200, "QRSSlim", "ms", "reach of the S wave's slopes after R"),
])
T_WAVE = Space([
    Parameter("t_exists", 0, 0.5, "εT", "", "slope that shows a T wave, over the scale's RMS"),
    Parameter("t_significant", 0.02, 0.9, "γT", "", "significant T slope, over the steepest"),
    Parameter("t_onset", 0.05, 0.9, "ξTon", "", "slope at T onset, over the first slope"),
    Parameter("t_end", 0.05, 0.9, "ξTend", "", "slope at T end, over the last slope"),
    Parameter("t_from", 10, 200, "T11", "ms", "T window's start after S, at a middling or long RR"),
    Parameter("t_to", 250, 700, "T21", "ms", "T window's end after S, at a middling RR"),
    Parameter("t_from_fast", 10, 200, "T12", "ms", "T window's start after S, at a short RR"),
    Parameter("t_to_fast", 0.3, 0.85, "T22", "RR", "T window's end after S, at a short RR"),
    Parameter("t_to_slow", 300, 900, "T23", "ms", "T window's end after S, at a long RR"),
    Parameter("t_rr_short", 450, 1000, "TRR1", "ms", "RR below which it counts as short"),
    Parameter("t_rr_long", 1000, 1600, "TRR2", "ms", "RR above which it counts as long"),
])

_SHIFTS = [
    Parameter(f"{mark}_shift", -30, 30, "", "ms", f"added to {mark}")
    for mark in ("p_on", "p_peak", "p_off", "qrs_on", "qrs_off", "t_on", "t_peak", "t_off")
]
# Additions to the paper's method, in groups that can be tuned or left out. Zero turns each off.
EXTENSIONS = {
    "offsets": Space([
        *_SHIFTS,
        Parameter("p_on_pull", 0, 0.5, "", "", "share of the way that P onset moves to 50 ms before the peak"),
        Parameter("p_off_pull", 0, 0.5, "", "", "share of the way that P end moves to 50 ms after the peak"),
        Parameter("t_on_pull", 0, 0.5, "", "", "share of the way that T onset moves to 110 ms before the peak"),
        Parameter("t_off_pull", 0, 0.5, "", "", "share of the way that T end moves to 85 ms after the peak"),
    ]),
    "noise": Space([
        Parameter("q_noise", 0, 8, "", "", "noise levels added to the threshold for slopes before R"),
        Parameter("s_noise", 0, 8, "", "", "noise levels added to the threshold for slopes after R"),
        Parameter("p_noise", 0, 3, "", "", "noise levels added to the slope that shows a P wave"),
    ]),
    "rate": Space([
        Parameter("p_clearance", 0, 0.7, "", "RR", "stretch after the last beat that the P window avoids"),
        Parameter("t_clearance", 0, 200, "", "ms", "added to the stretch before the next beat that the T window avoids"),
        Parameter("t_end_rate", -1, 1, "", "", "power of the RR, in seconds, that scales ξTend"),
    ]),
    "morphology": Space([
        Parameter("p_repeats", 0, 0.95, "", "", "correlation with the neighbouring beats' PR stretch that a P wave needs"),
        Parameter("p_leniency", 0, 1, "", "", "share of a P boundary's height that verification overlooks"),
        Parameter("t_leniency", 0, 1, "", "", "share of a T boundary's height that verification overlooks"),
        Parameter("t_end_inverted", -0.3, 0.3, "", "", "added to ξTend when the last slope rises"),
        Parameter("t_crossing", 0, 1, "", "", "share of a T wave's height by which a second phase must cross the isoelectric level"),
        Parameter("qrs_distance", 0, 3, "", "", "how much steeper a QRS slope must be, the farther it is from the last"),
    ]),
}
# fmt: on
_LARGEST_SHIFT_MS = 150
SPACE = Space([*P_AND_QRS, *T_WAVE])
# Not tuned. Values are only good under the rule that they were tuned with, so a file names it.
RULE = Parameter("rule", 0, 2, meaning="our reading of the paper's steps: 2 is the current one")
# Each rule keeps the changes of those before it. docs/methods.md describes them.
STEEPER_SLOPE = 1.0
BOUNDED_WAVES = 2.0
CURRENT_RULE = {RULE.name: BOUNDED_WAVES}
EXTENDED = Space(
    [*SPACE, *(parameter for group in EXTENSIONS.values() for parameter in group), RULE]
)


def allowed(parameter: Parameter) -> Parameter:
    """Return the bounds for a file's value. Each tuning may move a shift on from where it starts."""
    if parameter not in _SHIFTS:
        return parameter
    return replace(parameter, low=-_LARGEST_SHIFT_MS, high=_LARGEST_SHIFT_MS)


def around(parameter: Parameter, start: Mapping[str, float]) -> Parameter:
    """Return the bounds for a search from `start`: a shift's move along with it."""
    widest = allowed(parameter)
    if widest == parameter:
        return parameter
    shift = start.get(parameter.name, 0)
    low, high = max(parameter.low + shift, widest.low), min(parameter.high + shift, widest.high)
    return replace(parameter, low=low, high=high)


def population_of(*layers: Mapping[str, float | np.ndarray]) -> np.ndarray:
    """Return the records that the kernels read. What no layer gives is zero."""
    return EXTENDED.records(dict.fromkeys(EXTENDED.names, 0.0), *layers)
