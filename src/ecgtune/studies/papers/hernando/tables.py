"""The study's tables."""

from pathlib import Path

import pandas as pd

from ecgtune.datasets.mitdb import patient_of
from ecgtune.datasets.splits import patient_folds
from ecgtune.detectors.wavelet import DEFAULTS, SPACE
from ecgtune.scoring.beats import Counts
from ecgtune.studies.files import write_tables
from ecgtune.studies.json_files import read_json
from ecgtune.studies.papers.hernando.claims import gains_pct, is_judged, judge
from ecgtune.studies.papers.hernando.search import CRITERIA
from ecgtune.studies.verdicts import claims_table


def hernando_tables(
    search: Path, records: Path, added_noise: Path, gains: Path, counts: list[Path],
    tables: list[Path], folds: int, seed: int, left_out: list[str], synthetic: bool,
) -> None:  # fmt: skip
    found = read_json(search)
    scores, noisy = (pd.read_csv(path, dtype={"patient": str}) for path in (records, added_noise))
    scores["judged"] = is_judged(scores)
    counted = read_counts(counts)
    whole = counted.query("set != 'added'")
    judged = scores[scores["judged"]]
    means = judged.groupby(["source", "parameters"], sort=False)[[*CRITERIA, "cost"]].mean()
    means = pd.concat(
        [
            means,
            pd.concat(
                {"both": judged.groupby("parameters")[means.columns].mean()}, names=["source"]
            ),
        ]
    )
    by_record = gains_pct(
        scores, "source", "shares with training", "record", "in_window_pct", "judged"
    )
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
        "gains": by_record.reset_index(),
        "added_noise": gains_pct(noisy, "noise", "snr_db").reset_index(),
        "noise_gains": pd.read_csv(gains),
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
    made["claims"] = claims_table(judge(scores, noisy))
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
