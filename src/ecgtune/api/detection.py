"""`detect_beats`."""

import numpy as np

from ecgtune.analysis.detection import detected_peaks
from ecgtune.io.channels import Leads
from ecgtune.io.labels import Labels
from ecgtune.io.read import Signal, as_recording


def detect_beats(
    signal: Signal,
    fs: float | None = None,
    *,
    detector: str | None = None,
    leads: Leads = None,
    species: str | None = None,
    names: Labels = None,
    start: float | None = None,
    end: float | None = None,
) -> np.ndarray:
    """Find the R peaks.

    Parameters
    ----------
    signal, fs, leads, names, start, end, species
        As for `analyze`. Several leads vote on each beat, each weighted by its signal quality.
    detector
        "network" (the default); or "adaptive", "pan_tompkins" (Pan and Tompkins 1985) or "wavelet"
        (Hernando et al. 2014), which are faster but can take a P wave or a pacing spike for a beat.

    Returns
    -------
    numpy.ndarray
        Sorted sample numbers, counted from zero.

    Raises
    ------
    EcgtuneError
        If the signal cannot be read, or the detector or the species is unknown.

    Examples
    --------
    >>> import ecgtune
    >>> example = ecgtune.example()
    >>> len(ecgtune.detect_beats(example.signal, example.fs))
    11
    """
    recording = as_recording(signal, fs, leads, names=names, start=start, end=end)
    (fused,) = detected_peaks(recording, detector, species, True, len(recording.leads) > 1)
    return fused.r_peaks + recording.first_sample
