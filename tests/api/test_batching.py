"""Working on leads together, or on chunks in threads, changes no result."""

import sys

import numpy as np
import pandas as pd
import pytest

import ecgtune
from ecgtune import progress, runtime
from ecgtune.analysis import stages
from ecgtune.cli.main import main
from ecgtune.dsp import arrays

FS = 500


@pytest.mark.filterwarnings("ignore::ecgtune.EcgtuneWarning")
@pytest.mark.parametrize("method", ["unet", "wavelet"])
def test_a_lead_does_not_depend_on_those_beside_it(method, monkeypatch):
    signal = np.hstack([ecgtune.example(number).signal for number in range(3)])
    signal[:, 1] = 0
    signal[1500:2300, 2] = np.nan
    signal[500:, 4] = np.nan
    together = ecgtune.delineate(signal, FS, method)
    monkeypatch.setattr(stages, "_BATCH_SAMPLES", 1)
    assert {"0", "2", "3", "5"} <= set(together["lead"])
    pd.testing.assert_frame_equal(together, ecgtune.delineate(signal, FS, method), atol=0.002)


def test_threads_give_what_one_does(monkeypatch):
    signal = np.tile(ecgtune.example().signal[:, 0], 45)
    alone = ecgtune.delineate(signal, FS)
    monkeypatch.setattr(runtime, "_FEWEST_SHARED_CHUNKS", 2)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    pd.testing.assert_frame_equal(alone, ecgtune.delineate(signal, FS), check_exact=True)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_a_bar_and_it_runs_to_the_end(
    is_terminal, tmp_path, monkeypatch, capsys
):
    np.save(tmp_path / "long.npy", np.tile(ecgtune.example().signal, (110, 1)))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(progress, "_DELAY_S", 0)
    move, reached = progress._move, []

    def watched(state, share):
        move(state, share)
        reached.append(state.bar.n)

    monkeypatch.setattr(progress, "_move", watched)
    with pytest.raises(SystemExit, match="0"):
        main(["delineate", str(tmp_path / "long.npy"), "--fs", str(FS)])
    written = capsys.readouterr()
    assert ("delineating" in written.err) == is_terminal
    assert "delineating" not in written.out
    if is_terminal:
        assert reached[-1] == pytest.approx(1)
        assert np.diff(reached, prepend=0).min() > -1e-9
        assert np.diff(reached, prepend=0).max() < 0.2


@pytest.mark.parametrize("size", [1, 2, 7, 12])
def test_the_median_is_numpys(size):
    values = np.random.default_rng(size).normal(size=size).astype(np.float32)
    assert arrays.median(values) == np.median(values)
