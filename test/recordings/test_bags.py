import shutil
import tracemalloc

import numpy as np
import pytest
import yaml
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory

from myoexo.core.signals import Stream
from myoexo.errors import InputError
from myoexo.recordings import Hints, open_recording
from myoexo.recordings.bag.writer import BagWriter
from testbed.bags import START_NS, Foreign, as_sqlite
from testbed.cli import myoexo, refusal

MILLIVOLTS = np.random.default_rng(0).integers(-500, 500, (400, 2))
TIMES = np.arange(400) / 1000


def rows(bag, kind="Float32", topic="/emg", span=slice(None)):
    for time_s, row in zip(TIMES[span], MILLIVOLTS[span], strict=True):
        bag.add_array(topic, time_s, row, kind)
    return bag


def integers(bag):
    rows(bag, "Int16")


def blocks(bag):
    for at in range(0, 400, 20):
        bag.add_array("/emg", TIMES[at], MILLIVOLTS[at : at + 20].T, channels=2, samples=20)


def scalars(bag):
    for time_s, row in zip(TIMES, MILLIVOLTS, strict=True):
        for topic, value in zip(("/biceps", "/triceps"), row, strict=True):
            bag.add(topic, time_s, bag.make("std_msgs/Float64", value))
    return ("/biceps", "/triceps")


def custom(bag):
    for time_s, row in zip(TIMES, MILLIVOLTS, strict=True):
        board = bag.make("lab_msgs/Board", row.astype("f4"), 90)
        bag.add("/daq", 5 + 1.01 * time_s, bag.make("lab_msgs/Sample", bag.header(time_s), board))
    return ("/daq:board.volts",)


def assert_whole(path, emg=None):
    stream = open_recording(path, Hints(unit="mV", emg=emg or ())).need("emg")
    assert stream.rate_hz == 1000
    assert stream.read() == pytest.approx(MILLIVOLTS * 1e-3)


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3", "ros1"])
@pytest.mark.parametrize("publish", [integers, blocks, scalars, custom])
def test_emg_is_read_as_other_labs_publish_it(publish, storage, tmp_path):
    bag = Foreign(ros1=storage == "ros1")
    emg = publish(bag)
    assert_whole(bag.write(tmp_path / "bag", storage), emg)


@pytest.mark.parametrize(
    ("storage", "compression"),
    [("MCAP", "STORAGE"), ("MCAP", "FILE"), ("SQLITE3", "FILE"), ("SQLITE3", "MESSAGE")],
)
def test_a_compressed_bag_opens_with_or_without_its_metadata(storage, compression, tmp_path):
    path = rows(Foreign()).write(tmp_path / "bag", storage, compression)
    assert_whole(path)
    (path / "metadata.yaml").unlink()
    assert_whole(path)


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_a_split_bag_is_read_in_order(storage, tmp_path):
    (whole := tmp_path / "whole").mkdir()
    for at in (8, 9, 10, 11):
        part = rows(Foreign(), span=slice(100 * at - 800, 100 * at - 700))
        shutil.move(next(part.write(tmp_path / f"run_{at}", storage).glob("run_*")), whole)
    assert_whole(whole)
    names = sorted((file.name for file in whole.iterdir()), key=lambda name: (len(name), name))
    listed = {"rosbag2_bagfile_information": {"relative_file_paths": names}}
    (whole / "metadata.yaml").write_text(yaml.safe_dump(listed))
    assert_whole(whole)
    (whole / names[1]).unlink()
    assert f"{names[1]} is missing" in refusal("info", whole)


def test_the_angle_is_a_joint_by_name_and_is_aligned_by_time(tmp_path):
    bag = rows(Foreign())
    for time_s in TIMES[100::10]:
        bag.add_joints(time_s, hip=0.0, knee=time_s)
    path = bag.write(tmp_path / "bag")
    (warning,) = open_recording(path, Hints(unit="mV")).warnings
    assert "/joint_states:hip, /joint_states:knee. Choose with --angle" in warning
    angle = open_recording(path, Hints(unit="mV", angle="knee")).need("angle")
    assert (angle.start_s, angle.rate_hz) == pytest.approx((0.1, 100))
    assert angle.read()[:, 0] == pytest.approx(angle.times())


def test_an_ambiguous_bag_lists_the_candidates_and_the_flag(tmp_path):
    path = rows(rows(Foreign(), topic="/left/emg"), topic="/right/emg").write(tmp_path / "bag")
    assert "/left/emg:data, /right/emg:data. Choose with --emg" in refusal("info", path)
    assert "--unit" in refusal("info", path, "--emg", "/left/emg")
    assert "Its topics: /left/emg" in refusal("info", path, "--emg", "/other")


def test_lost_samples_are_reported_and_never_closed_up(trial_csv, tmp_path):
    stream = open_recording(trial_csv).need("emg")
    with BagWriter(tmp_path / "bag", {}) as bag:
        for first in (0, 10, 30):
            bag.write_block(stream, 10**9 + first * 10**6, first, stream.read(first, first + 10))
    recording = open_recording(tmp_path / "bag")
    assert "at 0.020 s: a gap of 10 samples" in recording.warnings[0]
    assert np.isnan(recording.need("emg").read()[:, 0]).nonzero()[0].tolist() == [*range(20, 30)]


