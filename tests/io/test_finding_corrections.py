"""Which saves belong to a recording, for the commands and for a cohort alike."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.api.given import given_corrections
from ecgtune.api.own_marks import own_marks
from ecgtune.api.tuner import read_annotated
from ecgtune.cohort.corrections import corrections_by_recording, file_name_for
from ecgtune.cohort.sheet import Entry
from ecgtune.io import channels
from ecgtune.io.finding_corrections import corrections_beside, marks_path, read_found
from ecgtune.io.fingerprint import fingerprint_of
from ecgtune.io.folders import recordings_in
from ecgtune.io.read import as_recording
from ecgtune.marks import MARKS

RELEASED = Path(__file__).parents[1] / "fixtures/released/marks/three.marks.csv"
NAMES = ("ECG.001", "ECG.002", "a.csv")


@pytest.fixture(autouse=True)
def recordings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number, name in enumerate(NAMES):
        table = pd.DataFrame(ecgtune.example(number).signal.round(4), columns=["II", "V2"])
        table.assign(time_s=table.index / 500).to_csv(name, index=False)
    Path("corrections").mkdir()


def save(name, day=1, called=None, **statuses):
    table = ecgtune.example_marks(NAMES.index(name)).reindex(columns=MARKS)
    table = table.assign(
        lead="fused", time_s=table["r_peak"] / 500, review_status="automatic", marks_version=2,
        recording=called or name, saved_at=f"2026-01-0{day}T09:00:00.000Z",
        fingerprint=fingerprint_of(as_recording(name)),
    )  # fmt: skip
    for status, rows in statuses.items():
        table.loc[rows, "review_status"] = status
    return table


def write(path, *saves):
    pd.concat(saves).to_csv(path, index=False)


def reviewed(name, saves):
    own = saves and own_marks(saves, as_recording(name))
    statuses = own.table["review_status"] if own else []
    return {k: status for k, status in enumerate(statuses) if status != "automatic"}


def in_cohort(entries):
    found = corrections_by_recording(Path("corrections"), entries)
    return [reviewed(e.path, read_found(found.get(e.recording, []))) for e in entries]


def used(name):
    """Return the beats that every command takes."""
    beats = reviewed(name, corrections_beside(Path(name)))
    assert in_cohort([Entry(name, name)]) == [beats]
    return beats


def test_a_fingerprint_is_of_the_whole_file_and_never_changes(monkeypatch):
    signal = np.arange(60_000).reshape(-1, 2) ** 2 % 1009
    np.save("long.npy", signal)
    monkeypatch.setattr(channels, "LONG", 1000)
    recordings = [
        as_recording("long.npy", 500, [0, 1]),
        as_recording("long.npy", 500, 1, start=3, end=9),
        ecgtune.Recording(signal / 200 + 1, 500, ("I", "II")),
    ]
    assert {*map(fingerprint_of, recordings)} == {"ecg-de4673958be22426"}
    assert len({fingerprint_of(as_recording(name)) for name in NAMES}) == len(NAMES)


@pytest.mark.parametrize(
    ("name", "stem"),
    [("a.csv", "a"), ("a.h5", "a"), ("ECG.001", "ECG.001"), ("1.2.840.17", "1.2.840.17")],
)
def test_numbered_files_have_marks_files_of_their_own(name, stem):
    assert marks_path(Path(name)).name == file_name_for(name) == f"{stem}.marks.csv"


def test_another_signals_save_is_not_used_even_if_its_beats_fit():
    write("a.marks.csv", save("a.csv", changed=[2]).assign(fingerprint="ecg-0123456789abcdef"))
    with pytest.warns(ecgtune.EcgtuneWarning, match="saved for another signal"):
        assert used("a.csv") == {}
        assert not ecgtune.summarize("a.csv", method="wavelet", marks="a.marks.csv")["reviewed"][0]
        with pytest.raises(ecgtune.EcgtuneError, match="holds no marks of a"):
            read_annotated(Path("a.csv"), None, None, None)


def test_a_save_follows_its_recording_through_renaming_and_into_an_array():
    write("b.marks.csv", save("a.csv", changed=[2]))
    Path("a.csv").rename("b.csv")
    assert used("b.csv") == {2: "changed"}
    one_lead = replace(as_recording("b.csv", leads="V2"), files=())
    assert own_marks("b.marks.csv", one_lead)
    with pytest.warns(ecgtune.EcgtuneWarning, match="its beats are not"):
        assert own_marks("b.marks.csv", ecgtune.example(1)) is None


def test_a_released_file_is_used_only_where_its_beats_fit():
    shutil.copy(RELEASED, "ECG.marks.csv")
    assert used("ECG.001") == {3: "changed", 8: "changed", 10: "confirmed"}
    with pytest.warns(ecgtune.EcgtuneWarning, match="its beats are not"):
        assert used("ECG.002") == {}
        # Every beat is within 30 ms of one of the file's.
        late = replace(ecgtune.example(), signal=np.roll(ecgtune.example().signal, 15, axis=0))
        assert own_marks(RELEASED, replace(late, files=(Path("other.csv"),))) is None


@pytest.mark.parametrize("name", ["a.marks.xlsx", "a.marks.csv.xlsx", "A.MARKS.CSV", "a.marks.txt"])
def test_a_spreadsheets_save_is_found(name):
    table = save("a.csv", changed=[2]).rename(columns=str.upper).astype(object)
    table.loc[5, ["RECORDING", "FINGERPRINT", "SAVED_AT", "REVIEW_STATUS"]] = "", "", "", "Removed"
    table.loc[len(table), ["P_ON", "R_PEAK"]] = "Average", table["R_PEAK"].mean()
    if name.endswith("xlsx"):
        table.to_excel(name, index=False)
    else:
        table.to_csv(name, index=False, sep=";", encoding="utf-16")
    assert used("a.csv") == {2: "changed", 5: "removed"}
    assert Path(name) not in recordings_in(Path())
    Path(name).rename(Path("corrections", name))
    assert in_cohort([Entry("a.csv", "a.csv")]) == [{2: "changed", 5: "removed"}]


def test_a_later_save_changes_only_the_beats_that_it_speaks_of():
    first = save("a.csv", 1, changed=[1, 2, 3], removed=[4])
    write("a.marks (1).csv", first.assign(decision="accepted", reader="A"))
    write("a.marks.csv", save("a.csv", 2, confirmed=[2, 6], restored=[3]).assign(reader="B"))
    assert used("a.csv") == {1: "changed", 2: "confirmed", 4: "removed", 6: "confirmed"}
    given = given_corrections(corrections_beside(Path("a.csv")), as_recording("a.csv"), None)
    assert (given.decision, given.reader) == ("accepted", "B")


def test_one_file_holds_many_recordings(command):
    rejected = save("a.csv").drop(columns=[*MARKS, "time_s"]).head(1).assign(decision="rejected")
    write("day.marks.csv", save("ECG.001", changed=[1]), save("ECG.002", copied=[2]), rejected)
    assert [*map(used, NAMES)] == [{1: "changed"}, {2: "copied"}, {}]
    status, _, warnings = command("summarize", *NAMES, "-o", "rows.csv", "--method", "wavelet")
    rows = pd.read_csv("rows.csv")
    assert (status, warnings, rows["reviewed_beats"].tolist()) == (0, [], [1, 1, 0])
    assert rows["verdict"][2] == "unusable"
    assert len(read_annotated((Path("ECG.002"), "day.marks.csv"), None, None, None).marks[0]) == 1
    with pytest.raises(ecgtune.EcgtuneError, match="holds 3 recordings"):
        ecgtune.score(ecgtune.example_marks(), "day.marks.csv", 500)


@pytest.mark.parametrize("folder", [".", "corrections"])
def test_a_file_listed_twice_keeps_each_entrys_own(folder):
    entries = [Entry("a.csv", "a.csv"), Entry("a.csv (2)", "a.csv")]
    for k, entry in enumerate(entries):
        own = save("a.csv", called=entry.recording, changed=[k])
        write(Path(folder, file_name_for(entry.recording)), own)
    assert in_cohort(entries) == [{0: "changed"}, {1: "changed"}]


def test_stray_files_stop_nothing_and_a_damaged_one_fails_its_own_recording():
    entries = [Entry(name, name) for name in NAMES]
    write("corrections/renamed.csv", save("ECG.002", changed=[2]))
    Path("corrections/notes.csv").write_text("who,when\nme,today\n")
    Path("corrections/~$renamed.xlsx").write_text("lock")
    with pytest.warns(ecgtune.EcgtuneWarning, match="not used: .*notes.csv") as caught:
        assert in_cohort(entries) == [{}, {2: "changed"}, {}]
    assert len(caught) == 1
    Path("corrections/notes.csv").unlink()
    write("corrections/a.marks.csv", save("a.csv", chnaged=[2]))
    found = corrections_by_recording(Path("corrections"), entries)
    with pytest.raises(ecgtune.EcgtuneError, match="'chnaged' is no review_status"):
        read_found(found["a.csv"])


def test_a_name_that_fits_several_recordings_is_not_guessed():
    write("corrections/a.marks.csv", save("a.csv", changed=[2]))
    with pytest.warns(ecgtune.EcgtuneWarning, match="not used, as it fits several"):
        assert in_cohort([Entry("x/a.csv", "a.csv"), Entry("y/a.csv", "a.csv")]) == [{}, {}]
