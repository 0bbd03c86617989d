"""Which parameters the data determine: those that cannot move far without raising the test cost."""

import pandas as pd

from ecgtune.delineators.wavelet.parameters import SPACE
from ecgtune.studies.papers.dumont import published
from ecgtune.studies.verdicts import word_for

# A value is as good as the best if its cost is at most this share higher.
TOLERANCE = 0.01
# A parameter is determined if such values cover at most this share of its bounds.
_NARROW = 1 / 3


def excess_costs(profiles: pd.DataFrame) -> dict[str, pd.Series]:
    """Return, for each parameter and value, the share by which the mean cost exceeds its lowest."""
    # A value at which some wave is never found has no cost, and is as bad as can be.
    costs = profiles["cost"].fillna(float("inf"))
    means = costs.groupby([profiles["parameter"], profiles["value"]]).mean()
    return {name: means[name] / means[name].min() - 1 for name in SPACE.names}


def determined_table(profiles: pd.DataFrame) -> pd.DataFrame:
    """Table II agrees if its mean is as good as the best. So may the middle of the bounds, by chance."""
    excess = excess_costs(profiles)
    rows = []
    for parameter in SPACE:
        values = excess[parameter.name].index
        good = values[excess[parameter.name] <= TOLERANCE]
        # Each value tried stands for half a step on either side.
        half_step = (values[1] - values[0]) / 2
        low = max(good.min() - half_step, parameter.low)
        high = min(good.max() + half_step, parameter.high)
        is_determined = high - low <= _NARROW * (parameter.high - parameter.low)
        mean, sd, _ = published.PARAMETERS[parameter.name]
        middle = (parameter.low + parameter.high) / 2
        rows.append({
            "parameter": parameter.name,
            "symbol": parameter.symbol,
            "good from": low,
            "good to": high,
            "determined": word_for(is_determined),
            "Table II": f"{mean} ± {sd}",
            "Table II agrees": word_for(low <= mean <= high) if is_determined else "",
            "middle of the bounds agrees": word_for(low <= middle <= high) if is_determined else "",
        })  # fmt: skip
    return pd.DataFrame(rows)
