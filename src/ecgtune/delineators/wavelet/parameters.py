"""The delineator's parameters. The paper gives no bounds; these are chosen wide."""

from ecgtune.optimize.space import Parameter, Space

# fmt: off
P_AND_QRS = Space([
    Parameter("p_from_slow", 150, 450, "P11", "ms", "P window's start before R, at a long RR"),
    Parameter("p_from_fast", 120, 400, "P12", "ms", "P window's start before R, at a short RR"),
    Parameter("p_to_slow", 20, 160, "P21", "ms", "P window's end before R, at a long RR"),
    Parameter("p_to_fast", 20, 160, "P22", "ms", "P window's end before R, at a short RR"),
    Parameter("r_before", 20, 200, "R1", "ms", "R window's start before the detected beat"),
    Parameter("r_after", 20, 200, "R2", "ms", "R window's end after the detected beat"),
    Parameter("p_rr", 400, 1200, "PRR", "ms", "RR that parts the two P windows"),
    Parameter("p_exists", 0, 0.43, "εP", "", "slope that shows a P wave, over the scale's RMS"),
    Parameter("p_significant", 0.02, 0.9, "γP", "", "significant P slope, over the steepest"),
    Parameter("p_onset", 0.05, 0.95, "ξPon", "", "slope at P onset, over the first slope"),
    Parameter("p_end", 0.05, 0.99, "ξPend", "", "slope at P end, over the last slope"),
    Parameter("q_significant", 0.01, 0.3, "γQRSpre", "", "significant slope before R, over R's"),
    Parameter("s_significant", 0.01, 0.3, "γQRSpost", "", "significant slope after R, over R's"),
    Parameter("qrs_onset_rising", 0.01, 0.6, "ξQRSon+", "", "slope at QRS onset, over a rising first slope"),
    Parameter("qrs_onset_falling", 0.01, 0.6, "ξQRSon−", "", "slope at QRS onset, over a falling first slope"),
    Parameter("qrs_end_rising", 0.01, 0.8, "ξQRSend+", "", "slope at QRS end, over a rising last slope"),
    Parameter("qrs_end_falling", 0.01, 0.8, "ξQRSend−", "", "slope at QRS end, over a falling last slope"),
    Parameter("q_limit", 30, 160, "QRSQlim", "ms", "reach of the Q wave's slopes before R"),
    Parameter("s_limit", 30, 220, "QRSSlim", "ms", "reach of the S wave's slopes after R"),
])
T_WAVE = Space([
    Parameter("t_exists", 0, 0.6, "εT", "", "slope that shows a T wave, over the scale's RMS"),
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
# fmt: on
SPACE = Space([*P_AND_QRS, *T_WAVE])
