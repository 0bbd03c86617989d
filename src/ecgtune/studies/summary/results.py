"""How right the figures and the verdicts are, on the held-out patients."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import binomtest

from ecgtune.io.model_files import Model
from ecgtune.marks import INTERVALS
from ecgtune.measures.verdict import FEATURE_REASONS, VERDICTS
from ecgtune.scoring.tally import CLOSE_MS
from ecgtune.studies.figures import BLUE, ORANGE, new_figure, save_figures
from ecgtune.studies.files import write_tables
from ecgtune.studies.summary.measuring import HAND_HELD, ONE_LEAD, RESTING


def summary_results(
    rows: Path, model: Path, tables: list[Path], figures: list[Path], synthetic: bool
) -> None:
    table = pd.read_csv(rows)
    table["qt_error_ms"] = table["qt_ms"] - table["reference_qt_ms"]
    table["is_good"] = table["verdict"] == "good"
    resting = table[table["database"] == RESTING]
    groups = {
        **{name: table[table["database"] == name] for name in (RESTING, ONE_LEAD)},
        **_by_group(table[table["database"] == HAND_HELD], f"{HAND_HELD}, "),
    }
    made = {
        "verdicts": _verdicts(groups),
        "rhythms": _verdicts(_by_group(resting, "")),
        "intervals": _intervals(resting),
        "thresholds": _thresholds(Model.load(model)),
    }
    write_tables(made, tables, synthetic)
    save_figures({"qt_errors": lambda: _qt_errors(groups)}, figures, synthetic)


def _by_group(table: pd.DataFrame, prefix: str) -> dict[str, pd.DataFrame]:
    return {f"{prefix}{group}": own for group, own in table.groupby("group")}


def _has_close_qt(table: pd.DataFrame) -> pd.Series:
    """Flag the ECGs with a reference QT. One that got no QT is not close."""
    return table["qt_error_ms"][table["reference_qt_ms"].notna()].abs() <= CLOSE_MS


def _share(flags: pd.Series) -> str:
    """Return a percentage with Wilson's 95% interval."""
    if flags.empty:
        return ""
    low, high = binomtest(int(flags.sum()), len(flags)).proportion_ci(method="wilson")
    return f"{100 * flags.mean():.1f} ({100 * low:.0f} to {100 * high:.0f})"


def _verdicts(groups: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = [
        {
            "ECGs": name,
            "count": len(own),
            "good, %": _share(own["is_good"]),
            **{f"{other}, %": 100 * (own["verdict"] == other).mean() for other in VERDICTS[1::-1]},
            f"QT within {CLOSE_MS} ms if good, %": _share(_has_close_qt(own[own["is_good"]])),
            "if not, %": 100 * _has_close_qt(own[~own["is_good"]]).mean(),
            "with a PR, %": 100 * own["pr_ms"].notna().mean(),
            "from the median beat, %": 100 * own["is_pr_from_median_beat"].mean(),
        }
        for name, own in groups.items()
    ]
    return pd.DataFrame(rows).round(1)


def _intervals(resting: pd.DataFrame) -> pd.DataFrame:
    sample = resting[resting["median_beat_qrs_ms"].notna()]
    variants = (
        ("all ECGs", resting, ""),
        ("good ECGs", resting[resting["is_good"]], ""),
        ("a third of them all", sample, ""),
        ("that third, on the median beat", sample, "median_beat_"),
    )
    rows = []
    for name in INTERVALS:
        for label, own, prefix in variants:
            reference = own[f"reference_{name}_ms"]
            found = own[f"{prefix}{name}_ms"]
            errors = (found - reference).dropna()
            rows.append(
                {
                    "interval": name.upper(),
                    "of": label,
                    "marked": reference.count(),
                    "measured": len(errors),
                    "given though unmarked": found[reference.isna()].count(),
                    "mean error, ms": errors.mean(),
                    "SD, ms": errors.std(),
                }
            )
    return pd.DataFrame(rows).round(1)


def _thresholds(model: Model) -> pd.DataFrame:
    rows = [(name, model.values[name], reason) for name, reason in FEATURE_REASONS.items()]
    return pd.DataFrame(rows, columns=["sign", "doubted below", "reason"])


def _qt_errors(groups: dict[str, pd.DataFrame]) -> Figure:
    figure = new_figure(9, 3.6)
    for axes, name in zip(figure.subplots(1, 2, sharey=True), (RESTING, ONE_LEAD), strict=True):
        axes.axhspan(-CLOSE_MS, CLOSE_MS, color="0.93", zorder=0)
        for verdict, colour in (("good", BLUE), ("check", ORANGE)):
            own = groups[name][groups[name]["verdict"] == verdict]
            axes.plot(own["confidence"], own["qt_error_ms"], ".", color=colour, label=verdict)
        axes.set(title=name, xlabel="confidence")
    figure.axes[0].set_ylabel("QT less the physicians', ms")
    figure.axes[0].legend()
    return figure
