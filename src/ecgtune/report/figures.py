"""The figures that the report prints: those of the whole recording, and those of each hour."""

import numpy as np

from ecgtune.marks import SUPRAVENTRICULAR, VENTRICULAR
from ecgtune.measures.spans import covered
from ecgtune.measures.summary import Summary
from ecgtune.measures.trends import Trend, beats_in_bins, bin_edges, trend_of
from ecgtune.measures.variability import rmssd_ms, sdnn_ms
from ecgtune.report.text import clock, duration, number

_HOUR_S = 3600


def overall_figures(
    summary: Summary, trend: Trend, events: dict[str, np.ndarray]
) -> dict[str, dict[str, str]]:
    """Return groups of figures by their titles."""
    row, fs = summary.row, summary.beats.fs
    lowest, highest = _extremes(trend.heart_rate_bpm)
    seconds = {kind: (spans[:, 1] - spans[:, 0]) / fs for kind, spans in events.items()}
    noise_pct = 100 * seconds["noise"].sum() * fs / summary.delineation.size
    return {
        "Rate": {
            "Beats": number(row["beats"]),
            "Mean": number(row["heart_rate_bpm"], "bpm"),
            "Lowest": number(lowest, "bpm"),
            "Highest": number(highest, "bpm"),
        },
        "Intervals": {
            "PR": number(row["pr_ms"], "ms"),
            "QRS": number(row["qrs_ms"], "ms"),
            "QT": number(row["qt_ms"], "ms"),
            "QTc (Fridericia)": number(row["qtc_fridericia_ms"], "ms"),
        },
        "Beats": {
            "Ventricular": number(row["ventricular_pct"], "%", 1),
            "Premature": number(row["premature_pct"], "%", 1),
            "Paced": number(row["paced_pct"], "%", 1),
            "SDNN": number(row["sdnn_ms"], "ms", 1),
            "RMSSD": number(row["rmssd_ms"], "ms", 1),
        },
        "Events": {
            "Pauses": number(len(events["pause"])),
            "Longest pause": duration(seconds["pause"].max()) if len(events["pause"]) else "–",
            "Ventricular runs": number(len(events["ventricular_run"])),
            "Like fibrillation": number(row["fibrillation_pct"], "%", 1),
            "Noise": number(noise_pct, "%", 1),
        },
    }


def hourly_figures(
    summary: Summary, trend: Trend, events: dict[str, np.ndarray]
) -> list[dict[str, str]]:
    """Return a row for each hour. An event counts in the hour in which it starts."""
    beats, rhythm = summary.beats, summary.rhythm
    edges = bin_edges(summary, _HOUR_S)
    hours = trend_of(summary, edges)
    starts_s = (summary.delineation.recording.first_sample + edges) / beats.fs
    noise_pct = 100 * covered(events["noise"], edges) / np.diff(edges)
    counts = {kind: np.diff(spans[:, 0].searchsorted(edges)) for kind, spans in events.items()}
    is_ventricular = rhythm.clean & (beats.types == VENTRICULAR)
    is_early = rhythm.clean & (beats.types == SUPRAVENTRICULAR) & beats.premature
    hour_of_bin = edges.searchsorted((trend.edges[:-1] + trend.edges[1:]) / 2) - 1
    table = []
    for k, rows in enumerate(beats_in_bins(summary, edges)):
        lowest, highest = _extremes(trend.heart_rate_bpm[hour_of_bin == k])
        row = {
            "From": clock(round(starts_s[k], 3)),
            "Beats": number(rows.stop - rows.start),
            "Lowest, bpm": number(lowest),
            "Mean, bpm": number(hours.heart_rate_bpm[k]),
            "Highest, bpm": number(highest),
            "QTc, ms": number(hours.qtc_ms[k]),
            "SDNN, ms": number(sdnn_ms(rhythm.nn_ms[rows])),
            "RMSSD, ms": number(rmssd_ms(rhythm.nn_ms[rows])),
            "Premature N beats": number(is_early[rows].sum()),
            "V beats": number(is_ventricular[rows].sum()),
            "V runs": number(counts["ventricular_run"][k]),
            "Pauses": number(counts["pause"][k]),
            "Like fibrillation, %": number(rhythm.fibrillation_pct(rows), decimals=1),
            "Noise, %": number(noise_pct[k], decimals=1),
        }
        table.append(row)
    return table


def _extremes(values: np.ndarray) -> tuple[float, float]:
    known = values[~np.isnan(values)]
    return (known.min(), known.max()) if len(known) else (np.nan, np.nan)
