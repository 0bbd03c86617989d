import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import ecgtune
from ecgtune.plots import fonts

NAME = "心電図"


def write_font(path):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 700))
    pen.lineTo((800, 0))
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "shape"])
    builder.setupCharacterMap(dict.fromkeys(map(ord, NAME), "shape"))
    builder.setupGlyf(dict.fromkeys([".notdef", "shape"], pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys([".notdef", "shape"], (900, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Triangles", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return str(path)


@pytest.fixture
def install(monkeypatch):
    """Leave Matplotlib its own fonts, and make those given the system's."""
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    fonts._installed.cache_clear()
    fonts._family_with.cache_clear()
    yield lambda *paths: monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    fonts._installed.cache_clear()
    fonts._family_with.cache_clear()


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.parametrize(("has_font", "shown"), [(True, NAME), (False, "<U+5FC3><U+96FB><U+56F3>")])
def test_a_name_is_never_drawn_as_boxes(tmp_path, install, has_font, shown):
    install(*[write_font(tmp_path / "a.ttf")] * has_font)
    recording = ecgtune.Recording(ecgtune.example().signal[:500, :1], 500, (NAME,), f"é{NAME}.csv")
    figure = ecgtune.plot(recording, table=pd.DataFrame({"r_peak": [250]}), path=tmp_path / "a.pdf")
    axes = figure.axes[0]
    assert (axes.get_title("left"), axes.get_ylabel()) == (f"é{shown}.csv", shown)
