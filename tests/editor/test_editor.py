"""The editor, in Chromium."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune.datasets.synthetic import Shape, synthesize
from ecgtune.io.write import marks_of
from ecgtune.marks import ANNOTATED

ONE = "ecgs/synthetic0.csv"
# Ten seconds at 500 Hz.
FIRST_SCREEN = 5000


@pytest.fixture(autouse=True)
def examples(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("example", "ecgs")
    for path in Path("ecgs").glob("*.marks.csv"):
        path.unlink()


@pytest.fixture
def review(command, page):
    """Open a recording in the editor, and return the command's warnings."""

    def open_editor(source=ONE, *options):
        status, _, warnings = command(
            "review", source, "-o", "a.html", "--method", "wavelet", *options
        )
        assert status == 0, warnings
        page.goto(Path("a.html").absolute().as_uri())
        return warnings

    return open_editor


def automatic(source=ONE):
    return ecgtune.delineate(source, method="wavelet", fuse=True)


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def point(page, sample):
    paper = page.locator("#paper").bounding_box()
    return paper["x"] + float(sample) / FIRST_SCREEN * paper["width"], paper["y"] + 150


def drag(page, sample, to):
    page.mouse.move(*point(page, sample))
    page.mouse.down()
    page.mouse.move(*point(page, to), steps=2)
    page.mouse.up()


def save(page, folder="ecgs"):
    with page.expect_download() as download:
        press(page, "Control+s")
    download.value.save_as(path := Path(folder, download.value.suggested_filename))
    return pd.read_csv(path)


def shown(page, interval):
    return page.text_content(f"[data-interval={interval}]")


def write_signal(signal, path="ecgs/own.csv", lead="II", fs=500):
    pd.DataFrame({"time_s": np.arange(len(signal)) / fs, lead: signal}).to_csv(path, index=False)
    return path


def test_a_dragged_mark_is_saved_and_read_back(review, page, command):
    review()
    before = automatic()
    drag(page, before["t_off"][3], before["t_off"][3] + 25)
    assert float(shown(page, "QT")) == pytest.approx(before["qt_ms"][3] + 50, abs=4)
    saved = save(page)
    moved = marks_of(saved) - marks_of(before)
    assert moved[3, -1] == pytest.approx(25, abs=2) and np.count_nonzero(np.nan_to_num(moved)) == 1
    assert saved["review_status"].tolist() == ["automatic"] * 3 + ["changed"] + ["automatic"] * 7

    file = "ecgs/synthetic0.marks.csv"
    t_end = ecgtune.score(before, file).marks.set_index("mark").loc["t_off"]
    assert (t_end["annotated"], t_end["mean_ms"]) == (1, -2 * moved[3, -1])
    assert command("plot", ONE, "--marks", file, "--trends", "-o", "a.png")[0] == 0
    page.evaluate("localStorage.clear()")
    review()
    pd.testing.assert_frame_equal(
        save(page).drop(columns="saved_at"), saved.drop(columns="saved_at")
    )


def test_tuning_learns_from_what_was_dragged_and_from_nothing_else(review, page, command):
    for number in range(4):
        review(source := f"ecgs/synthetic{number}.csv")
        for end in automatic(source)["t_off"][[2, 5]]:
            drag(page, end, end + 16)
        assert (save(page)["review_status"] == "changed").sum() == 2
    status, output, (warning, *_) = command("tune", "ecgs", "-o", "mine.json")
    assert status == 0 and "Tuning helped" in output and "left out 2 of 6" in warning
    # The unreviewed beats are many more, and would have held the T end where it was.
    assert ecgtune.Model.load("mine.json").values["t_off_offset_ms"] > 16


def test_the_keyboard_nudges_retypes_and_undoes(review, page):
    review()
    before = automatic()
    press(page, ". ArrowUp ArrowRight Shift+ArrowRight v p Enter Enter t")
    saved = save(page)
    assert saved["t_off"][1] == before["t_off"][1] + 6 and saved["beat_type"][1] == "V"
    assert saved["review_status"][:5].tolist() == [
        "automatic",
        "changed",
        "confirmed",
        "changed",
        "automatic",
    ]
    assert np.isnan([saved["p_on"][1], saved["t_peak"][3]]).all() and shown(page, "QT") == "–"
    press(page, "t")
    assert float(shown(page, "QT")) == pytest.approx(before["qt_ms"][3], abs=20)
    press(page, "Control+z " * 7)
    np.testing.assert_array_equal(marks_of(save(page)), marks_of(before))
    press(page, "Control+y")
    assert save(page)["t_off"][1] == before["t_off"][1] + 1


def test_a_beat_is_removed_and_another_added(review, page):
    review()
    before = automatic()
    press(page, ". Delete .")
    assert float(shown(page, "RR")) == pytest.approx(before["rr_ms"][1:3].sum(), abs=2.1)
    page.click("text=Add beat")
    page.mouse.click(*point(page, before["r_peak"][1] + 12))
    saved = save(page)
    assert sorted(saved["review_status"][1:3]) == ["changed", "removed"]
    assert saved["r_peak"][1:3].tolist() == pytest.approx([before["r_peak"][1]] * 2, abs=2)
    page.click("text=Add beat")
    page.mouse.click(*point(page, before["r_peak"][4]))
    assert "already" in page.text_content("#message")
    review()
    assert page.text_content("#progress").startswith("11 beats, 1 reviewed")


