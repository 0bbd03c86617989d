"""Figures from Dumont et al. (2005, 2010), as printed, slips included."""

import numpy as np

from ecgtune.delineators.wavelet.parameters import CURRENT_RULE

# fmt: off
# Table II of 2010 (mean and SD), and Table 1 of 2005.
PARAMETERS = {
    "p_from_slow": (278, 31, 299), "p_from_fast": (240, 17, 237),
    "p_to_slow": (88, 14, 96.5), "p_to_fast": (99, 27, 94),
    "r_before": (118, 34, 127), "r_after": (111, 37, 173), "p_rr": (664, 182, 616),
    "p_exists": (0.12, 0.05, 0.18), "p_significant": (0.4, 0.09, 0.46),
    "p_onset": (0.41, 0.08, 0.47), "p_end": (0.76, 0.05, 0.73),
    "q_significant": (0.09, 0.03, 0.057), "s_significant": (0.11, 0.03, 0.079),
    "qrs_onset_rising": (0.07, 0.04, 0.12), "qrs_onset_falling": (0.07, 0.04, 0.065),
    "qrs_end_rising": (0.21, 0.12, 0.18), "qrs_end_falling": (0.23, 0.11, 0.46),
    "q_limit": (88, 22, 67), "s_limit": (154, 32, 87),
    "t_exists": (0.24, 0.06, 0.13), "t_significant": (0.28, 0.07, 0.13),
    "t_onset": (0.17, 0.09, 0.43), "t_end": (0.36, 0.07, 0.43),
    "t_from": (111, 24, 140), "t_to": (441, 75, 540), "t_from_fast": (90, 16, 152),
    "t_to_fast": (0.6, 0.08, 0.53), "t_to_slow": (581, 94, 444),
    "t_rr_short": (705, 155, 849), "t_rr_long": (1231, 70, 1320),
}
TABLE_II = {name: float(mean) for name, (mean, _, _) in PARAMETERS.items()} | CURRENT_RULE

# Martínez's 14 hand-set thresholds. The four ξQRS values are not checked against that paper.
MARTINEZ_THRESHOLDS = {
    "q_significant": 0.06, "s_significant": 0.09,
    "qrs_onset_rising": 0.05, "qrs_onset_falling": 0.07,
    "qrs_end_rising": 0.125, "qrs_end_falling": 0.71,
    "t_exists": 0.25, "t_significant": 0.125, "t_onset": 0.25, "t_end": 0.4,
    "p_exists": 0.02, "p_significant": 0.125, "p_onset": 0.5, "p_end": 0.9,
}

# Tables III to V: 13 values, then their printed mean and SD.
TABLE_III = {
    "bias": (2.66, 4.05, 7.7, 3.72, 5.75, 7.04, 5.97, 6.56, 5.2, 4.07, 3.42, 4.02, 5.22, 5.03, 1.52),
    "spread": (6.69, 6.59, 6.71, 6.2, 6.65, 6.7, 5.97, 7.33, 6.82, 7.21, 6.73, 7.25, 6.78, 6.74, 0.38),
    "detection": (2.88, 5.95, 12.69, 5.26, 14.14, 6.92, 5.49, 6.32, 8.81, 13, 2.98, 4.5, 10.92, 7.68, 3.85),
    "cost": (12.23, 16.6, 27.11, 15.19, 26.52, 18.66, 18.5, 20.2, 20.83, 24.27, 13.13, 15.78, 22.92, 19.38, 4.83),
}
TABLE_IV = {
    "best parameters (1)": (12.2, 14.3, 22.5, 15.9, 25.6, 14.4, 15.9, 17.1, 20.8, 22.3, 14.6, 14, 23, 17.9, 4.35),
    "worst parameters (3)": (12.6, 17.5, 27.1, 15.9, 26.9, 18.2, 15.9, 20.8, 20, 26.2, 16.8, 14.1, 24.3, 19.7, 5.49),
}
TABLE_V = {
    "best test set (1)": (12.2, 14.3, 12.6, 12.4, 14.3, 13.1, 15.4, 19.3, 14.2, 13.6, 11.5, 11.7, 13.2, 13.69, 2.03),
    "worst test set (3)": (22.5, 23.5, 27.1, 26.2, 25.9, 29.7, 21.2, 23.1, 19, 23.2, 20.8, 22.7, 20.1, 23.45, 3.04),
}

# Tables 2 and 3 of 2005, for the seven points.
SCORES = {
    "Dumont 2005": {
        "mean_ms": (1.9, 1.4, 3.1, 0.3, -1.9, 0, 3.5),
        "record_sd_ms": (11.8, 9, 10.1, 6.6, 8.3, 14.3, 24),
        "sensitivity_pct": (98.79, 98.39, 98.58, 100, 100, 98.77, 97.09),
        "predictivity_pct": (99.23, 98.88, 98.88, 98.1, 98.48, 97.9, 98.47),
    },
    "Martínez 2004": {
        "mean_ms": (2, 3.6, 1.9, 4.6, 0.8, 0.2, -1.6),
        "record_sd_ms": (14.8, 13.2, 12.8, 7.7, 8.7, 13.9, 18.1),
        "sensitivity_pct": (98.87, 98.87, 98.75, 99.97, 99.97, 99.77, 99.77),
        "predictivity_pct": (91.03, 91.03, 91.03, np.nan, np.nan, 97.79, 97.79),
    },
    "Laguna 1994": {
        "mean_ms": (14, 4.8, -0.1, -3.6, -1.1, 7.2, 13.5),
        "record_sd_ms": (13.3, 10.6, 12.3, 8.6, 8.3, 14.3, 27),
        "sensitivity_pct": (97.7, 97.7, 97.7, 99.92, 99.92, 99, 99),
        "predictivity_pct": (91.17, 91.17, 91.17, np.nan, np.nan, 97.74, 97.71),
    },
}
# fmt: on

# The values that no search of ours set. Martínez's windows are not known, so Table II's stand in.
UNSEARCHED = {"hand_set": TABLE_II | MARTINEZ_THRESHOLDS, "table2": TABLE_II}
