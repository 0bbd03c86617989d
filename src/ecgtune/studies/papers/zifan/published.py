"""Table I of Zifan et al. (2006), as printed: beats, mean and SD in ms, then the same for Laguna."""

# Laguna's QRS onset row repeats that of R, so that row is doubtful.
# fmt: off
TABLE_I = {
    "p_on": (1821, 7.23, 17.79, 2596, 10.26, 14.08),
    "p_peak": (1834, 3.21, 13.47, 2626, -0.48, 10.96),
    "p_off": (1834, 2.43, 15.01, 2627, -5.73, 13.57),
    "qrs_on": (2710, -5.22, 3.60, 3130, -9.32, 4.41),
    "r_peak": (2710, -9.56, 6.34, 3130, -9.32, 4.41),
    "qrs_off": (2710, -2.13, 11.24, 3130, -3.64, 10.74),
    "t_on": (410, -11.62, 28.6, 1241, -16, 29.82),
    "t_peak": (2246, -4.76, 29.86, 2932, 23.26, 28.26),
    "t_off": (2246, 6.72, 33.46, 2996, 18.68, 29.79),
}
# fmt: on
