"""The detector study's tables and claims."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ecgtune.datasets.mitdb import patient_of
from ecgtune.datasets.splits import patient_folds
from ecgtune.detectors.wavelet import DEFAULTS, SPACE
from ecgtune.scoring.beats import Counts
from ecgtune.studies.files import Claim, claims_table, read_json, write_tables
from ecgtune.studies.hernando.search import CRITERIA

_TARGETS = {"MIT-BIH": 99.6, "NSTDB": 93}


def hernando_tables(
    search: Path, records: Path, gains: Path, counts: list[Path], tables: list[Path],
    folds: int, seed: int, left_out: list[str], synthetic: bool,
) -> None:  # fmt: skip
    found, scores, checks = read_json(search), pd.read_csv(records), pd.read_csv(gains)
    counted = read_counts(counts)
    whole = counted.query("set != 'added'")
    means = scores.groupby(["source", "parameters"], sort=False)[[*CRITERIA, "cost"]].mean()
    means = pd.concat(
        [
            means,
            pd.concat(
                {"both": scores.groupby("parameters")[means.columns].mean()}, names=["source"]
            ),
        ]
    )
    by_record = _gains(scores)
    own = counted.query("detector == 'adaptive' and set == 'MIT-BIH' and rule == 'whole'")
    patients = own["record"].map(patient_of)
    fold_of = patient_folds(patients[~patients.isin(left_out)], folds, seed)
    made = {
        "parameters": pd.DataFrame(
            [
                (p.name, p.meaning, p.unit, p.low, p.high, DEFAULTS[p.name], found["best"][p.name])
                for p in SPACE
            ],
            columns=["parameter", "meaning", "unit", "low", "high", "default", "tuned"],
        ),
        "table1": means.reset_index(),
        "gains": by_record,
        "noise_gains": checks,
        "detectors": pooled(whole.query("rule == 'whole'"), "set", "detector"),
        "ec57": pooled(
            whole.query("rule == 'EC57' and set != 'MIT-BIH, 10 s clips'"), "set", "detector"
        ),
        "folds": pooled(
            own.assign(fold=patients.map(fold_of).fillna(0).astype(int)).sort_values("fold"), "fold"
        ),
        "nstdb": pooled(whole.query("rule == 'whole' and set == 'NSTDB'"), "record", "detector")
        .pivot(index="record", columns="detector", values="f1_pct")
        .reset_index(),
    }
    made["claims"] = claims_table(_claims(means, by_record, made["detectors"], checks))
    write_tables(made, tables, synthetic)


def read_counts(paths: list[Path]) -> pd.DataFrame:
    return pd.concat(
        [pd.read_csv(path, dtype={"record": str}) for path in paths], ignore_index=True
    )


def pooled(counts: pd.DataFrame, *keys: str) -> pd.DataFrame:
    rows = []
    for key, group in counts.groupby(list(keys), sort=False):
        total = Counts(*group[list(Counts._fields)].sum())
        shares = (100 * total.sensitivity, 100 * total.predictivity, 100 * total.f1)
        rows.append((*key, *shares, group["offset_ms"].median()))
    return pd.DataFrame(
        rows, columns=[*keys, "sensitivity_pct", "predictivity_pct", "f1_pct", "median_offset_ms"]
    )


def _gains(scores: pd.DataFrame) -> pd.DataFrame:
    costs = scores.pivot(
        index=["source", "shares with training", "record"], columns="parameters", values="cost"
    )
    return costs.assign(gain_pct=100 * (1 - costs["tuned"] / costs["default"])).reset_index()


def _claims(
    means: pd.DataFrame, gains: pd.DataFrame, detectors: pd.DataFrame, checks: pd.DataFrame
) -> Iterator[Claim]:
    change = 100 * (
        1 - means.xs("tuned", level="parameters") / means.xs("default", level="parameters")
    )
    ours = ", ".join(f"{gain:.1f}% ({source})" for source, gain in change["cost"].items())
    yield Claim(
        "Tuning lowers the mean cost by this much", "4.6%", ours, change.loc["both", "cost"] >= 4.6
    )
    noisy = gains["record"].str.contains(r"e(?:06|00|_6)$")
    loud, quiet = gains.loc[noisy, "gain_pct"], gains.loc[~noisy, "gain_pct"]
    ours = f"{loud.mean():.1f}% at 6 dB or less (up to {loud.max():.1f}%), {quiet.mean():.1f}% on the rest"
    yield Claim("The gain is larger in noise", "up to 19.36%", ours, loud.mean() > quiet.mean())
    worse = gains.query("gain_pct < 0")
    ours = f"worse on {len(worse)} of {len(gains)}; least gain {gains['gain_pct'].min():.1f}%"
    yield Claim("The tuned parameters are never worse", "on none of 54", ours, worse.empty)
    parts = change.loc["both", list(CRITERIA)]
    ours = "Cerr {:.1f}%, jitter {:.1f}%, its SD {:.1f}%".format(*parts)
    held = (parts.idxmax(), parts.idxmin()) == (CRITERIA[0], CRITERIA[2])
    yield Claim("Cerr gains most and the jitter's SD least", "6% and 1%", ours, held)
    if len(checks):
        known, ours = (
            " and ".join(f"{gain:.2f}" for gain in checks[column]) for column in ("known", "ours")
        )
        yield Claim("Our noise gains are those of 118e06 and 119e06", known, ours, known == ours)
    f1 = detectors.query("detector == 'adaptive'").set_index("set")["f1_pct"]
    for name, target in _TARGETS.items():
        yield Claim(
            f"Target: the shipped detector's F1 on {name}",
            f"at least {target}",
            f"{f1[name]:.2f}",
            f1[name] >= target,
        )
