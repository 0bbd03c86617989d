"""`ecgtune report`, its page in Chromium, and its page in the manual."""

import re
import shlex
from pathlib import Path

import edfio
import numpy as np
import pandas as pd
import pytest
from rhythms import FS, breathing, ecg_with

import ecgtune
from ecgtune.report import page as report_page

RR_S = np.array([*breathing(40), 3, *breathing(30), 5, *breathing(40)])
SIGNAL, PEAKS_S = ecg_with(RR_S)
MARKUP = '</title></text><img src=x onerror="alert(1)">$_{'


@pytest.fixture(autouse=True)
def holter(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    edfio.Edf([edfio.EdfSignal(SIGNAL, FS, label="ECG", physical_dimension="mV")]).write(
        "holter.edf"
    )


def show(page, analysis):
    analysis.write_report("report.html")
    page.goto(Path("report.html").absolute().as_uri())


def hours(page):
    rows = [row.locator("th, td").all_inner_texts() for row in page.locator("#hours tr").all()]
    return pd.DataFrame(rows[1:], columns=rows[0])


def test_the_manual_runs_and_both_hrv_libraries_agree_with_us(command):
    pytest.importorskip("neurokit2")
    pytest.importorskip("sleepecg")
    text, names = (Path(__file__).parents[2] / "docs/holter.md").read_text("utf-8"), {}
    for line in re.findall(r"^ecgtune (report .*)", text, re.MULTILINE):
        assert command(*shlex.split(line, comments=True))[0] == 0, line
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, names)
    analysis = names["analysis"]
    row = analysis.summary.iloc[0]
    assert row["rmssd_ms"] == pytest.approx(1000 * np.diff(breathing(40)).std(), abs=2)
    assert names["hrv"]["HRV_RMSSD"].item() == pytest.approx(row["rmssd_ms"], abs=0.1)
    assert names["hrv"]["HRV_SDNN"].item() == pytest.approx(row["sdnn_ms"], abs=0.1)
    assert names["rmssd_ms"] == pytest.approx([row["rmssd_ms"]] * 3, abs=2)
    pd.testing.assert_frame_equal(pd.read_csv("events.csv"), analysis.events)
    pd.testing.assert_frame_equal(pd.read_csv("nn.csv"), analysis.nn_intervals)


def test_the_page_has_each_part_and_each_event_its_strip(page, monkeypatch):
    monkeypatch.setattr(report_page, "_OPEN_EVENTS", 1)
    show(page, ecgtune.analyze("holter.edf"))
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 2
    assert re.search(r"Longest pause\s+5.00 s", page.inner_text("#summary"))
    assert hours(page)[["Beats", "Pauses"]].to_numpy().tolist() == [[str(len(PEAKS_S)), "2"]]
    captions = page.locator("#pause summary")
    assert captions.all_inner_texts() == ["5.00 s at 0:01:03", "3.00 s at 0:00:34"]
    strip = page.locator("#pause .strip").last
    assert not strip.is_visible()
    captions.last.click()
    assert strip.is_visible()
    # The paper is ruled in tenths of a millimetre, at 25 mm/s and 10 mm/mV.
    trace, span = (
        strip.locator(part).evaluate(
            "part => (({width, height}) => [width, height])(part.getBBox())"
        )
        for part in (".trace", ".span")
    )
    assert trace == pytest.approx([2500, 100 * np.ptp(SIGNAL)], abs=8)
    assert span[0] == pytest.approx(3 * 250, abs=2)


def test_hours_and_times_are_the_files_own(page):
    first = (3600 - 50) * FS
    show(page, ecgtune.analyze(ecgtune.Recording(SIGNAL[:, None], FS, ("II",), first_sample=first)))
    table = hours(page)
    assert table["From"].tolist() == ["0:59:10", "1:00:00"]
    assert table["Pauses"].tolist() == ["1", "1"]
    assert table["Beats"].astype(int).tolist() == [sum(PEAKS_S < 50), sum(PEAKS_S >= 50)]
    assert page.locator("#pause summary").first.inner_text() == "5.00 s at 1:00:13"


def test_names_stay_text(page):
    show(page, ecgtune.analyze(ecgtune.Recording(SIGNAL[:, None], FS, (MARKUP,), MARKUP)))
    assert page.title() == page.inner_text("h1") == MARKUP
    assert MARKUP in page.locator(".strip").first.text_content()
    assert page.locator("img").count() == 2


def test_past_its_limit_the_page_keeps_the_longest_events_and_says_so(monkeypatch):
    monkeypatch.setattr(report_page, "_MOST_EVENTS", 1)
    ecgtune.analyze("holter.edf").write_report("report.html")
    text = Path("report.html").read_text("utf-8")
    assert "Pauses: 2" in text and "the 1 longest" in text
    assert "5.00 s at" in text and "3.00 s at" not in text


@pytest.mark.filterwarnings("ignore::ecgtune.EcgtuneWarning")
@pytest.mark.parametrize("kept_s", [0, 1.2, 12])
def test_a_mostly_missing_recording_still_gets_a_page(page, kept_s):
    signal = np.where(np.arange(len(SIGNAL)) < kept_s * FS, SIGNAL, np.nan if kept_s else 0)
    show(page, ecgtune.analyze(signal, FS))
    assert float(hours(page)["Noise, %"].item()) == pytest.approx(100 - kept_s, abs=2)
    assert page.locator("#noise .strip").count() == 2
    assert "nan" not in page.inner_text("body")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "Give -o"),
        ("-o report.pdf", "use .html"),
        ("-o missing/report.html", "no folder"),
        ("--events events.html", "use .csv"),
        ("--events a.csv --nn-intervals a.csv", "of their own"),
    ],
)
def test_a_bad_output_is_refused(command, words, cause):
    status, _, errors = command("report", "holter.edf", *words.split())
    assert status == 2 and cause in errors[0]
    assert [path.name for path in Path().iterdir()] == ["holter.edf"]
