"""Each file is written by its format's own library, under a name that gives nothing away."""

import ezc3d
import h5py
import numpy as np
import pyedflib
import pytest
from scipy.io import savemat

from myoexo.errors import InputError
from myoexo.recordings import Hints, open_recording

MICROVOLTS = np.random.default_rng(0).uniform(-900, 900, (2000, 2))
DEGREES = np.linspace(0, 90, 200)


def edf(path, file_type=pyedflib.FILETYPE_EDFPLUS):
    described = [("biceps", "uV", 1000), ("triceps", "uV", 1000), ("elbow", "deg", 100)]
    headers = [pyedflib.highlevel.make_signal_header(*each, -1000, 1000) for each in described]
    signals = [*MICROVOLTS.T.copy(), DEGREES]
    pyedflib.highlevel.write_edf(str(path), signals, headers, file_type=file_type)


def bdf(path):
    edf(path, pyedflib.FILETYPE_BDFPLUS)


def c3d(path):
    content = ezc3d.c3d()
    point, analog = (content["parameters"][group] for group in ("POINT", "ANALOG"))
    point["RATE"]["value"], point["LABELS"]["value"] = [100], ["wrist"]
    analog["RATE"]["value"], analog["LABELS"]["value"] = [1000], ["biceps", "triceps"]
    analog["UNITS"]["value"] = ["uV", "uV"]
    content["data"]["points"], content["data"]["analogs"] = np.ones((4, 1, 200)), MICROVOLTS.T[None]
    content.write(f"{path}.c3d")
    path.with_suffix(".c3d").rename(path)


def matlab(path):
    savemat(path, {"trial": {"emg": MICROVOLTS, "Fs": 1000}, "note": "left"}, appendmat=False)


def matlab_hdf5(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        file["emg"], file["fs"] = MICROVOLTS.T, [[1000.0]]
    with path.open("rb+") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def npy(path):
    with path.open("wb") as file:
        np.save(file, MICROVOLTS.T)


HINTS = {
    **dict.fromkeys((edf, bdf, c3d), Hints()),
    **dict.fromkeys((matlab, matlab_hdf5), Hints(unit="uV")),
    npy: Hints(1000, "uV"),
}


@pytest.mark.parametrize("write", HINTS)
def test_it_opens_whole_and_is_refused_when_cut_short(write, tmp_path):
    write(path := tmp_path / "trial")
    emg = open_recording(path, HINTS[write]).need("emg")
    assert (emg.rate_hz, emg.unit) == (1000, "V")
    assert emg.read() == pytest.approx(MICROVOLTS * 1e-6, abs=4e-8)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="truncated"):
        open_recording(path, HINTS[write])


def test_streams_keep_their_own_rates(tmp_path):
    edf(tmp_path / "trial")
    angle = open_recording(tmp_path / "trial").need("angle")
    assert angle.rate_hz == 100
    assert angle.read()[:, 0] == pytest.approx(np.radians(DEGREES), abs=1e-3)


@pytest.mark.parametrize(("write", "flag"), [(npy, "--rate"), (matlab, "--unit")])
def test_a_rate_or_unit_is_never_guessed(write, flag, tmp_path):
    write(tmp_path / "trial")
    with pytest.raises(InputError, match=flag):
        open_recording(tmp_path / "trial")


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "trial.npy", np.array([{}, {}]), allow_pickle=True)
    with pytest.raises(InputError, match="not an array of numbers"):
        open_recording(tmp_path / "trial.npy", Hints(1000, "V"))
