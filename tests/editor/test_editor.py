"""The editor, in Chromium."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from browsing import ONE, automatic, drag, point, press, save, shown, shown_row, write_signal

import ecgtune
from ecgtune.datasets.synthetic import Shape, synthesize
from ecgtune.io.write import marks_of


def test_a_dragged_mark_is_saved_and_read_back(review, page, command):
    review()
    before = automatic()
    page.fill("#reader", "Dr Navab")
    drag(page, before["t_off"][3], before["t_off"][3] + 25)
    assert float(shown(page, "QT")) == pytest.approx(before["qt_ms"][3] + 50, abs=4)
    saved = save(page)
    moved = marks_of(saved) - marks_of(before)
    assert moved[3, -1] == pytest.approx(25, abs=2) and np.count_nonzero(np.nan_to_num(moved)) == 1
    assert saved["review_status"].tolist() == ["automatic"] * 3 + ["changed"] + ["automatic"] * 7

    assert set(saved["reader"]) == {"Dr Navab"} and saved["fingerprint"][0].startswith("ecg-")
    assert saved["auto_t_off"].dropna().to_dict() == {3: before["t_off"][3]}

    file = "ecgs/synthetic0.marks.csv"
    t_end = ecgtune.score(before, file).marks.set_index("mark").loc["t_off"]
    assert (t_end["annotated"], t_end["mean_ms"]) == (1, -2 * moved[3, -1])
    assert command("plot", ONE, "--marks", file, "--trends", "-o", "a.png")[0] == 0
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
    shifts = (saved["t_off"] - before["t_off"])[saved["review_status"] == "copied"]
    assert shifts.tolist() == [15] * 8
    np.testing.assert_array_equal(marks_of(saved)[:, :-1], marks_of(before)[:, :-1])
    press(page, "a")
    assert page.text_content("#message").startswith("Applied to 0 like beats")


def test_like_beats_that_do_not_change_stay_automatic(review, page):
    table = automatic()
    table.loc[5:, ["p_on", "p_peak", "p_off"]] = None
    table.to_csv("start.csv", index=False)
    review(ONE, "--marks", "start.csv")
    press(page, ". . p a")
    assert save(page)["review_status"][3:].tolist() == ["copied"] * 2 + ["automatic"] * 6


def test_one_drag_on_the_median_beat_moves_the_mark_in_all_its_beats(review, page):
    review()
    before, qt_ms = automatic(), shown_row(page)["qt_ms"]
    press(page, ". Enter m")
    paper = page.locator("#paper").bounding_box()
    # The T end is the last mark, and the pointer shows when it is over one.
    for x in range(int(paper["x"] + paper["width"]) - 1, 0, -10):
        page.mouse.move(x, 400)
        if page.get_attribute("#paper", "class") == "on-mark":
            break
    page.mouse.down()
    page.mouse.move(x - 40, 400)
    page.mouse.up()
    saved = save(page)
    shifts = (saved["t_off"] - before["t_off"]).dropna()
    assert shifts.pop(1) == 0 and len(shifts) > 8 and shifts.nunique() == 1 and shifts[2] < -10
    assert set(saved["review_status"][shifts.index]) == {"copied"}
    assert shown_row(page)["qt_ms"] == pytest.approx(qt_ms + 2 * shifts[2], abs=4)
    np.testing.assert_array_equal(marks_of(saved)[:, :-1], marks_of(before)[:, :-1])


def test_one_lead_alone_is_drawn_at_the_chosen_gain(review, page):
    review(ONE, "--units", "mV")
    page.click("#leads >> text=V2")
    for gain in (10, 20):
        page.select_option("#gain", str(gain))
        ink_mm = page.evaluate("""async () => {
            await new Promise(requestAnimationFrame);
            const { width, height } = paper;
            const { data } = paper.getContext("2d").getImageData(0, 50, width, height - 70);
            const isDark = (k) => data[k] + data[k + 1] + data[k + 2] < 90;
            const isInk = (_, k) => k % 4 === 0 && data[k + 3] > 60 && isDark(k);
            return ((data.findLastIndex(isInk) - data.findIndex(isInk)) / 4 / width) * (250 / width);
        }""")
        assert ink_mm == pytest.approx(gain * np.ptp(ecgtune.example().signal[:, 1]), rel=0.06)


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
    press(page, "Enter 0")
    first = save(page, ".").iloc[0]
    assert review("long.npy", "--fs", 100, "--start", 3650, "--end", 3680) == []
    press(page, "Enter")
    confirmed = save(page, ".").query("review_status == 'confirmed'")
    assert confirmed["r_peak"].iloc[0] == first["r_peak"]
    late = confirmed.iloc[1]
    whole = automatic(recording)
    assert 3650 <= late["time_s"] < 3651 and late["r_peak"] in whole["r_peak"].to_numpy()
