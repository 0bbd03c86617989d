"""Decorators that compile the hot loops with Numba."""

import functools
import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numba

Function = TypeVar("Function", bound=Callable)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk.

    Numba only notices a change in the function's own file. Its cache goes by name, so the name
    takes a digest of the whole folder. A kernel may call steps of its own folder only.
    """
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    return numba.njit(cache=True, error_model="numpy")(function)


def summing_kernel(function: Function) -> Function:
    """Like `kernel`, but free to add in any order, so that long sums use vector instructions."""
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    return numba.njit(cache=True, error_model="numpy", fastmath={"reassoc"})(function)


def step(function: Function) -> Function:
    """Compile a function for kernels to call. It may not allocate arrays.

    Without reference counting, passing arrays between small functions costs nothing.
    """
    return numba.njit(error_model="numpy", _nrt=False, forceinline=True)(function)


@functools.cache
def _digest(folder: Path) -> str:
    files = [Path(__file__), Path(__file__).with_name("marks.py"), *sorted(folder.glob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:10]
