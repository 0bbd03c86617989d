"""A verified copy of a database, from the first source that has it."""

import hashlib
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from tenacity import Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential
from tqdm import tqdm

from ecgtune.datasets.catalogue import DATABASES, Database
from ecgtune.datasets.sources import Copier, SourceError, TransferError, open_source
from ecgtune.errors import EcgtuneError

SUMS = "SHA256SUMS.txt"
_ATTEMPTS = 5


def fetch(database: str, sources: Sequence[str], folder: Path, first_wait_s: float = 1) -> None:
    """Fill `folder`, which appears only once every file in it has passed its SHA-256 sum.

    Until then the files gather in a sibling folder, where a later run finds them.
    """
    wanted = DATABASES[database]
    staging = folder.with_name(f"{folder.name}.incomplete")
    retry = Retrying(
        retry=retry_if_exception_type(TransferError),
        stop=stop_after_attempt(_ATTEMPTS),
        wait=wait_exponential(first_wait_s),
        reraise=True,
    )
    failures = []
    for source in sources:
        try:
            with open_source(source, wanted) as copy:
                _gather(wanted, copy, staging, retry)
        except SourceError as error:
            failures.append(f"{source}: {error}")
        else:
            shutil.rmtree(folder, ignore_errors=True)
            staging.rename(folder)
            return
    raise EcgtuneError(
        f"no source has {database} ({'; '.join(failures) or 'none is listed'}). Download "
        f"{wanted.archive}.zip from https://physionet.org/content/{database}/{wanted.version}/ "
        "and add its folder to `sources` in config/config.yaml."
    )


def digest(file: Path) -> str:
    with file.open("rb") as opened:
        return hashlib.file_digest(opened, "sha256").hexdigest()


def _gather(database: Database, copy: Copier, staging: Path, retry: Retrying) -> None:
    staging.mkdir(parents=True, exist_ok=True)
    sums = retry(_read_sums, copy, staging / SUMS)
    retry(_copy_verified, copy, staging, "RECORDS", sums["RECORDS"])
    records = (staging / "RECORDS").read_text().split()
    needed = [f"{record}.{extension}" for record in records for extension in ("hea", "dat")]
    if unlisted := [name for name in needed if name not in sums]:
        raise SourceError(f"its {SUMS} does not list {unlisted[0]}")
    labels = (f"{record}.{extension}" for record in records for extension in database.extensions)
    names = sorted([*needed, *(name for name in labels if name in sums)])
    for name in tqdm(names, database.slug, unit="file", mininterval=1):
        retry(_copy_verified, copy, staging, name, sums[name])
    kept = ["RECORDS", *names]
    # What an earlier source left behind has not been checked against this one.
    for file in {f for f in staging.rglob("*") if f.is_file()} - {staging / name for name in kept}:
        file.unlink()
    (staging / SUMS).write_text("".join(f"{sums[name]} {name}\n" for name in kept))


def _read_sums(copy: Copier, target: Path) -> dict[str, str]:
    target.unlink(missing_ok=True)
    copy(SUMS, target)
    lines = re.findall(r"^([0-9a-f]{64}) [ *]?(\S+)\s*$", target.read_text("latin-1"), re.MULTILINE)
    sums = {name: sha for sha, name in lines if ".." not in name and not Path(name).is_absolute()}
    if "RECORDS" not in sums:
        raise SourceError(f"its {SUMS} is not a list of checksums")
    return sums


def _copy_verified(copy: Copier, staging: Path, name: str, expected: str) -> None:
    target, part = staging / name, staging / f"{name}.part"
    if target.exists() and digest(target) == expected:
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    copy(name, part)
    if digest(part) != expected:
        part.unlink()
        raise TransferError(f"{name} does not match its SHA-256 sum")
    part.replace(target)
