"""`find_p_waves`."""

import numpy as np
import pandas as pd

from ecgtune.analysis.stages import Settings, delineate_leads
from ecgtune.api.delineation import joined_leads
from ecgtune.api.detection import described
from ecgtune.api.table import nullable
from ecgtune.delineators.loading import Params, choose_model
from ecgtune.delineators.measuring import Beats
from ecgtune.delineators.p_waves import fuse_lone_p_waves, lone_p_waves
from ecgtune.io.channels import Leads
from ecgtune.io.read import Signal, as_recording
from ecgtune.marks import MARKS, P_PEAK, WAVES
from ecgtune.species import human_fs_of


def find_p_waves(
    signal: Signal,
    fs: float | None = None,
    params: Params = None,
    *,
    fuse: bool = False,
    leads: Leads = None,
    species: str | None = None,
) -> pd.DataFrame:
    """Find every P wave, whether or not it is conducted.

    A P wave that is hidden in a QRS or a T wave is mostly missed. One that happens to lie just
    before a QRS counts as conducted, even in complete block. A lead without any beat gives none.

    Parameters
    ----------
    signal, fs, fuse, leads, species
        As for `delineate`.
    params
        A U-Net from `tune`, in place of the shipped one. No other method looks away from the beats.

    Returns
    -------
    pandas.DataFrame
        A row for each P wave of each lead, in order: `lead`; `p_on`, `p_peak` and `p_off` as
        sample numbers from zero; and the `beat` in `delineate`'s table that it is conducted to,
        missing if there is none.

    Raises
    ------
    EcgtuneError
        If the signal cannot be used, or the parameters are not a U-Net's.

    Examples
    --------
    >>> import ecgtune
    >>> waves = ecgtune.find_p_waves(ecgtune.example(), fuse=True)
    >>> len(waves), int(waves["beat"].isna().sum())
    (11, 0)
    """
    model = choose_model("unet", params)
    recording = as_recording(signal, fs, leads)
    human_fs = human_fs_of(recording.fs, species)
    delineated = delineate_leads(recording, Settings(model, species=species))
    measured = [lead.beats for lead in delineated]
    votes = [lead.votes for lead in delineated]
    size = len(recording.signal)
    lone = [
        lone_p_waves(runs, beats.marks, own.gaps, human_fs, size) for beats, own, runs in delineated
    ]
    joined = joined_leads(recording, human_fs, measured, votes, fuse)
    if fuse:
        lone = [
            fuse_lone_p_waves(lone, [beats.marks for beats in measured], joined[0].marks, human_fs)
        ]
    tables = [_table(beats, own) for beats, own in zip(joined, lone, strict=True)]
    return described(pd.concat(tables, ignore_index=True), recording, species)


def _table(beats: Beats, lone: np.ndarray) -> pd.DataFrame:
    conducted = np.flatnonzero(~np.isnan(beats.marks[:, P_PEAK]))
    waves = np.vstack([beats.marks[conducted][:, WAVES["p"]], lone])
    numbers = np.append(conducted, np.full(len(lone), np.nan))
    order = np.argsort(waves[:, 1], kind="stable")
    columns = {
        "lead": pd.array([beats.lead] * len(order), "str"),
        **{MARKS[mark]: nullable(waves[order, k]) for k, mark in enumerate(WAVES["p"])},
        "beat": nullable(numbers[order]),
    }
    return pd.DataFrame(columns)
