"""The stretch of a recording that a user asks for."""

import math
from dataclasses import dataclass
from numbers import Real

from ecgtune.errors import EcgtuneError


@dataclass(frozen=True)
class Stretch:
    """From `start` to `end`, in seconds. None stands for the recording's own start or end.

    The samples at hand begin at `origin`, where they are themselves a stretch.
    """

    start: float | None = None
    end: float | None = None
    origin: float = 0

    def __post_init__(self) -> None:
        for name, seconds in (("start", self.start), ("end", self.end)):
            if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
                raise EcgtuneError(
                    f"the {name} is {seconds!r}; give it in seconds from the first sample"
                )
        if self.end is not None and self.end <= (self.start or 0):
            raise EcgtuneError(
                f"the end, {self.end:g} s, is not after the start, {self.start or 0:g} s; "
                "give both in seconds from the first sample"
            )

    def rows(self, size: int, fs: float) -> slice:
        """Return its rows among `size` samples. An end past the last of them is the last."""
        end = math.inf if self.end is None else self.end
        offsets = (max(seconds - self.origin, 0) for seconds in (self.start or 0, end))
        first, stop = (round(min(seconds * fs, size)) for seconds in offsets)
        if first == size > 0:
            raise EcgtuneError(
                f"the start, {self.start:g} s, is past its end at {self.origin + size / fs:g} s; "
                "give an earlier one"
            )
        return slice(first, stop)


WHOLE = Stretch()
