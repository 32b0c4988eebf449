"""Small files made up in each vendor's layout, for where the public recordings are absent."""

import json

import numpy as np
import pytest

from myoexo.errors import InputError
from myoexo.recordings import open_recording


def test_a_noraxon_folder_is_aligned_by_time_and_a_short_file_is_refused(tmp_path):
    for name, unit, rate_hz, start_s in (("Biceps", "uV", 2000, 1), ("Elbow", "deg", 200, 1.05)):
        head = [
            '"type","name","time_units","begin_time","frequency","count","units"',
            f'"signal","{name}","s","{start_s}","{rate_hz}","100","{unit}"',
            "",
            '"time","value"',
        ]
        rows = [f"{start_s + at / rate_hz:.5f},{at}" for at in range(100)]
        (tmp_path / f"{name}.csv").write_text("\n".join(head + rows))
    emg, angle = open_recording(tmp_path).streams
    assert (emg.rate_hz, emg.read()[-1, 0]) == pytest.approx((2000, 99e-6))
    assert (angle.rate_hz, angle.start_s) == pytest.approx((200, 0.05))
    (tmp_path / "Elbow.csv").write_text("\n".join(head + rows[:60]))
    with pytest.raises(InputError, match=r"Elbow\.csv: it is truncated: it has 60 of its 100"):
        open_recording(tmp_path)


def test_bitalino_counts_become_volts_and_its_counter_shows_a_loss(tmp_path):
    facts = {
        **{"device": "bitalino_rev", "sampling rate": 1000, "sensor": ["EMG"], "label": ["A1"]},
        **{"column": ["nSeq", "I1", "I2", "O1", "O2", "A1"], "resolution": [4, 1, 1, 1, 1, 10]},
    }
    head = ["# OpenSignals Text File Format", f"# {json.dumps({'board': facts})}", "# EndOfHeader"]
    rows = [f"{at % 16}\t0\t0\t0\t0\t768\t" for at in range(50) if at != 20]
    (tmp_path / "trial").write_text("\n".join(head + rows))
    recording = open_recording(tmp_path / "trial")
    expected = np.where(np.arange(50) == 20, np.nan, 0.25 * 3.3 / 1009)
    assert recording.need("emg").read()[:, 0] == pytest.approx(expected, nan_ok=True)
    assert "line 24: a gap of 1 samples" in recording.warnings[0]
