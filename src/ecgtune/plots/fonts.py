"""Users' text in plots. Matplotlib's own font has no Chinese, Japanese or Korean, and draws boxes."""

import functools
import unicodedata
from contextlib import suppress
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.ft2font import FT2Font

# These have every character, as a box.
_PLACEHOLDERS = ("lastresort", "adobeblank", "adobenotdef")


def legible(text: str) -> str:
    """Spell a character that no installed font has by its Unicode number, as in <U+5FC3>."""
    if text.isascii():
        return text
    # macOS stores the accents and voicing marks of a file's name apart from their letters.
    letters = unicodedata.normalize("NFC", text)
    return "".join(c if c.isascii() or _family_with(c) else f"<U+{ord(c):04X}>" for c in letters)


def lettering(text: str) -> dict[str, Any]:
    """Return the properties with which to draw `legible` text just as it is written."""
    found = (_family_with(c) for c in text if not c.isascii())
    families = dict.fromkeys([*rcParams["font.family"], *filter(None, found)])
    return {"fontfamily": [*families], "parse_math": False}


def width_of(text: str) -> int:
    """Return a text's length in Latin letters. A Chinese character takes the room of two."""
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


@functools.cache
def _family_with(character: str) -> str | None:
    for family in rcParams["font.family"]:
        if _has(font_manager.findfont(font_manager.FontProperties(family=[family])), character):
            return family
    for font in _installed():
        # A family's name may lead Matplotlib to another of its files.
        if _has(font.fname, character):
            chosen = font_manager.findfont(font_manager.FontProperties(family=[font.name]))
            if _has(chosen, character):
                return font.name
    return None


@functools.cache
def _installed() -> list[font_manager.FontEntry]:
    """Matplotlib lists the fonts once, and misses those that were installed later."""
    manager = font_manager.fontManager
    for path in sorted(
        {*font_manager.findSystemFonts()} - {font.fname for font in manager.ttflist}
    ):
        with suppress(OSError, RuntimeError):
            manager.addfont(path)
    fonts = [
        f for f in manager.ttflist if not f.name.replace(" ", "").lower().startswith(_PLACEHOLDERS)
    ]
    return sorted(fonts, key=lambda font: ("Sans" not in font.name, font.name, font.fname))


def _has(path: str, character: str) -> bool:
    try:
        return FT2Font(path).get_char_index(ord(character)) != 0
    except (OSError, RuntimeError):
        return False