def test_marks_stay_in_order_whatever_is_done(review, page, random):
    review()
    keys = [*"ptra,.", "Delete", "ArrowUp", "Shift+ArrowLeft", "Shift+ArrowRight"]
    marks = marks_of(automatic())[:, ANNOTATED].ravel()
    for _ in range(20):
        sample = random.choice(marks[~np.isnan(marks)])
        drag(page, sample, np.clip(sample + random.integers(-400, 400), 0, 4999))
        press(page, " ".join(random.choice(keys, 2)))
        if random.random() < 0.3:
            press(page, "b")
            page.mouse.click(*point(page, random.integers(5000)))
    saved = save(page).query("review_status != 'removed'")
    samples = marks_of(saved).ravel()
    samples = samples[~np.isnan(samples)]
    assert (saved["review_status"] == "changed").sum() > 4
    assert (np.diff(samples) >= 0).all() and samples[0] >= 0 and samples[-1] < 5000


def test_a_correction_goes_to_like_beats_only(review, page):
    usual, odd = (
        synthesize(leads={"II": s}).recording.signal[:, 0] for s in (Shape(), Shape(r=0.3, s=-1.3))
    )
    unlike = slice(*(automatic()["r_peak"][6] + np.array([-60, 60])))
    usual[unlike] = odd[unlike]
    review(source := write_signal(usual))
    press(page, "Enter . ArrowUp Shift+ArrowRight Shift+ArrowRight Shift+ArrowRight a")
    assert page.text_content("#message").startswith("Applied to 8 like beats. Left 1")
    saved, before = save(page), automatic(source)
    assert saved["review_status"][[0, 2, 6]].tolist() == ["confirmed", "changed", "automatic"]
    copied = saved[saved["review_status"] == "copied"]
    wanted = saved["t_off"][2] - saved["r_peak"][2]
    assert (copied["t_off"] - copied["r_peak"]).tolist() == pytest.approx([wanted] * 8, abs=2)
    np.testing.assert_array_equal(marks_of(saved)[:, :-1], marks_of(before)[:, :-1])


def test_one_key_goes_to_the_doubtful_beats(review, page):
    signal = ecgtune.example().signal[:, 0].copy()
    peak = automatic()["r_peak"][7]
    signal[peak + 60 : peak + 250] = np.nan
    review(write_signal(signal))
    press(page, "d")
    assert page.text_content("#beat").startswith(f"Beat at 0:0{peak // 500}")
    assert page.text_content("#status").startswith("doubtful: ")
    press(page, "Enter d Enter d Enter d")
    assert page.text_content("#message") == "No doubtful beat is left."


def test_unsaved_work_survives_and_leaving_warns(review, page):
    dialogs = []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.type), dialog.accept()))
    review()
    end = automatic()["t_off"][0]
    drag(page, end, end + 30)
    qt = shown(page, "QT")
    page.reload()
    assert (dialogs, shown(page, "QT"), page.text_content("#unsaved")) == (
        ["beforeunload"],
        qt,
        "Not saved",
    )
    review(ONE, "--params", "table2")
    assert shown(page, "QT") == qt and page.text_content("#progress").startswith("11 beats, 1 rev")
    page.click("text=Zoom in")
    save(page, ".")
    dialogs.clear()
    page.reload()
    assert (dialogs, shown(page, "QT"), page.text_content("#unsaved")) == ([], qt, "")


def test_names_stay_text(review, page):
    lead = "=</script><img src=x onerror=alert(1)>"
    source = write_signal(ecgtune.example().signal[:, 0], "ecgs/@<b>é, <!-- style -->.csv", lead)
    review(source)
    assert page.text_content("h1") == Path(source).name and not page.locator("img, h1 b").count()
    press(page, "Enter")
    saved = save(page)
    assert (saved["lead"][0], saved["recording"][0]) == (f"'{lead}", f"'{Path(source).name}")


def test_a_long_recording_is_reviewed_in_parts(review, page):
    recording = synthesize(seconds=3700, fs=100).recording
    np.save("long.npy", recording.signal)
    (warning,) = review("long.npy", "--fs", 100)
    assert "0 to 3600 s of 3700 s" in warning and "--start" in page.text_content("#notice")
    press(page, "0 Enter")
    first = save(page, ".").iloc[0]
    assert review("long.npy", "--fs", 100, "--start", 3650, "--end", 3680) == []
    press(page, "Enter")
    confirmed = save(page, ".").query("review_status == 'confirmed'")
    assert confirmed["r_peak"].iloc[0] == first["r_peak"]
    late = confirmed.iloc[1]
    whole = automatic(recording)
    assert 3650 <= late["time_s"] < 3651 and late["r_peak"] in whole["r_peak"].to_numpy()
