"""Writers of devices' text exports, which hold lead II in mV beside a pulse wave."""

import json

import numpy as np
from vendor_files import COUNTS, FS, NAME, NUMBER, SIGNAL, listed

ECG = SIGNAL[:, 1] / 1000
PULSE = (np.sin(np.pi * np.arange(len(ECG)) / 420) ** 6).round(4)


def rows(template):
    return "".join(
        template.format(k=k, seq=k % 16, t=k / FS, ecg=ecg, uv=1000 * ecg, pulse=pulse) + "\n"
        for k, (ecg, pulse) in enumerate(zip(ECG, PULSE, strict=True))
    )


def labchart(template="{t}\t{ecg}\t{pulse}", unit="mV"):
    lines = rows(template).splitlines()
    lines[900] += f"\t#* {NAME} stands up \t#2 moved"
    return (
        "Interval=\t0.002 s\nExcelDateTime=\t4.5e+004\t01/01/2024 12:00:00.0\nTimeFormat=\tStartOfBlock\n"
        f"DateFormat=\t\nChannelTitle=\tECG\tFinger\nRange=\t2.000 {unit}\t10.000 V\n"
        "UnitName=\t*\tmmHg\n" + "\n".join(lines) + "\n"
    )


def biopac(titles="min,CH1,CH40,\n,2000 samples,2000 samples,", template="{t:.1f},{ecg},{pulse},"):
    return (
        f"{NAME}.acq\nRecording on: 2024-01-31 12:00:00.000\n2 msec/sample\n2 channels\n"
        f"ECG (.5 - 35 Hz)\nmV\nAnalog input\nVolts\n{titles}\n{rows(template)}"
    )


def opensignals(sensors=("ECGBIT", "RAW")):
    columns = ["nSeq", "I1", "O1", "A1", "A2"]
    device = {"sensor": sensors, "column": columns, "sampling rate": FS, "comments": NAME}
    header = f"# OpenSignals Text File Format\n# {json.dumps({'00:01': device})}\n# EndOfHeader\n"
    return header + rows("{seq}\t0\t1\t{ecg}\t{pulse}\t")


def shimmer(clock="S_Timestamp_Unix_CAL", unit="ms", times=lambda k: 1.7e12 + 2 * k):
    names = f"{clock},S_ECG_EMG_Status1_CAL,S_ECG_LL-RA_24BIT_CAL,S_ECG_RESP_24BIT_CAL,"
    lines = rows("128,{ecg},{pulse},").splitlines()
    samples = "".join(f"{times(k)},{line}\n" for k, line in enumerate(lines))
    return f'"sep=,"\n{names}\n{unit},no_units,mV,mV,\n{samples}'


def apple(rate="Sample Rate,500 hertz", lead="Lead,Lead I", unit="Unit,µV", digits=str):
    return (
        f'Name,{NAME}\nDate of Birth,"Feb 3, 1951"\nRecorded Date,2024-01-31 12:00:00 +0100\n'
        f'Software Version,1.90\nDevice,"Watch6,2"\n{rate}\n\n\n{lead}\n{unit}\n\n'
        + digits(rows("{uv:.2f}"))
    )


def bard(about=""):
    labels = "".join(
        f"Label: {label}\n{about}Low: .5Hz\nSample rate: 500Hz\n" for label in ("II", "Map 1-2")
    )
    return f"[Header]\nChannels exported: 2\n{labels}\n[Data]\n" + rows("{ecg},{ecg}")


def biosppy():
    header = (
        "# Simple Text Format\n# Sampling Rate (Hz):= 500.00\n# Units:= mV\n# Labels:= ECG\tBVP\n"
    )
    return header + rows("{ecg}\t{pulse}")


def fitbit():
    return (
        f"reading_id,heart_rate,waveform_samples\n{NUMBER},71,[{listed(COUNTS['II'][::2], '  ')}]\n"
    )


def withings(*readings):
    """Each reading is its type, its rate, where it was worn and its samples."""
    readings = readings or [("Electrocardiogram", FS, 1, SIGNAL[:, 1])]
    return "date,type,frequency,duration,wearposition,signal,doctor_name\n" + "".join(
        f'2024-01-31T12:00:00+01:00,{kind},{fs},{len(ECG) // FS},{place},"{listed(samples)}",{NAME}\n'
        for kind, fs, place, samples in readings
    )


def samsung():
    return (
        f"Name,{NAME}\nDevice,Galaxy Watch\nSample rate,500.000 Hz\n\n\nLead,Lead I\nUnit,mV\n\n"
        + rows("{ecg}") + ",\n"
    )  # fmt: skip
