"""XML that resolves no entity and fetches no DTD, and the numbers in it.

Messages name an element and never quote its text, which may identify a patient.
"""

import base64
import binascii
import math
import re
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from ecgtune.errors import EcgtuneError
from ecgtune.io.encodings import encoding_of
from ecgtune.io.hospital.machine import FIGURES, machine_figures
from ecgtune.io.limits import LARGEST_XML_BYTES, MOST_XML_TAGS

_CONTROL_CHARACTERS = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f]|&#x?0*1?[\da-fA-F];")


def read_xml(path: Path) -> Element:
    """Return the root, with namespaces dropped from the tags."""
    if path.stat().st_size > LARGEST_XML_BYTES:
        raise EcgtuneError(f"XML over {LARGEST_XML_BYTES >> 20} MiB is too large; export it as EDF")
    # Archives often declare one encoding and write another, and leave control characters in notes.
    text = _CONTROL_CHARACTERS.sub(" ", path.read_text(encoding_of(path), "replace")).lstrip()
    if text.count("<") > MOST_XML_TAGS:
        raise EcgtuneError(f"it has over {MOST_XML_TAGS:,} XML tags; export it as EDF")
    # A default would be copied into every element of its kind.
    text = re.sub(r"<!ATTLIST[^<>]*>", "", text)
    try:
        root = fromstring(text)
    except DefusedXmlException:
        raise EcgtuneError(
            "its XML declares entities, which are never resolved; remove its DOCTYPE"
        ) from None
    except ParseError as error:
        raise EcgtuneError(
            f"its XML is damaged or cut short at line {error.position[0]}; export it again"
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def number(text: str | None, name: str, default: float | None = None) -> float:
    """Return the number in the element or attribute `name`, which may have a decimal comma."""
    if default is not None and not (text or "").strip():
        return default
    try:
        value = float((text or "").replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise EcgtuneError(f"its {name} is missing or is not a number; export it again")
    return value


def number_in(parent: Element, path: str, default: float | None = None) -> float:
    return number(parent.findtext(path), path.rpartition("/")[2], default)


def attribute(parent: Element, path: str, name: str) -> str:
    element = parent.find(path)
    return "" if element is None else element.get(name, "")


def listed_samples(text: str | None) -> np.ndarray:
    """Return numbers that are separated by commas or white space."""
    listed = (text or "").replace(",", " ")
    try:
        return np.array(listed.split(), np.float32)
    except ValueError:
        raise EcgtuneError(
            "a waveform holds something other than numbers; export it again"
        ) from None


def decoded(text: str | None) -> bytes:
    try:
        return base64.b64decode("".join((text or "").split()), validate=True)
    except (binascii.Error, ValueError):
        raise EcgtuneError("a waveform's Base64 is damaged; export it again") from None


def figures_under(parent: Element | None, *tags: str) -> dict[str, float]:
    """Return a machine's figures from the elements that hold the `FIGURES`, in that order."""
    texts = [] if parent is None else [parent.findtext(tag) for tag in tags]
    return machine_figures(dict(zip(FIGURES, texts, strict=False)))
