"""OpenSignals HDF5: a group for each device, whose `raw` holds a dataset for each channel."""

from pathlib import Path

import h5py
import numpy as np

from ecgtune.io.devices.opensignals import sensor_channel
from ecgtune.io.general.hdf5 import check_datasets, own_members
from ecgtune.io.recording import Source


def open_file(path: Path) -> Source | None:
    path = path.absolute()
    channels = []
    places = []
    with h5py.File(path, "r") as file:
        for device in own_members(file).values():
            raw = own_members(device).get("raw")
            if "sampling rate" not in device.attrs or raw is None:
                continue
            datasets = {n: d for n, d in own_members(raw).items() if n.startswith("channel_")}
            check_datasets(datasets.values(), path)
            for name in sorted(datasets, key=lambda name: (len(name), name)):
                about = datasets[name].attrs
                sensor = _text(about.get("sensor", ""))
                label = _text(about.get("label", name))
                fs = float(device.attrs["sampling rate"])
                channels.append(sensor_channel(sensor, label, datasets[name].size, fs))
                places.append(datasets[name].name)

    def load(chosen: list[int], rows: slice) -> np.ndarray:
        with h5py.File(path, "r") as file:
            return np.array([file[places[k]][rows].ravel() for k in chosen], float).T

    return Source(channels, load, on_demand=True) if channels else None


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
