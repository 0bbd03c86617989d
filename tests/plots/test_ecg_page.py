import pytest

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
