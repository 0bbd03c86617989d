"""A cohort's corrected recordings, and a sheet's intervals, for `tune`."""

import warnings
from dataclasses import replace
from pathlib import Path

from ecgtune.api.own_marks import required_marks
from ecgtune.api.tuner import read_annotated
from ecgtune.cohort.batch import entry_of, read_entry
from ecgtune.cohort.corrections import corrections_by_recording
from ecgtune.cohort.folder import Folder
from ecgtune.cohort.sheet import PATH_COLUMNS, read_entries
from ecgtune.errors import EcgtuneError, naming, reading, warn
from ecgtune.io.channels import Leads
from ecgtune.io.finding_corrections import read_found
from ecgtune.io.folders import is_marks_file
from ecgtune.io.read import as_recording
from ecgtune.io.read_intervals import SPELLINGS, Measured, interval_columns, intervals_in
from ecgtune.io.read_marks import NoReferenceError
from ecgtune.io.recording import Annotated
from ecgtune.io.text.named_tables import header_in
from ecgtune.species import human_fs_of

_SHEETS = (".csv", ".tsv", ".txt", ".xlsx")
# A larger file is a signal, which is not worth reading twice.
_LARGEST_SHEET_BYTES = 1 << 22


def is_cohort(path: Path) -> bool:
    return path.is_dir() and bool(Folder(path).batches)


def reviewed_recordings(root: Path, leads: Leads) -> list[Annotated]:
    """Read the recordings that have corrections, as the cohort's last run read them."""
    folder = Folder(root)
    plans = [folder.read_plan(batch) for batch in folder.batches]
    jobs = {job["recording"]: (job, plan["settings"]) for plan in plans for job in plan["jobs"]}
    records = []
    entries = [entry_of(job) for job, _ in jobs.values()]
    for name, files in corrections_by_recording(folder.corrections, entries).items():
        job, settings = jobs[name]
        recording = read_entry(entry_of(job), settings)
        # The first release's plans name no species.
        species = settings.get("species")
        saved = read_found(files)
        assert saved is not None
        try:
            marks = required_marks(saved, recording, species)
            record = read_annotated((recording, marks), None, leads, None)
        except NoReferenceError as error:
            warn(f"left out {error}")
        else:
            slowed = replace(record.recording, fs=human_fs_of(recording.fs, species))
            records.append(replace(record, recording=slowed, patient=name))
    if not records:
        raise EcgtuneError(f"{folder.corrections}: it holds no reviewed beats; save some there")
    return records


def is_sheet(path: Path) -> bool:
    """A signal may have a header "File", or a channel "PR", so it takes more than either."""
    is_table = path.suffix.lower() in _SHEETS and path.is_file()
    if not is_table or path.stat().st_size > _LARGEST_SHEET_BYTES or is_marks_file(path):
        return False
    try:
        with reading(path, "a sheet"), warnings.catch_warnings(action="ignore"):
            names = header_in(path, (*PATH_COLUMNS, *SPELLINGS))
    except EcgtuneError:
        return False
    if names & {"path", "pr_ms", "qrs_ms", "qt_ms"}:
        return True
    return bool(names & set(PATH_COLUMNS) and names & set(SPELLINGS))


def listed_recordings(sheet: Path, fs: float | None, leads: Leads) -> list[Annotated | Measured]:
    """Read each row's recording with its intervals. Rows that give none are left out."""
    entries = read_entries(sheet, sheet)
    records: list[Annotated | Measured] = []
    with naming(sheet):
        if not interval_columns(entries[0].columns):
            raise EcgtuneError("it gives no intervals; add a column pr_ms, qrs_ms or qt_ms")
        for entry in entries:
            with naming(Path(entry.recording)):
                ms, rate = intervals_in(entry.columns), entry.fs or fs
                if ms and not entry.path:
                    raise EcgtuneError("it gives no path; fill it in")
            if ms:
                records.append(
                    Measured(as_recording(entry.path, rate, entry.lead_names or leads), ms)
                )
    if left_out := len(entries) - len(records):
        warn(f"{sheet}: left out {left_out} of {len(entries)} rows, which give no interval")
    return records
