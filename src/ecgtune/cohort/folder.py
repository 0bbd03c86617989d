"""Where things lie in a cohort's output folder. The Snakefile names the same paths."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ecgtune.errors import EcgtuneError, reading

# The first release wrote no version.
PLAN_VERSION = 2


@dataclass(frozen=True)
class Folder:
    root: Path

    @property
    def work(self) -> Path:
        return self.root / "work"

    @property
    def corrections(self) -> Path:
        return self.root / "corrections"

    @property
    def editors(self) -> Path:
        return self.root / "review"

    @property
    def measured(self) -> Path:
        return self.work / "measured.parquet"

    @property
    def batches(self) -> list[str]:
        return sorted(path.stem for path in self.work.glob("batches/[0-9]*.json"))

    def plan_of(self, batch: str) -> Path:
        return self.work / "batches" / f"{batch}.json"

    def beats_of(self, batch: str) -> Path:
        return self.work / "beats" / f"{batch}.parquet"

    def leads_of(self, batch: str) -> Path:
        return self.work / "leads" / f"{batch}.parquet"

    def recordings_of(self, batch: str) -> Path:
        return self.work / "recordings" / f"{batch}.parquet"

    def read_plan(self, batch: str) -> dict[str, Any]:
        """Return a batch's `settings` and `jobs`."""
        with reading(self.plan_of(batch), "a batch's plan"):
            content = json.loads(self.plan_of(batch).read_text())
            if content.get("format_version", 1) > PLAN_VERSION:
                raise EcgtuneError("a later ecgtune wrote it; upgrade ecgtune")
        return content
