"""A recording from a file or from memory."""

import os
import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ecgtune.errors import EcgtuneError, naming, reading, translating
from ecgtune.io.channels import Leads, select
from ecgtune.io.formats import WFDB, Format, Start, last_resort
from ecgtune.io.labels import Labels, labelled
from ecgtune.io.lazy import LazyArray
from ecgtune.io.memory import array_source, source_in_memory
from ecgtune.io.packing import gunzipped
from ecgtune.io.recording import Identifiers, Recording, Source
from ecgtune.io.stretch import Stretch
from ecgtune.io.units import voltage_unit
from ecgtune.io.wfdb.files import wfdb_record
from ecgtune.registry import imported

# A path, a Recording, an array, a list, a Series, a DataFrame, MNE's Raw or wfdb's Record.
Signal = Any
# Loads what the caller wants of an opened file.
_Loader = Callable[[Source], Recording]


def read_recording(
    path: str | os.PathLike,
    fs: float | None = None,
    leads: Leads = None,
    *,
    names: Labels = None,
    units: Labels = None,
    start: float | None = None,
    end: float | None = None,
    identifiers: bool = False,
) -> Recording:
    """Read an ECG from a file, whose format is told by its content.

    It may be WFDB, EDF, text, Excel, NumPy, MATLAB, HDF5 or Parquet; GE, Philips or HL7 XML, DICOM,
    SCP-ECG or ISHNE; or an export of BIOPAC, LabChart, OpenSignals, Shimmer, Polar, Kardia, Withings
    or a watch.

    Parameters
    ----------
    path
        The file, gzipped or not. A WFDB record may be given with or without its extension.
    fs
        Samples per second. Needed where the file does not say; refused where it contradicts it.
    leads
        Names (or numbers from zero) of the channels to read. By default all but those whose name,
        unit or signal shows them to be no ECG.
    names
        A name for each of its channels, in place of the file's own. `leads` chooses among these.
    units
        "V", "mV", "uV" or "nV", for all channels or one for each, in place of the file's own.
    start, end
        The stretch to read, in seconds from the file's first sample. By default all of it. Of a
        WFDB, EDF, ISHNE, .npy or HDF5 file, nothing else is loaded.
    identifiers
        Also read the patient's number and the time of recording, from a hospital's format.

    Returns
    -------
    Recording
        The `signal` as samples × leads, with `fs`, and the leads' names and `units`.
        `first_sample` says where it starts in the file.

    Raises
    ------
    EcgtuneError
        If the file is missing, damaged, too large or of no known format; if the rate is unknown or
        contradicted; if it has no such leads, or none that looks like an ECG; or if it has no
        samples between `start` and `end`.

    Examples
    --------
    >>> import numpy as np
    >>> import ecgtune
    >>> np.savetxt("ecg.csv", ecgtune.example().signal, delimiter=",", header="II,V2", comments="")
    >>> recording = ecgtune.read_recording("ecg.csv", fs=500)
    >>> recording.leads, recording.signal.shape
    (('II', 'V2'), (5000, 2))
    >>> stretch = ecgtune.read_recording("ecg.csv", fs=500, start=2, end=6)
    >>> stretch.first_sample, stretch.signal.shape
    (1000, (2000, 2))
    """
    recording = as_recording(
        path, fs, leads, names=names, units=units, start=start, end=end, identifiers=identifiers
    )
    return replace(recording, signal=np.asarray(recording.signal))


def as_recording(
    signal: Signal,
    fs: float | None = None,
    leads: Leads = None,
    *,
    names: Labels = None,
    units: Labels = None,
    start: float | None = None,
    end: float | None = None,
    identifiers: bool = False,
) -> Recording:
    """Return whatever the public functions take as a checked recording.

    `start` and `end` count from the file's first sample, even if `signal` is itself a stretch.
    The signal of a long file is a `LazyArray`.
    """
    if isinstance(signal, str | os.PathLike):
        path, stretch = Path(signal), Stretch(start, end)

        def load(source: Source) -> Recording:
            chosen = select(labelled(source, names, units), str(path), fs, leads, stretch)
            asked = source.identify() if identifiers else None
            return replace(chosen, machine=source.machine or None, identifiers=asked)

        return read_path(path, load)
    if not isinstance(signal, Recording):
        source = labelled(
            source_in_memory(signal, 0 if names is None else np.size(names)), names, units
        )
        chosen = select(source, "signal", fs, leads, Stretch(start, end))
        return replace(chosen, identifiers=Identifiers()) if identifiers else chosen
    source = labelled(array_source(signal.signal, signal.leads, signal.fs), names, units)
    chosen = select(source, signal.name, fs, leads, Stretch(start, end, signal.start_s))
    own_units = tuple(voltage_unit(signal.units[k]) for k in chosen.channels)
    return replace(
        chosen,
        files=signal.files,
        channels=tuple(signal.channels[k] if signal.channels else k for k in chosen.channels),
        units=own_units if units is None else chosen.units,
        first_sample=signal.first_sample + chosen.first_sample,
        samples_after=signal.samples_after + chosen.samples_after,
        machine=signal.machine,
        identifiers=signal.identifiers or (Identifiers() if identifiers else None),
    )


def read_path(path: Path, load: _Loader) -> Recording:
    """Return what `load` takes from a file, whatever its format."""
    with naming(path):
        record = wfdb_record(path)
        recording = _read_as(WFDB, record, load) if record else _read_file(path, load)
    assert recording is not None
    signal: Any = recording.signal
    if isinstance(signal, LazyArray):
        # The file may be gone, or turn out damaged, when its samples are asked for.
        signal = replace(signal, load=reading(path, "a recording")(signal.load))
    return replace(recording, signal=signal, files=(path, *recording.files))


def _read_file(path: Path, load: _Loader) -> Recording:
    if path.is_dir():
        raise EcgtuneError("it is a folder; give one recording in it")
    if path.exists() and not path.is_file():
        raise EcgtuneError("it is a pipe or a device; save the recording to a file")
    with translating("a recording", path), ExitStack() as stack:
        plain = stack.enter_context(gunzipped(path))
        for known in _formats_to_try(plain):
            if recording := _read_as(known, plain, load):
                if isinstance(recording.signal, LazyArray):
                    # An unpacked copy must last as long as anything reads from it.
                    weakref.finalize(recording.signal.load, stack.pop_all().close)
                return recording
    raise EcgtuneError(f"cannot be read as {known.name}; check its format, or export it again")


def _formats_to_try(path: Path) -> Iterator[Format]:
    start = Start(path)
    yield from start.formats()
    yield last_resort(path, start)


def _read_as(known: Format, path: Path, load: _Loader) -> Recording | None:
    try:
        reader = imported(f"io.{known.module}")
    except ModuleNotFoundError as error:
        package = f"ecgtune[{known.extra}]" if known.extra else "ecgtune"
        raise EcgtuneError(
            f"it is {known.name}, which needs {error.name}; install {package} to read it"
        ) from None
    with translating(known.name, path):
        source = reader.open_file(path)
        return source and load(source)
