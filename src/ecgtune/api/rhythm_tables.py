"""The tables of NN intervals and of events. Times count from the file's first sample."""

import numpy as np
import pandas as pd

from ecgtune.api.tables import seconds_of, table_of
from ecgtune.io.recording import Recording
from ecgtune.measures.events import find_events
from ecgtune.measures.rhythm import Rhythm


def nn_table(recording: Recording, rhythm: Rhythm) -> pd.DataFrame:
    is_nn = ~np.isnan(rhythm.nn_ms)
    times_s = seconds_of(rhythm.beats.r_times[is_nn] + recording.first_sample, recording.fs)
    return table_of({"time_s": times_s, "nn_ms": rhythm.nn_ms[is_nn]})


def event_table(recording: Recording, rhythm: Rhythm) -> pd.DataFrame:
    events = find_events(rhythm)
    kinds = np.array(list(events), object).repeat([*map(len, events.values())])
    spans = np.concatenate([*events.values()]) + recording.first_sample
    order = spans[:, 0].argsort(kind="stable")
    starts_s, ends_s = seconds_of(spans[order], recording.fs).T
    return table_of({"kind": kinds[order], "start_s": starts_s, "end_s": ends_s})
