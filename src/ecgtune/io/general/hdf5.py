"""HDF5 files, among them those of MATLAB 7.3."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.general.variables import Variables, is_long_signal, source_of_variables
from ecgtune.io.lazy import LazyArray, stored_array
from ecgtune.io.limits import check_unpacked
from ecgtune.io.recording import Source

_LARGEST_BLOCK = 1 << 22
# MATLAB stores these classes as whole numbers.
_NO_NUMBERS = ("logical", "char")


def open_file(path: Path) -> Source:
    variables: Variables = {}
    with h5py.File(path, "r") as file:
        names: list[str] = []
        file.visit(names.append)
        # MATLAB keeps the contents of cells under #refs#.
        nodes = {name.replace("/", "."): file[name] for name in names if not name.startswith("#")}
        datasets = {name: node for name, node in nodes.items() if isinstance(node, h5py.Dataset)}
        check_datasets(datasets.values(), path)
        for name, node in {"": file, **nodes}.items():
            variables |= _attributes(node, name)
        for name, dataset in datasets.items():
            variables[name] = _lazy(dataset, path) if _stays(dataset) else _values(dataset)
    return source_of_variables(variables)


def own_members(node: h5py.HLObject) -> dict[str, h5py.HLObject]:
    """Return what a group holds, without following links, which may lead to other files."""
    if not isinstance(node, h5py.Group):
        return {}
    return {n: node[n] for n in node if isinstance(node.get(n, getlink=True), h5py.HardLink)}


def check_datasets(datasets: Iterable[h5py.Dataset], path: Path) -> None:
    """Refuse datasets that are too large, or that lie in other files."""
    unpacked = loaded = 0
    for dataset in datasets:
        if dataset.external or dataset.is_virtual:
            raise EcgtuneError("it takes its data from other files; save a copy that holds them")
        size = (dataset.size or 0) * dataset.dtype.itemsize
        unpacked += size
        loaded += 0 if _stays(dataset) else size
        check_unpacked(unpacked, path.stat().st_size, largest=math.inf)
        check_unpacked(loaded, path.stat().st_size)


def _stays(dataset: h5py.Dataset) -> bool:
    """Tell a long signal that can be read in parts. A compressed block is only unpacked whole."""
    is_in_parts = not dataset.compression or math.prod(dataset.chunks) <= _LARGEST_BLOCK
    return is_long_signal(dataset) and is_in_parts and _matlab_class(dataset) not in _NO_NUMBERS


def _lazy(dataset: h5py.Dataset, path: Path) -> LazyArray:
    place, name = path.absolute(), dataset.name

    @contextmanager
    def opened() -> Iterator[h5py.Dataset]:
        with h5py.File(place, "r") as file:
            yield file[name]

    return stored_array(opened, dataset.shape, int(np.argmax(dataset.shape)))


def _matlab_class(dataset: h5py.Dataset) -> str:
    stated = dataset.attrs.get("MATLAB_class", "")
    return stated.decode("latin-1") if isinstance(stated, bytes) else str(stated)


def _attributes(node: h5py.HLObject, name: str) -> Variables:
    """Return the attributes that may be a rate, names or units."""
    found = {f"{name}.{key}": np.asarray(value) for key, value in node.attrs.items()}
    return {key: v for key, v in found.items() if v.size == 1 or v.dtype.kind in "SUO"}


def _values(dataset: h5py.Dataset) -> np.ndarray:
    values = np.asarray(dataset[()])
    if _matlab_class(dataset) == "logical":
        return values.astype(bool)
    if _matlab_class(dataset) == "char":
        return np.array(["".join(map(chr, row)) for row in np.atleast_2d(values.T)])
    return values
