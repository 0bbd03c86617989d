"""Where the SCP-ECG of Heal Force's hand-held devices, sold under many names, leaves the standard.

All have a Huffman table that codes nothing, over plain counts that have their zero in mid-range.
The Prince 180D also counts its pointers from zero, has checksums of its own, and packs its leads.
"""

import struct

import numpy as np

from ecgtune.errors import EcgtuneError
from ecgtune.io.hospital.leads import Lead, microvolt_lead

# One table of one code, whose prefix has no bits. The Prince writes the counts high byte first.
_DUMMY_TABLES = (b"\1\0\1\0\0", b"\0\1\0\1\0")
_PRINCE_HEADER = struct.Struct("<HH2xH")
_PRINCE_LEADS = {1: ["ECG"], 3: ["I", "II", "III"]}
_PRINCE_BITS = 10
_PLAIN_BITS = 12
_WORDS_OF_FOUR = 3


def is_dummy_table(section: bytes) -> bool:
    return section.startswith(_DUMMY_TABLES)


def centred(words: np.ndarray) -> np.ndarray:
    """Return counts from the PC-80B's words. Words that are signed already stay as they are."""
    counts = _from_middle(words, _PLAIN_BITS)
    is_unsigned = np.mean(abs(counts) < 2**_PLAIN_BITS / 4) > 1 / 2 if len(words) else False
    return counts if is_unsigned else words


def prince_leads(rhythm: bytes, count: int) -> tuple[list[Lead], float]:
    """Return the leads of section 6, and the rate, which it states in Hz.

    The leads take turns. Every fourth value lies in bits 10 to 13 of the three words before it.
    """
    nanovolts, fs, length = _PRINCE_HEADER.unpack_from(rhythm)
    data = rhythm[_PRINCE_HEADER.size :][:length]
    if not count or len(data) < length:
        raise EcgtuneError("a lead holds fewer samples than it states; copy the file again")
    groups = length // (2 * _WORDS_OF_FOUR)
    words = np.frombuffer(data, "<u2", groups * _WORDS_OF_FOUR).reshape(-1, _WORDS_OF_FOUR)
    fourths = (words >> _PRINCE_BITS & 0xF) @ [0x100, 0x10, 1]
    values = _from_middle(np.column_stack([words, fourths]).ravel(), _PRINCE_BITS)
    counts = values[: len(values) // count * count].reshape(-1, count).T
    names = _PRINCE_LEADS.get(count, [""] * count)
    return [microvolt_lead(*lead, nanovolts / 1000) for lead in zip(names, counts, strict=True)], fs


def _from_middle(words: np.ndarray, bits: int) -> np.ndarray:
    """The higher bits are flags, such as the device's own beats."""
    return words.astype(np.int32) % 2**bits - 2 ** (bits - 1)
