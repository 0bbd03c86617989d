"""The paper's cost and its evolutionary search."""

import logging
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ecgtune.detectors.wavelet import DEFAULTS, SPACE, choose_beats
from ecgtune.marks import FS, MS_PER_SAMPLE
from ecgtune.optimize.evolution import Evolution
from ecgtune.scoring.beats import Counts
from ecgtune.scoring.matching import offsets_within
from ecgtune.studies.json_files import write_json
from ecgtune.studies.papers.hernando.noisy_set import Prepared, read_noisy_set

CRITERIA = ("detection_error", "jitter_ms", "jitter_sd_ms")
WINDOW_MS = 25

log = logging.getLogger(__name__)


def hernando_search(noisy_set: Path, search: Path, seed: int, evolution: dict[str, Any]) -> None:
    records = list(read_noisy_set(noisy_set))
    norms: list[float] = []

    def cost(values: dict[str, np.ndarray]) -> np.ndarray:
        means = np.nanmean([criteria(record, SPACE.records(values)) for record in records], axis=0)
        if not norms:
            # The first call brings the initial population, whose means weight the criteria.
            norms.extend(np.nanmean(means, axis=0).clip(1e-9).tolist())
        return (means / norms).sum(axis=1)

    found = Evolution(**evolution).run(cost, SPACE, seed, DEFAULTS)
    log.info("on %d records, the best cost is %.3f, at %s", len(records), found.cost, found.best)
    write_json(asdict(found) | {"norms": norms}, search)


def criteria(record: Prepared, population: Iterable[np.record]) -> np.ndarray:
    """Return each individual's Cerr, absolute mean jitter, and jitter SD on one record."""
    pairs, reference = record
    rows = []
    for individual in population:
        beats = choose_beats(pairs, individual)
        jitter = offsets_within(reference, beats, WINDOW_MS * FS / 1000) * MS_PER_SAMPLE
        counts = Counts(len(jitter), len(beats) - len(jitter), len(reference) - len(jitter))
        error = np.hypot(1 - counts.sensitivity, 1 - counts.predictivity)
        rows.append(
            (error, abs(jitter.mean()), jitter.std()) if len(jitter) else (error, np.nan, np.nan)
        )
    return np.array(rows)
