"""The CSV of an Apple Watch's ECG, in any language.

Only its values are the same everywhere, so the words beside them are never used. That also keeps
the wearer's name and birth date out of any message.
"""

import re
import unicodedata
from pathlib import Path

import pandas as pd

from ecgtune.errors import EcgtuneError
from ecgtune.io.recording import Column, Source
from ecgtune.io.tables.columns import source_of_signals
from ecgtune.io.text.cells import unpadded
from ecgtune.io.text.numbers import is_number, parse_numbers
from ecgtune.io.text.signals import first_lines, opened_text
from ecgtune.io.units import voltage_unit

_LONGEST_HEADER = 30
_MODEL = re.compile(r"Watch\d+[,.]\d")
# The second cell is a number and a word, or in some languages a word and a number.
_RATE = re.compile(r"""[^,;\t]+[,;\t]"?(?P<word>[^\d,;]*?)(\d{3}(?:[.,]\d+)?) ?([^\d,;:/.-]*)""")
# A spreadsheet splits a number at its decimal comma, and saves the halves as two cells.
_SPLIT = re.compile(r"""^([^,;\t]+[,;\t])? ?"?([-−]?\d+)"?[,;\t] ?"?(\d+)( ?[^\d,;\t"]*)"?$""")
_SPLIT_SIGN = re.compile(r'[;\t"]|, ')
_DECIMALS = 3
_PLAIN_DIGITS = {0x660 + k: str(k) for k in range(10)} | {0x6F0 + k: str(k) for k in range(10)}
_PLAIN_DIGITS |= {0x966 + k: str(k) for k in range(10)}
# Arabic separators, and the marks of writing direction.
_PLAIN = str.maketrans("٫", ".", "٬\u200e\u200f\u061c\u202a\u202b\u202c\u2066\u2067\u2068\u2069")


def open_file(path: Path) -> Source | None:
    with opened_text(path) as file:
        lines = [_plain(line) for line in first_lines(file)[:_LONGEST_HEADER]]
        size = next((k for k, line in enumerate(lines) if is_number(line)), len(lines))
        header = lines[:size]
        rates = [
            float(found[2].replace(",", "."))
            for found in map(_RATE.fullmatch, header)
            if found and (found["word"] + found[3]).strip('" ')
        ]
        unit = next(filter(None, (voltage_unit(re.split("[,;\t]", h)[-1]) for h in header)), "")
        has_model = any(map(_MODEL.search, header))
        if not has_model and not (rates and unit == "uV" and any(h.endswith(" I") for h in header)):
            return None
        if size == len(lines):
            raise EcgtuneError("its Apple Watch samples are not one to a line; export it again")
        cells = [_plain(line) for line in file][size:]
    samples = pd.Series(cells, range(size + 1, size + 1 + len(cells)), "str")
    values = parse_numbers(_with_lost_zeros(samples[samples != ""]), "I")
    # The watch writes microvolts, however the language spells them.
    return source_of_signals(
        [Column("I", values, unit or "uV")], None, rates[-1] if rates else None
    )


def _plain(line: str) -> str:
    if not line.isascii():
        line = unicodedata.normalize("NFKC", line).translate(_PLAIN).translate(_PLAIN_DIGITS)
    line = unpadded(line)
    return _SPLIT.sub(r"\1\2,\3\4", line) if _SPLIT_SIGN.search(line) else line


def _with_lost_zeros(samples: pd.Series) -> pd.Series:
    """A spreadsheet that took the decimals for a number of their own saved 52,093 as 52,93."""
    whole = samples.str.replace(",.*", "", regex=True)
    decimals = samples.str.replace("^[^,]*,?", "", regex=True)
    has_lost = decimals.str.fullmatch(r"[1-9]\d0").any() and not decimals.str.match(r"0\d").any()
    is_grouped = (decimals == "").any()
    return whole + "," + decimals.str.zfill(_DECIMALS) if has_lost and not is_grouped else samples
