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
