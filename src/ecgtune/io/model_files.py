"""Parameter and model files: JSON with a format version, the same for every method."""

import base64
import functools
import json
import math
import os
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ecgtune.errors import EcgtuneError, reading
from ecgtune.io.encodings import encoding_of
from ecgtune.io.outputs import atomic

FORMAT = "ecgtune-model"
VERSION = 1
LARGEST_MODEL_BYTES = 64 << 20
SHIPPED = Path(__file__).parents[1] / "models"


@dataclass(frozen=True, eq=False)
class Model:
    """What a method needs to run. Pass one to `delineate` as `params`.

    Attributes
    ----------
    method
        The method that it is for, such as "wavelet".
    values
        Its parameters, by name.
    arrays
        Its weights or templates, by name.
    provenance
        How it was made: the recordings, the seed and the scores.

    Examples
    --------
    >>> import ecgtune
    >>> ecgtune.Model("wavelet", provenance={"by": "me"}).provenance
    {'by': 'me'}
    """

    method: str
    values: dict[str, float] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict, repr=False)
    provenance: dict[str, Any] = field(default_factory=dict)

    def save(self, path: str | os.PathLike) -> None:
        """Write a file that `params` and `--params` take.

        Parameters
        ----------
        path
            Where to write the JSON. A file that is there is replaced.

        Raises
        ------
        EcgtuneError
            If the file cannot be written.
        """
        content = {
            "format": FORMAT,
            "format_version": VERSION,
            "method": self.method,
            "provenance": self.provenance,
            "values": self.values,
            "arrays": {name: _packed(array) for name, array in self.arrays.items()},
        }
        with atomic(Path(path)) as draft:
            draft.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", "utf-8")

    @classmethod
    def load(cls, path: str | os.PathLike) -> "Model":
        """Read a parameter file.

        Parameters
        ----------
        path
            A file that `save` or `ecgtune tune` wrote.

        Returns
        -------
        Model
            Its contents. Whether they suit their method is checked when the method is run.

        Raises
        ------
        EcgtuneError
            If the file is missing, damaged, too large, or of a later format.
        """
        path = Path(path)
        with reading(path, "a parameter file"):
            content = _content_of(path)
            arrays = _unpacked(content.get("arrays", {}))
            return cls(content["method"], content["values"], arrays, content.get("provenance", {}))

    def array(
        self, name: str, shape: tuple[int | None, ...], kind: str = "f",
        within: tuple[float, float] | None = None,
    ) -> np.ndarray:  # fmt: skip
        """Return an array that is safe for compiled code, which checks no index.

        None in `shape` allows any length. `kind` is "f" or "i". Values must lie `within`, if given.
        """
        array = self.arrays.get(name)
        if array is None:
            raise damaged(f"it has no array {name}")
        fits = array.ndim == len(shape) and all(
            got > 0 and wanted in (None, got)
            for got, wanted in zip(array.shape, shape, strict=True)
        )
        if not fits:
            wanted_shape = " × ".join(str(length or "n") for length in shape)
            raise damaged(f"{name} is {' × '.join(map(str, array.shape))}, not {wanted_shape}")
        if array.dtype.kind != kind or array.dtype.itemsize < 4 or not array.dtype.isnative:
            raise damaged(f"{name} holds {array.dtype}")
        if within and not ((array >= within[0]) & (array <= within[1])).all():
            raise damaged(f"{name} is not all from {within[0]:g} to {within[1]:g}")
        return array


def damaged(cause: str) -> EcgtuneError:
    return EcgtuneError(f"the parameters are damaged: {cause}; copy the file again, or tune anew")


@functools.cache
def shipped(name: str) -> Model:
    return Model.load(SHIPPED / f"{name}.json")


def _packed(array: np.ndarray) -> dict[str, Any]:
    data = base64.b64encode(zlib.compress(array.tobytes(), zlib.Z_BEST_COMPRESSION)).decode()
    return {"dtype": array.dtype.str, "shape": array.shape, "data": data}


def _content_of(path: Path) -> dict[str, Any]:
    if path.stat().st_size > 2 * LARGEST_MODEL_BYTES:
        raise EcgtuneError(
            "it is too large for a parameter file; give one that `ecgtune tune` wrote"
        )
    content = json.loads(path.read_text(encoding_of(path)))
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise EcgtuneError("it is not a parameter file; give one that `ecgtune tune` wrote")
    if (version := content.get("format_version")) != VERSION:
        raise EcgtuneError(f"its format version is {version}, not {VERSION}; upgrade ecgtune")
    parts: dict[str, Any] = {"arrays": {}, "provenance": {}} | content
    for name, kind in (("method", str), ("values", dict), ("arrays", dict), ("provenance", dict)):
        if not isinstance(parts.get(name), kind):
            raise damaged(f"{name} is missing or of the wrong type")
    for name, value in content["values"].items():
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if not is_number or not math.isfinite(value):
            raise EcgtuneError(f"{name} is {value!r}; give a number, without quotes")
    return content


def _unpacked(packed: dict[str, dict[str, Any]]) -> dict[str, np.ndarray]:
    arrays = {}
    room = LARGEST_MODEL_BYTES
    for name, about in packed.items():
        try:
            stream = zlib.decompressobj()
            data = stream.decompress(base64.b64decode(about["data"]), room + 1)
            room -= len(data)
            if room < 0:
                break
            array = np.frombuffer(data, about["dtype"]).reshape(about["shape"])
        except (KeyError, TypeError, ValueError, zlib.error):
            raise damaged(f"{name} is not the array that it claims to be") from None
        # The stream ends with its checksum.
        if not stream.eof or array.dtype.kind not in "biuf":
            raise damaged(f"{name} is not the array that it claims to be")
        arrays[name] = array.copy()
    if room < 0:
        raise EcgtuneError(
            f"its arrays exceed the limit of {LARGEST_MODEL_BYTES >> 20} MiB; "
            "give a file that `ecgtune tune` wrote"
        )
    return arrays
