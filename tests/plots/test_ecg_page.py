import pytest
from vendor_files import NUMBER, muse

import ecgtune
from ecgtune.datasets.synthetic import Shape, synthesize

TWELVE = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")


@pytest.mark.parametrize("leads", [("$x$",), ("II", "V2"), TWELVE[::-1]])
def test_the_page_shows_every_lead_and_the_figures(leads):
    recording = synthesize(leads=dict.fromkeys(leads, Shape())).recording
    analysis = ecgtune.analyze(recording, method="wavelet")
    texts = analysis.plot_summary().axes[0].texts
    places = {text.get_text(): text.get_position() for text in texts[::-1]}
    assert {*leads, f"{analysis.summary['qt_ms'][0]:.0f}"} <= set(places)
    if len(leads) == 12:
        assert sorted(TWELVE, key=lambda name: (places[name][0], -places[name][1])) == list(TWELVE)


@pytest.mark.filterwarnings("ignore::ecgtune.EcgtuneWarning")
def test_the_page_shows_the_axes_beside_the_machines(tmp_path):
    (tmp_path / "ecg.xml").write_bytes(muse())
    analysis = ecgtune.analyze(tmp_path / "ecg.xml", method="wavelet")
    texts = analysis.plot_summary().axes[0].texts
    height = next(text.get_position()[1] for text in texts if text.get_text() == "QRS axis")
    line = [text.get_text() for text in texts if text.get_position()[1] == height]
    assert line[-4:] == ["QRS axis", f"{analysis.summary['qrs_axis_deg'][0]:.0f}", "°", "-20"]
    assert not any(NUMBER in text.get_text() for text in texts)
