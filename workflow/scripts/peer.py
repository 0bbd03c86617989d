"""Run one peer delineator over many leads: peer.py NAME SIGNALS.npz MARKS.npz

This needs only NumPy and the peer, so it runs in the peer's own environment. Signals are keyed
"ANYTHING:RATE". Marks have ecgtune's eleven columns. A lead on which the peer crashes has no beats.
"""

import functools
import sys
import time
import warnings

import numpy as np


def columns(*marks):
    size = min(map(len, marks))
    return np.array([np.array(list(column[:size]), float) for column in marks]).T


def neurokit2(signal, fs):
    import neurokit2 as nk

    clean = nk.ecg_clean(signal, fs)
    peaks = nk.ecg_findpeaks(clean, fs)["ECG_R_Peaks"]
    waves = nk.ecg_delineate(clean, peaks, fs, method="dwt")[1] | {"ECG_R_Peaks": peaks}
    names = "P_Onsets P_Peaks P_Offsets R_Onsets Q_Peaks R_Peaks S_Peaks R_Offsets"
    names += " T_Onsets T_Peaks T_Offsets"
    return columns(*(waves[f"ECG_{name}"] for name in names.split()))


def prominence(signal, fs):
    from prominence_delineator import ProminenceDelineator
    from sleepecg import detect_heartbeats

    delineator = ProminenceDelineator(sampling_frequency=fs)
    waves = delineator.find_waves(delineator.clean_ecg(signal), detect_heartbeats(signal, fs), True)
    return columns(
        *(
            waves[name]
            for name in ["P_on", "P", "P_off", "R_on", "Q", "R", "S", "R_off", "T_on", "T", "T_off"]
        )
    )


def wavedet(signal, fs):
    import wavedet
    from scipy.signal import resample_poly

    # It has filters for only a few rates.
    rate = fs if fs in (200, 250, 360, 500, 1000) else 500
    found = wavedet.delineate(resample_poly(signal, rate, fs, padtype="line"), fs=rate)
    names = "p_on p p_off qrs_on q qrs s qrs_off t_on t t_off"
    return columns(*(getattr(found, name) for name in names.split())) * (fs / rate)


def ecgdeli(signal, fs):
    import ecgdeli

    found = ecgdeli.annotate(ecgdeli.filter_ecg(signal, fs=fs), fs=fs).leads[0]
    names = "p_on p_peak p_off qrs_on q_peak r_peak s_peak qrs_off t_on t_peak t_off"
    marks = columns(*(getattr(found, name) for name in names.split()))
    return np.where(marks < 0, np.nan, marks)


@functools.cache
def openecg_network():
    from openecg.deploy import Inference

    return Inference()


def openecg(signal, fs):
    """It gives spans in windows of 10 s at 250 Hz, and no peaks: the QRS's middle stands for R."""
    from scipy.signal import resample_poly

    spans = []
    for k, window in enumerate(
        openecg_network().predict(resample_poly(signal, 250, fs, padtype="line"))
    ):
        for wave in window:
            start, end = ((2500 * k + at) * fs / 250 for at in (wave.start, wave.end))
            if (
                spans
                and wave.start == 0
                and spans[-1][0] == wave.name
                and start - spans[-1][2] <= fs / 250
            ):
                start = spans.pop()[1]
            spans.append((wave.name, start, end))
    beats = []
    for before, (name, start, end), after in zip(
        [("",), *spans], spans, [*spans[1:], ("",)], strict=False
    ):
        if name == "QRS":
            beats.append(np.full(11, np.nan))
            beats[-1][[3, 5, 7]] = start, (start + end) / 2, end
            beats[-1][[0, 2]] = before[1:] if before[0] == "P" else np.nan
            beats[-1][[8, 10]] = after[1:] if after[0] == "T" else np.nan
    return np.reshape(beats, (-1, 11))


if __name__ == "__main__":
    name, source, target = sys.argv[1:]
    peer, results, seconds = globals()[name], {}, []
    warnings.simplefilter("ignore")
    for key, signal in np.load(source).items():
        began = time.process_time()
        try:
            results[key] = peer(signal.astype(float), int(key.rpartition(":")[2]))
        except ImportError:
            raise
        except Exception as error:
            print(f"{name} crashed on {key}: {error!r}", file=sys.stderr)
            results[key] = np.empty((0, 11))
        seconds.append(time.process_time() - began)
    np.savez(target, seconds=seconds, **results)
