"""The wavelet delineator as a method of the library."""

from collections.abc import Callable

import numpy as np

from ecgtune.delineators.geometry import add_q_and_s
from ecgtune.delineators.prepared import PreparedLead
from ecgtune.delineators.wavelet.delineator import delineate
from ecgtune.delineators.wavelet.parameters import (
    BOUNDED_WAVES,
    EXTENDED,
    RULE,
    SPACE,
    allowed,
    population_of,
)
from ecgtune.errors import EcgtuneError
from ecgtune.io.model_files import Model
from ecgtune.marks import R_PEAK


def load(model: Model) -> Callable[[PreparedLead], np.ndarray]:
    if unknown := [name for name in model.values if name not in EXTENDED.names]:
        raise EcgtuneError(f"there is no parameter {unknown[0]!r}; correct its spelling")
    if missing := [name for name in SPACE.names if name not in model.values]:
        raise EcgtuneError(f"the parameter {missing[0]} has no value; add one")
    for p in map(allowed, EXTENDED):
        if not p.low <= model.values.get(p.name, 0) <= p.high:
            raise EcgtuneError(
                f"{p.name} is {model.values[p.name]}; set it from {p.low} to {p.high}"
            )
    if (rule := model.values.get(RULE.name, 0)) not in (0, 1, 2):
        raise EcgtuneError(f"rule is {rule}; set it to 0, 1 or 2")
    population = population_of(model.values)

    def marks_of(lead: PreparedLead) -> np.ndarray:
        marks = delineate(lead.signal, lead.beats, population)
        if rule >= BOUNDED_WAVES:
            # No cost scores Q and S, so tuning may leave their slopes insignificant.
            peaks = np.rint(marks[:, R_PEAK]).astype(np.int64).clip(0, len(lead.signal) - 1)
            add_q_and_s(lead.signal, peaks, np.sign(lead.signal[peaks]).astype(float), marks)
        return marks

    return marks_of
