"""Print myoexo's Python requirements for a machine that has ROS 2 already. Needs Python 3.11."""

from pathlib import Path

import tomllib

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
wanted = [*project["dependencies"], *project["optional-dependencies"]["formats"], "numpy<2"]
print("\n".join(each for each in wanted if not each.startswith("ros-jazzy-")))
