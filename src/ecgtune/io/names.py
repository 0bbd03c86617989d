"""What a channel's name and unit say about it."""

import functools
import re
from collections.abc import Sequence
from enum import Enum

LIMB_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF")
TWELVE_LEADS = (*LIMB_LEADS, "V1", "V2", "V3", "V4", "V5", "V6")


class Kind(Enum):
    ECG = "an ECG"
    # Such as X or D3, which name a lead in some files and something else in others.
    PERHAPS = "perhaps a lead"
    UNKNOWN = "unknown"
    OTHER = "something else"


def _words(*patterns: str) -> re.Pattern:
    return re.compile(rf"(^|_)({'|'.join(patterns)})\d*(_|$)")


_ECG = re.compile(r"e[ck]g|ele[ck]tro[ck]ardio|экг|心电|心電|심전도")
_LEAD = re.compile(
    r"(^|_)((ml|lead)?i{1,3}|diii?|av[rlf]|v\d+r?|v[xyz]|mcl\d?|(ml|cm|cc)\d|l[al]_[lr]a|ra_l[al]"
    r"|lewis|fontaine|nehb|(lead|ableitung|d[eé]rivation|derivaci[oó]n|derivazione|afleiding)\d*)(_|$)"
)
_PERHAPS_LEAD = re.compile(r"[xyzvdaj]|d[1-4i]|l[123]|es|as|ai|chest|(mod|frank)_?.*")
# Worked out from an ECG, or recorded beside it by the same chip.
_BY_PRODUCT = _words(
    "rate", "hr", "hrv", "rr", "rri", "ibi", "bpm", "heartrate", "ecgtohr", "quality", "sqi",
    "r?peaks?", "onsets?", "offsets?", "phase", "status", "mask", "flags?", "valid", "labels?",
    "annotations?", "markers?", "events?", "trig[a-z]*", "sync", "lead_?off", "time(stamp)?s?", "id",
    "impedance", "edr", "e[ck]g_resp[a-z]*",
)  # fmt: skip
# The electrodes of an EEG that no ECG shares, and catheters in the heart.
_MONTAGE = _words(
    "eeg(bit[a-z]*)?", "(fp|af|fc|ft|cp|tp|po)[\\dz]", "[fcpo]z", "[fo][1-8]", "[cp][34]_[am][12]",
    "cs[dmp]?", "his[dmp]?", "hbe", "hra", "rv[adp]?", "rvot", "abl[dp]?", "egm", "lasso", "halo",
)  # fmt: skip
# Right-sided and subclavicular chest leads.
_LIKE_A_CATHETER = re.compile(r"rv[3-6]|cs5")
_MAYBE_SCALP = re.compile(r"c[34]|t[3-8]|p[3478]")
_IEC_CHEST = re.compile(r"c[1-9]r?")
_OTHER = _words(
    # Breathing, and a sleep study's other sensors.
    "resp[a-z]*", "rsp", "[a-z]*flow", "thor[a-z]*", "abdo[a-z]*", "(et)?co2", "snore", "position",
    "chin", "leg", "mic",
    # Pressures and pulse waves.
    "abp", "art", "[cn]?i?bp", "pap", "cvp", "icp", "lvp", "pressure", "pleth[a-z]*", "ppg(bit)?",
    "bvp", "pulse", "f?s[pa]o2",
    # Other electrical signals.
    "(emg|eog|eda)(bit[a-z]*)?", "egg", "gsr", "loc", "roc", "stim",
    # Everything else.
    "temp[a-z]*", "c?acc[a-z]*", "xyz", "gyro[a-z]*", "mag", "force", "pcg", "battery", "digital",
    "subject", "patient",
)  # fmt: skip
_OTHER_UNIT = re.compile(
    r"mmhg|cmh2o|k?pa|%|bpm|deg ?c|°c|[mk]?g|m/\(?s.*|m?l/(s|sec|min)|k?ohms?|nu|boolean|.*siemens?"
)
_SPELLINGS = {lead.casefold(): lead for lead in TWELVE_LEADS}
_SPELLINGS |= {"di": "I", "dii": "II", "diii": "III", "d1": "I", "d2": "II", "d3": "III"}
_SPELLINGS |= {f"c{k}": f"V{k}" for k in range(1, 7)}


def column_key(name: str) -> str:
    """Return a name without its case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def lead_key(name: str) -> str:
    """Return "ii" for II, "Lead II" and "ECG II" alike."""
    return column_key(name).removeprefix("ecg_").removeprefix("lead_")


def standard_name(name: str) -> str:
    """Return the standard spelling of one of the 12 leads, in a file that holds only ECG."""
    name = name.strip().removeprefix("MDC_ECG_LEAD_")
    if name.startswith("-"):
        return name
    key = lead_key(re.sub(r"\((Einthoven|Goldberger|Wilson)\)", "", name, flags=re.I))
    return _SPELLINGS.get(key, name)


def is_lead_name(name: str) -> bool:
    """Tell a name that is a lead's and no more, as "ECG II" is and "ecg_sample" is not."""
    key = re.sub(r"_[muμ]?v$", "", lead_key(name))
    return bool(
        _LEAD.fullmatch(key) or _IEC_CHEST.fullmatch(key) or re.fullmatch(r"e[ck]g\d*", key)
    )


def is_montage(names: Sequence[str]) -> bool:
    """Tell the channels of an EEG or a catheter study, most of whose electrodes are no leads."""
    count = sum(kind_of(n) is Kind.OTHER and bool(_MONTAGE.search(column_key(n))) for n in names)
    # Names such as C3 and T4 are places on the chest too.
    keys = {*map(column_key, names)}
    if not _names_limb_lead(names) and keys.isdisjoint(("c1", "c2", "c5", "c6", "t1", "p1")):
        count += sum(bool(_MAYBE_SCALP.fullmatch(key)) for key in keys)
    return count > 1


def chest_leads(names: Sequence[str]) -> list[str]:
    """Return those of C1 to C6 that are the IEC's names for V1 to V6, and not places on the scalp."""
    found = [name for name in names if _IEC_CHEST.fullmatch(column_key(name))]
    return found if found and _names_limb_lead(names) and not is_montage(names) else []


def _names_limb_lead(names: Sequence[str]) -> bool:
    return any(standard_name(name) in LIMB_LEADS for name in names)


@functools.lru_cache(maxsize=1024)
def kind_of(name: str, unit: str = "") -> Kind:
    key = column_key(name)
    unit = unit.strip().lower()
    if _BY_PRODUCT.search(key) or unit == "bpm":
        return Kind.OTHER
    if _ECG.search(key):
        return Kind.ECG
    if _LIKE_A_CATHETER.fullmatch(key):
        return Kind.PERHAPS
    if _OTHER.search(key) or _MONTAGE.search(key):
        return Kind.OTHER
    if _LEAD.search(key):
        return Kind.ECG
    if _OTHER_UNIT.fullmatch(unit):
        return Kind.OTHER
    return Kind.PERHAPS if _PERHAPS_LEAD.fullmatch(key) else Kind.UNKNOWN
