"""A cohort's corrected recordings, for `tune`."""

from dataclasses import replace
from pathlib import Path

from ecgtune.api.own_marks import required_marks
from ecgtune.api.tuner import read_annotated
from ecgtune.cohort.batch import entry_of, read_entry
from ecgtune.cohort.corrections import corrections_by_recording
from ecgtune.cohort.folder import Folder
from ecgtune.errors import EcgtuneError, warn
from ecgtune.io.channels import Leads
from ecgtune.io.finding_corrections import read_found
from ecgtune.io.read_marks import NoReferenceError
from ecgtune.io.recording import Annotated
from ecgtune.species import human_fs_of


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
