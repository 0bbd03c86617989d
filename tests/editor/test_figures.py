"""The page's figures and verdict are those that `summarize` gives for the saved file."""

from pathlib import Path

import numpy as np
import pytest
from browsing import ONE, assert_shows, automatic, drag, point, press, save, write_signal

import ecgtune
from ecgtune.io.corrections import DECISIONS
from ecgtune.io.write import marks_of
from ecgtune.marks import ANNOTATED

KEYS = [
    *"ptvnqa..,", "Enter Enter", "Delete", "Control+z", "ArrowUp Shift+ArrowLeft a",
    "m ArrowUp Shift+ArrowRight m", "m p m",
]  # fmt: skip


def signal_of(kind, random):
    signal = ecgtune.example().signal[:, 0].copy()
    peaks = automatic()["r_peak"]
    if kind == "noisy":
        signal[peaks[1] + 250 :] += random.normal(0, 0.5, len(signal) - peaks[1] - 250)
    if kind == "broken":
        signal[peaks[7] + 60 : peaks[8] + 100] = np.nan
        signal = np.delete(signal, np.s_[peaks[3] + 170 : peaks[3] + 290])
        signal = np.append(signal, np.full(120, signal[-1]))
    return signal


def summary(source, **options):
    saved = Path(source).with_suffix(".marks.csv")
    marks = saved if saved.exists() else None
    return ecgtune.summarize(source, method="wavelet", marks=marks, **options).iloc[0]


@pytest.mark.filterwarnings("ignore:.*too noisy")
@pytest.mark.parametrize("kind", ["noisy", "broken"])
def test_they_agree_whatever_is_done(review, page, random, kind):
    review(source := write_signal(signal_of(kind, random)))
    assert_shows(page, summary(source))
    marks = marks_of(automatic(source))[:, ANNOTATED].ravel()
    reasons = set()
    for turn in range(8):
        sample = random.choice(marks[~np.isnan(marks)])
        drag(page, sample, np.clip(sample + random.integers(-150, 150), 0, 4999))
        press(page, " ".join(random.choice(KEYS, 2)))
        if turn % 3 == 2:
            press(page, "b")
            page.mouse.click(*point(page, random.integers(5000)))
        page.select_option("#decision", DECISIONS[turn % 4])
        saved = save(page)
        assert_shows(page, row := summary(source))
        reasons.add(row["reason"])
    assert len(reasons) > 2
    samples = marks_of(saved[~saved["review_status"].isin(["removed", "restored"])]).ravel()
    samples = samples[~np.isnan(samples)]
    assert (np.diff(samples) >= 0).all() and samples[0] >= 0 and samples[-1] < 5000

    page.select_option("#decision", "all_beats")
    save(page)
    review(source)
    assert_shows(page, summary(source))
    assert page.is_hidden("#offer")


def test_they_agree_on_a_pause_and_on_an_impossible_qt(review, page):
    review(ONE)
    press(page, ". Delete . Delete . Delete . ArrowUp" + " Shift+ArrowLeft" * 20)
    page.select_option("#decision", "reviewed_beats")
    save(page)
    assert_shows(page, row := summary(ONE))
    assert "too short" in row["reason"] and "pauses" in row["reason"]


def test_a_page_of_a_stretch_shows_the_whole_recordings(review, page):
    source = write_signal(ecgtune.example().signal[:, 0])
    review(source, "--start", 2, "--end", 8)
    press(page, "m ArrowUp Shift+ArrowRight Shift+ArrowRight")
    before = summary(source)
    assert len(save(page)) < before["beats"]
    assert_shows(page, after := summary(source))
    assert after["qt_ms"] > before["qt_ms"] + 10
