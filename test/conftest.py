import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
    """A ROS domain of this test's own; see `support.ros.Graph`."""
    from support.ros import Graph

    with Graph() as graph:
        yield graph


@pytest.fixture(scope="session")
def model_file(tmp_path_factory):
    from support.models import quick_model

    path = tmp_path_factory.mktemp("model") / "wearer.model"
    quick_model().save(path)
    return path


@pytest.fixture(scope="session")
def trial_csv(tmp_path_factory):
    """Five seconds of the wearer of `model_file`."""
    from myoexo.recordings.csv_writer import write_csv
    from support.models import session

    path = tmp_path_factory.mktemp("trial") / "trial.csv"
    write_csv(session(1, 5.0), path)
    return path
