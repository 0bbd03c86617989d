"""Text as devices and spreadsheets save it must give the samples and the rate of the clean file."""

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune import EcgtuneError, EcgtuneWarning
from ecgtune.io.read_marks import read_mark_set

SIGNAL = ecgtune.example().signal[:1500].round(3)
TIMES = np.arange(len(SIGNAL)) / 500


def rows(template, signal=SIGNAL):
    return "".join(
        template.format(k=k, n=k + 1, t=k / 500, ms=2 * k, a=a, b=b) + "\n"
        for k, (a, b) in enumerate(signal)
    )


def clock(start):
    seconds = (start + TIMES) % 86400
    return "".join(
        f"{s // 3600:02.0f}:{s // 60 % 60:02.0f}:{s % 60:06.3f},{a},{b}\n"
        for s, (a, b) in zip(seconds.round(3), SIGNAL, strict=True)
    )


CLEAN = "time_s,II,V2\n" + rows("{t},{a},{b}")
PLAIN = rows("{a},{b}")
NAMED = {
    "clean": CLEAN,
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": "time,II,V2\n" + rows('"{t}","{a}","{b}"').replace(".", ","),
    "title": "Resting ECG, patient 12\n\n" + CLEAN,
    "padded title": "Export,,\n,,\n" + CLEAN + ",,\n,,\n",
    "excel's separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "units row": "Time,II,V2\nms,mV,mV\n" + rows("{ms},{a},{b}"),
    "a rule under the titles": CLEAN.replace("V2\n", "V2\n----,----,----\n"),
    "a gain among the units": CLEAN.replace("V2\n", "V2\ns,1,mV\n"),
    "units in names": "TIME (ms),II [mV],V2 [mV]\n" + rows("{ms},{a},{b}"),
    "units in cells": "time,II,V2\n" + rows("{t} s,{a} mV,{b}mV"),
    "row numbers": ",t,II,V2\n" + rows("{n},{t},{a},{b}"),
    "r's row names": '"time","II","V2"\n' + rows('"{n}",{t},{a},{b}'),
    "blank rows": CLEAN.replace("\n0.2,", "\n\n,,\n0.2,"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "repeated header": CLEAN.replace("\n1.0,", "\ntime_s,II,V2\n1.0,"),
    "scientific": "time,II,V2\n" + rows("{t:e},{a:E},{b:e}"),
    "rate in metadata": "Notch filter: 50 Hz\nHeart rate: 72\nSampling Rate (Hz),500\nII,V2\n"
    + PLAIN,
    "rate in the title": "Holter export at 500 Hz\nII,V2\n" + PLAIN,
    "other frequencies": "Rate: 72 bpm\nBW: 150 Hz\nFrequency: 50 Hz\nSample rate: 0.5 kS/s\nII,V2\n"
    + PLAIN,
    "metadata as a table": "Patient,Sample rate\n17,500\nII,V2\n" + PLAIN,
    "biopac": "2 msec/sample\nII,V2\n" + PLAIN,
    "labchart": "Interval=\t0.002 s\nChannelTitle=\tII\tV2\nRange=\t10.000 V\t10.000 V\n"
    + rows("{t}\t{a}\t{b}"),
    "an unknown unit": "ElapsedTime,II,V2\ns,mV,steps\n" + rows("{t},{a},{b}"),
    "a wrapping counter": "packet,Tijd,II,V2\n"
    + "".join(f"{k % 256},{k / 500},{a},{b}\n" for k, (a, b) in enumerate(SIGNAL)),
    "times of arrival": "time,II,V2\n"
    + "".join(f"{k // 50 / 10 + k % 50 / 1e4},{a},{b}\n" for k, (a, b) in enumerate(SIGNAL)),
    "rate in kHz": "# fs = 0.5 kHz\n# II,V2\n" + PLAIN,
    "interval in metadata": "Sampling interval: 2 ms\nII,V2\n" + PLAIN,
    "rate column": "II,V2,fs\n" + rows("{a},{b},500"),
    "clock time": "Time,II,V2\n" + clock(13 * 3600 + 58),
    "past midnight": "Time,II,V2\n" + clock(86399),
    "dates": "Timestamp,II,V2\n"
    + "".join(f"2026-03-01T{line}\n" for line in clock(3600).splitlines()),
    "epoch": "timestamp,II,V2\n"
    + "".join(f"{1_770_000_000_000 + 2 * k},{a},{b}\n" for k, (a, b) in enumerate(SIGNAL)),
    "rdsamp's sample interval": "'sample interval','II','V2'\n'0.002 sec','mV','mV'\n"
    + rows("{k},{a},{b}"),
    "rdsamp": "'Elapsed time','II','V2'\n'seconds','mV','mV'\n" + rows("{t},{a},{b}"),
}
UNNAMED = {
    "no header": (PLAIN, 500),
    "time only": (rows("{t},{a},{b}"), None),
    "coarse times": (rows("{t:.2f},{a},{b}"), None),
    "times and blank rows": (rows("{t},{a},{b}").replace("\n1.0,", "\n" * 11 + "1.0,"), None),
    "pairs of metadata": ("Device,Foo\nSample rate,500\nGain,1.5\n" + PLAIN, None),
    "row numbers only": (rows("{k},{a},{b}"), 500),
    "blank rows": (PLAIN.replace("\n", "\n\n"), 500),
    "pandas' numbered columns": ("0,1\n" + PLAIN, 500),
}


@pytest.fixture
def read(tmp_path):
    def read(text, fs=None, encoding="utf-8"):
        (tmp_path / "ecg.csv").write_bytes(text.encode(encoding))
        return ecgtune.read_recording(tmp_path / "ecg.csv", fs)

    return read


@pytest.mark.parametrize("form", NAMED)
def test_named_columns(read, form):
    recording = read(NAMED[form])
    assert (recording.fs, recording.leads) == (500, ("II", "V2"))
    np.testing.assert_allclose(recording.signal, SIGNAL)


@pytest.mark.parametrize("form", UNNAMED)
def test_unnamed_columns(read, form):
    recording = read(*UNNAMED[form])
    assert recording.fs == 500
    np.testing.assert_allclose(recording.signal, SIGNAL)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    recording = read(CLEAN.replace("II", "Dérivation (µV)"), encoding=encoding)
    assert recording.leads == ("Dérivation", "V2")
    np.testing.assert_allclose(recording.signal, SIGNAL)


@pytest.mark.parametrize("decimal", ".,")
def test_a_watch_export_with_one_column(read, decimal):
    head = 'Name,"Doe, J"\nRecorded Date,2026-01-02 10:00:00 +0100\n'
    head += "Sample Rate,512 hertz\n\nLead,Lead I\nUnit,µV\n\n"
    recording = read(head + rows("{a}").replace(".", decimal))
    assert (recording.fs, recording.leads, recording.units) == (512, ("I",), ("uV",))
    np.testing.assert_allclose(recording.signal, SIGNAL[:, :1])


@pytest.mark.parametrize("grouping", ",. '")
def test_grouped_thousands(read, grouping):
    counts = np.rint(SIGNAL * 1000 + 700).astype(int)
    np.testing.assert_equal(
        read("II;V2\n" + rows("{a:_};{b:_}", counts).replace("_", grouping), 500).signal, counts
    )


@pytest.mark.parametrize("fs", [360, 800, 128.5])
def test_rate_from_rounded_times(read, fs):
    recording = read(
        "time,II\n" + "".join(f"{k / fs:.3f},{a}\n" for k, a in enumerate(SIGNAL[:, 0]))
    )
    assert (recording.fs, len(recording.signal)) == (pytest.approx(fs, rel=1e-4), len(SIGNAL))


def test_lost_rows_and_empty_cells_are_gaps_not_a_shift(read):
    lines, expected = CLEAN.splitlines(keepends=True), SIGNAL.copy()
    expected[100:160] = np.nan
    np.testing.assert_allclose(read("".join(lines[:101] + lines[161:])).signal, expected)
    for missing in ("", "NaN", "#N/A"):
        np.testing.assert_allclose(
            read("II,V2\n" + rows("{a},{b}", expected).replace("nan", missing), 500).signal,
            expected,
        )


def test_frequent_losses_keep_the_rate(read):
    lost, expected = np.isin(np.arange(len(SIGNAL)) % 60, (20, 21, 22)), SIGNAL.copy()
    expected[lost] = np.nan
    for header, template, fs in (("time", "{t}", None), ("sample", "{k}", 500)):
        kept = np.array(rows(template + ",{a},{b}").splitlines(keepends=True))[~lost]
        recording = read(f"{header},II,V2\n" + "".join(kept), fs)
        assert recording.fs == 500
        np.testing.assert_allclose(recording.signal, expected)


@pytest.mark.parametrize(
    ("titles", "first_row", "row"),
    [
        ("sample,I,II", "0,oops,56", "{k},{uv},{uv}"),
        ("I;II", "53;oops", "{uv};{uv}"),
        ("time,ecg", "0.0,oops", "{k}.5,{uv}"),
        (
            "Phone timestamp;sensor timestamp [ns];ecg [uV]",
            "12:00:00.000;0;oops",
            "12:00:00.000;{k}000000;{uv}",
        ),
    ],
)
def test_a_damaged_first_row_does_not_become_the_names(read, titles, first_row, row):
    rows = [row.format(k=k, uv=round(1000 * mv)) for k, mv in enumerate(SIGNAL[:, 0], start=1)]
    with pytest.raises(EcgtuneError, match="line 2: 'oops'"):
        read("\n".join([titles, first_row, *rows]))


@pytest.mark.parametrize(
    ("titles", "setting"),
    [
        ("I,II", "fs,500"),
        ("time,I,II", "Sample rate,500,500"),
        ("time,I,II", "Rate,500,Hz"),
        ("time,I,II", "Gain,1000,1000"),
        ("time,I,II", "Gain,0.5,0.5"),
        ("time,I,II", "samples,1500,1500"),
    ],
)
def test_a_setting_under_the_titles_is_neither_names_nor_samples(read, titles, setting):
    microvolts = (1000 * SIGNAL).round().astype(int)
    table = pd.DataFrame(microvolts, columns=["I", "II"]).assign(time=np.arange(len(SIGNAL)) / 500)
    rows = table[titles.split(",")].to_csv(header=False, index=False)
    recording = read(f"{titles}\n{setting}\n{rows}", 500)
    assert recording.leads == ("I", "II")
    np.testing.assert_equal(recording.signal, microvolts)


@pytest.mark.parametrize(
    ("titles", "stray"),
    [
        ("time,I,II", "s,1,2"),
        ("time,I,II", "oops,53,56"),
        ("time,I,II", "-,-,-"),
        ("time,I,II", ",–,–"),
        ("I,II", "oops,0.056"),
        ("I,II", "-,-"),
        ("a,b", "0.053,oops"),
        ("a,b", "oops,56"),
        ("II", "oops"),
        ("II", "--"),
    ],
)
def test_a_stray_line_under_the_titles_is_left_out_with_a_warning(read, titles, stray):
    leads = titles.removeprefix("time,").split(",")
    table = pd.DataFrame(dict(zip(leads, SIGNAL.T, strict=False))).assign(time=TIMES)
    samples = table[titles.split(",")].to_csv(header=False, index=False)
    with pytest.warns(EcgtuneWarning, match="left out line 2,"):
        recording = read(f"{titles}\n{stray}\n{samples}", 500)
    assert recording.leads == tuple(leads)
    np.testing.assert_equal(recording.signal, SIGNAL[:, : len(leads)])


def test_a_word_in_the_first_cell_of_a_file_without_titles(read):
    with pytest.warns(EcgtuneWarning, match="left out line 1,"):
        assert read("oops,0.05,0.03\n" + rows("{a},{b},{a}"), 500).leads == ("0", "1", "2")


def test_missing_first_samples_shift_nothing(read):
    np.testing.assert_allclose(read("II,V2\n" + ",\n" * 100 + PLAIN, 500).signal[100:], SIGNAL)


def test_two_columns_of_counts_are_not_decimals(read):
    counts = np.rint(SIGNAL * 200 + 2048).astype(int)
    np.testing.assert_equal(read("# fs: 500\n" + rows("{a},{b}", counts)).signal, counts)


def test_dates_and_rarely_filled_columns(read):
    times = clock(36_000).replace(",", ";").splitlines()
    text = "".join(
        f"01.02.2024;{line}{';60;1000' * (k % 400 == 9)}\n" for k, line in enumerate(times)
    )
    with pytest.warns(EcgtuneWarning, match="skipped column"):
        recording = read("Datum;Uhrzeit;II;V2;hr;rr;marker\n" + text)
    assert (recording.fs, recording.leads) == (500, ("II", "V2"))


def test_other_channels_and_a_footer_are_skipped_aloud(read):
    with pytest.warns(EcgtuneWarning) as caught:
        recording = read(
            "time,note,II,Resp,V2,P (mmHg)\n" + rows("{t},rest,{a},{a},{b},{b}") + "End of export\n"
        )
    assert recording.leads == ("II", "V2")
    assert all(
        word in " ".join(str(w.message) for w in caught)
        for word in ("note", "Resp, P", "line 1502")
    )


@pytest.mark.parametrize("footer", ["Samples: 1500", "Total samples\n1500", "End\nGain:\n2\n"])
@pytest.mark.parametrize("template", ["{a}", "{a},{b}"])
def test_a_footer_may_end_in_a_number(read, template, footer):
    with pytest.warns(EcgtuneWarning, match="from line 1501 on"):
        recording = read(rows(template) + footer, 500)
    np.testing.assert_allclose(recording.signal[:, 0], SIGNAL[:, 0])


@pytest.mark.parametrize(
    ("header", "fs"),
    [
        ("'sample interval','II'\n'0.00277778 sec','mV'\n", 360),
        ("Sample interval: 2.778 ms\nsample,II\n", 360),
        ("Sample interval: 3 ms\nsample,II\n", 333.333333),
    ],
)
def test_a_rounded_sample_interval_gives_the_whole_rate(read, header, fs):
    assert read(header + rows("{k},{a}")).fs == fs


@pytest.mark.parametrize(
    ("text", "fs", "cause"),
    [
        (PLAIN, None, "--fs"),
        ("time,II\n" + rows("{k},{a}"), None, "--fs"),
        ("Rate: 72 bpm\nBW: 150 Hz\nII,V2\n" + PLAIN, None, "--fs"),
        (CLEAN, 250, "contradicts"),
        ("fs: 250\n" + CLEAN, None, "states 250 Hz but its times show 500"),
        (CLEAN.replace("\n1.0,", "\n1.0,oops"), None, "line 502: 'oops"),
        (CLEAN.replace("\n1.0,", "\n1.0,1,"), None, "line 502 has more"),
        (CLEAN.replace("\n1.0,", "\n0.1,"), None, "backwards"),
        (CLEAN.replace("\n0.0,", "\nx,"), 500, "line 2: 'x'"),
        (CLEAN.replace("\n0.002,", "\nx,"), 500, "line 3: 'x'"),
        ("", 500, "empty"),
        ("a,b\nc,d\n", 500, "no column of numbers"),
        (PLAIN, 5, "outside 50 to 20000"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_refusals_name_the_file_and_the_cause(read, text, fs, cause):
    with pytest.raises(EcgtuneError, match=rf"ecg\.csv: .*{cause}"):
        read(text, fs)


def test_marks_from_a_spreadsheet(tmp_path):
    (tmp_path / "m.csv").write_text(
        "My marks\n\nLead;QRS On;R peak;T-off\n"
        "'=II;990;1.010;\n;;;\n'=II;1.490;1.510;1.700\n'=II;90;110;300\n",
        "utf-16",
    )
    marks = read_mark_set(tmp_path / "m.csv").leads["=II"]
    np.testing.assert_equal(
        marks[:, [3, 5, 10]], [[990, 1010, np.nan], [1490, 1510, 1700], [90, 110, 300]]
    )
