import numpy as np
import pytest

import ecgtune


@pytest.mark.parametrize("form", ["array", "recording", "file"])
def test_channels_take_the_names_and_unit_given(form, tmp_path):
    example = ecgtune.example()
    np.save(path := tmp_path / "a.npy", example.signal)
    signal = {"array": example.signal, "recording": example, "file": path}[form]
    read = ecgtune.read_recording(signal, 500, "V5", names=["I", "V5"], units="µV")
    assert (read.leads, read.units, read.channels) == (("V5",), ("uV",), (1,))
    np.testing.assert_array_equal(read.signal, example.signal[:, 1:])
    assert ecgtune.read_recording(signal, 500, units=["V", "mV"]).units == ("V", "mV")


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ({"names": "II"}, "1 names for 2 channels"),
        ({"units": ["mV"] * 3}, "3 units for 2 channels"),
        ({"units": "mmHg"}, "no unit of voltage"),
    ],
)
def test_labels_that_do_not_fit_are_refused(labels, cause):
    with pytest.raises(ecgtune.EcgtuneError, match=cause):
        ecgtune.read_recording(ecgtune.example().signal, 500, **labels)


def test_a_stretch_of_a_stretch_counts_from_the_files_start():
    outer = ecgtune.read_recording(ecgtune.example(), start=2, end=8)
    inner = ecgtune.read_recording(outer, start=3, end=5)
    assert (inner.start_s, inner.end_s, inner.file_size) == (3, 5, 5000)
    np.testing.assert_array_equal(inner.signal, ecgtune.example().signal[1500:2500])
