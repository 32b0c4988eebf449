import os
from functools import cache
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from myoexo.rig.discovery import configure_dds
from testbed.stall_meter import MachineStalledError, StallMeter

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
configure_dds(os.environ)

pytest.register_assert_rewrite("testbed.actuator_faults")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

LIVE_FOLDERS = {"devices", "calibration", "cli", "console", "launch_files", "nodes"}
LIVE_FILES = {"test_docs.py", "test_motor_process.py"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker runs the tests that live in real time, and the other those that only compute."""
    for item in items:
        folder = item.path.relative_to(Path(__file__).parent).parts[0]
        is_live = folder in LIVE_FOLDERS or item.path.name in LIVE_FILES
        item.add_marker(pytest.mark.xdist_group("live" if is_live else "offline"))
        if is_live:
            item.add_marker(pytest.mark.flaky(reruns=2, only_rerun=[MachineStalledError.__name__]))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """The guard is right to stop when the machine stalls. Only such a failure earns a rerun."""
    if not item.get_closest_marker("flaky"):
        return (yield)
    meter = stall_meter(item.config)
    meter.longest_s()
    try:
        return (yield)
    except Exception as error:
        if stall_s := meter.longest_s():
            raise MachineStalledError(f"for {stall_s * 1e3:.0f} ms, and then: {error}") from error
        raise


@cache
def stall_meter(config):
    meter = StallMeter()
    config.add_cleanup(meter.close)
    return meter


def pytest_runtest_setup(item):
    offline = item.get_closest_marker("xdist_group").args == ("offline",)
    if offline and "PYTEST_XDIST_WORKER" in os.environ:
        os.setpriority(os.PRIO_PROCESS, 0, 19)  # So that it never stalls a graph.


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("MYOEXO_DATA", default))
    if not folder.is_dir():
        pytest.skip(f"no public recordings in {folder}; set MYOEXO_DATA")
    return folder.resolve()


@pytest.fixture
def ros():
    """A ROS domain of this test's own; see `testbed.ros.Graph`."""
    from testbed.ros import Graph

    with Graph() as graph:
        yield graph


@pytest.fixture(scope="session")
def model_file(tmp_path_factory):
    from testbed.models import quick_model

    path = tmp_path_factory.mktemp("model") / "wearer.model"
    quick_model().save(path)
    return path


@pytest.fixture(scope="session")
def trial_csv(tmp_path_factory):
    """Five seconds of the wearer of `model_file`."""
    from myoexo.recordings.csv_writer import write_csv
    from testbed.models import session

    path = tmp_path_factory.mktemp("trial") / "trial.csv"
    write_csv(session(1, 5.0), path)
    return path