def test_our_bags_open_in_the_independent_mcap_reader(trial_csv, tmp_path):
    myoexo("convert", trial_csv, tmp_path / "bag")
    facts = yaml.safe_load((tmp_path / "bag/metadata.yaml").read_text())
    facts = facts["rosbag2_bagfile_information"]
    assert (facts["version"], facts["storage_identifier"]) == (9, "mcap")
    with (tmp_path / "bag" / facts["relative_file_paths"][0]).open("rb") as file:
        reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
        assert reader.get_summary().statistics.message_count == facts["message_count"]
        sent = [each.decoded_message for each in reader.iter_decoded_messages(["/emg/raw"])]
    samples = np.concatenate([block.samples for block in sent]).reshape(-1, 2)
    assert samples == pytest.approx(open_recording(trial_csv).need("emg").read())
    assert (sent[1].first_sample, sent[1].channels) == (10, ["biceps", "triceps"])


def test_a_bag_is_never_overwritten_and_a_truncated_one_is_named(trial_csv, tmp_path):
    myoexo("convert", trial_csv, tmp_path / "bag")
    assert "exists already" in refusal("convert", trial_csv, tmp_path / "bag")
    (file,) = (tmp_path / "bag").glob("*.mcap")
    file.write_bytes(file.read_bytes()[:-100])
    with pytest.raises(InputError, match="truncated"):
        open_recording(tmp_path / "bag")


def test_a_vendor_file_csv_and_both_kinds_of_bag_give_the_same_scores(data, tmp_path):
    vendor, model, bag = data / "elbow/s1/4.4lb_t2", tmp_path / "model", tmp_path / "mcap"
    (tmp_path / "c.yaml").write_text("pipeline: {estimator: {steps: 100}}")
    for target in (tmp_path / "a.csv", bag):
        myoexo("convert", vendor, target)
    myoexo("train", bag, "-o", model, "--config", tmp_path / "c.yaml")
    copies = [vendor, tmp_path / "a.csv", bag, as_sqlite(bag, tmp_path / "sqlite")]
    first, *others = myoexo("evaluate", model, *copies, "--json").json()["models"][0]["recordings"]
    for other in others:
        assert other["trained_on"]
        assert other["angle"] == pytest.approx(first["angle"], rel=1e-4)
        assert other["velocity"] == pytest.approx(first["velocity"], rel=1e-2)


def recorded_across_a_clock_step(path, step_s):
    """4.3 s of EMG that counts its samples, and of a joint whose angle is the true time."""
    joints, stream = Foreign(), Stream("emg", 1000.0, "V", ("biceps",), np.empty((0, 1)))

    def wall_s(time_s):
        return time_s + step_s * (time_s >= 2.004)

    with BagWriter(path, {}) as bag:
        for first in range(0, 4300, 10):
            time_s = first / 1000
            samples = np.arange(first, first + 10.0)[:, None]
            bag.write_block(stream, START_NS + round(1e9 * wall_s(time_s)), first, samples)
            joints.add_joints(wall_s(time_s + 0.005), elbow=time_s + 0.005)
            time_ns, topic, state = joints.messages.pop()
            content = joints.store.serialize_cdr(state, state.__msgtype__)
            bag.write_serialized(topic, state.__msgtype__, time_ns, content)
            if first == 3500:
                bag.write_cue("rest", *(START_NS + round(1e9 * wall_s(t)) for t in (0.5, 3.5)))
            if first % 400 == 0:
                bag.flush()
    return path


@pytest.mark.parametrize("step_s", [-1.0, -3600.0, 1.0])
def test_the_sample_counter_is_trusted_over_a_clock_that_steps(step_s, tmp_path):
    recording = open_recording(recorded_across_a_clock_step(tmp_path / "bag", step_s))
    emg, angle = recording.streams
    assert emg.read()[:, 0].tolist() == list(range(4300))
    assert (angle.rate_hz, angle.duration_s) == (100, pytest.approx(4.3))
    assert angle.read()[:, 0] == pytest.approx(angle.times(), abs=0.006)
    assert (recording.cues[0].start_s, recording.cues[0].end_s) == pytest.approx((0.5, 3.5))
    assert ["set back" in warning for warning in recording.warnings] == [True] * (step_s < 0)


def test_flushing_takes_no_memory_and_leaves_an_index_that_other_tools_read_it_by(tmp_path):
    with BagWriter(tmp_path / "bag", {}) as bag:
        for second in range(3000):
            if second == 1000:
                tracemalloc.start()
            bag.write_serialized("/mark", "std_msgs/msg/Empty", second * 10**9, bytes(5))
            bag.flush()
        gained, _ = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert gained < 20_000
    assert {each.name for each in (tmp_path / "bag").iterdir()} == {"bag.mcap", "metadata.yaml"}
    with (tmp_path / "bag/bag.mcap").open("rb") as file:
        reader = make_reader(file)
        assert len(reader.get_summary().chunk_indexes) == 3000
        seconds = [message.log_time // 10**9 for *_, message in reader.iter_messages()]
        assert seconds == list(range(3000))


def test_blocks_that_a_tool_has_sorted_by_such_a_clock_go_back_in_order(tmp_path):
    path = as_sqlite(recorded_across_a_clock_step(tmp_path / "bag", -1.0), tmp_path / "sorted")
    assert open_recording(path).need("emg").read()[:, 0].tolist() == list(range(4300))


def test_a_small_flat_block_shows_by_its_content(tmp_path):
    bag, noise = Foreign(), np.random.default_rng(0).normal(0, 1, (2002, 2))
    for at, block in enumerate((noise[2:] + noise[1:-1] + noise[:-2]).reshape(-1, 10)):
        bag.add_array("/emg", at / 400, block)
    path = bag.write(tmp_path / "bag")
    assert "with --rate" in refusal("info", path, "--unit", "mV")
    assert open_recording(path, Hints(2000, "mV")).need("emg").read().shape == (2000, 2)
