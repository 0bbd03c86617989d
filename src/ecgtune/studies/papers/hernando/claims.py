"""The paper's claims, with intervals over the substitute records' patients."""

from collections.abc import Iterator

import pandas as pd

from ecgtune.studies.papers.hernando.search import CRITERIA
from ecgtune.studies.verdicts import Claim, all_of, mean_of

_STATED_GAIN_PCT = 4.6
_EQUIVALENT_PCT = 1
_NOISY_DB = 6
_HALF_PCT = 50


def is_judged(scores: pd.DataFrame) -> pd.Series:
    """Leave out a patient most of whose beats are found outside the paper's window, in every record.

    The detector then marks another peak of the QRS than the reference does, whatever its parameters.
    """
    return scores.groupby("patient")["in_window_pct"].transform("max") >= _HALF_PCT


def gains_pct(scores: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """Return the mean cost with each set of parameters, and the gain, for each value of `keys`."""
    costs = scores.groupby([*keys, "parameters"])["cost"].mean().unstack()
    costs = costs.reindex(columns=["default", "tuned"])
    return costs.assign(gain_pct=100 * (1 - costs["tuned"] / costs["default"]))


def judge(scores: pd.DataFrame, added_noise: pd.DataFrame) -> Iterator[Claim]:
    judged = scores[is_judged(scores)]
    gains = gains_pct(judged, "patient")["gain_pct"]
    gain = mean_of(gains)
    ours = f"{gain:.1f}% over {len(gains)} patients"
    yield Claim("Tuning lowers the mean cost", "by 4.6%", ours, gain.above(0))
    yield Claim("It lowers it by as much as published", "4.6%", ours, gain.above(_STATED_GAIN_PCT))
    yield larger_in_noise(judged, added_noise[added_noise["patient"].isin(judged["patient"])])
    yield never_worse(gains_pct(judged, "record")["gain_pct"])
    yield order_of_gains(judged)
    for patient, rows in scores[~is_judged(scores)].groupby("patient"):
        ours = f"left out above: at most {rows['in_window_pct'].max():.0f}% of the beats found are inside"
        yield Claim(
            f"Detections lie within 25 ms of the reference ({patient})", "assumed", ours, False
        )


def larger_in_noise(clean: pd.DataFrame, added_noise: pd.DataFrame) -> Claim:
    """Compare each patient with noise added against the same patient without."""
    noisy = gains_pct(added_noise[added_noise["snr_db"] <= _NOISY_DB], "patient")["gain_pct"]
    quiet = gains_pct(clean, "patient")["gain_pct"].reindex(noisy.index)
    excess = mean_of(noisy - quiet)
    ours = (
        f"{len(noisy)} ST Change patients: {noisy.mean():.1f}% with noise added at {_NOISY_DB} dB or less, "
        f"{quiet.mean():.1f}% without; difference {excess:.1f}"
    )
    return Claim("The gain is larger in noise", "up to 19.36%", ours, excess.above(0))


def never_worse(gains: pd.Series) -> Claim:
    """One record refutes this, so it needs no interval."""
    worse = int((gains < -_EQUIVALENT_PCT).sum())
    ours = f"worse on {worse} of {len(gains)}; least gain {gains.min():.1f}%"
    claim = f"No record gets worse (by over {_EQUIVALENT_PCT}%)"
    return Claim(claim, "none of 54", ours, worse == 0 if len(gains) else None)


def order_of_gains(scores: pd.DataFrame) -> Claim:
    default, tuned = (
        scores[scores["parameters"] == name].groupby("patient")[list(CRITERIA)].mean()
        for name in ("default", "tuned")
    )
    gains = 100 * (default - tuned) / default.mean()
    error, jitter, spread = (gains[criterion] for criterion in CRITERIA)
    ours = (
        f"Cerr {mean_of(error):.1f}%, jitter {mean_of(jitter):.1f}%, its SD {mean_of(spread):.1f}%"
    )
    held = all_of(mean_of(step).above(0) for step in (error - jitter, jitter - spread))
    return Claim("Cerr gains most and the jitter's SD least", "6% and 1%", ours, held)
